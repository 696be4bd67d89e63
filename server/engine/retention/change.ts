import { KalendsError } from '../../common/errors.ts';
import { isGlob } from '../../common/glob.ts';
import { parseDuration } from '../../dates/duration.ts';
import { splitNames } from '../../mapping/index-names.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import { resolveDatedName } from '../catalog/dated-names.ts';
import type { IndexSettings } from '../catalog/index-settings.ts';
import type { Reached } from '../catalog/resolve.ts';
import { refuseFilteredAlias, retentionFieldOf, withRetentionField } from './policy.ts';

/** Checks an index whose settings have just taken `changes`. Turning retention off forgets its field too. */
export function afterRetentionChange(index: IndexDefinition, changes: IndexSettings): IndexDefinition {
  if (!('retention' in changes || 'retention_field' in changes)) return index;
  if (changes.retention_field !== undefined) retentionFieldOf(index);
  if (index.settings.retention !== undefined) return withRetentionField(index);
  return { ...index, settings: { ...index.settings, retention_field: changes.retention_field } };
}

/** Settings that can remove documents take the indexes' names, as deleting indexes does. */
export function checkRetentionReach(
  catalog: Catalog,
  changes: IndexSettings,
  expressions: readonly string[],
  reached: readonly Reached[],
): void {
  if ((changes.retention ?? changes.retention_field) === undefined) return;
  const wildcard = splitNames(expressions).find((name) => name === '_all' || isGlob(resolveDatedName(name)));
  if (wildcard !== undefined && catalog.settings.destructiveRequiresName) {
    throw new KalendsError(
      'INVALID_ARGUMENT',
      'Retention removes documents, so it cannot be set by a wildcard.',
      {
        value: wildcard,
        hint: 'Name each index, or turn off the server setting "destructiveRequiresName".',
      },
    );
  }
  for (const { ways } of reached) ways.forEach(refuseFilteredAlias);
}

/** A followed index is copied again if its new retention keeps documents that the old one removed. */
export function withCopyForRetention(before: IndexDefinition, after: IndexDefinition): IndexDefinition {
  const [was, is, { followed }] = [before.settings, after.settings, after];
  if (!followed || was.retention === undefined) return after;
  const keepsMore =
    is.retention === undefined ||
    is.retention_field !== was.retention_field ||
    parseDuration(is.retention) > parseDuration(was.retention);
  return keepsMore ? { ...after, followed: { ...followed, copies: followed.copies + 1 } } : after;
}

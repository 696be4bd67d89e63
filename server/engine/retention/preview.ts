import { KalendsError } from '../../common/errors.ts';
import { allOf, not } from '../../query/condition.ts';
import type { Condition } from '../../query/resolved.ts';
import { countIn } from '../../search/count.ts';
import { keyCondition } from '../access/filter.ts';
import { readSettings } from '../catalog/index-settings.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import { readWithCatalog } from '../catalog/version-check.ts';
import type { Uses } from '../engine.ts';
import { awaitingRebuilds, openReader } from '../segments/readers.ts';
import { expiryOf, refuseFilteredAlias, withRetentionField } from './policy.ts';

export interface PreviewRequest {
  /** An index, or an alias of one. */
  readonly index: string;
  /** These stand in for the settings `retention` and `retention_field`. */
  readonly retention?: string;
  readonly field?: string;
}

export interface RetentionPreview {
  readonly index: string;
  readonly retention: string;
  readonly field: string;
  readonly cutoff: number;
  readonly expiredCount: number;
  readonly keptCount: number;
  /** Those of the kept documents that have no date. */
  readonly undatedCount: number;
}

/** Counts what a retention would remove now, among the documents that the caller's key can see. It changes nothing. */
export function previewRetention(
  context: Uses<'access' | 'database' | 'catalog' | 'segments' | 'maintenance'>,
  request: PreviewRequest,
): Promise<RetentionPreview> {
  const { access, segments } = context;
  const tried = readSettings({
    ...(request.retention !== undefined && { retention: request.retention }),
    ...(request.field !== undefined && { retention_field: request.field }),
  });
  return awaitingRebuilds(context, () =>
    readWithCatalog(context, async (catalog, snapshot) => {
      const now = Date.now();
      const { index, alias } = resolveOneIndex(catalog, request.index, access.read);
      refuseFilteredAlias(alias);
      const settings = { ...index.settings, ...tried };
      const expiry = expiryOf(withRetentionField({ ...index, settings }), now);
      if (!expiry || settings.retention === undefined) throw nothingToTry(index.name);

      const reader = await openReader({ segments, snapshot, catalog }, index);
      const visible = keyCondition(access, index, now);
      const count = (condition: Condition): Promise<number> =>
        countIn({ reader, condition: allOf([visible, condition]) });
      const { field, cutoff, condition } = expiry;
      return {
        index: index.name,
        retention: settings.retention,
        field: field.path,
        cutoff,
        expiredCount: await count(condition),
        keptCount: await count(not(condition)),
        undatedCount: await count(not({ kind: 'exists', field })),
      };
    }),
  );
}

const nothingToTry = (index: string): KalendsError =>
  new KalendsError('INVALID_REQUEST', `Index "${index}" has no retention.`, {
    index,
    field: 'retention',
    hint: 'Pass the "retention" to try, such as "30d".',
  });

// Retention removes the documents whose date is older than the index setting `retention`. This file says which those
// are, and checks the setting. sweeper.ts decides when to remove them, and remove.ts does it a batch at a time.
// preview.ts counts them for a dry run.
import { KalendsError } from '../../common/errors.ts';
import { suggest } from '../../common/suggest.ts';
import { parseDuration } from '../../dates/duration.ts';
import { MAX_MILLIS } from '../../dates/instant.ts';
import { quote } from '../../json/stringify.ts';
import type { Field } from '../../mapping/field.ts';
import { isWithin } from '../../mapping/paths.ts';
import { millisToNanos } from '../../mapping/types/date.ts';
import { allOf, inRange, not } from '../../query/condition.ts';
import { certainMatches } from '../../query/leaves.ts';
import type { Condition } from '../../query/resolved.ts';
import type { Alias, IndexDefinition } from '../catalog/catalog.ts';

export interface Expiry {
  readonly field: Field;
  /** In milliseconds. A document expires when all its dates lie before this. */
  readonly cutoff: number;
  /** What the expired documents match. */
  readonly condition: Condition;
}

/** Undefined if the index has no retention. */
export function expiryOf(index: IndexDefinition, now: number): Expiry | undefined {
  const { retention } = index.settings;
  if (retention === undefined) return undefined;
  const field = retentionFieldOf(index);
  const cutoff = Math.max(now - parseDuration(retention), -MAX_MILLIS);
  const value = field.traits.hasNanos ? millisToNanos(Math.max(cutoff, 0)) : cutoff;
  const hasOlder = inRange(field, { to: { value, inclusive: false } });
  const hasNewer = inRange(field, { from: { value, inclusive: true } });
  // A malformed date may have been meant as a recent one, so it keeps its document too.
  return { field, cutoff, condition: certainMatches(allOf([hasOlder, not(hasNewer)]), index.mapping) };
}

/**
 * Checks an index's retention, and records its date as `retention_field`. No later field, template or copy can then
 * make another date decide what is removed.
 */
export function withRetentionField(index: IndexDefinition): IndexDefinition {
  if (index.settings.retention === undefined) return index;
  const { path } = retentionFieldOf(index);
  if (index.mapping.changes.some((change) => isWithin(path, change.path))) {
    const hint = 'Set the retention when that task has ended.';
    throw refusal(index, `Field "${path}" is being changed, so retention cannot go by it yet.`, hint);
  }
  if (path === index.settings.retention_field) return index;
  return { ...index, settings: { ...index.settings, retention_field: path } };
}

/** The field that `retention_field` names, or else the main date, if that was not left to chance. */
export function retentionFieldOf(index: IndexDefinition): Field {
  const { mapping, settings, name } = index;
  const dates = mapping.fields.filter(({ traits, can }) => traits.isDate && can.ranges);
  const paths = dates.map(({ path }) => path);
  const named = settings.retention_field ?? mapping.options._main_date;
  if (mapping.options.enabled === false) {
    const message = `Retention needs a date, and "${name}" indexes nothing, since its mapping is not enabled.`;
    throw refusal(index, message, 'Use an index with "dynamic": false that maps only the date.');
  }
  if (dates.length === 0) {
    const hint = 'Map a searchable date field first, or in the same request as the setting.';
    throw refusal(index, `Retention needs a date, and "${name}" has no date field that takes ranges.`, hint);
  }
  if (named !== undefined) {
    const field = mapping.field(named);
    if (field && paths.includes(field.path)) return field;
    const message = `Retention cannot go by ${quote(named)}, which is no date field of "${name}" that takes ranges.`;
    throw refusal(index, message, suggest(named, paths));
  }
  const { mainDate } = mapping;
  if (mainDate && paths.includes(mainDate.path) && dates.every((date) => date.isMainDate ?? date.isSubField))
    return mainDate;
  throw refusal(
    index,
    `It is not clear which date of "${name}" retention should go by.`,
    `Set "retention_field" to one of: ${paths.join(', ')}.`,
  );
}

/** A new type or format could make every stored date read as an old one. */
export function refuseChangeOfRetentionField({ name, settings }: IndexDefinition, path: string): void {
  const { retention, retention_field: date } = settings;
  if (retention === undefined || date === undefined || !isWithin(date, path)) return;
  throw new KalendsError('MAPPING_CONFLICT', `The retention of index "${name}" goes by field "${date}".`, {
    index: name,
    field: path,
    hint: 'Set "retention" to null, change the field, and then set it again.',
  });
}

/** Retention applies to a whole index, which a caller who names a part of one does not expect. */
export function refuseFilteredAlias(alias: Alias | undefined): void {
  if (!alias?.filter) return;
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `Alias "${alias.name}" has a filter, which retention would not keep to.`,
    {
      value: alias.name,
      hint: 'Name the index itself.',
    },
  );
}

const refusal = ({ name }: IndexDefinition, message: string, hint: string): KalendsError =>
  new KalendsError('INVALID_ARGUMENT', message, { index: name, field: 'retention', hint });

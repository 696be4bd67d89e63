import { itemAt } from '../../../common/collections.ts';
import type { JsonValue } from '../../../json/value.ts';
import { type FieldType, traitsOf, typesWith } from '../../../mapping/field-types.ts';
import type { Field } from '../../../mapping/field.ts';
import { millisToNanos } from '../../../mapping/types/date.ts';
import type { Bound, Value, ValueRange } from '../../../mapping/value.ts';
import { ALL, anyOf, inRange, NONE, not } from '../../../query/condition.ts';
import type { Condition } from '../../../query/resolved.ts';
import type { Cell, Grouping } from '../../../search/aggregations/grouping.ts';
import type { Target } from '../../search/target.ts';
import { countUpTo } from '../empty-buckets.ts';
import type { Bucketing } from '../kind.ts';
import { checkBucketCount } from '../limits.ts';
import { invalidOption, type ValuesOptions } from '../options.ts';
import { NUMERIC_TYPES, resolveValues, type Values } from '../values.ts';

export interface RangeOptions extends ValuesOptions {
  /** Each holds its `from`, and not its `to`. They may overlap, and an absent end is open. */
  readonly ranges: readonly { readonly key?: string; readonly from?: JsonValue; readonly to?: JsonValue }[];
}

export interface Ends {
  readonly from?: Value;
  readonly to?: Value;
}

export const planRange = (options: RangeOptions, targets: readonly Target[]): Bucketing =>
  planRanges(options, targets, NUMERIC_TYPES);

export const planDateRange = (options: RangeOptions, targets: readonly Target[]): Bucketing =>
  planRanges(options, targets, typesWith('isDate'));

/** A bucket for each range, in the order given. Each range becomes a condition, as in a range query. */
function planRanges(
  options: RangeOptions,
  targets: readonly Target[],
  types: readonly FieldType[],
): Bucketing {
  if (options.ranges.length === 0) throw invalidOption('ranges', [], 'Give at least one range.');
  checkBucketCount(options.ranges.length, targets);
  const values = resolveValues(options, targets, { types, keepsNanos: true });
  const { cells, keepsNanos } = values.source;
  const ends = endsOf(options, values);

  function rangeIn(field: Field, { from, to }: Ends): ValueRange {
    const boundAt = (value: Value | undefined, inclusive: boolean): Bound | undefined => {
      if (value === undefined) return undefined;
      if (field.traits.hasNanos && !keepsNanos) return { value: millisToNanos(Number(value)), inclusive };
      // Each field rounds a bound as it rounds its values.
      const isNumber = traitsOf(values.type).isNumber && Number.isFinite(Number(value));
      return isNumber ? field.codec.bound(value, inclusive ? 'gte' : 'lt', { now: 0 }) : { value, inclusive };
    };
    return { from: boundAt(from, true), to: boundAt(to, false) };
  }

  function conditionIn({ field, missing }: Cell, range: Ends): Condition {
    const { from = -Infinity, to = Infinity } = range;
    const holdsMissing = missing !== undefined && missing >= from && missing < to;
    if (!field) return holdsMissing ? ALL : NONE;
    return anyOf([
      inRange(field, rangeIn(field, range)),
      holdsMissing ? not({ kind: 'exists', field }) : NONE,
    ]);
  }

  // Results hold dates as milliseconds, so ends that were compared as nanoseconds are read again.
  const shown = keepsNanos ? resolveValues(options, targets, { types }) : values;
  const labels = endsOf(options, shown);
  const conditions = cells.map((cell) => ends.map((range) => conditionIn(cell, range)));

  return {
    display: shown,
    minCount: 0,
    grouping: options.script ? scriptedRanges(values, ends) : { kind: 'conditions', conditions },
    allKeys: () => countUpTo(0, ends.length - 1),
    labelOf: (key) => ({ key: itemAt(options.ranges, Number(key)).key, ...itemAt(labels, Number(key)) }),
  };
}

/** A script's values are in no index, so each is compared with the ends of every range. */
export function scriptedRanges({ source }: Values, ends: readonly Ends[]): Grouping {
  const holds = ({ from, to }: Ends, value: Value): boolean =>
    (from === undefined || value >= from) && (to === undefined || value < to);
  const keysOf = (value: Value): number[] => ends.flatMap((range, key) => (holds(range, value) ? key : []));
  return { kind: 'values', source, keysOf };
}

function endsOf({ ranges }: RangeOptions, values: Values): Ends[] {
  const read = (input?: JsonValue): Value | undefined => (input === undefined ? input : values.read(input));
  return ranges.map(({ from, to }) => ({ from: read(from), to: read(to) }));
}

import { getOrCreate } from '../../../common/collections.ts';
import { MAX_MILLIS } from '../../../dates/instant.ts';
import type { Rounding } from '../../../dates/rounding.ts';
import { isJsonNumber, type JsonValue } from '../../../json/value.ts';
import { typesWith } from '../../../mapping/field-types.ts';
import type { Value } from '../../../mapping/value.ts';
import type { Grouping } from '../../../search/aggregations/grouping.ts';
import type { Target } from '../../search/target.ts';
import { boundKeys, withGaps } from '../empty-buckets.ts';
import { type BoundsOptions, keeping, readHardBounds } from '../hard-bounds.ts';
import type { Bucketing } from '../kind.ts';
import { withNesting } from '../nesting.ts';
import { atLeast, type RankingOptions, type ValuesOptions } from '../options.ts';
import {
  type AutoIntervalOptions,
  givenPeriods,
  type PeriodOptions,
  type Periods,
  periodsByParent,
  pickedPeriods,
  startsAtData,
} from '../periods.ts';
import { resolveValues, type Values } from '../values.ts';

export interface DateHistogramOptions
  extends ValuesOptions, RankingOptions, BoundsOptions, PeriodOptions, AutoIntervalOptions {
  /** Whether it picks its own interval, by `buckets` and `minimumInterval`. */
  readonly isAuto?: boolean;
}

/** A bucket for each period. Its key is the period's first millisecond. */
export async function planDateHistogram(
  options: DateHistogramOptions,
  targets: readonly Target[],
  above: readonly Grouping[] = [],
): Promise<Bucketing> {
  const values = resolveValues(options, targets, { types: typesWith('isDate') });
  // As in Elasticsearch, a bound that is a number counts milliseconds, and extended bounds move with the offset.
  const inMillis = resolveValues({ field: options.field ?? '_script', format: 'epoch_millis' }, [], {
    types: typesWith('isDate'),
  });
  const read = (input: JsonValue): Value => (isJsonNumber(input) ? inMillis : values).read(input);
  const over = (periods: Periods): Bucketing => bucketingBy(periods, options, values, read);
  if (!options.isAuto) return over(givenPeriods(options, values.zone));

  const bounds = boundKeys(options.extendedBounds, read, Number);
  const bucketing = over(await pickedPeriods(options, values, bounds, targets));
  if (above.length === 0 || !startsAtData(options)) return bucketing;
  return {
    ...bucketing,
    async perParent(ancestry) {
      const periodsUnder = await periodsByParent(options, values, ancestry, targets);
      const made = new Map<Periods, Bucketing>();
      return (parent) => {
        const periods = periodsUnder(parent);
        return getOrCreate(made, periods, () => withNesting(over(periods), options, targets));
      };
    },
  };
}

function bucketingBy(
  { interval, rounding, moved }: Periods,
  options: DateHistogramOptions,
  values: Values,
  read: (input: JsonValue) => Value,
): Bucketing {
  const { source, zone } = values;
  const bounds = boundKeys(options.extendedBounds, read, (millis) => rounding.floor(moved(Number(millis))));
  const next = (start: unknown): number => rounding.next(Number(start));

  const bucketing: Bucketing = {
    display: { ...values, interval },
    minCount: atLeast(0, 'minCount', options.minCount ?? 0),
    order: options.order,
    grouping: {
      kind: 'values',
      source,
      keyOf: (millis) => rounding.floor(Number(millis)),
      keyOfRange: (from, to) => bucketOfRange(rounding, Number(from), Number(to)),
    },
    nextKey: next,
    timeline: { interval, rounding, zone },
    allKeys: (occupied) => withGaps(occupied, bounds, next),
    labelOf: (key) => ({ key, from: key, to: next(key) }),
  };
  if (!options.hardBounds) return bucketing;
  const { min, max } = readHardBounds(options, read);
  if (options.asElasticsearch) {
    const unmoved = givenPeriods({ ...options, offset: undefined }, zone).rounding;
    const [from = -Infinity, to = Infinity] = [min, max].map((end) => startIn(unmoved, end));
    return keeping((key) => Number(key) >= from && Number(key) < to, bucketing);
  }
  const [first = -Infinity, last = Infinity] = [min, max].map((end) => startIn(rounding, end));
  return keeping((key) => Number(key) >= first && Number(key) <= last, bucketing);
}

/** The start of the bucket that holds all the instants from `from` up to `to`, if one does. */
function bucketOfRange(rounding: Rounding, from: number, to: number): number | undefined {
  // No month or year is a tenth longer than its nominal length, so a wider range cannot fit.
  if (to - from > rounding.nominalMillis * 1.1 || from < -MAX_MILLIS || to > MAX_MILLIS) return undefined;
  const start = rounding.floor(from);
  return to <= rounding.next(start) && rounding.floor(to - 1) === start ? start : undefined;
}

const startIn = (rounding: Rounding, end: Value | undefined): number | undefined =>
  end === undefined ? end : rounding.floor(Number(end));

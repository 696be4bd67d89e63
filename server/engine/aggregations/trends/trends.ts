import { itemAt } from '../../../common/collections.ts';
import { Pacer } from '../../../common/pace.ts';
import { compareValues, type Value } from '../../../mapping/value.ts';
import { canonical, type Group, keyOf } from '../../../search/aggregations/grouping.ts';
import type { Target } from '../../search/target.ts';
import { emptyGroup, type OpenGroup } from '../groups.ts';
import type { Bucketing } from '../kind.ts';
import { checkBucketCount, checkFinite } from '../limits.ts';
import { atLeast, invalidOption } from '../options.ts';
import type { BucketsPlan, Contents, TrendPlan } from '../planned.ts';
import { computed } from '../result.ts';
import { differences, MAX_WINDOW, movingMeans, runningTotals, type Series } from '../series.ts';
import type { Trend, TrendMeasure } from './trend.ts';

/** The buckets of one histogram under one parent. */
export interface Chart {
  readonly parent: readonly Value[];
  /** All that hold documents, those that `minCount` leaves out included. */
  readonly found: readonly Group[];
  readonly shown: readonly OpenGroup[];
}

/** The others do not add up: the sum of each day's distinct users is not the number of users. */
const ADDITIVE: readonly TrendMeasure['by'][] = ['count', 'valueCount', 'sum'];

/** `of` is where the scan puts the trend's measure. */
export function planTrend(trend: Trend, of: TrendPlan['of']): TrendPlan {
  const { name, measure } = trend;
  switch (trend.kind) {
    case 'runningTotal':
      if (ADDITIVE.includes(measure.by)) return { name, of, reach: 0, compute: runningTotals };
      throw invalidOption('of', measure.by, 'A running total needs numbers that add up: a count or a sum.');
    case 'change': {
      const lag = withinReach('lag', trend.lag ?? 1);
      return {
        name,
        of,
        reach: lag,
        compute: (series) => (trend.relative ? growth : differences)(series, lag),
      };
    }
    case 'movingAverage': {
      const size = withinReach('window', trend.window);
      const compute = (series: Series): Series => movingMeans(series, size).fill(NaN, 0, size - 1);
      return { name, of, reach: size - 1, compute };
    }
  }
}

function withinReach(option: string, buckets: number): number {
  if (buckets <= MAX_WINDOW) return atLeast(1, option, buckets);
  throw invalidOption(option, buckets, `Give at most ${MAX_WINDOW}, or use a longer interval.`);
}

/** There is no growth from 0. */
const growth = (series: Series, lag: number): Series =>
  differences(series, lag).map((change, at) =>
    series[at - lag] ? change / Math.abs(series[at - lag] ?? 0) : NaN,
  );

/** Gives each shown bucket its trends. They follow the keys, whatever the order, and pass over no bucket. */
export async function addTrends(plan: BucketsPlan, bucketing: Bucketing, chart: Chart): Promise<void> {
  const { trends, targets } = plan;
  if (chart.shown.length === 0) return;
  const found = new Map(chart.found.map((group) => [canonical(keyOf(group)), group]));
  const reach = Math.max(...trends.map((trend) => trend.reach));
  const line = keysAlong(chart, bucketing, reach, targets).map(
    (key) => found.get(canonical(key)) ?? emptyGroup([key], plan),
  );
  await addTrendsAlong(line, chart.shown, plan, targets);
}

/** `line` has consecutive buckets, and among them one with the key of each that is shown. */
export async function addTrendsAlong(
  line: readonly Group[],
  shown: readonly OpenGroup[],
  { trends }: Contents,
  targets: readonly Target[],
): Promise<void> {
  const pacer = targets[0]?.reader.pacer ?? new Pacer();
  const places = new Map(line.map((group, at) => [canonical(keyOf(group)), at]));
  for (const trend of trends) {
    if (pacer.isDue) await pacer.pause();
    const { name, of } = trend;
    const series = line.map(({ count, measures }) => Number(of === 'count' ? count : (measures[of] ?? NaN)));
    const values = trend.compute(series);
    for (const { group, results } of shown) {
      const value = itemAt(values, places.get(canonical(keyOf(group))) ?? -1);
      if (!Number.isNaN(value)) checkFinite(name, value);
      results.set(name, computed({ value }));
    }
  }
}

/**
 * A chart's keys in ascending order, from where it would start with no `minCount`. A run of empty buckets is cut to
 * `reach`, past which no trend can tell its length.
 */
export function keysAlong(
  { found, shown }: Chart,
  bucketing: Bucketing,
  reach: number,
  targets: readonly Target[],
): Value[] {
  const { nextKey } = bucketing;
  if (!nextKey) throw new Error('Only a histogram has trends.');
  const occupied = found.map(keyOf).sort(compareValues);
  const [first] = bucketing.allKeys(occupied);
  const known = [
    ...(first === undefined ? [] : [first]),
    ...occupied,
    ...shown.map(({ group }) => keyOf(group)),
  ];
  const ascending = [...new Set(known.map(canonical))].sort(compareValues);
  const keys: Value[] = [];
  for (const [at, start] of ascending.entries()) {
    keys.push(start);
    const following = ascending[at + 1] ?? start;
    for (let key = nextKey(start), run = 0; key < following && run < reach; key = nextKey(key), run++)
      checkBucketCount(keys.push(key), targets);
  }
  return keys;
}

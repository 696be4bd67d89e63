import { itemAt } from '../../common/collections.ts';
import type { Measure } from '../../search/aggregations/grouping.ts';
import type { Target } from '../search/target.ts';
import {
  checkPercent,
  planMedianAbsoluteDeviation,
  planPercentileRanks,
  planPercentiles,
} from './kinds/percentiles.ts';
import { planWeightedAvg } from './kinds/weighted-avg.ts';
import { type BucketOrder, invalidOption } from './options.ts';
import { resolveValuesFor } from './values.ts';

/** The members of an order's key that only one statistic takes, and needs. */
const OWN_MEMBERS = { percent: 'percentile', value: 'percentileRank', weight: 'weightedAvg' } as const;

export function checkOwnMembers(order: BucketOrder, option: string): void {
  for (const [member, by] of Object.entries(OWN_MEMBERS)) {
    const isGiven = order[member as keyof typeof OWN_MEMBERS] !== undefined;
    if (isGiven === (order.by === by)) continue;
    const hint = isGiven ? `"${member}" goes only with "${by}".` : `Give its "${member}".`;
    throw invalidOption(option, order.by, hint);
  }
}

/** What the scan has to compute for a key of an order that is a statistic. */
export function statisticOf(
  by: Exclude<BucketOrder['by'], 'key' | 'count'>,
  order: BucketOrder,
  targets: readonly Target[],
): Measure {
  const { percent = 50, value = null, weight = {} } = order;
  switch (by) {
    case 'median':
    case 'percentile':
      checkPercent('percent', percent);
      return itemAt(planPercentiles({ ...order, percents: [percent] }, targets).measures, 0);
    case 'percentileRank':
      return itemAt(planPercentileRanks({ ...order, values: [value] }, targets).measures, 0);
    case 'medianAbsoluteDeviation':
      return itemAt(planMedianAbsoluteDeviation(order, targets).measures, 0);
    case 'weightedAvg':
      return itemAt(planWeightedAvg({ ...order, weight }, targets).measures, 0);
    default:
      return { source: resolveValuesFor([by], order, targets).source, statistic: by };
  }
}

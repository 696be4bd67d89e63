import { itemAt, sumOf } from '../../common/collections.ts';
import type { Condition } from '../../query/resolved.ts';
import type { Measure, Rank, ValueSource } from '../../search/aggregations/grouping.ts';
import { movedTo, narrowedTo, type Target } from '../search/target.ts';
import {
  type Aggregation,
  type BucketAggregation,
  bucketingOf,
  isMetric,
  metricOf,
  type SeriesContents,
} from './aggregation.ts';
import type { Bucketing } from './kind.ts';
import { conditionsOf } from './kinds/filter.ts';
import type { HitLister } from './kinds/top-hits.ts';
import { checkAggregationCount } from './limits.ts';
import { invalidOption, type BucketOrder } from './options.ts';
import { isAboutItems, oneBucket, withNesting, withNestedMeasures } from './nesting.ts';
import { checkPlacement } from './placement.ts';
import type { BucketsPlan, Contents, EarlierPlan, Enclosing, MetricPlan, TrendPlan } from './planned.ts';
import { checkOwnMembers, statisticOf } from './order-statistics.ts';
import { planEarlier } from './trends/plan-earlier.ts';
import { planTrend } from './trends/trends.ts';

const MAX_ORDER_KEYS = 8;

/** Resolves the whole tree, so that a fault anywhere in it is found before the buckets are counted. */
export function planAggregations(
  aggregations: readonly Aggregation[],
  targets: readonly Target[],
): Promise<Contents> {
  checkAggregationCount(sizeOf(aggregations));
  return planContents({ aggregations }, movedTo('', targets), []);
}

const sizeOf = (aggregations: readonly Aggregation[] = []): number =>
  sumOf(aggregations, (one) => 1 + (isMetric(one) ? 0 : sizeOf(one.aggregations)));

async function planContents(
  { aggregations = [], trends = [] }: SeriesContents,
  targets: readonly Target[],
  around: readonly Enclosing[],
): Promise<Contents> {
  const measures: Measure[] = [];
  const metrics: MetricPlan[] = [];
  const listers = new Map<string, HitLister>();
  const children: BucketsPlan[] = [];
  for (const aggregation of aggregations) {
    if (isMetric(aggregation)) {
      const metric = await metricOf(aggregation, targets);
      if ('listHits' in metric) {
        listers.set(aggregation.name, metric);
        continue;
      }
      metrics.push({ name: aggregation.name, metric, start: measures.length });
      measures.push(...withNestedMeasures(metric.measures, targets));
    } else children.push(await planBuckets(aggregation, targets, around));
  }
  const trendPlans: TrendPlan[] = [];
  for (const trend of trends) {
    const measure = await measureOf(trend.measure, targets, 'of');
    const of =
      typeof measure === 'string' ? 'count' : measures.push(...withNestedMeasures([measure], targets)) - 1;
    trendPlans.push(planTrend(trend, of));
  }
  return { measures, metrics, listers, children, trends: trendPlans };
}

async function planBuckets(
  aggregation: BucketAggregation,
  targets: readonly Target[],
  around: readonly Enclosing[],
): Promise<BucketsPlan> {
  checkPlacement(aggregation);
  const { name, options } = aggregation;
  const above = around.map(({ bucketing }) => bucketing.grouping);
  const planned = await bucketingOf(aggregation, targets, above);
  if ('conditions' in planned && !isAboutItems(targets)) {
    const narrowed = narrow(planned.targets ?? targets, planned.conditions);
    return {
      name,
      targets: narrowed,
      ranks: [],
      earlier: [],
      ...(await planContents(aggregation, narrowed, around)),
    };
  }
  const bucketing =
    'conditions' in planned
      ? withNesting(oneBucket(planned.conditions), {}, targets)
      : withNesting(planned, options, targets);
  const within = bucketing.within ? narrow(targets, bucketing.within) : targets;
  const inner = [...around, { name, bucketing }];
  const contents = await planContents(aggregation, bucketing.targets ?? within, inner);
  const earlier: EarlierPlan[] = [];
  for (const one of aggregation.earlier ?? [])
    earlier.push(
      await planEarlier(one, { aggregation, bucketing, targets: within, around }, (moved) =>
        planContents(one, moved, inner),
      ),
    );
  const measures = [...contents.measures];
  const ranks: Rank[] = [];
  for (const order of orderOf(bucketing)) {
    const { by, direction = by === 'key' ? 'asc' : 'desc' } = order;
    const measure = await measureOf(order, targets, 'order');
    ranks.push({
      by:
        typeof measure === 'string' ? measure : measures.push(...withNestedMeasures([measure], targets)) - 1,
      direction: direction === 'asc' ? 1 : -1,
    });
  }
  return { ...contents, name, targets: within, bucketing, measures, ranks, earlier };
}

function narrow(targets: readonly Target[], conditions: readonly Condition[]): Target[] {
  return targets.map((target, position) => narrowedTo(target, itemAt(conditions, position)));
}

function orderOf({ order = [] }: Bucketing): readonly BucketOrder[] {
  if (order.length <= MAX_ORDER_KEYS) return order;
  const keys = order.map(({ by }) => by);
  throw invalidOption('order', keys, `Give at most ${MAX_ORDER_KEYS} keys.`);
}

/** What the scan has to compute for a trend, or for one key of an order. It knows a bucket's key and count anyway. */
async function measureOf(
  order: BucketOrder,
  targets: readonly Target[],
  option: string,
): Promise<Measure | 'key' | 'count'> {
  const { by, field, script, filter, list } = order;
  checkOwnMembers(order, option);
  const conditions = filter && (await conditionsOf(filter, targets));
  const filtered = (source: ValueSource): ValueSource => ({
    ...source,
    cells: source.cells.map((cell, position) => ({ ...cell, when: conditions?.[position], list })),
  });

  if (by !== 'key' && by !== 'count') {
    if (field === undefined && !script)
      throw invalidOption(option, by, 'Name the "field" to compute it from.');
    const measured = list === undefined ? targets : movedTo(list, targets);
    const measure = statisticOf(by, order, measured);
    return { ...measure, source: filtered(measure.source) };
  }
  if (
    (field ?? script ?? order.valueType ?? order.missing ?? (by === 'key' ? filter : undefined)) !== undefined
  )
    throw invalidOption(option, by, 'A "field" goes with a statistic, and a "filter" with that or a count.');
  if (!filter && list === undefined) return by;
  // A filtered count is the count of a constant that only the filter's documents have.
  return { source: filtered({ cells: targets.map(() => ({ missing: 1 })) }), statistic: 'valueCount' };
}

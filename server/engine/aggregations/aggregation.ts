import type { CalendarUnit } from '../../dates/rounding.ts';
import type { Grouping } from '../../search/aggregations/grouping.ts';
import type { Target } from '../search/target.ts';
import type { Bucketing, Metric, SingleBucket } from './kind.ts';
import { planComposite } from './kinds/composite.ts';
import { planDayOfWeek, planHourOfDay } from './kinds/cycles.ts';
import { planDateHistogram } from './kinds/date-histogram.ts';
import { planFilter } from './kinds/filter.ts';
import { planFilters } from './kinds/filters.ts';
import { planGeoDistance } from './kinds/geo-distance.ts';
import { planGeohashGrid, planGeotileGrid } from './kinds/geo-grids.ts';
import { planGeoBounds, planGeoCentroid } from './kinds/geo-metrics.ts';
import { planGlobal } from './kinds/global.ts';
import { planHistogram } from './kinds/histogram.ts';
import { planIpRange } from './kinds/ip-range.ts';
import { planMissing } from './kinds/missing.ts';
import { planMultiTerms } from './kinds/multi-terms.ts';
import { planNested, planReverseNested } from './kinds/nested.ts';
import { planDateRange, planRange } from './kinds/ranges.ts';
import { planMedianAbsoluteDeviation, planPercentileRanks, planPercentiles } from './kinds/percentiles.ts';
import { planStats } from './kinds/stats.ts';
import { planTerms } from './kinds/terms.ts';
import { type HitLister, planTopHits } from './kinds/top-hits.ts';
import { planWeightedAvg } from './kinds/weighted-avg.ts';
import type { Trend } from './trends/trend.ts';

// Every kind of aggregation, with the function that plans it. The types below follow from these two tables, so a new
// row makes the compiler ask for its translation in each API.

/** The kinds that put documents into buckets, and so can have other aggregations nested in them. */
const BUCKET_KINDS = {
  dateHistogram: planDateHistogram,
  histogram: planHistogram,
  terms: planTerms,
  multiTerms: planMultiTerms,
  composite: planComposite,
  hourOfDay: planHourOfDay,
  dayOfWeek: planDayOfWeek,
  range: planRange,
  dateRange: planDateRange,
  ipRange: planIpRange,
  global: planGlobal,
  filter: planFilter,
  filters: planFilters,
  missing: planMissing,
  nested: planNested,
  reverseNested: planReverseNested,
  geoDistance: planGeoDistance,
  geohashGrid: planGeohashGrid,
  geotileGrid: planGeotileGrid,
};

/** The kinds that compute numbers from documents, or list the first of them. */
const METRIC_KINDS = {
  stats: planStats,
  percentiles: planPercentiles,
  percentileRanks: planPercentileRanks,
  medianAbsoluteDeviation: planMedianAbsoluteDeviation,
  weightedAvg: planWeightedAvg,
  topHits: planTopHits,
  geoBounds: planGeoBounds,
  geoCentroid: planGeoCentroid,
};

type Kinds = typeof BUCKET_KINDS & typeof METRIC_KINDS;
export type AggregationKind = keyof Kinds;
export type BucketKind = keyof typeof BUCKET_KINDS;
export type MetricKind = keyof typeof METRIC_KINDS;

type OptionsByKind = { [Kind in AggregationKind]: Parameters<Kinds[Kind]>[0] };
export type OptionsOf<Kind extends AggregationKind> = OptionsByKind[Kind];

/** A kind with its options. */
export type AggregationDefinition<Kind extends AggregationKind = AggregationKind> = {
  [Own in Kind]: { readonly kind: Own; readonly options: OptionsByKind[Own] };
}[Kind];

export type BucketAggregation = AggregationDefinition<BucketKind> & {
  readonly name: string;
  readonly aggregations?: readonly Aggregation[];
  /** Only a histogram has trends, and only one of dates has earlier periods. */
  readonly trends?: readonly Trend[];
  readonly earlier?: readonly Earlier[];
};

/** What is asked of each bucket of a histogram. */
export interface SeriesContents {
  readonly aggregations?: readonly Aggregation[];
  readonly trends?: readonly Trend[];
}

/** One more bucket in each of a date histogram's, with contents of its own. */
export interface Earlier extends SeriesContents {
  readonly name: string;
  readonly by: CalendarUnit;
  /** How many of those units. 1 by default. */
  readonly times?: number;
}

export type MetricAggregation = AggregationDefinition<MetricKind> & { readonly name: string };

/** An aggregation as plain data. Every API lowers its own form to this. Siblings have different names. */
export type Aggregation = BucketAggregation | MetricAggregation;

export const isMetric = <Given extends AggregationDefinition>(
  given: Given,
): given is Given & AggregationDefinition<MetricKind> => Object.hasOwn(METRIC_KINDS, given.kind);

type Planners<Kind extends AggregationKind, Planned, More extends unknown[] = []> = {
  [Own in Kind]: (
    options: OptionsByKind[Own],
    targets: readonly Target[],
    ...more: More
  ) => Planned | Promise<Planned>;
};

/** `above` has the groupings of the aggregations around it. */
export async function bucketingOf<Kind extends BucketKind>(
  { kind, options }: AggregationDefinition<Kind>,
  targets: readonly Target[],
  above: readonly Grouping[],
): Promise<Bucketing | SingleBucket> {
  const planners: Planners<BucketKind, Bucketing | SingleBucket, [readonly Grouping[]]> = BUCKET_KINDS;
  return planners[kind](options, targets, above);
}

export async function metricOf<Kind extends MetricKind>(
  { kind, options }: AggregationDefinition<Kind>,
  targets: readonly Target[],
): Promise<Metric | HitLister> {
  const planners: Planners<MetricKind, Metric | HitLister> = METRIC_KINDS;
  return planners[kind](options, targets);
}

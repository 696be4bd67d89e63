// A tree of aggregations as plan.ts has resolved it against the indexes of a search.
import type { Shift, Timeline } from '../../dates/earlier-period.ts';
import type { Measure, Rank } from '../../search/aggregations/grouping.ts';
import type { Target } from '../search/target.ts';
import type { Bucketing, Metric } from './kind.ts';
import type { HitLister } from './kinds/top-hits.ts';
import type { Series } from './series.ts';
import type { HistogramDate } from './trends/histogram-date.ts';

export interface MetricPlan {
  readonly name: string;
  readonly metric: Metric;
  /** Where its measures start among those of its parent. */
  readonly start: number;
}

/** The aggregations inside every bucket of one aggregation, or those of the search itself. */
export interface Contents {
  /** Those of all the metrics, and of the order. The scan that finds the buckets computes them too. */
  readonly measures: readonly Measure[];
  readonly metrics: readonly MetricPlan[];
  /** By name. Each takes a scan of its own, once the buckets are known. */
  readonly listers: ReadonlyMap<string, HitLister>;
  readonly children: readonly BucketsPlan[];
  readonly trends: readonly TrendPlan[];
}

/** An aggregation that has buckets, resolved against each index. */
export interface BucketsPlan extends Contents {
  readonly name: string;
  /** The documents that can be in its buckets: the matches, less what filters here and above leave out. */
  readonly targets: readonly Target[];
  /** Absent for a single bucket. */
  readonly bucketing?: Bucketing;
  readonly ranks: readonly Rank[];
  readonly earlier: readonly EarlierPlan[];
}

/** An aggregation in whose buckets another stands. */
export interface Enclosing {
  readonly name: string;
  readonly bucketing: Bucketing;
}

export interface TrendPlan {
  readonly name: string;
  /** The count, or the position of a measure. */
  readonly of: 'count' | number;
  /** How many buckets it looks back. */
  readonly reach: number;
  compute(series: Series): Series;
}

export interface EarlierPlan {
  readonly name: string;
  readonly shift: Shift;
  /** The histogram's field, as the request names it. */
  readonly path: string;
  /** The same in each index. */
  readonly dates: readonly HistogramDate[];
  readonly timeline: Timeline;
  /** What is asked of it, as it is before any date is moved. */
  readonly contents: Contents;
  /** Resolves that against targets whose dates have been moved. */
  readonly contentsFor: (targets: readonly Target[]) => Promise<Contents>;
}

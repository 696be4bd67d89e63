import type { Timeline } from '../../dates/earlier-period.ts';
import type { Value } from '../../mapping/value.ts';
import type { Condition } from '../../query/resolved.ts';
import type { Grouping, Measure, Measured } from '../../search/aggregations/grouping.ts';
import type { Target } from '../search/target.ts';
import type { BucketOrder } from './options.ts';
import type { BucketLabel, BucketsPage, Display, MetricValues, PercentilePoint } from './result.ts';

// A module of kinds/ checks its options against the indexes of a search, and returns one of these three.

/** Buckets that are told apart by their keys. */
export interface Bucketing {
  /** How documents get their keys. */
  readonly grouping: Grouping;
  /** Buckets with fewer documents are left out. With 0, the empty ones of `allKeys` are added. */
  readonly minCount: number;
  /** Ascending by key if there is none. */
  readonly order?: readonly BucketOrder[];
  /** How many buckets to keep, if not all. */
  readonly size?: number;
  readonly display?: Display;
  /** What the aggregations inside are planned against, if its buckets hold other items than those around it. */
  readonly targets?: readonly Target[];
  /** What all the documents in its buckets match, in each index. It spares the scans the others. */
  readonly within?: readonly Condition[];
  readonly page?: BucketsPage;
  /** For a histogram: the key of the following bucket. */
  readonly nextKey?: (key: Value) => Value;
  /** For hours and weekdays: after how long a key comes round again. */
  readonly cycleMillis?: number;
  /** For a date histogram. */
  readonly timeline?: Timeline;
  /** Where each parent may have other buckets: what takes the place of this one under a parent, given its keys. */
  readonly perParent?: (ancestry: Ancestry) => Promise<(parent: readonly Value[]) => Bucketing>;
  /**
   * The keys of all the buckets, empty ones included, given the ascending keys of those that have documents.
   * With a `size`, it yields the empty ones in their final order, since only the first few are taken.
   */
  allKeys(occupied: readonly Value[]): Iterable<Value>;
  labelOf(key: Value): BucketLabel;
}

/** Where an aggregation stands in the tree. */
export interface Ancestry {
  /** Those of the aggregations above it. */
  readonly groupings: readonly Grouping[];
  /** The keys of the buckets above it that hold documents. */
  readonly parents: readonly (readonly Value[])[];
}

/** One bucket, which needs no key. */
export interface SingleBucket {
  /** What its documents match, in each index. */
  readonly conditions: readonly Condition[];
  /** What the conditions narrow, if not the documents around the bucket. */
  readonly targets?: readonly Target[];
}

/** Numbers for each bucket of its parent, or for all the matches. */
export interface Metric {
  /** What the scan computes for each bucket. */
  readonly measures: readonly Measure[];
  readonly display: Display;
  /** Turns one bucket's values of `measures`, which come in the same order, into its result. */
  valuesOf(measured: readonly (number | null)[]): MetricValues;
  /** The same as a list, for percentiles and their ranks. */
  pointsOf?(measured: readonly Measured[]): PercentilePoint[];
}

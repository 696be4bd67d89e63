import type { Interval } from '../../dates/rounding.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import type { JsonValue } from '../../json/value.ts';
import type { FieldType } from '../../mapping/field-types.ts';
import type { Value } from '../../mapping/value.ts';
import type { InnerHits } from '../search/inner-hits.ts';
import type { Search } from '../search/search.ts';

/** How the keys or the statistics of a result are shown. */
export interface Display {
  readonly type: FieldType;
  /** For a date histogram: the length of its periods, whether it was given or picked. */
  readonly interval?: Interval;
  print(value: Value): JsonValue;
}

/** One of the values of a key that has several. */
export interface KeyPart {
  readonly name: string;
  /** Null in a missing bucket. */
  readonly value: Value | null;
  readonly display: Display;
}

/** Where the buckets of a composite lie among all its buckets. */
export interface BucketsPage {
  readonly hasNext: boolean;
  /** These two are undefined on an empty page. */
  readonly endCursor: string | undefined;
  readonly lastKey: readonly KeyPart[] | undefined;
  /** Whether a part of the last key, as it is printed, would be read as the same value. */
  readsBack(position: number): boolean;
}

export interface BucketLabel {
  readonly parts?: readonly KeyPart[];
  /** A term, the start of a histogram's bucket, or the name of a range or a filter. */
  readonly key?: Value;
  readonly from?: Value;
  /** The first value past the bucket. */
  readonly to?: Value;
}

export interface Bucket extends BucketLabel {
  readonly count: number;
  readonly results: Results;
}

export interface BucketsResult {
  readonly kind: 'buckets';
  /** A `filter` or a `missing` has exactly one. */
  readonly buckets: readonly Bucket[];
  /** The sum of the counts of the buckets that `size` cut. */
  readonly otherCount: number;
  /** How many buckets hold documents, those that `size` cut included. */
  readonly groupCount: number;
  readonly page?: BucketsPage;
  /** Whether pipelines have settled the order of the buckets, so that an API must keep it. */
  readonly isArranged?: true;
  readonly display?: Display;
}

/** Numbers by name. One is null if there are too few values to compute it. */
export type MetricValues = Readonly<Partial<Record<string, number | null>>>;

/** A value, and the percent of the values that lie below it. The one that was computed is null if there are none. */
export interface PercentilePoint {
  readonly percent: number | null;
  readonly value: number | bigint | null;
  /** The value as its field shows it. */
  readonly formatted: () => JsonValue;
}

export interface MetricResult {
  readonly kind: 'metric';
  readonly values: MetricValues;
  /** They are made on demand, since those of all the buckets together would take much memory. */
  readonly points?: () => PercentilePoint[];
  readonly display: Display;
}

/** Numbers that come from other results, and not from documents. */
export interface ComputedResult extends MetricResult {
  /** The buckets that hold the lowest or the highest number. */
  readonly located?: readonly Bucket[];
}

const AS_DOUBLES: Display = { type: 'double', print: Number };

/** A NaN or an infinity becomes null. */
export function computed(numbers: MetricValues): ComputedResult {
  const values: Record<string, number | null> = {};
  for (const name in numbers) values[name] = Number.isFinite(numbers[name]) ? (numbers[name] ?? null) : null;
  return { kind: 'metric', values, display: AS_DOUBLES };
}

export interface HitsResult extends InnerHits {
  readonly kind: 'hits';
  /** For whatever else is asked of the hits, such as their highlights. */
  readonly search: Search;
  readonly filter: SourceFilter | undefined;
}

export type Result = BucketsResult | MetricResult | HitsResult;

/** By the name of the aggregation. */
export type Results = ReadonlyMap<string, Result>;

// An API knows what it asked for, so a failure of these is a bug.

export function bucketsIn(results: Results, name: string): BucketsResult {
  const result = results.get(name);
  if (result?.kind === 'buckets') return result;
  throw new Error(`Aggregation "${name}" has no buckets.`);
}

export function metricIn(results: Results, name: string): MetricResult {
  const result = results.get(name);
  if (result?.kind === 'metric') return result;
  throw new Error(`Aggregation "${name}" is not a metric.`);
}

export function hitsIn(results: Results, name: string): HitsResult {
  const result = results.get(name);
  if (result?.kind === 'hits') return result;
  throw new Error(`Aggregation "${name}" has no hits.`);
}

import type { AnyKey, TermKey } from './bucket-keys.ts';
import type { Filtered, FreshOption } from './documents.ts';
import type { Exactly } from './exactly.ts';
import type { AGGREGATION_FIELDS } from './generated/aggregations.ts';
import type * as Generated from './generated/operations.ts';
import type { HitOptions } from './hit.ts';
import type { InnerHits } from './inner-hits.ts';
import type { ClockType, DateType, IndexTypes, NumberType } from './typed/fields.ts';
import type { Selected } from './typed/selection.ts';

export interface DateBucket {
  readonly start: Date;
  /** The first instant after the bucket. */
  readonly end: Date;
  /** The start on the time zone's clock, in `format` or else in the field's. */
  readonly label: string;
  readonly count: number;
}

/** A number, which is a `bigint` past 2^53, or a time as text. */
type Edge = number | bigint | string;

type Counted<Labels = unknown> = Labels & { readonly count: number };

type GridCell = Counted<{ key: string; bounds: Generated.GeoBoxInput }>;

/** The first buckets of an order, and how much they leave out. */
interface Top<Key> {
  buckets: Counted<{ key: Key }>[];
  /** The sum of the counts of the buckets that `size` cut. */
  otherCount: number;
  /** How many buckets hold documents, with those that `size` cut. */
  groupCount: number;
}

export interface CompositePage<Bucket> {
  buckets: Bucket[];
  pageInfo: { hasNextPage: boolean; endCursor: string | null };
}

export type CompositeSources = Generated.CompositeSourceInput | readonly Generated.CompositeSourceInput[];

/** A bucket of a composite. Its key has a member for each source. */
export type Group<Sources, Source = unknown, Index extends IndexTypes = never> = Counted<{
  key: { [Part in ItemOf<Sources> as NameOf<Part[keyof Part]>]: KeyOf<Part, Source, Index> };
}>;

type ItemOf<List> = List extends readonly (infer Item)[] ? Item : List;
type NameOf<Options> = Options extends { name: infer Name extends string }
  ? Name
  : Options extends { field: infer Path extends string }
    ? Path
    : Options extends object
      ? 'script'
      : never;
type KeyOf<Part, Source, Index extends IndexTypes> =
  | (Part extends { terms: infer Options extends object }
      ? TermKey<Options, Source, Index>
      : Part extends { histogram: object }
        ? Edge
        : string)
  | (NonNullable<Part[keyof Part]> extends infer Own
      ? 'missingBucket' extends keyof Own
        ? null
        : never
      : never);

type Numeric = NumberType | DateType | ClockType | 'boolean';

/** One kind of aggregation: its options, its result, and the types of field that a typed client lets it name. */
interface Row<Options, Result, FieldType = string> {
  options: Options;
  result: Result;
  fieldType: FieldType;
}

type StatsRow<Result, FieldType = Numeric> = Row<Generated.StatsAggregationQueryVariables, Result, FieldType>;

interface BucketKinds {
  dateHistogram: Row<Generated.DateHistogramAggregationQueryVariables, DateBucket[], DateType>;
  autoDateHistogram: Row<
    Generated.AutoDateHistogramAggregationQueryVariables,
    (DateBucket & { readonly interval: string })[],
    DateType
  >;
  earlier: Row<Generated.EarlierAggregationQueryVariables, DateBucket>;
  histogram: Row<
    Generated.HistogramAggregationQueryVariables,
    Counted<{ start: Edge; end: Edge }>[],
    Numeric
  >;
  terms: Row<Generated.TermsAggregationQueryVariables, Counted<{ key: AnyKey }>[]>;
  topTerms: Row<Generated.TopTermsAggregationQueryVariables, Top<AnyKey>>;
  multiTerms: Row<Generated.MultiTermsAggregationQueryVariables, Top<AnyKey[]>>;
  composite: Row<Generated.CompositeAggregationQueryVariables, CompositePage<Counted>>;
  hourOfDay: Row<Generated.HourOfDayAggregationQueryVariables, Counted<{ key: number }>[], DateType | 'time'>;
  dayOfWeek: Row<Generated.DayOfWeekAggregationQueryVariables, Counted<{ key: number }>[], DateType>;
  range: Row<
    Generated.RangeAggregationQueryVariables,
    Counted<{ key: string | null; from: Edge | null; to: Edge | null }>[],
    Numeric
  >;
  dateRange: Row<
    Generated.DateRangeAggregationQueryVariables,
    Counted<{ key: string | null; start: Date | null; end: Date | null }>[],
    DateType
  >;
  ipRange: Row<
    Generated.IpRangeAggregationQueryVariables,
    Counted<{ key: string | null; from: string | null; to: string | null }>[],
    'ip'
  >;
  global: Row<Generated.GlobalAggregationQueryVariables, Counted>;
  filter: Row<Generated.FilterAggregationQueryVariables, Counted>;
  filters: Row<Generated.FiltersAggregationQueryVariables, Counted<{ key: string }>[]>;
  missing: Row<Generated.MissingAggregationQueryVariables, Counted>;
  nested: Row<Generated.NestedAggregationQueryVariables, Counted>;
  reverseNested: Row<Generated.ReverseNestedAggregationQueryVariables, Counted>;
  geoDistance: Row<
    Generated.GeoDistanceAggregationQueryVariables,
    Counted<{ key: string | null; from: number | null; to: number | null }>[],
    'geo_point'
  >;
  geohashGrid: Row<Generated.GeohashGridAggregationQueryVariables, GridCell[], 'geo_point'>;
  geotileGrid: Row<Generated.GeotileGridAggregationQueryVariables, GridCell[], 'geo_point'>;
}

interface MetricKinds {
  stats: StatsRow<Generated.StatsAggregationQuery['search']['stats']>;
  extendedStats: StatsRow<Generated.ExtendedStatsAggregationQuery['search']['stats']>;
  min: StatsRow<number | null>;
  max: StatsRow<number | null>;
  avg: StatsRow<number | null>;
  sum: StatsRow<number>;
  valueCount: StatsRow<number, string>;
  topHits: Row<
    Generated.TopHitsAggregationQueryVariables & Pick<HitOptions, 'highlight'>,
    InnerHits<unknown>
  >;
  cardinality: Row<Generated.CardinalityAggregationQueryVariables, number>;
  percentiles: Row<
    Generated.PercentilesAggregationQueryVariables,
    { percent: number; value: number | null; formatted: Edge | null }[],
    Numeric
  >;
  percentileRanks: Row<
    Generated.PercentileRanksAggregationQueryVariables,
    { value: Edge; percent: number | null }[],
    Numeric
  >;
  median: StatsRow<number | null>;
  medianAbsoluteDeviation: StatsRow<number | null>;
  weightedAvg: Row<Generated.WeightedAvgAggregationQueryVariables, number | null, Numeric>;
  geoBounds: Row<Generated.GeoBoundsAggregationQueryVariables, Generated.GeoBoxInput | null, 'geo_point'>;
  geoCentroid: Row<
    Generated.GeoCentroidAggregationQueryVariables,
    Counted<{ location: Generated.GeoPointInput | null }>,
    'geo_point'
  >;
}

interface TrendKinds {
  runningTotal: Row<Generated.RunningTotalAggregationQueryVariables, number>;
  change: Row<Generated.ChangeAggregationQueryVariables, number | null>;
  movingAverage: Row<Generated.MovingAverageAggregationQueryVariables, number | null>;
}

/** Fails to compile unless each operation of operations/aggregations.graphql has a row. */
type Complete<Rows extends Record<keyof typeof AGGREGATION_FIELDS, unknown>> = Rows;

type Kinds = Complete<BucketKinds & MetricKinds & TrendKinds>;
export type Kind = keyof Kinds;
export type BucketKind = keyof BucketKinds;
/** The kinds that can stand anywhere. */
export type PlainKind = Exclude<Kind, keyof TrendKinds | 'earlier'>;
/** The kinds that can stand in the buckets of one. */
export type KindsIn<Own> = Own extends 'dateHistogram' | 'autoDateHistogram'
  ? Kind
  : Own extends 'histogram' | 'earlier'
    ? Exclude<Kind, 'earlier'>
    : PlainKind;
export type FieldTypeFor<Own extends Kind> = Kinds[Own]['fieldType'];

/** Lists that are written `as const` will do too. */
type Frozen<Options> = { readonly [Key in keyof Options]: FrozenList<Options[Key]> };
type FrozenList<Member> = Member extends (infer Item)[] ? readonly Item[] : Member;

/** An aggregation of values needs a field or a script. */
type OptionsOf<Own extends Kind, Options = Kinds[Own]['options']> = [Own, 'script'] extends [
  Exclude<PlainKind, 'global'>,
  keyof Options,
]
  ? Options & ({ field: string } | { script: Generated.ScriptInput })
  : Options;

/** Exactly one kind with its options, and under one that has buckets, the aggregations of each. */
export type AggregationOf<Allowed extends Kind> = {
  [Own in Allowed]: Readonly<
    Record<Own, Frozen<OptionsOf<Own>>> & Partial<Record<Exclude<Kind, Own>, never>>
  > & {
    readonly aggregations?: Own extends BucketKind ? Aggregations<KindsIn<Own>> : never;
  };
}[Allowed];

/** One that can stand anywhere. */
export type Aggregation = AggregationOf<PlainKind>;

export interface Aggregations<Allowed extends Kind = PlainKind> {
  readonly [name: string]: AggregationOf<Allowed>;
}

/** The results of some aggregations, under their names. A bucket has those of the ones nested in it. */
export type Aggregated<Asked, Source = unknown, Index extends IndexTypes = never> = {
  -readonly [Name in keyof Asked]: Nested<
    ResultFor<Asked[Name], Source, Index>,
    Asked[Name] extends { aggregations: infer Inner } ? Aggregated<Inner, Source, Index> : unknown
  >;
};

/** The result of one aggregation. That of some kinds depends on their options. */
type ResultFor<One, Source, Index extends IndexTypes> = [One] extends [
  { composite: { sources: infer Sources } },
]
  ? CompositePage<Group<Sources, Source, Index>>
  : [One] extends [{ topHits: infer Options extends object }]
    ? InnerHits<HitSource<Options, Source, Index>>
    : [One] extends [{ terms: infer Options extends object }]
      ? Counted<{ key: TermKey<Options, Source, Index> }>[]
      : [One] extends [{ topTerms: infer Options extends object }]
        ? Top<TermKey<Options, Source, Index>>
        : [One] extends [{ multiTerms: { terms: infer Terms extends readonly unknown[] } }]
          ? Top<{ -readonly [Position in keyof Terms]: TermKey<Terms[Position], Source, Index> }>
          : ResultOf<KindOf<One>>;

/** A typed client knows its index, and so what a source filter leaves. */
type HitSource<Options, Source, Index extends IndexTypes> = [Index] extends [never]
  ? Filtered<Source, Options>
  : Selected<Index, Options extends { source: infer Filter } ? Filter : object>;

type KindOf<Asked> = { [Own in Kind]: Asked extends Record<Own, object> ? Own : never }[Kind];
type ResultOf<Own> = Own extends Kind ? Kinds[Own]['result'] : never;

type Nested<Result, Inner> = unknown extends Inner
  ? Result
  : Result extends (infer Bucket)[]
    ? (Bucket & Inner)[]
    : Result extends { buckets: (infer Bucket)[] }
      ? Omit<Result, 'buckets'> & { buckets: (Bucket & Inner)[] }
      : Result & Inner;

interface Scoped extends FreshOption {
  /** Every document matches by default. */
  readonly query?: Generated.QueryInput | null;
  /** Lets a field that none of the indexes maps count as empty. By default it is an error. */
  readonly ignoreUnmapped?: boolean;
  /** Such as `2s`. Past it, the call fails with TIMEOUT. */
  readonly timeout?: string;
  /** The stats groups that count the call. */
  readonly stats?: readonly string[];
  /** The id of a point in time, at which to aggregate. */
  readonly pointInTime?: string;
}

export interface AggregateOptions<Asked extends Aggregations = Aggregations> extends Scoped {
  readonly aggregations: Exactly<Asked, Aggregations>;
}

export interface GroupsOptions<Sources = CompositeSources, Asked = Aggregations> extends Scoped {
  readonly sources: Exactly<Sources, CompositeSources>;
  /** Those of each group. */
  readonly aggregations?: Exactly<Asked, Aggregations>;
  /** How many groups to read at a time. 1,000 by default. */
  readonly first?: number;
  /** The `endCursor` of a page of a composite with these sources. */
  readonly after?: string | null;
}

export type DateHistogramOptions = Scoped & OptionsOf<'dateHistogram'>;

import type * as Generated from '../generated/operations.ts';
import type {
  BucketPath,
  DateType,
  IndexTypes,
  NumberType,
  OneOf,
  OneOrMany,
  Path,
  RangeType,
  StringType,
  TextType,
  TypesIn,
  ValueOf,
  Wildcard,
  With,
} from './fields.ts';
import type { DistanceFeature, ScoreFunctions } from './ranking.ts';

type Input<Kind extends keyof Generated.QueryInput> = NonNullable<Generated.QueryInput[Kind]>;
type Bounds<Value> = Partial<Record<'gt' | 'gte' | 'lt' | 'lte', Value | null>>;
type Metadata = '_id' | '_index' | '_routing' | '_ignored';

type DateOnly = 'format' | 'weekStart' | 'fiscalYearStart';
type Without<Option extends string> = Partial<Record<Option, never>>;

/** Takes away the options that a type does not have. */
export type OptionsFor<Type> = Type extends DateType | 'date_range'
  ? unknown
  : Type extends 'time'
    ? Without<DateOnly>
    : Without<DateOnly | 'timeZone'>;

type Equal<Index extends IndexTypes, Type> = Path<Index, 'equality', Type> | BucketPath<Index, Type>;

// Each of these has one member for each type of field, which ties the values to the field that is named.

type Term<Index extends IndexTypes, Type = TypesIn<Index>> = Type extends string
  ? With<Input<'term'>, { field: Equal<Index, Type>; value: ValueOf<Type> } & OptionsFor<Type>>
  : never;

type Terms<Index extends IndexTypes, Type = TypesIn<Index>> = Type extends string
  ? With<Input<'terms'>, { field: Equal<Index, Type>; values: readonly ValueOf<Type>[] } & OptionsFor<Type>>
  : never;

type TermsSet<Index extends IndexTypes, Type = TypesIn<Index>> = Type extends string
  ? With<
      Input<'termsSet'>,
      {
        field: Equal<Index, Type>;
        values: readonly ValueOf<Type>[];
        minimumShouldMatchField?: Path<Index, 'aggregation', NumberType> | null;
      }
    >
  : never;

type Range<
  Index extends IndexTypes,
  Type = Exclude<TypesIn<Index>, TextType | 'boolean'>,
> = Type extends string
  ? With<
      Input<'range'>,
      { field: Path<Index, 'ranges', Type> } & Bounds<ValueOf<Type>> &
        OptionsFor<Type> &
        (Type extends RangeType ? unknown : { relation?: never })
    >
  : never;

/** With no field, a query goes to those that have global terms or values. */
type Global<Kind extends 'term' | 'range'> = With<Input<Kind>, { field?: never }>;

type OnStrings<Index extends IndexTypes, Kind extends keyof Generated.QueryInput> = With<
  Input<Kind>,
  { field: Path<Index, 'equality', StringType> }
>;

type OnPoints<Index extends IndexTypes, Kind extends keyof Generated.QueryInput> = With<
  Input<Kind>,
  { field: Path<Index, 'ranges' | 'aggregation', 'geo_point'> }
>;

type Searched<Index extends IndexTypes> = Path<Index, 'equality'> | Wildcard;

interface SearchedFields<Index extends IndexTypes> {
  fields?: readonly (Searched<Index> | `${Searched<Index>}^${number}`)[] | null;
}

/** `TypedQuery` picks every member of `QueryInput` from this, so a missing one does not compile. */
interface Kinds<Index extends IndexTypes> {
  matchAll: Input<'matchAll'>;
  matchNone: Input<'matchNone'>;
  ids: Input<'ids'>;
  exists: With<
    Input<'exists'>,
    { field: Path<Index, 'existence'> | ObjectPath<Index> | Metadata | Wildcard }
  >;
  term: Term<Index> | With<Input<'term'>, { field: Metadata; value: string | number }> | Global<'term'>;
  terms: Terms<Index> | With<Input<'terms'>, { field: Metadata; values: readonly (string | number)[] }>;
  termsLookup: With<Input<'termsLookup'>, { field: Path<Index, 'equality'> | '_id' }>;
  range: Range<Index> | Global<'range'>;
  timeOfDay: With<Input<'timeOfDay'>, { field: Path<Index, 'ranges', DateType | 'time'> } & Bounds<string>>;
  geoDistance: OnPoints<Index, 'geoDistance'>;
  geoBoundingBox: OnPoints<Index, 'geoBoundingBox'>;
  geoPolygon: With<OnPoints<Index, 'geoPolygon'>, { points: readonly Generated.GeoPointInput[] }>;
  match: OnStrings<Index, 'match'>;
  matchBoolPrefix: OnStrings<Index, 'matchBoolPrefix'>;
  matchPhrase: OnStrings<Index, 'matchPhrase'>;
  matchPhrasePrefix: OnStrings<Index, 'matchPhrasePrefix'>;
  prefix: OnStrings<Index, 'prefix'>;
  wildcard: OnStrings<Index, 'wildcard'>;
  regexp: OnStrings<Index, 'regexp'>;
  fuzzy: OnStrings<Index, 'fuzzy'>;
  moreLikeThis: With<
    Input<'moreLikeThis'>,
    { fields?: readonly (Path<Index, 'equality', StringType> | Wildcard)[] | null }
  >;
  multiMatch: With<Input<'multiMatch'>, SearchedFields<Index>>;
  searchBox: With<
    Input<'searchBox'>,
    { fields?: readonly (Path<Index, 'equality', StringType> | Wildcard)[] | null }
  >;
  simpleQueryString: With<Input<'simpleQueryString'>, SearchedFields<Index>>;
  queryString: With<Input<'queryString'>, SearchedFields<Index> & { defaultField?: Searched<Index> | null }>;
  bool: With<
    Input<'bool'>,
    Partial<Record<'must' | 'filter' | 'should' | 'mustNot', readonly TypedQuery<Index>[] | null>>
  >;
  constantScore: With<Input<'constantScore'>, { filter: TypedQuery<Index> }>;
  functionScore: With<
    Input<'functionScore'>,
    ScoreFunctions<Index, TypedQuery<Index>> & { query?: TypedQuery<Index> | null }
  >;
  scriptScore: With<Input<'scriptScore'>, { query: TypedQuery<Index> }>;
  pinned: With<Input<'pinned'>, { organic: TypedQuery<Index> }>;
  boosting: With<Input<'boosting'>, Record<'positive' | 'negative', TypedQuery<Index>>>;
  distanceFeature: DistanceFeature<Index>;
  script: Input<'script'>;
  termsSet: TermsSet<Index>;
  knn: With<
    Input<'knn'>,
    {
      field: Path<Index, 'existence', 'dense_vector'>;
      vector: readonly number[];
      filter?: TypedQuery<Index> | null;
    }
  >;
  rrf: With<Input<'rrf'>, { queries: readonly TypedQuery<Index>[]; filter?: TypedQuery<Index> | null }>;
  nested: With<Input<'nested'>, { path: NestedPath<Index>; query: TypedQuery<Index> }>;
  disMax: With<Input<'disMax'>, { queries: readonly TypedQuery<Index>[] }>;
}

type ObjectPath<Index extends IndexTypes, Type = 'object' | 'nested'> = {
  [Key in keyof Index['fields']]: Index['fields'][Key]['type'] extends Type ? Key : never;
}[keyof Index['fields']];

export type NestedPath<Index extends IndexTypes> = ObjectPath<Index, 'nested'>;

// If this does not compile, `Kinds` lacks the row of a new kind of query.
/** A query that names only fields that the index has, and uses each as its type allows. */
export type TypedQuery<Index extends IndexTypes> = OneOf<Pick<Kinds<Index>, keyof Generated.QueryInput>>;

type SortByValue<Index extends IndexTypes> = With<
  Generated.SortInput,
  {
    field: Exclude<Path<Index, 'aggregation'>, PointPath<Index>> | '_score' | '_id' | '_script';
    nested?: OneOrMany<{ path: NestedPath<Index>; query?: TypedQuery<Index> | null }> | null;
  } & Partial<Record<'origin' | 'origins' | 'unit' | 'distanceType', never>>
>;

type SortByDistance<Index extends IndexTypes> = With<
  Omit<Generated.SortInput, 'origin' | 'origins'>,
  { field: PointPath<Index>; missingValue?: never; nested?: never }
> &
  OneOf<{ origin: Generated.GeoPointInput; origins: readonly Generated.GeoPointInput[] }>;

type PointPath<Index extends IndexTypes> = Path<Index, 'aggregation', 'geo_point'>;

export type TypedSort<Index extends IndexTypes> = SortByValue<Index> | SortByDistance<Index>;

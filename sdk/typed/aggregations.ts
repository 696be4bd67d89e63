import type {
  AggregationOf,
  BucketKind,
  FieldTypeFor,
  Kind,
  KindsIn,
  PlainKind,
} from '../aggregation-types.ts';
import type {
  BucketOrderInput,
  CompositeSourceInput,
  MultiTermInput,
  WeightInput,
} from '../generated/operations.ts';
import type { IndexTypes, OneOrMany, Path, With } from './fields.ts';
import type { TypedHighlight } from './highlight.ts';
import type { NestedPath, TypedQuery, TypedSort } from './query.ts';
import type { TypedSourceFilter } from './selection.ts';

type FieldFor<Index extends IndexTypes, Own extends Kind> =
  Path<Index, 'aggregation', FieldTypeFor<Own>> | (Own extends 'terms' | 'topTerms' ? '_index' : never);

type SourceKind = keyof CompositeSourceInput;

/** The sources of a composite. Each names a field that the aggregation of its kind could. */
export type TypedSources<Index extends IndexTypes> = OneOrMany<
  {
    [Own in SourceKind]: Readonly<
      Record<Own, Narrow<NonNullable<CompositeSourceInput[Own]>, { field: FieldFor<Index, Own> }>>
    > &
      Partial<Record<Exclude<SourceKind, Own>, never>>;
  }[SourceKind]
>;

type TypedWeight<Index extends IndexTypes> = Narrow<WeightInput, { field: FieldFor<Index, 'weightedAvg'> }>;

interface Narrowed<Index extends IndexTypes, Own extends Kind> {
  readonly field: FieldFor<Index, Own>;
  readonly sources: TypedSources<Index>;
  readonly terms: readonly Narrow<MultiTermInput, { field: FieldFor<Index, 'terms'> }>[];
  readonly sort: OneOrMany<TypedSort<Index>>;
  readonly source: TypedSourceFilter<Index>;
  readonly highlight: TypedHighlight<Index>;
  readonly weight: TypedWeight<Index>;
  readonly path: NestedPath<Index>;
  readonly query: TypedQuery<Index>;
  readonly filter: TypedQuery<Index>;
  readonly filters: OneOrMany<{ readonly key: string; readonly query: TypedQuery<Index> }>;
  readonly order: OneOrMany<
    With<
      BucketOrderInput,
      { field?: Path<Index, 'aggregation'>; filter?: TypedQuery<Index>; weight?: TypedWeight<Index> }
    >
  >;
}

type Narrow<Options, Members> = {
  [Key in keyof Options]: Key extends keyof Members ? Members[Key] : Options[Key];
};

export type AggregationOptions<Index extends IndexTypes, Own extends Kind> = Narrow<
  NonNullable<AggregationOf<Kind>[Own]>,
  Narrowed<Index, Own>
>;

/** Aggregations that name only fields that they can use. */
export type TypedAggregations<Index extends IndexTypes, Allowed extends Kind = PlainKind> = Unnamed<
  Index,
  Allowed
>['byName'];

// To compare two instances of a named type, the compiler first works out its variance, which here takes half a minute.
interface Unnamed<Index extends IndexTypes, Allowed extends Kind> {
  byName: Readonly<
    Record<
      string,
      {
        [Own in Allowed]: Readonly<Record<Own, AggregationOptions<Index, Own>>> &
          Partial<Record<Exclude<Kind, Own>, never>> & {
            readonly aggregations?: Own extends BucketKind ? TypedAggregations<Index, KindsIn<Own>> : never;
          };
      }[Allowed]
    >
  >;
}

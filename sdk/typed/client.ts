import type {
  Aggregated,
  AggregateOptions,
  Aggregations,
  DateBucket,
  Group,
  GroupsOptions,
} from '../aggregation-types.ts';
import type { StoredDate } from '../as-read.ts';
import type { DeleteByQueryOptions, UpdateByQueryOptions } from '../by-query.ts';
import type { Change, ChangesOptions } from '../changes.ts';
import type { Client, IndexClient } from '../client.ts';
import type { DeepPartial, Document, DocumentResult, GetManyOptions, GetOptions, Id } from '../documents.ts';
import type { Exactly } from '../exactly.ts';
import type {
  DocValueFieldInput,
  FacetInput,
  PreferRecentInput,
  ScoreByInput,
  SourceFieldInput,
  SourceFilterInput,
} from '../generated/operations.ts';
import type { ScrollHit, ScrollOptions, ScrollPage } from '../scrolls.ts';
import type {
  CountOptions,
  ExplainOptions,
  Explanation,
  Hit,
  HitsOptions,
  SearchOptions,
  SearchResult,
} from '../search.ts';
import type { Suggestions } from '../suggestions.ts';
import type { Task } from '../task.ts';
import type { CallOptions } from '../transport.ts';
import type {
  BulkOperation,
  BulkOptions,
  BulkResult,
  IndexOptions,
  UpdateOptions,
  Written,
} from '../writes.ts';
import type { AggregationOptions, TypedAggregations, TypedSources } from './aggregations.ts';
import type { WithDates } from './dates.ts';
import type { DateType, IndexTypes, OneOrMany, Path, StringType, Wildcard, With } from './fields.ts';
import type { TypedHighlight } from './highlight.ts';
import type { TypedCollapse, TypedInnerHits } from './inner-hits.ts';
import type { TypedQuery, TypedSort } from './query.ts';
import type { ScoreFunctions } from './ranking.ts';
import type { Selected, TypedSourceFilter } from './selection.ts';
import type { NamesIn, Several } from './several.ts';

type DocValuePath<Index extends IndexTypes> = Path<Index, 'aggregation'> | '_id' | Wildcard;
type FieldPath<Index extends IndexTypes> = (keyof Index['fields'] & string) | '_id' | Wildcard;

/** The options that name fields, whichever call has them. */
interface FieldOptions<Index extends IndexTypes, Filter> {
  query: TypedQuery<Index> | null;
  postFilter: TypedQuery<Index> | null;
  sort: readonly TypedSort<Index>[];
  facets: readonly With<FacetInput, { field: Path<Index, 'aggregation'> }>[];
  scoreBy: With<ScoreByInput, ScoreFunctions<Index, TypedQuery<Index>>> | null;
  preferRecent: With<PreferRecentInput, { field: Path<Index, 'aggregation', DateType> }> | null;
  source: Exactly<Filter, SourceFilterInput>;
  collapse: Path<Index, 'aggregation'> | TypedCollapse<Index> | null;
  innerHits: Readonly<Record<string, TypedInnerHits<Index>>> | null;
  docValues: readonly (DocValuePath<Index> | With<DocValueFieldInput, { field: DocValuePath<Index> }>)[];
  fields: readonly (FieldPath<Index> | With<SourceFieldInput, { field: FieldPath<Index> }>)[];
  highlight: TypedHighlight<Index>;
}

type Checked<Options, Index extends IndexTypes, Filter = never> = {
  [Key in keyof Options]: Key extends keyof FieldOptions<Index, Filter>
    ? FieldOptions<Index, Filter>[Key]
    : Options[Key];
};

/** Where the server takes one sort key in the place of a list. */
type Paged<Options, Index extends IndexTypes, Filter = never> = With<
  Checked<Options, Index, Filter>,
  { sort?: OneOrMany<TypedSort<Index>> }
>;

type Scoped<Index extends IndexTypes> = Checked<Omit<AggregateOptions, 'aggregations'>, Index>;

type Write<Index extends IndexTypes> = <
  const Filter extends TypedSourceFilter<Index> = object,
  Returns extends boolean = false,
>(
  document: Index['input'],
  options?: Returning<IndexOptions, Filter, Returns>,
) => Promise<Wrote<Index, Filter, Returns>>;

type Returning<Options, Filter, Returns> = With<
  Options,
  { source?: Exactly<Filter, SourceFilterInput>; returnDocument?: Returns }
>;

type Wrote<Index extends IndexTypes, Filter, Returns> = Written &
  (Returns extends true ? { readonly document: Document<Selected<Index, Filter>> } : unknown);

// Only the source filter is inferred, so that the compiler still refuses a misspelt option.
interface CheckedCalls<Index extends IndexTypes> extends Suggestions<Path<Index, 'equality', StringType>> {
  get<const Filter extends TypedSourceFilter<Index> = object>(
    id: Id,
    options?: Checked<GetOptions, Index, Filter>,
  ): Promise<Document<Selected<Index, Filter>> | null>;
  getMany<const Filter extends TypedSourceFilter<Index> = object>(
    ids: readonly Id[],
    options?: Checked<GetManyOptions, Index, Filter>,
  ): Promise<DocumentResult<Selected<Index, Filter>>[]>;

  index: Write<Index>;
  create: Write<Index>;
  update<const Filter extends TypedSourceFilter<Index> = object, Returns extends boolean = false>(
    id: Id,
    change: Returning<
      With<UpdateOptions<Index['input']>, { doc?: DeepPartial<Index['input']> }>,
      Filter,
      Returns
    >,
  ): Promise<Wrote<Index, Filter, Returns>>;
  updateByQuery(options: Checked<UpdateByQueryOptions, Index>): Promise<Task>;
  deleteByQuery(options: Checked<DeleteByQueryOptions, Index>): Promise<Task>;

  search<
    const Filter extends TypedSourceFilter<Index> = object,
    Counts extends boolean = true,
    const Asked extends TypedAggregations<Index> = never,
  >(
    options?: With<
      Paged<SearchOptions, Index, Filter>,
      { totalCount?: Counts; aggregations?: Exactly<Asked, Aggregations> }
    >,
  ): Promise<
    SearchResult<Selected<Index, Filter>, Counts extends true ? number : undefined> &
      ([Asked] extends [never] ? unknown : { readonly aggregations: Aggregated<Asked, unknown, Index> })
  >;
  hits<const Filter extends TypedSourceFilter<Index> = object>(
    options?: Paged<HitsOptions, Index, Filter>,
  ): AsyncGenerator<Hit<Selected<Index, Filter>>>;
  count(query?: TypedQuery<Index>, options?: CountOptions): Promise<number>;
  explain(options?: Paged<ExplainOptions, Index>): Promise<Explanation[]>;
  scroll<const Filter extends TypedSourceFilter<Index> = object>(
    options?: Checked<ScrollOptions, Index, Filter>,
  ): AsyncGenerator<ScrollHit<Selected<Index, Filter>>, void>;
  openScroll<const Filter extends TypedSourceFilter<Index> = object>(
    options?: Checked<ScrollOptions, Index, Filter>,
  ): Promise<ScrollPage<Selected<Index, Filter>>>;
  changes<const Filter extends TypedSourceFilter<Index> = object>(
    options?: Checked<ChangesOptions, Index, Filter>,
  ): AsyncGenerator<Change<Selected<Index, Filter>>>;

  aggregate<const Asked extends TypedAggregations<Index>>(
    options: Scoped<Index> & { readonly aggregations: Exactly<Asked, Aggregations> },
  ): Promise<Aggregated<Asked, unknown, Index>>;
  groups<const Sources extends TypedSources<Index>, const Asked extends TypedAggregations<Index> = never>(
    options: Scoped<Index> & Omit<GroupsOptions<Sources, Asked>, 'query'>,
  ): AsyncGenerator<
    Group<Sources, unknown, Index> & ([Asked] extends [never] ? unknown : Aggregated<Asked, unknown, Index>)
  >;
  dateHistogram(options: Scoped<Index> & AggregationOptions<Index, 'dateHistogram'>): Promise<DateBucket[]>;

  with(options: CallOptions): TypedIndexClient<Index>;
}

/** The calls of an `IndexClient`, checked against one index's mapping. */
export type TypedIndexClient<Index extends IndexTypes> = With<
  IndexClient<Index['input'], Index['document']>,
  CheckedCalls<Index>
>;

type SearchCall =
  | 'name'
  | 'search'
  | 'hits'
  | 'count'
  | 'explain'
  | 'scroll'
  | 'openScroll'
  | 'openPointInTime'
  | 'fieldCapabilities'
  | 'aggregate'
  | 'groups'
  | 'dateHistogram'
  | keyof Suggestions;

/** The calls that take several indexes at once. */
export type TypedSearchClient<Index extends IndexTypes> = Pick<TypedIndexClient<Index>, SearchCall> & {
  with(options: CallOptions): TypedSearchClient<Index>;
};

/** What `kalends generate` exports as `Indexes`. */
export type IndexesOf<Indexes> = Readonly<Record<keyof Indexes, IndexTypes>>;

type On<Name, Operation> = { [Action in keyof Operation]: Operation[Action] & { index: Name } };

type OperationOn<Indexes extends IndexesOf<Indexes>> = {
  [Name in keyof Indexes]: On<Name, BulkOperation<Indexes[Name]['input']>>;
}[keyof Indexes];

/** A `Client` that knows a server's indexes. It differs from one in its types alone. */
export interface TypedClient<Indexes extends IndexesOf<Indexes>, When = StoredDate> extends Omit<
  Client<When>,
  'index' | 'bulk' | 'with' | 'withDates'
> {
  index<Name extends keyof Indexes & string>(name: Name): TypedIndexClient<Indexes[Name]>;
  /** Several indexes or aliases, with commas between, to search as one. */
  index<List extends `${string},${string}`>(
    names: List & (NamesIn<List> extends keyof Indexes ? unknown : never),
  ): TypedSearchClient<Several<Indexes[NamesIn<List> & keyof Indexes]>>;
  bulk(
    operations: readonly OperationOn<Indexes>[],
    options?: BulkOptions,
  ): Promise<BulkResult<Indexes[keyof Indexes]['document']>>;
  with(options: CallOptions): TypedClient<Indexes, When>;
  /** The same client, but each date in a source that it reads is a `Date`, whatever its field's format. */
  withDates(): TypedClient<{ [Name in keyof Indexes]: WithDates<Indexes[Name]> }, Date>;
}

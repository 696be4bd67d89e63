import type { Aggregated, Aggregations } from './aggregation-types.ts';
import { withAggregations } from './aggregations.ts';
import type { Document, Filtered } from './documents.ts';
import { isKalendsError } from './errors.ts';
import type { Exactly } from './exactly.ts';
import { type FacetValue, facetsByField, facetVariables } from './facets.ts';
import {
  CountDocument,
  type CountQueryVariables,
  ExplainDocument,
  type ExplainQuery,
  type ExplainQueryVariables,
  type QueryInput,
  SearchDocument,
  type SearchQuery,
  type SearchQueryVariables,
} from './generated/operations.ts';
import { type HitOptions, withHits } from './hit.ts';
import { type Grouped, type GroupOptions, type GroupVariables, groupVariables } from './inner-hits.ts';
import { datesAsParts } from './query-dates.ts';
import type { Ranked } from './ranked.ts';
import type { Send } from './transport.ts';

type HitVariables = Required<
  Pick<
    SearchQueryVariables,
    | 'docValues'
    | 'withDocValues'
    | 'fields'
    | 'withFields'
    | 'highlight'
    | 'withHighlights'
    | 'withMatchedQueries'
    | 'scriptFields'
    | 'withScriptFields'
  >
>;

const asInputs = <Input extends object>(
  given: readonly (string | Input)[] = [],
): (Input | { field: string })[] => given.map((field) => (typeof field === 'string' ? { field } : field));

export const hitVariables = ({
  scriptFields,
  matchedQueries,
  docValues,
  fields,
  highlight,
}: HitOptions = {}): HitVariables => ({
  docValues: asInputs(docValues),
  withDocValues: docValues !== undefined,
  fields: asInputs(fields),
  withFields: fields !== undefined,
  highlight: datesAsParts(highlight ?? null),
  withHighlights: Boolean(highlight),
  withMatchedQueries: matchedQueries === true,
  scriptFields: Object.entries(scriptFields ?? {}).map(([name, script]) => ({
    name,
    script: typeof script === 'string' ? { source: script } : script,
  })),
  withScriptFields: scriptFields !== undefined,
});

/** With `totalCount: false` the matches are not counted, and with `maxScore: true` the best score is found. */
export type SearchOptions = Omit<
  SearchQueryVariables,
  'index' | 'withFacets' | keyof HitVariables | keyof GroupVariables
> &
  HitOptions &
  GroupOptions & {
    /** They cover all the matches of `query`, before `postFilter`, as of the same moment as the hits. */
    readonly aggregations?: Aggregations;
  };
export type HitsOptions = Omit<SearchOptions, 'last' | 'before' | 'offset' | 'totalCount' | 'aggregations'>;
export type CountOptions = Omit<CountQueryVariables, 'index' | 'query'>;
/** With `plans: false` the query is only resolved, and not run. */
export type ExplainOptions = Omit<ExplainQueryVariables, 'index'>;
export type Explanation = ExplainQuery['search']['explain'][number];

export interface Hit<Source> extends Document<Source>, Ranked, Grouped<Source> {
  /** Pass it as `after` or `before`, with the same sort. */
  readonly cursor: string;
}

export interface SearchResult<Source, Count = number> {
  readonly hits: Hit<Source>[];
  /** Exact, over all pages. With `collapse`, it counts groups. */
  readonly totalCount: Count;
  /** With `collapse`: how many documents match, in all groups together. */
  readonly matchCount?: number;
  /** Over all pages, when `maxScore` asks for it. */
  readonly maxScore?: number | null;
  /** The words of a search box that were left out, since nothing had them all. Usually empty. */
  readonly droppedWords: string[];
  /** Above 0 if the search did not wait for a follower. The writes of that many milliseconds may be missing. */
  readonly staleMillis: number;
  /** By path, when `facets` asks for any. */
  readonly facets?: Partial<Record<string, FacetValue[]>>;
  readonly pageInfo: SearchQuery['search']['pageInfo'];
}

type CountOf<Options> = Options extends { totalCount: false } ? undefined : number;

type AggregatedBy<Options, Source> = {
  readonly [Key in keyof Options as Key & 'aggregations']: Aggregated<NonNullable<Options[Key]>, Source>;
};

export interface Searches<Source> {
  /** One page of matches. */
  search<const Options extends SearchOptions = object>(
    options?: Exactly<Options, SearchOptions>,
  ): Promise<SearchResult<Filtered<Source, Options>, CountOf<Options>> & AggregatedBy<Options, Source>>;
  /** Every match, in order, fetched page by page with cursors. `first` is the size of a page, 500 by default, which is halved if a page is too large. The sources have their vectors, so that a copy is whole. */
  hits<Options extends HitsOptions = object>(
    options?: Exactly<Options, HitsOptions>,
  ): AsyncGenerator<Hit<Filtered<Source, Options>>>;
  /** The exact number of matches. It fetches no document. */
  count(query?: QueryInput, options?: CountOptions): Promise<number>;
  /** For each index: the query as it was resolved, and how its count and its page are found. */
  explain(options?: ExplainOptions): Promise<Explanation[]>;
}

const PAGE_SIZE = 500;

export function searches(send: Send, index: string): Searches<unknown> {
  async function search({ aggregations, ...options }: SearchOptions = {}): Promise<
    SearchResult<never, never>
  > {
    const variables = {
      ...options,
      ...hitVariables(options),
      ...facetVariables(options),
      ...groupVariables(options),
      index,
    };
    const { facets, ...page } = await (aggregations
      ? withAggregations(send, SearchDocument, variables, aggregations)
      : send(SearchDocument, variables).then((reply) => reply.search));
    return { ...withHits(page), ...facetsByField(facets) } as never;
  }
  return {
    search: (options?: SearchOptions) => search(options ?? {}) as never,
    async *hits(options?: HitsOptions) {
      const source = { ...options?.source, vectors: options?.source?.vectors ?? true };
      let first = options?.first ?? PAGE_SIZE;
      for (let after = options?.after; ;) {
        const start = after === options?.after ? {} : { after, afterValues: null };
        const page = await search({ ...options, ...start, source, first, totalCount: false }).catch(
          (error: unknown) => {
            if (first <= 1 || !isKalendsError(error, 'TOO_LARGE')) throw error;
          },
        );
        if (!page) {
          first = Math.ceil(first / 2);
          continue;
        }
        const { hits, pageInfo } = page;
        yield* hits;
        if (!pageInfo.hasNextPage || pageInfo.endCursor === null) return;
        after = pageInfo.endCursor;
      }
    },
    count: async (query, options) =>
      (await send(CountDocument, { ...options, index, query })).search.totalCount,
    explain: async (options) => (await send(ExplainDocument, { ...options, index })).search.explain,
  };
}

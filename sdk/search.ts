import type { Document, Filtered } from './documents.ts';
import { isKalendsError } from './errors.ts';
import { type FacetValue, facetsByField, facetVariables } from './facets.ts';
import {
  CountDocument,
  type CountQueryVariables,
  type DocValueFieldInput,
  ExplainDocument,
  type ExplainQuery,
  type ExplainQueryVariables,
  type HighlightInput,
  type QueryInput,
  type ScriptInput,
  SearchDocument,
  type SearchQuery,
  type SearchQueryVariables,
} from './generated/operations.ts';
import { type Grouped, type GroupOptions, type GroupVariables, groupVariables } from './inner-hits.ts';
import { datesAsParts } from './query-dates.ts';
import type { Ranked } from './ranked.ts';
import type { Send } from './transport.ts';

/** What each hit of a search or a scroll brings beside its document. */
export interface HitOptions {
  /** Fields whose indexed values each hit brings: paths, wildcards, or dates with a format and a zone. */
  readonly docValues?: readonly (string | DocValueFieldInput)[];
  /** Which fields to mark the matches in, and how. `{}` takes all, as escaped HTML. */
  readonly highlight?: HighlightInput | null;
  /** Has each hit tell the names of the clauses that it matches. */
  readonly matchedQueries?: boolean;
  /** Values to compute for each hit, by name: a script, or its source alone. */
  readonly scriptFields?: Readonly<Record<string, string | ScriptInput>>;
}

type HitVariables = Required<
  Pick<
    SearchQueryVariables,
    | 'docValues'
    | 'withDocValues'
    | 'highlight'
    | 'withHighlights'
    | 'withMatchedQueries'
    | 'scriptFields'
    | 'withScriptFields'
  >
>;

export const hitVariables = ({
  scriptFields,
  matchedQueries,
  docValues,
  highlight,
}: HitOptions = {}): HitVariables => ({
  docValues: docValues?.map((field) => (typeof field === 'string' ? { field } : field)) ?? [],
  withDocValues: docValues !== undefined,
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
  GroupOptions;
export type HitsOptions = Omit<SearchOptions, 'last' | 'before' | 'offset' | 'totalCount'>;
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

export interface Searches<Source> {
  /** One page of matches. */
  search<Options extends SearchOptions = object>(
    options?: Options,
  ): Promise<SearchResult<Filtered<Source, Options>, CountOf<Options>>>;
  /** Every match, in order, fetched page by page with cursors. `first` is the size of a page, 500 by default, which is halved if a page is too large. The sources have their vectors, so that a copy is whole. */
  hits<Options extends HitsOptions = object>(
    options?: Options,
  ): AsyncGenerator<Hit<Filtered<Source, Options>>>;
  /** The exact number of matches. It fetches no document. */
  count(query?: QueryInput, options?: CountOptions): Promise<number>;
  /** For each index: the query as it was resolved, and how its count and its page are found. */
  explain(options?: ExplainOptions): Promise<Explanation[]>;
}

const PAGE_SIZE = 500;

export function searches(send: Send, index: string): Searches<unknown> {
  async function search(options?: SearchOptions): Promise<SearchResult<never, never>> {
    const variables = {
      ...options,
      ...hitVariables(options),
      ...facetVariables(options),
      ...groupVariables(options),
      index,
    };
    const { edges, facets, ...page } = (await send(SearchDocument, variables)).search;
    return { ...page, ...facetsByField(facets), hits: edges.map(toHit) } as never;
  }
  return {
    search,
    async *hits(options) {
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

export function toHit({
  node,
  highlights,
  innerHits,
  ...edge
}: Omit<SearchQuery['search']['edges'][number], 'cursor'>): object {
  const byField = highlights?.map(({ field, fragments }) => [field, fragments] as const);
  const lists = innerHits?.map(
    ({ name, edges, ...list }) => [name, { ...list, hits: edges.map(toHit) }] as const,
  );
  return {
    ...node,
    ...edge,
    ...(byField && { highlights: Object.fromEntries(byField) }),
    ...(lists && { innerHits: Object.fromEntries(lists) }),
  };
}

import type { Document, Filtered } from './documents.ts';
import {
  CountDocument,
  type QueryInput,
  SearchDocument,
  type SearchQuery,
  type SearchQueryVariables,
} from './generated/operations.ts';
import type { Send } from './transport.ts';

/** With `totalCount: false` the matches are not counted. */
export type SearchOptions = Omit<SearchQueryVariables, 'index'>;

export interface Hit<Source> extends Document<Source> {
  /** Pass it as `after` or `before`, with the same sort. */
  readonly cursor: string;
  /** Null when the sort does not use `_score`. */
  readonly score: number | null;
}

export interface SearchResult<Source, Count = number> {
  readonly hits: Hit<Source>[];
  /** Exact, over all pages. */
  readonly totalCount: Count;
  readonly pageInfo: SearchQuery['search']['pageInfo'];
}

type CountOf<Options> = Options extends { totalCount: false } ? undefined : number;

export interface Searches<Source> {
  /** One page of matches. */
  search<Options extends SearchOptions = object>(
    options?: Options,
  ): Promise<SearchResult<Filtered<Source, Options>, CountOf<Options>>>;
  /** The exact number of matches. It fetches no document. */
  count(query?: QueryInput): Promise<number>;
}

export function searches(send: Send, index: string): Searches<unknown> {
  return {
    async search(options) {
      const { edges, ...page } = (await send(SearchDocument, { ...options, index })).search;
      return { ...page, hits: edges.map(({ node, ...edge }) => ({ ...node, ...edge })) } as never;
    },
    count: async (query) => (await send(CountDocument, { index, query })).search.totalCount,
  };
}

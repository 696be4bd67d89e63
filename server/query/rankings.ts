import { KalendsError } from '../common/errors.ts';
import type { ItemPosition } from './listed-items.ts';
import { MATCH_ALL, type Query } from './query.ts';

// What `knn` and `rrf` share. Each matches the best few documents of all the searched indexes together, so no index
// can resolve one alone. It asks for the ranking as a lookup, and engine/search/rankings.ts works that out once.

export type RankingQuery = Query<'knn' | 'rrf'>;

/** A document that a ranking has chosen in one index, and its score. */
export type ScoredId = readonly [id: string, score: number];

/** A `knn` inside `nested`. It chooses the nearest item of each of the `k` nearest documents. */
export interface NearestItemsQuery {
  readonly path: string;
  readonly knn: Query<'knn'>;
}

/** Answers rankings for one index. */
export interface Ranker {
  documents(query: RankingQuery, index: string): Promise<ScoredId[]>;
  items(query: NearestItemsQuery, index: string): Promise<ItemPosition[]>;
}

/** The most documents that a ranking takes from one query. */
export const MAX_RANKED = 10_000;

export const isRanking = (query: Query): query is RankingQuery =>
  query.kind === 'knn' || query.kind === 'rrf';

export function checkRankedCount(name: string, count: number): void {
  if (Number.isInteger(count) && count >= 1 && count <= MAX_RANKED) return;
  const code = count > MAX_RANKED ? 'LIMIT_EXCEEDED' : 'INVALID_QUERY';
  throw new KalendsError(code, `"${name}" cannot be ${count}.`, {
    field: name,
    value: count,
    hint: `Use a whole number from 1 to ${MAX_RANKED}.`,
  });
}

/** For a query that is kept and run again, where the best few would be other documents each time. */
export function rankingRefused({ kind }: RankingQuery): KalendsError {
  return new KalendsError(
    'INVALID_QUERY',
    `Only a search or a scroll can have "${kind}", because what it matches depends on the other documents.`,
    { hint: 'Search first, and then name the hits in an "ids" query.' },
  );
}

/** Narrows a query so that the rankings in it choose among the documents that meet the filter. */
export function rankedWithin(query: Query, filter: Query): Query {
  if (isRanking(query))
    return { ...query, filter: query.filter ? { kind: 'bool', filter: [query.filter, filter] } : filter };
  const within = (clause: Query): Query => rankedWithin(clause, filter);
  switch (query.kind) {
    case 'bool':
      return {
        ...query,
        must: query.must?.map(within),
        should: query.should?.map(within),
        filter: query.filter?.map(within),
      };
    case 'disMax':
      return { ...query, queries: query.queries.map(within) };
    case 'constantScore':
      return { ...query, filter: within(query.filter) };
    case 'functionScore':
      return { ...query, query: query.query && within(query.query) };
    case 'scriptScore':
      return { ...query, query: within(query.query) };
    case 'boosting':
      return { ...query, positive: within(query.positive) };
    case 'pinned':
      return { ...query, organic: within(query.organic) };
    case 'nested':
      // With `should` in it, the filter stays one clause, which `splitFilter` takes to be about documents.
      return {
        ...query,
        query: rankedWithin(query.query, { kind: 'bool', filter: [filter], should: [MATCH_ALL] }),
      };
    default:
      return query;
  }
}

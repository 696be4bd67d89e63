import { SHARD_DOC } from '../../engine/points-in-time/shard-doc.ts';
import type { Search, SearchRequest } from '../../engine/search/search.ts';
import { refusal, type SearchBody } from './body.ts';

/** A point in time knows its indexes, so the URL may say nothing of them. */
export function checkPitSearch({ index, types }: SearchRequest, isScroll: boolean): void {
  if (isScroll) throw refusal('scroll', 'does not apply to a search with "pit"');
  if (types || index.some((name) => name !== '_all'))
    throw refusal('index', 'does not apply to a search with "pit", which has its own');
}

/**
 * Elasticsearch ends the sort of a point in time with `_shard_doc`, so that `search_after` loses no hit to a tie. It
 * does not where `search_after` has no value for it, and OpenSearch never does.
 */
export function withTiebreaker(body: SearchBody, { past }: Search): SearchBody {
  if (!past?.row.addsTiebreaker) return body;
  const { sort, searchAfter } = body;
  const isNeeded = sort.length > 0 && sort.every(({ field }) => field !== SHARD_DOC);
  return isNeeded && searchAfter?.length !== sort.length
    ? { ...body, sort: [...sort, { field: SHARD_DOC }] }
    : body;
}

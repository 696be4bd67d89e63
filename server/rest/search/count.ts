import { countMatches, withSearch } from '../../engine/search/search.ts';
import { asParsing, readQuery } from '../dsl/query-dsl.ts';
import { INDEX_PARAMS } from '../index-params.ts';
import { Members } from '../members.ts';
import type { Route } from '../route.ts';
import { queryIn, refusal } from './body.ts';
import { searchShardsOf } from './reply.ts';
import { QUERY_PARAMS, queryInUrl, searchedIn } from './url-params.ts';

export const countRoute: Route = {
  methods: ['GET', 'POST'],
  paths: ['/_count', '/{index}/_count', '/{index}/{type}/_count'],
  params: [
    ...INDEX_PARAMS,
    ...QUERY_PARAMS,
    'min_score',
    'routing',
    'preference',
    'ignore_throttled',
    'fresh',
  ],
  takesBody: true,
  async handle({ context, params, body, signal }) {
    const reader = body.reader();
    const members = asParsing(() => new Members(reader, ['query']));
    const inUrl = queryInUrl(params);
    if (inUrl && members.get('query')) throw refusal('q', 'excludes a "query" in the body');
    const request = {
      ...searchedIn(params, signal),
      query: inUrl ? readQuery(inUrl, 'q') : queryIn(members, 'query'),
      minScore: params.reader('min_score')?.number(),
    };
    const count = await withSearch(context, request, countMatches);
    return { body: { count, _shards: searchShardsOf(context), stale_millis: context.trace.staleMillis } };
  },
};

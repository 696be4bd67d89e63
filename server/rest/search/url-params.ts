import { KalendsError } from '../../common/errors.ts';
import type { SearchRequest } from '../../engine/search/search.ts';
import { type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import { indexesIn, resolveOptionsIn } from '../index-params.ts';
import type { Params } from '../params.ts';
import { SOURCE_PARAMS, sourceFilterIn } from '../source-params.ts';

const SCALARS = ['from', 'size', 'timeout', 'min_score', 'track_total_hits'];
const SWITCHES = ['version', 'seq_no_primary_term', 'track_scores', 'explain'];
const LISTS = ['stored_fields', 'docvalue_fields', 'stats'];
const SUGGEST_PARAMS = ['suggest_field', 'suggest_text', 'suggest_mode', 'suggest_size'];
const QUERY_STRING_OPTIONS = ['analyzer', 'analyze_wildcard', 'default_operator', 'lenient'];

export const QUERY_PARAMS = ['q', 'df', ...QUERY_STRING_OPTIONS];
export const BODY_PARAMS = [
  ...SUGGEST_PARAMS,
  ...QUERY_PARAMS,
  ...SCALARS,
  ...SWITCHES,
  ...LISTS,
  ...SOURCE_PARAMS,
  'sort',
];

/** What the URL says of a search, as members of a body, so that one reader serves both. */
export function bodyInUrl(params: Params): JsonObject {
  const source = sourceFilterIn(params);
  return present([
    ...SCALARS.map((name) => [name, params.string(name)] as const),
    ...SWITCHES.map((name) => [name, params.boolean(name)] as const),
    ...LISTS.map((name) => [name, params.list(name)] as const),
    ['sort', params.list('sort')?.map(sortClauseOf)],
    [
      '_source',
      source && source.enabled !== false
        ? present(Object.entries({ includes: source.includes, excludes: source.excludes }))
        : source?.enabled,
    ],
    ['query', queryInUrl(params)],
    ['suggest', suggestInUrl(params)],
  ]);
}

/** A term suggester, which is named after its field. */
function suggestInUrl(params: Params): JsonObject | undefined {
  if (!SUGGEST_PARAMS.some((name) => params.has(name))) return undefined;
  const field = params.required('suggest_field');
  const term = present([
    ['field', field],
    ['suggest_mode', params.string('suggest_mode')],
    ['size', params.string('suggest_size')],
  ]);
  return objectFrom([[field, { text: params.string('suggest_text') ?? params.required('q'), term }]]);
}

/** `q` and its options, as a `query_string` query. */
export function queryInUrl(params: Params): JsonObject | undefined {
  if (!params.has('q')) {
    const stray = QUERY_PARAMS.find((name) => params.has(name));
    if (stray === undefined) return undefined;
    const message = `The parameter "${stray}" applies only to "q".`;
    throw new KalendsError('INVALID_REQUEST', message, { field: stray, hint: 'Leave it out, or give "q".' });
  }
  return {
    query_string: present([
      ['query', params.string('q')],
      ['default_field', params.string('df')],
      ...QUERY_STRING_OPTIONS.map((name) => [name, params.string(name)] as const),
    ]),
  };
}

/** `date` or `date:desc`. A field's own name may hold a colon. */
function sortClauseOf(text: string): JsonValue {
  const [, field, order] = /^(.*):(asc|desc)$/i.exec(text) ?? [];
  return field && order ? objectFrom([[field, order]]) : text;
}

function present(entries: readonly (readonly [string, JsonValue | undefined])[]): JsonObject {
  return objectFrom(entries.flatMap(([key, value]) => (value === undefined ? [] : [[key, value]])));
}

const TUNING_SWITCHES = [
  'allow_partial_search_results',
  'ccs_minimize_roundtrips',
  'request_cache',
  'ignore_throttled',
];
const TUNING_COUNTS = ['batched_reduce_size', 'max_concurrent_shard_requests', 'pre_filter_shard_size'];

/** These choose and pace Elasticsearch's shards. They are checked, and have no effect. */
export const TUNING_PARAMS = ['routing', 'preference', 'search_type', ...TUNING_SWITCHES, ...TUNING_COUNTS];

function checkTuning(params: Params): void {
  params.choice('search_type', ['query_then_fetch', 'dfs_query_then_fetch']);
  for (const name of TUNING_SWITCHES) params.boolean(name);
  for (const name of TUNING_COUNTS) params.integer(name, 1);
}

/** The indexes and types to search, as the URL names them. */
export function searchedIn(params: Params, signal: AbortSignal): SearchRequest {
  checkTuning(params);
  const types = params.list('type');
  return {
    index: indexesIn(params),
    types: types?.length ? types : undefined,
    signal,
    fresh: params.boolean('fresh'),
    ...resolveOptionsIn(params),
  };
}

import type { Params } from '../params.ts';

const SWITCHES = [
  'allow_partial_search_results',
  'ccs_minimize_roundtrips',
  'request_cache',
  'ignore_throttled',
];
const COUNTS = ['batched_reduce_size', 'max_concurrent_shard_requests', 'pre_filter_shard_size'];

/** These choose and pace Elasticsearch's shards. They are checked, and have no effect. */
export const TUNING_PARAMS = ['routing', 'preference', 'search_type', ...SWITCHES, ...COUNTS];

export function checkTuning(params: Params): void {
  params.choice('search_type', ['query_then_fetch', 'dfs_query_then_fetch']);
  for (const name of SWITCHES) params.boolean(name);
  for (const name of COUNTS) params.integer(name, 1);
}

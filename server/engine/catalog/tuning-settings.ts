import type { JsonReader } from '../../json/reader.ts';

type Check = (reader: JsonReader) => unknown;

const matching =
  (pattern: RegExp, expected: string): Check =>
  (reader) => {
    if (!pattern.test(textOf(reader))) throw reader.mustBe(expected);
  };
const oneOf =
  (...choices: string[]): Check =>
  (reader) =>
    reader.choice(choices);
const isBoolean: Check = (reader) => reader.boolean();
const isDuration = matching(/^(?:-1|0|\d+(?:d|h|m|s|ms|micros|nanos))$/, 'a duration such as "30s"');

/** Index settings that only tune Elasticsearch's machinery. Templates and dumps carry them, so they are kept. */
export const INDEX_TUNING = {
  auto_expand_replicas: matching(/^(?:false|\d+-(?:\d+|all))$/, 'a range such as "0-1"'),
  codec: oneOf('default', 'best_compression'),
  max_script_fields: (reader) => reader.integer(0),
  'merge.policy': oneOf('default', 'tiered', 'log_byte_size'),
  'merge.policy.max_merged_segment': matching(/^\d+[kmgt]?b$/i, 'a size such as "512mb"'),
  number_of_routing_shards: (reader) => reader.integer(1),
  priority: (reader) => reader.integer(0),
  'queries.cache.enabled': isBoolean,
  'replication.type': oneOf('document', 'segment'),
  'requests.cache.enable': isBoolean,
  'routing.allocation.include._tier_preference': (reader) => reader.string(),
  'routing.allocation.total_shards_per_node': (reader) => reader.integer(-1),
  'search.idle.after': isDuration,
  'soft_deletes.enabled': isBoolean,
  'store.type': oneOf('fs', 'simplefs', 'niofs', 'mmapfs', 'hybridfs'),
  'translog.durability': oneOf('request', 'async'),
  'translog.flush_threshold_size': matching(/^\d+[kmgt]?b$/i, 'a size such as "512mb"'),
  'translog.sync_interval': isDuration,
  'unassigned.node_left.delayed_timeout': isDuration,
} satisfies Record<string, Check>;

/** The same, for the cluster. */
export const SERVER_TUNING = {
  'cluster.routing.allocation.disk.threshold_enabled': isBoolean,
  'cluster.routing.allocation.enable': oneOf('all', 'primaries', 'new_primaries', 'none'),
  'cluster.routing.rebalance.enable': oneOf('all', 'primaries', 'replicas', 'none'),
  'cluster.routing.use_adaptive_replica_selection': isBoolean,
} satisfies Record<string, Check>;

/** These settings identify the index that a dump came from. They are ignored, since a copy gets its own. */
export const IDENTITY_SETTINGS = [
  'creation_date',
  'history.uuid',
  'provided_name',
  'uuid',
  'version.created',
  'version.upgraded',
];

/** Checks a value, and returns it as Elasticsearch echoes it. */
export function readTuning(check: Check, reader: JsonReader): string {
  check(reader);
  return textOf(reader);
}

function textOf(reader: JsonReader): string {
  const { value } = reader;
  return typeof value === 'boolean' || typeof value === 'number' ? String(value) : reader.string();
}

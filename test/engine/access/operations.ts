import type { RestBody } from '../../support/rest.ts';
import { FOLLOWED } from './vault.ts';

// Every operation of every API, with the least that a key needs for it. `$id` is what `on` sets up.

export type Need =
  | 'key' // Any key. It shows only what that key may see.
  | 'owner' // The key that started the thing in question.
  | 'read'
  | 'unfiltered'
  | 'write'
  | 'admin'
  | 'fullAdmin';

export type Subject =
  | 'document'
  | 'index'
  | 'alias'
  | 'template'
  | 'script'
  | 'key'
  | 'task'
  | 'scroll'
  | 'pointInTime'
  | 'search'
  | 'follower';

export interface Operation {
  needs: Need;
  on?: Subject;
  /** Found in the reply to a key that is allowed it, and in no other. */
  shows?: string;
}

const HIDDEN = 'classified';
const key = { needs: 'key' } as const;
const listing = { needs: 'key', shows: 'vault' } as const;
const read = { needs: 'read' } as const;
const secret = { needs: 'read', shows: HIDDEN } as const;
const write = { needs: 'write' } as const;
const admin = { needs: 'admin' } as const;
const steering = { needs: 'admin', on: 'follower' } as const;
const fullAdmin = { needs: 'fullAdmin' } as const;
const owned = (on: Subject, shows = 'vault') => ({ needs: 'owner', on, shows }) as const;

const TASK = '{ task { description error { code } } }';
const FOLLOWER = '(input: { index: "vault-$id" }) { follower { state } }';
const NONE = 'query: { matchNone: {} }';

/** By root field: its arguments and its selection. */
export const GRAPHQL: Record<string, [Operation, string]> = {
  aliases: [listing, '{ name index }'],
  analyze: [read, '(index: "vault", field: "note", text: "x") { tokens { term } }'],
  apiKeys: [owned('key', 'vault-made'), '{ name }'],
  componentTemplates: [{ ...listing, on: 'template' }, '{ aliases { name } }'],
  document: [secret, '(index: "vault", id: "2") { source }'],
  documentExists: [{ ...read, shows: 'true' }, '(index: "vault", id: "2")'],
  documents: [secret, '(index: "vault", ids: ["1", "2"]) { document { source } error { code } }'],
  fieldCapabilities: [read, '(index: "vault") { fields { path } }'],
  follower: [{ needs: 'unfiltered', on: 'follower', shows: 'FOLLOWING' }, '(index: "vault-$id") { state }'],
  followers: [{ ...listing, on: 'follower' }, '{ index }'],
  health: [key, '{ status }'],
  index: [read, '(name: "vault") { mappings }'],
  indexes: [listing, '{ name }'],
  multiTermVectors: [
    secret,
    '(refs: [{ index: "vault", id: "2" }]) { termVectors { fields { terms { term } } } error { code } }',
  ],
  pointsInTime: [owned('pointInTime', '"id"'), '{ id }'],
  previewIndex: [{ needs: 'unfiltered' }, '(name: "vault") { mappings }'],
  previewRetention: [read, '(index: "vault", retention: "1d", field: "at") { expiredCount }'],
  resolveDate: [read, '(expression: "now", index: "vault", field: "at") { instant }'],
  runningSearches: [owned('search'), '{ index }'],
  script: [{ ...fullAdmin, on: 'script' }, '(id: "$id") { source }'],
  scripts: [fullAdmin, '{ source }'],
  search: [secret, '(index: "vault") { nodes { source } }'],
  searchStats: [{ needs: 'unfiltered' }, '(index: "vault") { index }'],
  serverSettings: [key, '{ autoCreateIndex }'],
  shapes: [listing, '{ name }'],
  task: [owned('task'), '(id: "$id") { description }'],
  tasks: [owned('task', 'dry run'), '(status: RUNNING) { description }'],
  templates: [{ ...listing, on: 'template' }, '{ patterns }'],
  termVectors: [secret, '(index: "vault", id: "2") { fields { terms { term } } }'],

  bulk: [
    write,
    '(input: { operations: [{ index: { index: "vault", document: {} } }] }) { items { error { code } } }',
  ],
  cancelSearch: [owned('search'), '(input: { id: "$id" }) { search { index } }'],
  cancelTask: [owned('task'), `(input: { id: "$id" }) ${TASK}`],
  changeField: [
    admin,
    `(input: { index: "vault", field: "amount", mapping: { type: "long" }, dryRun: true }) ${TASK}`,
  ],
  checkIndexes: [admin, `(input: { index: "vault" }) ${TASK}`],
  clearScrolls: [owned('scroll', '"cleared":1'), '(input: { ids: ["$id"] }) { cleared }'],
  closePointsInTime: [owned('pointInTime', '"closed":1'), '(input: { ids: ["$id"] }) { closed }'],
  continueScroll: [owned('scroll'), '(input: { id: "$id" }) { nodes { index } }'],
  copyAgain: [steering, FOLLOWER],
  createApiKey: [admin, '(input: { name: "more", read: "vault" }) { secret }'],
  createIndex: [admin, '(input: { name: "vault-$id" }) { index { name } }'],
  deleteByQuery: [write, `(input: { index: "vault", ${NONE} }) ${TASK}`],
  deleteDocument: [{ ...write, on: 'document' }, '(input: { index: "vault", id: "$id" }) { result }'],
  deleteIndex: [{ ...admin, on: 'index' }, '(input: { name: "vault-$id" }) { deleted }'],
  deleteScript: [{ ...fullAdmin, on: 'script' }, '(input: { id: "$id" }) { id }'],
  deleteComponentTemplate: [{ ...fullAdmin, on: 'template' }, '(input: { name: "$id-spare" }) { deleted }'],
  deleteTemplate: [{ ...fullAdmin, on: 'template' }, '(input: { name: "$id" }) { deleted }'],
  followCollection: [
    steering,
    `(input: { index: "vault-$id-more", database: "${FOLLOWED}", collection: "notes" }) { follower { state } }`,
  ],
  forceMerge: [admin, '(input: { index: "vault" }) { indexes { name } }'],
  indexDocument: [write, '(input: { index: "vault", document: {} }) { result }'],
  openPointInTime: [read, '(input: { index: "vault" }) { pointInTime { id } }'],
  openScroll: [secret, '(input: { index: "vault", size: 100 }) { nodes { source } }'],
  pauseFollower: [steering, FOLLOWER],
  putComponentTemplate: [fullAdmin, '(input: { name: "$id" }) { component { name } }'],
  putScript: [fullAdmin, '(input: { id: "$id", source: "1" }) { script { id } }'],
  putTemplate: [fullAdmin, '(input: { name: "$id", patterns: "vault-t*" }) { template { name } }'],
  reindex: [
    write,
    `(input: { source: { index: "vault", ${NONE} }, destination: { index: "vault-copy" } }) ${TASK}`,
  ],
  resumeFollower: [steering, FOLLOWER],
  rethrottleTask: [owned('task'), `(input: { id: "$id", requestsPerSecond: 0.002 }) ${TASK}`],
  revokeApiKey: [owned('key', 'vault-made'), '(input: { id: "$id" }) { key { name } }'],
  stopFollowing: [steering, '(input: { index: "vault-$id" }) { index }'],
  updateAliases: [
    admin,
    '(input: { actions: { add: { index: "vault", alias: { name: "vault-$id" } } } }) { aliases { name } }',
  ],
  updateByQuery: [write, `(input: { index: "vault", ${NONE} }) ${TASK}`],
  updateDocument: [
    { ...write, on: 'document' },
    '(input: { index: "vault", id: "$id", doc: { amount: 3 } }) { result }',
  ],
  updateIndexSettings: [
    admin,
    '(input: { index: "vault", settings: { number_of_replicas: 2 } }) { indexes { name } }',
  ],
  updateMapping: [
    admin,
    '(input: { index: "vault", mappings: { properties: { $id: { type: "long" } } } }) { indexes { name } }',
  ],
  updateServerSettings: [fullAdmin, '(input: { autoCreateIndex: true }) { settings { autoCreateIndex } }'],
  verifyFollower: [steering, `(input: { index: "vault-$id" }) ${TASK}`],

  changes: [read, '(index: "vault") { kind }'],
};

/** The same for /graphql/vault. */
export const TYPED: Record<string, [Operation, string]> = {
  vault: [secret, '{ nodes { note } }'],
  vaultById: [secret, '(id: "2") { note }'],
  indexDocument: [write, '(input: { document: { amount: 1 } }) { result }'],
  updateDocument: [{ ...write, on: 'document' }, '(input: { id: "$id", doc: { amount: 3 } }) { result }'],
  deleteDocument: [{ ...write, on: 'document' }, '(input: { id: "$id" }) { result }'],
  bulk: [
    write,
    '(input: { operations: [{ index: { document: { amount: 1 } } }] }) { items { error { code } } }',
  ],
  changes: [read, '{ kind }'],
};

export interface RestCall {
  body?: RestBody;
  query?: string;
  /** In the place of that, for a path with a type. */
  typedQuery?: string;
  /** The placeholders that differ from the usual. */
  values?: Record<string, string>;
}

const SECOND = { values: { id: '2' } };
const WITH_TYPE = { typedQuery: 'include_type_name=true' };
const NOTHING = { query: { match_none: {} } };

/** By a route's first method and first path. Each is tried with all of its methods and paths. */
export const REST: Record<string, [Operation, RestCall?]> = {
  'GET /': [key],
  'GET /_cluster/health': [read, { query: 'level=indices' }],
  'GET /_cat/indices': [read],
  'GET /_cluster/settings': [key],
  'PUT /_cluster/settings': [fullAdmin, { body: { persistent: { 'action.auto_create_index': true } } }],

  'GET /{index}/{type}/{id}': [secret, SECOND],
  'GET /{index}/_source/{id}': [secret, SECOND],
  'GET /_mget': [secret, { body: { docs: [{ _index: 'vault', _id: '2' }] } }],
  'PUT /{index}/{type}/{id}': [write, { body: {} }],
  'POST /{index}/{type}': [write, { body: {} }],
  'PUT /{index}/_create/{id}': [write, { body: {} }],
  'POST /{index}/_update/{id}': [{ ...write, on: 'document' }, { body: { doc: { amount: 3 } } }],
  'DELETE /{index}/{type}/{id}': [{ ...write, on: 'document' }],
  'POST /_bulk': [write, { body: [{ index: { _index: 'vault' } }, {}] }],

  'PUT /{index}': [admin, { values: { index: 'vault-$id' } }],
  'GET /{index}': [read],
  'DELETE /{index}': [{ ...admin, on: 'index' }, { values: { index: 'vault-$id' } }],
  'POST /_refresh': [read],
  'POST /_forcemerge': [admin],
  'GET /{index}/_mapping': [read, WITH_TYPE],
  'PUT /{index}/_mapping': [admin, { ...WITH_TYPE, body: { properties: { $id: { type: 'long' } } } }],
  'GET /_settings': [read, { values: { setting: 'index.*' } }],
  'PUT /_settings': [admin, { body: { number_of_replicas: 3 } }],
  'GET /{index}/_retention': [read, { query: 'retention=1d&field=at' }],
  'GET /_alias': [read, { values: { name: '*' } }],
  'PUT /{index}/_alias/{name}': [admin, { values: { name: 'vault-$id' } }],
  'DELETE /{index}/_alias/{name}': [{ ...admin, on: 'alias' }, { values: { name: 'vault-$id' } }],
  'POST /_aliases': [admin, { body: { actions: [{ add: { index: 'vault', alias: 'vault-$id' } }] } }],
  'PUT /_template/{name}': [fullAdmin, { body: { index_patterns: ['vault-t*'] } }],
  'GET /_template': [{ ...listing, on: 'template' }],
  'DELETE /_template/{name}': [{ ...fullAdmin, on: 'template' }],
  'PUT /_index_template/{name}': [fullAdmin, { body: { index_patterns: ['vault-c$id'] } }],
  'GET /_index_template': [{ ...listing, on: 'template' }],
  'DELETE /_index_template/{name}': [{ ...fullAdmin, on: 'template' }, { values: { name: '$id-composed' } }],
  'POST /_index_template/_simulate_index/{name}': [{ needs: 'unfiltered' }, { values: { name: 'vault' } }],
  'POST /_index_template/_simulate': [fullAdmin, { body: { index_patterns: ['vault-c$id'] } }],
  'PUT /_component_template/{name}': [fullAdmin, { body: { template: {} } }],
  'GET /_component_template': [{ ...listing, on: 'template' }],
  'DELETE /_component_template/{name}': [{ ...fullAdmin, on: 'template' }, { values: { name: '$id-spare' } }],

  'GET /_search': [secret, { query: 'size=100' }],
  'GET /_count': [{ ...read, shows: '"count":1' }, { query: 'q=amount:2' }],
  'GET /_msearch': [secret, { body: [{ index: 'vault' }, { size: 100 }] }],
  'GET /_validate/query': [
    secret,
    { query: 'explain&rewrite', body: { query: { fuzzy: { note: 'clasified' } } } },
  ],
  'GET /_stats/search': [{ needs: 'unfiltered' }],
  'GET /_field_caps': [read, { query: 'fields=*' }],
  'POST /{index}/_pit': [read, { query: 'keep_alive=1m' }],
  'DELETE /_pit': [owned('pointInTime', '"num_freed":1'), { body: { id: '$id' } }],
  'POST /{index}/_search/point_in_time': [read, { query: 'keep_alive=1m' }],
  'DELETE /_search/point_in_time': [{ needs: 'owner', on: 'pointInTime' }, { body: { pit_id: ['$id'] } }],
  'GET /_search/point_in_time/_all': [owned('pointInTime', 'pit_id')],
  'DELETE /_search/point_in_time/_all': [owned('pointInTime', 'pit_id')],
  'GET /_search/scroll': [owned('scroll'), { body: { scroll_id: '$id' } }],
  'DELETE /_search/scroll': [owned('scroll', '"num_freed":1'), { body: { scroll_id: '$id' } }],

  'PUT /_scripts/{id}': [
    fullAdmin,
    { body: { script: { lang: 'painless', source: '1' } }, values: { context: 'update' } },
  ],
  'GET /_scripts/{id}': [{ ...fullAdmin, on: 'script' }],
  'DELETE /_scripts/{id}': [{ ...fullAdmin, on: 'script' }],

  'GET /_analyze': [read, { body: { text: 'x' } }],
  'GET /{index}/_termvectors': [secret, { ...SECOND, body: { _id: '2' } }],
  'GET /_mtermvectors': [secret, { body: { docs: [{ _index: 'vault', _id: '2' }] } }],

  'POST /{index}/_update_by_query': [write, { body: NOTHING }],
  'POST /{index}/_delete_by_query': [write, { body: NOTHING }],
  'POST /_reindex': [
    write,
    { body: { source: { index: 'vault', ...NOTHING }, dest: { index: 'vault-copy' } } },
  ],
  'POST /_reindex/{task_id}/_rethrottle': [owned('task'), { query: 'requests_per_second=0.002' }],
  'GET /_tasks': [owned('task')],
  'GET /_tasks/{task_id}': [owned('task')],
  'POST /_tasks/_cancel': [owned('task')],
};

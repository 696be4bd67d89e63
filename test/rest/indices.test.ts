import { beforeAll, describe, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
const get = async (path: string) => (await server.rest('GET', path)).body;

const MAPPINGS = { dynamic: 'strict', properties: { at: { type: 'date' }, kind: { type: 'keyword' } } };
const ALIASES = {
  errors: { filter: { term: { kind: 'error' } }, index_routing: 'r', search_routing: 'r' },
  logs: { is_write_index: true },
};

beforeAll(async () => {
  server = await startServer();
  await server.rest('PUT', '/logs-1', {
    settings: { number_of_shards: 2 },
    mappings: MAPPINGS,
    aliases: ALIASES,
  });
  await server.rest('POST', '/logs/_bulk', [
    { index: {} },
    { kind: 'error' },
    { index: {} },
    { kind: 'info' },
  ]);
});

test('an index comes back as it was defined, with its settings as text', async () => {
  expect(await get('/logs')).toEqual({
    'logs-1': {
      aliases: ALIASES,
      mappings: MAPPINGS,
      settings: {
        index: {
          number_of_shards: '2',
          number_of_replicas: '1',
          creation_date: expect.stringMatching(/^\d{13}$/),
          provided_name: 'logs-1',
          uuid: expect.any(String),
          version: { created: '7100299' },
        },
      },
    },
  });
});

test("an alias's filter holds for GraphQL too", async () => {
  expect(await server.client.index('errors').count()).toBe(1);
});

test('a wildcard expands only to open indexes, which all are', async () => {
  expect(Object.keys(await get('/logs-*/_mapping?expand_wildcards=open,closed'))).toEqual(['logs-1']);
  expect(await get('/logs-*/_mapping?expand_wildcards=closed')).toEqual({});
  expect((await get('/logs-*/_mapping?expand_wildcards=none&allow_no_indices=false')).status).toBe(404);
});

test('a refresh reports each lane of each index', async () => {
  expect(await get('/logs/_refresh')).toEqual({ _shards: { total: 2, successful: 2, failed: 0 } });
});

test('a path of commas names no index, and deletes none', async () => {
  await server.rest('DELETE', '/,');
  expect((await server.rest('HEAD', '/logs-1')).status).toBe(200);
});

describe('settings', () => {
  test('are changed, picked by name, and restored by null', async () => {
    const path = '/logs-1/_settings/index.gc*?flat_settings&include_defaults';
    await server.rest('PUT', '/logs-1/_settings', { settings: { index: { gc_deletes: '5m' } } });
    expect(await get(path)).toEqual({ 'logs-1': { settings: { 'index.gc_deletes': '5m' }, defaults: {} } });
    await server.rest('PUT', '/logs-1/_settings', { 'index.gc_deletes': null });
    expect(await get(path)).toEqual({ 'logs-1': { settings: {}, defaults: { 'index.gc_deletes': '60s' } } });
  });

  test.each([
    {},
    { number_of_shards: 3 },
    { 'blocks.write': true },
    { codec: 'zip' },
    { 'translog.sync_interval': 5 },
  ])('such as %j are refused', async (settings) => {
    expect((await server.rest('PUT', '/logs-1/_settings', settings)).status).toBe(400);
  });

  test("from another engine's dump are accepted, and the copy has its own identity", async () => {
    const tuning = {
      routing: { allocation: { include: { _tier_preference: 'data_content' } } },
      replication: { type: 'DOCUMENT' },
      number_of_shards: '1',
      number_of_replicas: '0',
    };
    const identity = {
      uuid: 'Sdj1m3Kr',
      provided_name: 'old',
      creation_date: '1',
      version: { created: '136408427' },
    };
    await server.rest('PUT', '/restored', { settings: { index: { ...tuning, ...identity } } });
    const { index } = (await get('/restored/_settings')).restored.settings;
    expect(index).toMatchObject({ ...tuning, provided_name: 'restored' });
    expect(index.uuid).not.toBe(identity.uuid);
  });

  test('of analysis survive a dump, in which numbers and booleans are text', async () => {
    const analysis = {
      filter: {
        short: { type: 'length', max: 3 },
        folded: { type: 'asciifolding', preserve_original: true },
      },
      analyzer: { own: { tokenizer: 'standard', filter: ['short', 'folded'] } },
    };
    await server.rest('PUT', '/analysed', { settings: { analysis } });
    const { settings } = (await get('/analysed/_settings')).analysed;
    await server.rest('PUT', '/reanalysed', { settings });
    expect((await get('/reanalysed/_settings')).reanalysed.settings.index.analysis).toEqual({
      filter: {
        short: { type: 'length', max: '3' },
        folded: { type: 'asciifolding', preserve_original: 'true' },
      },
      analyzer: analysis.analyzer,
    });
  });

  test('from a dump of ours fit a new index, and the index itself', async () => {
    const { settings } = (await get('/logs-1/_settings'))['logs-1'];
    expect((await server.rest('PUT', '/copy', { settings })).status).toBe(200);
    expect((await server.rest('PUT', '/logs-1/_settings', settings)).status).toBe(200);
  });
});

test('a mapping can be restored one key at a time, as elasticdump does', async () => {
  const mappings = {
    dynamic: 'strict',
    _main_date: 'b',
    properties: { a: { type: 'date' }, b: { type: 'date' } },
  };
  await server.rest('PUT', '/whole', { mappings });
  await server.rest('PUT', '/pieces');
  for (const [key, value] of Object.entries((await get('/whole/_mapping')).whole.mappings))
    expect((await server.rest('PUT', '/pieces/_mapping', { [key]: value })).body).toEqual({
      acknowledged: true,
    });
  expect((await get('/pieces/_mapping')).pieces.mappings).toEqual(mappings);
  expect(
    (await server.client.index('pieces').getIndex())?.fields.map(({ isMainDate }) => isMainDate),
  ).toEqual([false, true]);
});

test.each([
  { actions: [] },
  { actions: [{ add: { index: 'logs-1' } }] },
  { actions: [{ add: { index: 'logs-1', aliases: [] } }] },
  { actions: [{ add: { index: 'logs-1', indices: ['copy'], alias: 'a' } }] },
  { actions: [{ add: { index: 'logs-1', alias: 'a', filter: { nearly: {} } } }] },
  { actions: [{ add: { index: 'logs-1', alias: 'a' }, remove_index: { index: 'logs-1' } }] },
  { actions: [{ remove: { index: 'logs-1', alias: 'logs', routing: 'r' } }] },
])('the alias change %j is refused', async (body) => {
  expect((await server.rest('POST', '/_aliases', body)).status).toBe(400);
});

test("a template in Elasticsearch 5's spelling gives an automatic index its type", async () => {
  const template = { template: 'beat-*', mappings: { event: MAPPINGS }, aliases: { '{index}-all': {} } };
  await server.rest('PUT', '/_template/beats?include_type_name&order=2', template);
  expect((await get('/_template/b*')).beats).toEqual({
    order: 2,
    index_patterns: ['beat-*'],
    settings: {},
    mappings: MAPPINGS,
    aliases: template.aliases,
  });
  expect((await server.rest('POST', '/beat-1/event', { kind: 'a' })).status).toBe(201);
  expect(await get('/beat-1-all/_mapping?include_type_name')).toEqual({
    'beat-1': { mappings: { event: MAPPINGS } },
  });
  expect((await server.rest('HEAD', '/beat-1/_mapping/event')).status).toBe(200);
  expect(await get('/beat-1/_mapping/other?include_type_name')).toMatchObject({
    status: 404,
    error: { type: 'type_missing_exception' },
  });
});

test('a name in a path may be date math', async () => {
  const name = encodeURIComponent('<day-{2024.05.17||+1d/d}>');
  expect((await server.rest('PUT', `/${name}`)).body.index).toBe('day-2024.05.18');
});

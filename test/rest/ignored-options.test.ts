import { beforeAll, expect, test } from 'vitest';
import type { IndexClient } from '../../sdk/index.ts';
import { startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
let index: IndexClient<any>;

beforeAll(async () => {
  server = await startServer();
  index = await server.newIndex({ properties: { title: { type: 'text' }, items: { type: 'nested' } } });
  await index.index({ title: 'order', items: [{ price: 2 }, { price: 5 }] });
});

const nested = (inner_hits: object) => ({
  nested: { path: 'items', query: { range: { 'items.price': { gt: 3 } } }, inner_hits },
});
const query = { bool: { filter: [nested({})] } };
const phrase = (options: object) => ({
  suggest: { s: { text: 'odrer', phrase: { field: 'title', ...options } } },
});

test.each<[string, object, string]>([
  ['_count', { query }, 'inner_hits'],
  ['_delete_by_query', { query }, 'inner_hits'],
  ['_alias/cheap', { filter: query }, 'inner_hits'],
  ['_search', { aggs: { some: { filter: query } } }, 'inner_hits'],
  ['_search', { sort: { 'items.price': { nested: { path: 'items', filter: query } } } }, 'inner_hits'],
  ['_search', { highlight: { highlight_query: query, fields: { title: {} } } }, 'inner_hits'],
  ['_count?q=order', { query: { match_none: {} } }, '"q" excludes'],
  ['_search?default_operator=AND', {}, 'applies only to "q"'],
  ['_search', phrase({ max_errors: 0 }), 'cannot be 0'],
])('%s refuses %j', async (path, given, reason) => {
  const { status, body } = await server.rest('POST', `/${index.name}/${path}`, given);
  expect([status, body.error?.reason]).toEqual([400, expect.stringContaining(reason)]);
});

test("an inner hit's script fields read its own item", async () => {
  const script = "doc['items.price'].value * 10 + params._source.price";
  const search = { query: nested({ script_fields: { total: { script } } }) };
  const { body } = await server.rest('POST', `/${index.name}/_search`, search);
  expect(body.hits.hits[0].inner_hits.items.hits.hits.map((hit: any) => hit.fields)).toEqual([
    { total: [55] },
  ]);
});

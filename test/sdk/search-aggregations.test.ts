import { expect, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { startServer } from '../support/server.ts';

const server = await startServer();
const mappings = { properties: { color: { type: 'keyword' }, at: { type: 'date' }, n: { type: 'integer' } } };
const shirts = await server.newIndex(mappings);
await shirts.load(['red', 'red', 'blue'].map((color, n) => ({ color, n, at: `2024-03-0${n + 1}` })));

test('one request brings the hits, and what `aggregate` would', async () => {
  let requests = 0;
  const client = createClient({ url: server.url, fetch: (...args) => (requests++, fetch(...args)) });
  const query = { range: { field: 'n', gte: 1 } };
  const aggregations = {
    // The names of a result's own members, and names that GraphQL forbids, are free.
    totalCount: { terms: { field: 'color' }, aggregations: { 'the most': { max: { field: 'n' } } } },
    _0: { dateHistogram: { field: 'at', interval: 'DAY' } },
    recent: { filter: { query: { range: { field: 'at', gte: new Date('2024-03-03') } } } },
    all: { global: {} },
  } as const;
  const options = { query, postFilter: { term: { field: 'color', value: 'red' } } };
  const result = await client.index(shirts.name).search({ ...options, aggregations });
  expect(requests).toBe(1);
  expect(result).toEqual({
    ...(await shirts.search(options)),
    aggregations: await shirts.aggregate({ query, aggregations }),
  });
  expect(result.totalCount).toBe(1);
  expect(result.aggregations.totalCount).toEqual([
    { key: 'blue', count: 1, 'the most': 2 },
    { key: 'red', count: 1, 'the most': 1 },
  ]);
});

test('aggregations may have no options, or be empty', async () => {
  expect((await shirts.search({ aggregations: { all: { global: {} } } })).aggregations.all.count).toBe(3);
  expect((await shirts.search({ aggregations: {} })).aggregations).toEqual({});
  expect(await shirts.search()).not.toHaveProperty('aggregations');
});

test('a misspelt option is refused, and `hits` takes no aggregations', async () => {
  const aggregations: any = { by: { terms: { field: 'color', sise: 3 } } };
  await expect(shirts.search({ aggregations })).rejects.toThrow(/Did you mean "size"/);
  await expect(shirts.hits({ aggregations } as never).next()).rejects.toThrow(/no option "aggregations"/);
});

test('hits and aggregations agree while documents are written', async () => {
  const index = await server.newIndex(mappings);
  let isWriting = true;
  const write = async () => {
    for (let n = 0; n < 30; n++) await index.index({ n }, { id: n % 10 });
  };
  const writing = write().finally(() => (isWriting = false));
  do {
    const { hits, aggregations } = await index.search({ aggregations: { total: { sum: { field: 'n' } } } });
    expect(aggregations.total).toBe(hits.reduce((sum, { source }) => sum + Number(source.n), 0));
  } while (isWriting);
  await writing;
});

import { beforeAll, expect, test } from 'vitest';
import { newName, startServer, type TestServer } from '../support/server.ts';

// This format does not read ISO text.
const mappings = { properties: { day: { type: 'date', format: 'dd/MM/yyyy' }, note: { type: 'text' } } };
const filter = { range: { field: 'day', gte: new Date('2024-03-02T00:00:00Z') } };
const DAYS = ['01/03/2024', '02/03/2024'].map((day) => ({ index: { document: { day, note: 'high tide' } } }));

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

test.each<[string, (name: string, alias: { name: string; filter: typeof filter }) => Promise<unknown>]>([
  ['createIndex', (name, alias) => server.client.index(name).createIndex({ mappings, aliases: [alias] })],
  [
    'putTemplate',
    (name, alias) => server.client.putTemplate({ name, patterns: [name], mappings, aliases: [alias] }),
  ],
  [
    'updateAliases',
    async (name, alias) => {
      await server.client.index(name).createIndex({ mappings });
      await server.client.updateAliases([{ add: { index: [name], alias } }]);
    },
  ],
])("a Date works in an alias's filter from %s", async (_call, define) => {
  const name = newName();
  await define(name, { name: `${name}-late`, filter });
  await server.client.index(name).bulk(DAYS);
  expect(await server.client.index(`${name}-late`).count()).toBe(1);
});

test("a Date works in a highlight's query", async () => {
  const index = await server.newIndex(mappings);
  await index.bulk(DAYS.slice(1));
  const query = { bool: { must: [filter, { match: { field: 'note', text: 'tide' } }] } };
  const pages = await Promise.all([
    index.search({ highlight: { query } }),
    index.search({ highlight: { perField: [{ field: 'note', query }] } }),
    index.openScroll({ highlight: { query } }),
  ]);
  expect(pages.map(({ hits }) => hits[0]?.highlights)).toEqual(
    Array(3).fill({ note: ['high <em>tide</em>'] }),
  );
});

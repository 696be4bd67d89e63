import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
let name: string;

beforeAll(async () => {
  server = await startServer();
  const index = await server.newIndex({
    dynamic: false,
    properties: {
      title: { type: 'text', copy_to: 'all', fields: { raw: { type: 'keyword', ignore_above: 5 } } },
      all: { type: 'text' },
      heading: { type: 'alias', path: 'title' },
      sizes: { type: 'integer', ignore_malformed: true, null_value: 0 },
      day: { type: 'date', format: 'dd.MM.yyyy' },
      place: { type: 'geo_point' },
      stay: { type: 'date_range' },
      ages: { type: 'integer_range' },
      vector: { type: 'dense_vector', dims: 2 },
    },
  });
  name = index.name;
  await index.index({
    title: ['Zebra crossing', 'Ant'],
    sizes: ['9', 'many', null, 2],
    day: '24.12.2024',
    place: [13.4, 52.5],
    stay: { gte: '2024-12-24', lt: '2025-01-02' },
    ages: { gt: '5', lte: 9 },
    vector: [3, 4],
    extra: [{ colour: 'red' }, { colour: 'blue' }],
  });
});

const search = async (...fields: unknown[]) =>
  (await server.rest('POST', `/${name}/_search`, { fields })).body;
const TITLES = ['Zebra crossing', 'Ant'];

test('a wildcard gives the mapped values as they are read, in the order of the source', async () => {
  expect((await search('*', 'unknown')).hits.hits[0].fields).toEqual({
    title: TITLES,
    'title.raw': ['Ant'],
    all: TITLES,
    heading: TITLES,
    sizes: [9, 0, 2],
    day: ['24.12.2024'],
    stay: [{ gte: '2024-12-24T00:00:00.000Z', lt: '2025-01-02T00:00:00.000Z' }],
    ages: [{ gt: 5, lte: 9 }],
    place: [{ type: 'Point', coordinates: [13.4, 52.5] }],
  });
});

test.each([
  [{ field: 'day', format: 'yyyy-MM' }, { day: ['2024-12'] }],
  [{ field: 'place', format: 'wkt' }, { place: ['POINT (13.4 52.5)'] }],
  [{ field: 'extra.*', include_unmapped: true }, { 'extra.colour': ['red', 'blue'] }],
  ['vector', { vector: [3, 4] }],
  [{ field: 'stay', format: 'yyyy' }, { stay: [{ gte: '2024', lt: '2025' }] }],
  ['_version', { _version: [1] }],
])('%j gives %j', async (field, expected) => {
  expect((await search(field)).hits.hits[0].fields).toEqual(expected);
});

test('a format that does not apply is refused', async () => {
  expect((await search({ field: 'sizes', format: 'yyyy' })).error.reason).toContain(
    'cannot be written in the format',
  );
});

test('a bad format is refused even if nothing matches', async () => {
  const body = { query: { match_none: {} }, fields: [{ field: 'day', format: 'no such format' }] };
  expect((await server.rest('POST', `/${name}/_search`, body)).status).toBe(400);
});

test('the SDK has them in a search and in a scroll', async () => {
  const index = server.client.index(name);
  const fields = ['heading', { field: 'day', format: 'yyyy' }, { field: 'extra.*', includeUnmapped: true }];
  const expected = { heading: TITLES, day: ['2024'], 'extra.colour': ['red', 'blue'] };
  expect((await index.search({ fields })).hits[0]?.fields).toEqual(expected);
  expect((await index.openScroll({ fields })).hits[0]?.fields).toEqual(expected);
});

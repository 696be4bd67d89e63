import { beforeAll, describe, expect, test } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const keyword = { type: 'keyword' };
const MAPPINGS = {
  properties: {
    at: { type: 'date' },
    shop: keyword,
    status: keyword,
    total: { type: 'integer' },
    host: { type: 'ip' },
    place: { type: 'geo_point' },
    payments: { type: 'nested', properties: { method: keyword } },
    items: { type: 'nested', properties: { sku: keyword, colour: keyword, quantity: { type: 'integer' } } },
  },
};
const item = (sku: string, colour: string, quantity: number) => ({ sku, colour, quantity });
const ORDERS = [
  {
    at: '2021-03-13T12:00Z',
    shop: 'a',
    status: 'open',
    total: 1,
    host: '10.0.0.1',
    place: '0.1,-170',
    items: [item('pot', 'red', 1), item('pan', 'blue', 2)],
  },
  {
    at: '2021-03-14T12:00Z',
    shop: 'a',
    status: 'paid',
    total: 2,
    host: '11.0.0.0',
    place: '0.1,-150',
    items: [item('pot', 'red', 4), item('pot', 'red', 8)],
  },
  {
    at: '2021-03-15T12:00Z',
    shop: 'b',
    status: 'paid',
    total: 4,
    host: ['2001:db8::1', '10.255.255.255'],
    place: '0.1,100',
    items: [item('pot', 'blue', 16)],
  },
  { at: '2021-03-21T12:00Z', shop: 'b', status: 'lost', total: 8 },
];
const by = (field: string, options = {}) => ({ terms: { field, ...options } });
const is = (field: string, value: string) => ({ term: { field, value } });

let server: TestServer;
let orders: IndexClient<any>;

async function ordersOn(own: TestServer) {
  const index = await own.newIndex(MAPPINGS);
  await index.bulk(ORDERS.map((document, id) => ({ index: { id, document } })));
  return index;
}

beforeAll(async () => {
  orders = await ordersOn((server = await startServer()));
});

const run = async (it: any, query?: any, index = orders): Promise<any> =>
  (await index.aggregate({ query, aggregations: { it } })).it;
const rest = async (it: object) =>
  (await server.rest('POST', `/${orders.name}/_search`, { size: 0, aggs: { it } })).body;
const rows = (buckets: any[]) => buckets.map(({ key, count }) => [...Object.values(key), count]);

async function all(options: any, index = orders) {
  const groups = [];
  for await (const group of index.groups({ first: 1, ...options })) groups.push(group);
  return groups;
}

describe('composite', () => {
  test('says whether a page is the last, and an empty page has no cursor', async () => {
    const page = (first: number, after?: string) =>
      run({ composite: { sources: by('status'), first, after } });
    const [two, three] = [await page(2), await page(3)];
    expect([two.pageInfo.hasNextPage, three.pageInfo.hasNextPage]).toEqual([true, false]);
    expect((await page(9, two.pageInfo.endCursor)).buckets).toEqual([{ key: { status: 'paid' }, count: 2 }]);
    expect(await page(9, three.pageInfo.endCursor)).toEqual({
      buckets: [],
      pageInfo: { hasNextPage: false, endCursor: null },
    });
  });

  test("has a histogram's calendars", async () => {
    const weeks = { field: 'at', interval: 'WEEK', weekStart: 'SUNDAY', timeZone: 'America/New_York' };
    expect(rows(await all({ sources: { dateHistogram: weeks } }))).toEqual([
      ['2021-03-07T00:00:00.000-05:00', 1],
      ['2021-03-14T00:00:00.000-05:00', 2],
      ['2021-03-21T00:00:00.000-04:00', 1],
    ]);
  });

  test('lists tiles by their numbers, and only those in the bounds', async () => {
    const tiles = { field: 'place', precision: 6 };
    expect(rows(await all({ sources: { geotileGrid: { ...tiles, missingBucket: 'LAST' } } }))).toEqual([
      ['6/1/31', 1],
      ['6/5/31', 1],
      ['6/49/31', 1],
      [null, 1],
    ]);
    const bounds = { topLeft: { lat: 9, lon: 90 }, bottomRight: { lat: 0, lon: 110 } };
    expect(rows(await all({ sources: { geohashGrid: { field: 'place', precision: 1, bounds } } }))).toEqual([
      ['w', 1],
    ]);
    const after = await rest({
      composite: { sources: [{ tile: { geotile_grid: tiles } }], after: { tile: '6/5/31' } },
    });
    expect(after.aggregations.it.buckets).toEqual([{ key: { tile: '6/49/31' }, doc_count: 1 }]);
  });

  test('combines the fields of one item, and measures only those items', async () => {
    const sources = [by('items.sku'), by('items.colour')];
    const groups = await all({ sources, aggregations: { sold: { sum: { field: 'items.quantity' } } } });
    expect(rows(groups)).toEqual([
      ['pan', 'blue', 1],
      ['pot', 'blue', 1],
      ['pot', 'red', 2],
    ]);
    expect(groups.map(({ sold }) => sold)).toEqual([2, 16, 13]);
  });

  test("combines a document's fields with an item's", async () => {
    const aggregations = { sold: { sum: { field: 'items.quantity' } }, sales: { sum: { field: 'total' } } };
    const groups = await all({ sources: [by('shop'), by('items.sku'), by('status')], aggregations });
    expect(groups.map(({ key, count, sold, sales }) => [...Object.values(key), count, sold, sales])).toEqual([
      ['a', 'pan', 'open', 1, 2, 1],
      ['a', 'pot', 'open', 1, 1, 1],
      ['a', 'pot', 'paid', 1, 12, 2],
      ['b', 'pot', 'paid', 1, 16, 4],
    ]);
  });

  test('fills its page from the items that a filter lets through', async () => {
    const page = { composite: { sources: by('items.sku'), first: 1 } };
    const red = { filter: { query: is('items.colour', 'red') }, aggregations: { page } };
    expect((await run({ nested: { path: 'items' }, aggregations: { red } })).red.page).toMatchObject({
      buckets: [{ key: { 'items.sku': 'pot' }, count: 3 }],
      pageInfo: { hasNextPage: false },
    });
  });

  test('has top hits in its buckets', async () => {
    const top = { topHits: { first: 1, sort: { field: 'total', direction: 'DESC' } } };
    const groups = await all({ sources: by('shop'), aggregations: { top } });
    expect(groups.map((group) => group.top.hits[0].id)).toEqual(['1', '3']);
  });

  test('refuses a cursor of other sources, or a damaged one', async () => {
    const { endCursor } = (await run({ composite: { sources: by('shop') } })).pageInfo;
    for (const [sources, after] of [
      [by('status'), endCursor],
      [by('shop', { direction: 'DESC' }), endCursor],
      [by('shop'), endCursor.slice(0, -2)],
      [by('shop'), ''],
    ])
      expect((await refusal(run({ composite: { sources, after } }))).code).toBe('INVALID_CURSOR');
  });

  const hours = { field: 'at', calendar_interval: 'hour' };
  test.each([
    [{ sources: [{ s: by('shop') }], after: { t: 'a' } }, 'not one of its sources'],
    [{ sources: [{ s: by('shop') }], after: { s: null } }, 'has no value for "s"'],
    [{ sources: [{ s: by('total') }], after: { s: 'many' } }, 'cannot be aggregated with this value'],
    [{ sources: [{ s: by('shop', { missing_order: 'last' }) }] }, 'no missing bucket'],
    [{ sources: [{ s: { range: {} } }] }, 'does not support "range"'],
    [
      { sources: [{ s: { date_histogram: { ...hours, min_doc_count: 2 } } }] },
      'does not support "min_doc_count"',
    ],
    [{ sources: [{ s: { date_histogram: { ...hours, format: 'yyyy-MM-dd' } } }] }, 'loses part of the key'],
  ])('over REST, refuses %j', async (composite, reason) => {
    expect(await rest({ composite })).toMatchObject({
      status: 400,
      error: { reason: expect.stringContaining(reason) },
    });
  });
});

test('more combinations than one pass holds are paged and ranked exactly', async () => {
  const index = await server.newIndex({ properties: { x: keyword, y: { type: 'integer' } } });
  const numbers = (count: number) => Array.from({ length: count }, (_, at) => at);
  const documents = numbers(6).map((doc) => ({
    x: numbers(100).map((at) => `${doc}-${at}`),
    y: numbers(450),
  }));
  await index.bulk([...documents, { x: '3-7', y: 77 }].map((document) => ({ index: { document } })));
  const terms = [{ field: 'x' }, { field: 'y' }];
  expect(await run({ multiTerms: { terms, size: 1 } }, undefined, index)).toEqual({
    buckets: [{ key: ['3-7', 77], count: 2 }],
    otherCount: 269_999,
    groupCount: 270_000,
  });
  const sources = [by('y', { direction: 'DESC' }), by('x', { direction: 'DESC' })];
  expect(rows((await run({ composite: { sources, first: 2 } }, undefined, index)).buckets)).toEqual([
    [449, '5-99', 1],
    [449, '5-98', 1],
  ]);
  const cubed = run({ multiTerms: { terms: [...terms, { field: 'x' }] } }, undefined, index);
  expect((await refusal(cubed)).code).toBe('LIMIT_EXCEEDED');
});

test('a descending source finds every key of a large segment', async () => {
  const index = await server.newIndex({ properties: { n: { type: 'integer' } } });
  const numbers = Array.from({ length: 4500 }, (_, at) => (at * 7) % 4500);
  await index.bulk(numbers.map((n) => ({ index: { document: { n } } })));
  const groups = await all({ sources: by('n', { direction: 'DESC' }), first: 1200 }, index);
  expect(groups.map(({ key }) => key.n)).toEqual(numbers.toSorted((left, right) => right - left));
});

test.each([
  { type: 'keyword', normalizer: 'lowercase' },
  { type: 'keyword', index: false },
  { type: 'wildcard' },
  { type: 'constant_keyword', value: 'One' },
  { type: 'text', fields: { keyword } },
])('a composite has the groups of terms on %j', async (word) => {
  const index = await server.newIndex({ properties: { word, n: { type: 'integer' } } });
  await index.bulk([{ word: 'One' }, { word: 'One' }, { n: 1 }].map((document) => ({ index: { document } })));
  const expected = (await run(by('word'), undefined, index)).map(({ key, count }: any) => [key, count]);
  expect(expected).toHaveLength(1);
  expect(rows(await all({ sources: by('word') }, index))).toEqual(expected);
});

test('multiTerms takes a missing value, and with minCount 0 adds the combinations of other documents', async () => {
  const terms = [{ field: 'shop' }, { field: 'host', missing: '0.0.0.0' }];
  expect(await run({ multiTerms: { terms, minCount: 0, size: 2 } }, is('status', 'lost'))).toEqual({
    buckets: [
      { key: ['b', '0.0.0.0'], count: 1 },
      { key: ['a', '10.0.0.1'], count: 0 },
    ],
    otherCount: 0,
    groupCount: 1,
  });
});

test("with minCount 0, the terms of other documents' items get empty buckets", async () => {
  expect(await run(by('items.sku', { minCount: 0 }), is('shop', 'b'))).toEqual([
    { key: 'pot', count: 1 },
    { key: 'pan', count: 0 },
  ]);
});

test('ipRange counts blocks and ranges, with their ends left out', async () => {
  const ranges = [
    { mask: '10.9.9.9/8' },
    { key: 'rest', from: '11.0.0.0' },
    { to: '10.0.0.1' },
    { mask: '::/0' },
  ];
  expect(await run({ ipRange: { field: 'host', ranges, missing: '1.1.1.1' } })).toEqual([
    { key: '10.9.9.9/8', from: '10.0.0.0', to: '11.0.0.0', count: 2 },
    { key: 'rest', from: '11.0.0.0', to: null, count: 2 },
    { key: null, from: null, to: '10.0.0.1', count: 1 },
    { key: '::/0', from: null, to: null, count: 4 },
  ]);
  const { aggregations } = await rest({
    ip_range: { field: 'host', ranges },
    aggs: { few: { bucket_sort: { size: 3 } } },
  });
  expect(aggregations.it.buckets.map(({ key }: any) => key)).toEqual(['*-10.0.0.1', '::/0', '10.9.9.9/8']);
});

test.each([
  [{ composite: { sources: [] } }, 'cannot have 0 "sources"'],
  [{ composite: { sources: [by('shop'), by('shop')] } }, 'as its "sources"'],
  [{ composite: { sources: by('shop'), first: 0 } }, 'as its "first"'],
  [{ composite: { sources: by('shop'), first: 70_000 } }, 'too many buckets'],
  [{ composite: { sources: by('shoq') } }, 'shoq'],
  [{ composite: { sources: [by('items.sku'), by('payments.method')] } }, 'lie side by side'],
  [{ composite: { sources: by('place') } }, 'counted by value'],
  [
    { ...by('status'), aggregations: { inner: { composite: { sources: by('shop') } } } },
    'A composite cannot be inside',
  ],
  [
    { missing: { field: 'host' }, aggregations: { inner: { global: {} } } },
    'A global aggregation cannot be inside',
  ],
  [{ multiTerms: { terms: [{ field: 'shop' }] } }, 'cannot have 1 "terms"'],
  [{ ipRange: { field: 'shop', ranges: [{}] } }, 'of type keyword'],
  [{ ipRange: { field: 'host', ranges: [{ mask: '10.0.0.0' }] } }, 'as its "mask"'],
  [{ ipRange: { field: 'host', ranges: [{ mask: '10.0.0.0/33' }] } }, 'too long a prefix'],
  [{ ipRange: { field: 'host', ranges: [{ mask: '10.0.0.0/8', to: '11.0.0.0' }] } }, 'as its "mask"'],
  [{ ipRange: { field: 'host', ranges: [{ to: '10.0.0.0/8' }] } }, 'as its "to"'],
])('%j is refused', async (aggregation, message) => {
  expect((await refusal(run(aggregation))).message).toContain(message);
});

test("global leaves the query behind, and keeps an alias's and a key's filter", async () => {
  const own = await startServer();
  const index = await ordersOn(own);
  await own.rest('PUT', `/${index.name}/_alias/paid`, { filter: { term: { status: 'paid' } } });
  const admin = own.client.with({
    apiKey: (await own.client.createApiKey({ name: 'all', admin: ['*'] })).secret,
  });
  const { secret } = await admin.createApiKey({
    name: 'a',
    read: [index.name, 'paid'],
    filter: is('shop', 'a'),
  });
  const limited = own.client.with({ apiKey: secret });
  const aggregations = {
    sales: { sum: { field: 'total' } },
    states: { topTerms: { field: 'status', size: 1 } },
    pairs: { multiTerms: { terms: [{ field: 'shop' }, { field: 'status' }], minCount: 0 } },
    page: { composite: { sources: by('status'), first: 2 } },
    top: { topHits: { first: 9 } },
  };
  async function seenIn(client: IndexClient<any>) {
    const { count, sales, states, pairs, page, top } = await run(
      { global: {}, aggregations },
      is('status', 'open'),
      client,
    );
    const scores = top.hits.map(({ score }: any) => score);
    return [count, sales, states.groupCount, pairs.buckets.length, page.pageInfo.hasNextPage, scores];
  }
  expect(await seenIn(admin.index(index.name))).toEqual([4, 15, 3, 4, true, [1, 1, 1, 1]]);
  expect(await seenIn(admin.index('paid'))).toEqual([2, 6, 1, 2, false, [1, 1]]);
  expect(await seenIn(limited.index(index.name))).toEqual([2, 3, 2, 2, false, [1, 1]]);
  expect(await seenIn(limited.index('paid'))).toEqual([1, 2, 1, 1, false, [1]]);
});

test("a typed schema has them with the index's fields", async () => {
  const ask = async (selection: string) => {
    const query = `{ it: ${orders.name.replace('-', '_x2d_')} { ${selection} } }`;
    return (await server.rest('POST', `/graphql/${orders.name}`, { query })).body;
  };
  const sources =
    '[{ terms: { field: shop } }, { histogram: { field: total, interval: 8, direction: DESC } }]';
  expect(
    await ask(`composite(sources: ${sources}, first: 2) { buckets { key } }
      multiTerms(terms: [{ field: shop }, { field: status }], size: 1) { groupCount }
      global { ipRange(field: host, ranges: { mask: "10.0.0.0/8" }) { count } }`),
  ).toEqual({
    data: {
      it: {
        composite: { buckets: [{ key: { shop: 'a', total: 0 } }, { key: { shop: 'b', total: 8 } }] },
        multiTerms: { groupCount: 4 },
        global: { ipRange: [{ count: 2 }] },
      },
    },
  });
  const twoKinds = '{ terms: { field: shop }, histogram: { field: total, interval: 8 } }';
  expect((await ask(`composite(sources: ${twoKinds}) { buckets { key } }`)).errors[0].message).toContain(
    'exactly one',
  );
  const twice = await ask('topTerms(field: shop) { buckets { key } again: buckets { count } }');
  expect(twice.errors[0].message).toContain('under two names');
});

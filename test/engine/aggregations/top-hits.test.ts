import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';
import { MAPPINGS, order } from '../nested/model.ts';

const ORDERS = fc.sample(order, { seed: 1, numRuns: 120 }).map((one, id) => ({ id: `${1000 + id}`, ...one }));

let server: TestServer;
let index: IndexClient<any>;

beforeAll(async () => {
  server = await startServer();
  index = await server.newIndex(MAPPINGS, { number_of_shards: 3 });
  await index.bulk(ORDERS.map((document) => ({ index: { id: document.id, document } })));
});

test('each bucket has its own page of documents, as a search for them would', async () => {
  const page = { first: 4, offset: 2, sort: { field: 'total', direction: 'DESC' } } as const;
  const { states } = await index.aggregate({
    aggregations: { states: { terms: { field: 'status' }, aggregations: { top: { topHits: page } } } },
  });
  expect(states).toHaveLength(3);
  for (const { key, top } of states) {
    const { hits, totalCount } = await index.search({
      query: { term: { field: 'status', value: key } },
      ...page,
    });
    expect(top).toMatchObject({
      totalCount,
      hits: hits.map(({ id, source, sortValues }) => ({ id, source, sortValues })),
    });
  }
});

test.each([
  [[{ field: 'total' }]],
  [
    [
      { field: 'total', missingValue: 2 },
      { field: '_id', direction: 'DESC' },
    ],
  ],
  [[{ field: 'status', direction: 'DESC' }, { field: 'total' }]],
  [[{ field: '_score' }]],
  [[{ field: '_script', script: { source: "doc['total'].size()" } }]],
] as const)('the tops of several segments are those of a search, by %j', async (sort) => {
  const top = { topHits: { first: 7, sort } } as any;
  const { states } = await index.aggregate({
    aggregations: { states: { terms: { field: 'status' }, aggregations: { top } } },
  });
  for (const { key, top: found } of states as any[]) {
    const query = { bool: { filter: [{ term: { field: 'status', value: key } }] } };
    const { hits } = await index.search({ query, first: 7, sort: sort as any });
    expect(found.hits.map(({ id }: any) => id)).toEqual(hits.map(({ id }) => id));
  }
});

test("hits are by the search's score by default", async () => {
  const query = { match: { field: 'items.name', text: 'steel pot' } };
  const { top } = await index.aggregate({ query, aggregations: { top: { topHits: {} } } });
  const { hits } = await index.search({ query, first: 3 });
  expect(top).toMatchObject({ maxScore: hits[0]!.score, hits: hits.map(({ id, score }) => ({ id, score })) });
});

test('hits have the highlights that a search gives them', async () => {
  const options = { highlight: { preTag: '[', postTag: ']' }, first: 2, sort: { field: '_id' } };
  const query = { term: { field: 'status', value: ORDERS[0]!.status } };
  const { states } = await index.aggregate({
    query,
    aggregations: { states: { terms: { field: 'status' }, aggregations: { top: { topHits: options } } } },
  });
  const marked = { highlights: { status: [`[${ORDERS[0]!.status}]`] } };
  expect(states[0]!.top.hits).toMatchObject([marked, marked]);
});

test("inside nested, they are the bucket's items", async () => {
  const cheapest = { topHits: { first: 5, sort: { field: 'payments.amount' } } };
  const methods = { terms: { field: 'payments.method' }, aggregations: { cheapest } };
  const { all } = await index.aggregate({
    aggregations: { all: { nested: { path: 'payments' }, aggregations: { methods } } },
  });
  expect(all.methods).toHaveLength(3);
  for (const { key, cheapest: found } of all.methods) {
    const expected = ORDERS.flatMap(({ id, payments }) =>
      payments.map((item: any, offset) => ({ id, item: { ...item }, steps: [{ path: 'payments', offset }] })),
    )
      .filter(({ item }) => item.method === key)
      .sort((left, right) => (left.item.amount ?? 9) - (right.item.amount ?? 9));
    expect(found).toMatchObject({ totalCount: expected.length, hits: expected.slice(0, 5) });
  }
});

test('REST renders them as hits, in empty buckets too', async () => {
  const top = { top_hits: { size: 1, sort: '_id', _source: ['status'] } };
  const filters = { some: { match_all: {} }, none: { match_none: {} } };
  const { body } = await server.rest('POST', `/${index.name}/_search`, {
    aggs: { both: { filters: { filters }, aggs: { top } } },
  });
  const { some, none } = body.aggregations.both.buckets;
  expect(some.top.hits.total.value).toBe(ORDERS.length);
  expect(some.top.hits.hits.map(({ _id, _source }: any) => [_id, _source])).toEqual([
    ['1000', { status: ORDERS[0]!.status }],
  ]);
  expect(none.top.hits).toEqual({ total: { value: 0, relation: 'eq' }, max_score: null, hits: [] });
});

test('too many hits in all buckets together are refused', async () => {
  const histogram = { field: 'total', interval: 0.01 };
  const all = { histogram, aggregations: { top: { topHits: { first: 100 } } } };
  expect((await refusal(index.aggregate({ aggregations: { all } }))).code).toBe('LIMIT_EXCEEDED');
});

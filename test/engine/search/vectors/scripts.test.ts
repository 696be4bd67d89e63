import { beforeAll, expect, test } from 'vitest';
import { refusal, startServer, type TestServer } from '../../../support/server.ts';
import { randomVector, seeded } from './brute-force.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});

const sum = (values: number[]) => values.reduce((total, value) => total + value);
const dot = (left: number[], right: number[]) => sum(left.map((value, at) => value * right[at]!));
const MEASURES: Record<string, (query: number[], v: number[]) => number> = {
  "cosineSimilarity(params.q, 'v')": (q, v) => dot(q, v) / Math.sqrt(dot(q, q) * dot(v, v)),
  "dotProduct(params.q, doc['v'])": dot,
  "l1norm(params.q, 'v')": (q, v) => sum(q.map((value, at) => Math.abs(value - v[at]!))),
  "l2norm(params.q, 'v')": (q, v) => Math.sqrt(sum(q.map((value, at) => (value - v[at]!) ** 2))),
  "doc['v'].magnitude": (_, v) => Math.sqrt(dot(v, v)),
  "doc['v'].vectorValue[1]": (_, v) => v[1]!,
};

// With this many dimensions, the vectors fill several blocks.
test.each(['cosine', 'l2_norm'])(
  'scripts see the vectors of a %s field as they were written',
  async (similarity) => {
    const [random, dims] = [seeded(5), 4096];
    const index = await server.newIndex({ properties: { v: { type: 'dense_vector', dims, similarity } } });
    const [q, ...vectors] = Array.from({ length: 80 }, () => randomVector(random, dims));
    await index.bulk([
      ...vectors.map((v, id) => ({ index: { id, document: { v } } })),
      { index: { document: {} } },
    ]);
    for (const [call, measure] of Object.entries(MEASURES)) {
      const script = { source: `doc['v'].size() == 0 ? null : ${call}`, params: { q } };
      const { hits } = await index.search({
        sort: { field: '_script', script },
        scriptFields: { own: script },
        first: 79,
      });
      const wanted = vectors.map((v) => measure(q!, v)).sort((left, right) => left - right);
      const close = wanted.map((value) => expect.closeTo(value, 3));
      expect(
        hits.map(({ sortValues }) => sortValues[0]),
        call,
      ).toEqual(close);
      expect(
        hits.map(({ scriptFields }) => scriptFields!.own),
        call,
      ).toEqual(close);
    }
  },
);

test.each([
  ["l2norm([1, 2, 3], 'v')", 'has 3 dimensions'],
  ["l2norm([1, 2], 'n')", 'needs a field of type dense_vector'],
  ["l2norm([1, 2], 'empty')", 'has no vector'],
  ["cosineSimilarity([0, 0], 'v')", 'has no cosine'],
  ["l2norm([1, 'x'], 'v')", 'String'],
])('%s is refused', async (source, message) => {
  const vector = { type: 'dense_vector', dims: 2 };
  const index = await server.newIndex({ properties: { v: vector, empty: vector } });
  await index.index({ v: [1, 0], n: 1 });
  const query = { scriptScore: { query: { matchAll: {} }, script: { source } } };
  expect((await refusal(index.search({ query }))).message).toContain(message);
});

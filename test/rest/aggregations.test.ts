import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';

// What OpenSearch 2.19 answered on the same index. A case with no answer is one that it refused.
const recorded = (file: string) => readFileSync(new URL(`recorded/${file}`, import.meta.url), 'utf8');
const { mappings, documents } = JSON.parse(recorded('index.json'));
const CASES = recorded('answers.jsonl')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

let server: TestServer;

beforeAll(async () => {
  server = await startServer();
  await server.rest('PUT', '/shop', { mappings });
  await server.rest(
    'POST',
    '/shop/_bulk',
    documents.flatMap((document: object) => [{ index: {} }, document]),
  );
});

const search = (body: object) => server.rest('POST', '/shop/_search?typed_keys', { size: 0, ...body });

test.each(CASES)('agrees with OpenSearch on $name', async ({ asked, answer }) => {
  const { status, body } = await search({ aggs: { it: asked } });
  expect({ status, answer: body.aggregations }, body.error?.reason).toEqual({
    status: answer ? 200 : 400,
    answer,
  });
});

test("has Kalends's own intervals and cycles", async () => {
  const decades = { date_histogram: { field: 'at', calendar_interval: 'decade', format: 'yyyy' } };
  const hours = { hour_of_day: { field: 'at', time_zone: 'Europe/Berlin', min_doc_count: 1, keyed: true } };
  const days = { day_of_week: { field: 'at', min_doc_count: 1 } };
  const { aggregations } = (await search({ aggs: { decades, hours, days } })).body;
  expect(aggregations['date_histogram#decades'].buckets).toMatchObject([
    { key_as_string: '2020', doc_count: 3 },
  ]);
  expect(Object.keys(aggregations['hour_of_day#hours'].buckets)).toEqual(['3', '14', '15', '23']);
  expect(aggregations['day_of_week#days'].buckets).toEqual([2, 6, 7].map((key) => ({ key, doc_count: 1 })));
});

test('a post filter narrows the hits and not the buckets', async () => {
  const { body } = await search({
    post_filter: { term: { tag: 'a' } },
    aggs: { all: { filter: { match_all: {} } } },
  });
  expect([body.hits.total.value, body.aggregations['filter#all'].doc_count]).toEqual([2, documents.length]);
});

test.each([
  { script: '1 +' },
  { field: 'tag', include: 'a&' },
  { field: 'tag', include: { partition: 0, num_partitions: 2 } },
])('refuses the terms %j', async (terms) => {
  expect((await search({ aggs: { it: { terms } } })).status).toBe(400);
});

test('deviation bounds that a double cannot hold are refused, as a sum is', async () => {
  await server.rest('POST', '/spread/_bulk', [{ index: {} }, { n: 0 }, { index: {} }, { n: 20 }]);
  const withSigma = (sigma: number) =>
    server.rest('POST', '/spread/_search', { aggs: { n: { extended_stats: { field: 'n', sigma } } } });
  expect((await withSigma(3)).body.aggregations.n.std_deviation_bounds).toMatchObject({
    upper: 40,
    lower: -20,
  });
  const { status, body } = await withSigma(1e308);
  expect([status, JSON.stringify(body)]).toEqual([400, expect.stringContaining('too large for a double')]);
});

import { beforeAll, expect, test } from 'vitest';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const DAY = 86_400_000;
/** Room for 1,000 numbers, or for 50 of the documents. */
const limits = { maxReplySize: 100_000 };

let server: TestServer;
let index: Awaited<ReturnType<TestServer['newIndex']>>;

const listOf = <Item>(length: number, make: (n: number) => Item) => Array.from({ length }, (_, n) => make(n));
const several = (count: number, one: object) => Object.fromEntries(listOf(count, (n) => [`n${n}`, one]));

beforeAll(async () => {
  server = await startServer(undefined, { limits });
  index = await server.newIndex({ properties: { at: { type: 'date' }, n: { type: 'long' } } });
  const documents = listOf(200, (n) => ({ at: (n * DAY) / 2, n, padding: 'x '.repeat(990) }));
  await index.bulk(documents.map((document) => ({ index: { document } })));
});

const percents = (count: number) => ({ percentiles: { field: 'n', percents: listOf(count, (n) => n / 2) } });
/** 100 buckets. */
const days = (aggregations: object, options = {}) => ({
  dateHistogram: { field: 'at', interval: 'DAY', ...options },
  aggregations,
});
const run = (aggregations: object, query?: object): Promise<any> =>
  index.aggregate({ query, aggregations } as never);

test('numbers that just fit are returned, and those of groups that are cut do not count', async () => {
  const { chart } = await run({ chart: days({ spread: percents(10) }) });
  expect(chart.flatMap(({ spread }: any) => spread)).toHaveLength(1000);
  const { top } = await run({
    top: { terms: { field: 'n', size: 5 }, aggregations: { all: percents(200) } },
  });
  expect(top.map(({ all }: any) => all[199].value)).toEqual([0, 1, 2, 3, 4]);
});

test.each<[string, object, object?]>([
  ['percentiles', { chart: days({ spread: percents(11) }) }],
  ['histograms that fit one by one', several(2, days({ spread: percents(6) }))],
  ['trends', { chart: days(several(11, { change: {} })) }],
  [
    'an earlier period',
    { chart: days({ last: { earlier: { by: 'DAY' }, aggregations: { p: percents(11) } } }) },
  ],
  [
    'empty buckets',
    { chart: days({ spread: percents(11) }, { extendedBounds: { min: 0, max: 99 * DAY } }) },
    { term: { field: 'n', value: 0 } },
  ],
])('too many numbers are refused: %s', async (_, aggregations, query) => {
  const { code, message } = await refusal(run(aggregations, query));
  expect([code, message]).toEqual(['TOO_LARGE', expect.stringMatching(/numbers.*maxReplySize/)]);
});

test('the results of pipelines count too', async () => {
  const totals = (count: number) => {
    const aggs = several(count, { cumulative_sum: { buckets_path: '_count' } });
    const chart = { date_histogram: { field: 'at', calendar_interval: 'day' }, aggs };
    return server.rest('POST', `/${index.name}/_search`, { size: 0, aggs: { chart } });
  };
  expect([(await totals(10)).status, (await totals(11)).status]).toEqual([200, 413]);
});

test("the top hits of all an earlier period's passes count together", async () => {
  // Each range cuts a day short, which so gets a pass of its own.
  const mornings = listOf(40, (n) => ({ range: { field: 'at', gte: (n + 1) * DAY, lt: (n + 1.75) * DAY } }));
  const last = { earlier: { by: 'DAY' }, aggregations: { hits: { topHits: { first: 2 } } } };
  const { message } = await refusal(run({ chart: days({ last }) }, { bool: { should: mornings } }));
  expect(message).toMatch(/documents are too large/);
});

test('too many top hits are refused in the words of an aggregation', async () => {
  const { message } = await refusal(
    run({ all: { terms: { field: 'n', size: 200 }, aggregations: { hits: { topHits: { first: 51 } } } } }),
  );
  expect(message).toMatch(/^200 buckets with 51 top hits each/);
});

test('top hits that list nothing still count', async () => {
  const { hits } = await run({ hits: { topHits: { first: 0, offset: 100 } } });
  expect(hits).toMatchObject({ totalCount: 200, hits: [] });
});

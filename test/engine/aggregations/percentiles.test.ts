import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { createClient, type IndexClient } from '../../../sdk/index.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const BIG = 2n ** 62n;
const PERCENTS = [0, 0.1, 25, 50, 95, 99.9, 100];

const MAPPINGS = {
  properties: {
    team: { type: 'keyword' },
    few: { type: 'integer' },
    wide: { type: 'double' },
    many: { type: 'integer' },
    big: { type: 'long' },
    at: { type: 'date' },
    parts: { type: 'nested', properties: { kind: { type: 'keyword' }, size: { type: 'integer' } } },
  },
};

const row = fc.record({
  team: fc.constantFrom('a', 'a', 'a', 'b', 'b', 'c'),
  few: fc.option(fc.integer({ min: -3, max: 9 })),
  wide: fc.double({ noNaN: true, min: -1e300, max: 1e300 }),
  many: fc.array(fc.integer({ min: -500, max: 5000 }), { maxLength: 3 }),
  big: fc.bigInt({ min: BIG, max: BIG + 5000n }),
  at: fc.integer({ min: 0, max: 1e9 }).map((seconds) => 1000 * seconds),
  parts: fc.array(fc.record({ kind: fc.constantFrom('x', 'y'), size: fc.nat(900) }), { maxLength: 3 }),
});
const WRITTEN = fc.sample(row, { seed: 19, numRuns: 900, unbiased: true });
const ROWS = WRITTEN.filter((_, id) => id % 9 !== 0);
type Row = (typeof ROWS)[number];
type NumberField = 'few' | 'wide' | 'many' | 'at';

const valuesOf = (rows: Row[], field: NumberField) => rows.flatMap((one) => one[field] ?? []);
const ofTeam = (key: unknown) => ROWS.filter(({ team }) => team === key);

function percentile(values: number[], percent: number): number {
  const sorted = values.toSorted((left, right) => left - right);
  const position = (percent * (sorted.length - 1)) / 100;
  const [low, high] = [sorted[Math.floor(position)]!, sorted[Math.ceil(position)]!];
  return low + (high - low) * (position % 1) + 0;
}

function deviation(values: number[]): number {
  const middle = percentile(values, 50);
  return percentile(
    values.map((value) => Math.abs(value - middle)),
    50,
  );
}

const rank = (values: number[], limit: number) =>
  (100 * values.filter((value) => value <= limit).length) / values.length;

let server: TestServer;
let name: string;
const indexes = {} as Record<'ample' | 'scarce', IndexClient<any>>;

beforeAll(async () => {
  server = await startServer();
  const index = (indexes.ample = await server.newIndex(MAPPINGS, { number_of_shards: 2 }));
  name = index.name;
  for (let from = 0; from < WRITTEN.length; from += 300)
    await index.bulk(
      WRITTEN.slice(from, from + 300).map((document, at) => ({ index: { id: `${from + at}`, document } })),
    );
  await index.bulk(WRITTEN.flatMap((_, id) => (id % 9 === 0 ? { delete: { id: `${id}` } } : [])));
  const small = await startServer(server.database, { limits: { maxPercentileMemory: '1kb' } });
  indexes.scarce = small.client.index(name);
});

describe.each(['ample', 'scarce'] as const)('with %s memory', (memory) => {
  test.each(['few', 'wide', 'many', 'at'] as const)('the metrics of %s agree with a sort', async (field) => {
    const limit = valuesOf(ROWS, field)[7]!;
    const metrics = {
      spread: { percentiles: { field, percents: PERCENTS } },
      middle: { median: { field } },
      mad: { medianAbsoluteDeviation: { field } },
      ranks: { percentileRanks: { field, values: [limit] } },
    };
    const expected = (values: number[]) => ({
      spread: PERCENTS.map((percent) => ({ percent, value: percentile(values, percent) })),
      middle: percentile(values, 50),
      mad: deviation(values),
      ranks: [{ percent: rank(values, limit) }],
    });
    const found = await indexes[memory].aggregate({
      aggregations: { ...metrics, teams: { terms: { field: 'team' }, aggregations: metrics } },
    });
    expect(found).toMatchObject(expected(valuesOf(ROWS, field)));
    expect(found.teams).toMatchObject(['a', 'b', 'c'].map((key) => expected(valuesOf(ofTeam(key), field))));
  });

  test('64-bit integers stay exact', async () => {
    const offsets = ROWS.map(({ big }) => Number(big - BIG));
    const { spread, ranks } = await indexes[memory].aggregate({
      aggregations: {
        spread: { percentiles: { field: 'big', percents: PERCENTS } },
        ranks: { percentileRanks: { field: 'big', values: [BIG + 1001n] } },
      },
    });
    expect(spread.map(({ formatted }) => formatted)).toEqual(
      PERCENTS.map((percent) => BIG + BigInt(Math.round(percentile(offsets, percent)))),
    );
    expect(ranks).toEqual([{ value: BIG + 1001n, percent: rank(offsets, 1001) }]);
    const { mad } = await indexes[memory].aggregate({
      aggregations: { mad: { medianAbsoluteDeviation: { field: 'big' } } },
    });
    expect(mad).toBe(deviation(offsets));
  });

  test.each([
    [
      { by: 'PERCENTILE', field: 'many', percent: 90 },
      (rows: Row[]) => percentile(valuesOf(rows, 'many'), 90),
    ],
    [{ by: 'MEDIAN', field: 'at' }, (rows: Row[]) => percentile(valuesOf(rows, 'at'), 50)],
    [
      { by: 'PERCENTILE_RANK', field: 'many', value: 2000 },
      (rows: Row[]) => rank(valuesOf(rows, 'many'), 2000),
    ],
    [{ by: 'MEDIAN_ABSOLUTE_DEVIATION', field: 'at' }, (rows: Row[]) => deviation(valuesOf(rows, 'at'))],
    [
      { by: 'PERCENTILE', field: 'big', percent: 0 },
      (rows: Row[]) => Math.min(...rows.map(({ big }) => Number(big - BIG))),
    ],
  ] as const)('buckets are ordered by %o', async (order, measure) => {
    const { top } = await indexes[memory].aggregate({
      aggregations: { top: { terms: { field: 'few', size: 6, order: [order] } } },
    });
    const measureOf = (key: number) => measure(ROWS.filter(({ few }) => few === key));
    const keys = [...new Set(valuesOf(ROWS, 'few'))];
    keys.sort((left, right) => measureOf(right) - measureOf(left) || left - right);
    expect(top.map(({ key }) => key)).toEqual(keys.slice(0, 6));
  });

  test('a bucket of items measures its own', async () => {
    const { kinds } = await indexes[memory].aggregate({
      aggregations: {
        kinds: {
          terms: { field: 'parts.kind' },
          aggregations: { middle: { median: { field: 'parts.size' } } },
        },
      },
    });
    expect(kinds).toHaveLength(2);
    for (const { key, middle } of kinds) {
      const sizes = ROWS.flatMap(({ parts }) =>
        parts.flatMap(({ kind, size }) => (kind === key ? size : [])),
      );
      expect(middle).toBe(percentile(sizes, 50));
    }
  });
});

test('the median of two 64-bit integers is not rounded on the way to their deviation', async () => {
  const index = await server.newIndex(MAPPINGS);
  await index.bulk([0n, 5n, 6n, 7n].map((offset) => ({ index: { document: { big: BIG + offset } } })));
  const mad = { medianAbsoluteDeviation: { field: 'big' } };
  expect(await index.aggregate({ aggregations: { mad } })).toEqual({ mad: deviation([0, 5, 6, 7]) });
});

test('the SDK gives a double past 2^53 as a number, and only what is exact as a bigint', async () => {
  const index = await server.newIndex(MAPPINGS);
  await index.index({ few: 1, big: BIG });
  const of = { field: 'big' };
  const { steps, ...metrics } = await index.aggregate({
    aggregations: {
      median: { median: of },
      sum: { sum: of },
      stats: { stats: of },
      spread: { percentiles: { ...of, percents: [50] } },
      steps: {
        histogram: { field: 'few', interval: 1 },
        aggregations: { soFar: { runningTotal: { of: 'SUM', ...of } } },
      },
    },
  });
  const double = Number(BIG);
  expect({ ...metrics, soFar: steps[0]?.soFar }).toEqual({
    median: double,
    sum: double,
    stats: { count: 1, min: double, max: double, sum: double, avg: double },
    spread: [{ percent: 50, value: double, formatted: BIG }],
    soFar: double,
  });
});

test('a date is also given as text, `missing` counts, and no values give null', async () => {
  const { first, filled, none } = await indexes.ample.aggregate({
    aggregations: {
      first: { percentiles: { field: 'at', percents: [0], format: 'yyyy-MM-dd' } },
      filled: { percentiles: { field: 'few', missing: 100, percents: [99] } },
      none: {
        filter: { query: { ids: { values: ['0'] } } },
        aggregations: { all: { percentiles: { field: 'few' } } },
      },
    },
  });
  expect(first[0]!.formatted).toBe(new Date(Math.min(...valuesOf(ROWS, 'at'))).toISOString().slice(0, 10));
  expect(filled[0]!.value).toBe(100);
  expect(none.all).toEqual(
    [1, 5, 25, 50, 75, 95, 99].map((percent) => ({ percent, value: null, formatted: null })),
  );
});

test('a weighted average counts each value by the weight of its document', async () => {
  const weightedAvg = { field: 'many', weight: { field: 'few', missing: 20 } };
  const { teams } = await indexes.ample.aggregate({
    aggregations: {
      teams: {
        terms: { field: 'team', order: [{ by: 'WEIGHTED_AVG', ...weightedAvg }] },
        aggregations: { mean: { weightedAvg } },
      },
    },
  });
  const expected = ['a', 'b', 'c'].map((key) => {
    const pairs = ofTeam(key).flatMap(({ many, few }) => many.map((value) => [value, few ?? 20] as const));
    const sum = (of: (pair: readonly [number, number]) => number) =>
      pairs.reduce((all, pair) => all + of(pair), 0);
    return { key, mean: sum(([value, weight]) => value * weight) / sum(([, weight]) => weight) };
  });
  expect(teams).toMatchObject(expected.sort((left, right) => right.mean - left.mean));
});

test.each([
  [{ percentiles: { field: 'few', percents: [999] } }, /Did you mean 99.9/],
  [{ percentiles: { field: 'few', percents: [-1] } }, /from 0 to 100/],
  [{ percentiles: { field: 'few', percents: [] } }, /at least one/],
  [{ percentiles: { field: 'meny' } }, /"many"/],
  [{ median: { field: 'team' } }, /one of these types/],
  [{ median: {} }, /Name the field/],
  [{ terms: { field: 'team', order: [{ by: 'PERCENTILE', field: 'few' }] } }, /"percent"/],
  [{ terms: { field: 'team', order: [{ by: 'AVG', field: 'few', percent: 5 }] } }, /goes only with/],
  [{ weightedAvg: { field: 'few', weight: { field: 'many' } } }, /one weight/],
  [{ weightedAvg: { field: 'few', weight: { field: 'parts.size' } } }, /same items/],
])('%j is refused', async (bad, hint) => {
  expect((await refusal(indexes.ample.aggregate({ aggregations: { bad } as any }))).hint).toMatch(hint);
});

describe('over REST', () => {
  const search = async (aggs: object, query = '') =>
    (await server.rest('POST', `/${name}/_search${query}`, { size: 0, aggs })).body;
  const many = valuesOf(ROWS, 'many');

  test("the replies have Elasticsearch's form", async () => {
    const { aggregations } = await search(
      {
        keyed: { percentiles: { field: 'many', percents: [99.9, 50], tdigest: { compression: 200 } } },
        listed: { percentiles: { field: 'at', percents: [100], keyed: false } },
        ranks: { percentile_ranks: { field: 'many', values: [500, 7.5], hdr: {} } },
        mad: { median_absolute_deviation: { field: 'many' } },
      },
      '?typed_keys',
    );
    const last = Math.max(...valuesOf(ROWS, 'at'));
    expect(aggregations).toEqual({
      'tdigest_percentiles#keyed': {
        values: { '50.0': percentile(many, 50), '99.9': percentile(many, 99.9) },
      },
      'tdigest_percentiles#listed': {
        values: [{ key: 100, value: last, value_as_string: new Date(last).toISOString() }],
      },
      'hdr_percentile_ranks#ranks': { values: { '7.5': rank(many, 7.5), '500.0': rank(many, 500) } },
      'median_absolute_deviation#mad': { value: deviation(many) },
    });
  });

  const ordered = (path: string) => ({
    teams: {
      terms: { field: 'team', order: { [path]: 'asc' } },
      aggs: { p: { percentiles: { field: 'many', percents: [50, 99.5] } } },
    },
  });

  test.each([
    ['p.50', 50],
    ['p[50.0]', 50],
    ['p[99.5]', 99.5],
    ['p.99.5', 99.5],
  ])('an order may name %s', async (path, percent) => {
    const of = (key: string) => percentile(valuesOf(ofTeam(key), 'many'), percent);
    const { buckets } = (await search(ordered(path))).aggregations.teams;
    expect(buckets.map(({ key }: any) => key)).toEqual(
      ['a', 'b', 'c'].sort((left, right) => of(left) - of(right)),
    );
  });

  test('an order by a percent that is not there gets the near miss', async () => {
    expect(JSON.stringify((await search(ordered('p[99.6]'))).error)).toMatch(/Did you mean \\"99.5/);
  });
});

test('the typed schema takes its own fields', async () => {
  const field = name.replace('-', '_x2d_');
  const query = `{ all: ${field} { percentiles(field: many, percents: [95]) { value } weightedAvg(field: few, weight: { field: few, missing: null }) } }`;
  const { body } = await server.rest('POST', `/graphql/${name}`, { query });
  expect(body.errors).toBeUndefined();
  expect(body.data.all.percentiles).toEqual([{ value: percentile(valuesOf(ROWS, 'many'), 95) }]);
  const few = valuesOf(ROWS, 'few');
  expect(body.data.all.weightedAvg).toBe(
    few.reduce((sum, one) => sum + one * one, 0) / few.reduce((sum, one) => sum + one),
  );
});

test("a key's filter binds the metrics, and no script sees a hidden document", async () => {
  const withKey = ({ secret }: { secret: string }) => createClient({ url: server.url, apiKey: secret });
  const admin = withKey(await server.client.createApiKey({ name: 'root', admin: ['*'] }));
  const filter = { term: { field: 'team', value: 'c' } };
  const own = withKey(await admin.createApiKey({ name: 'c', read: [name], filter })).index(name);
  const source =
    "if (doc['team'].value != 'c') throw new IllegalStateException('seen'); return doc['team'].value";
  const found = await own.aggregate({
    aggregations: {
      middle: { median: { field: 'many' } },
      teams: { cardinality: { field: 'team' } },
      named: { terms: { script: { source }, minCount: 0 } },
    },
  });
  expect(found).toMatchObject({
    middle: percentile(valuesOf(ofTeam('c'), 'many'), 50),
    teams: 1,
    named: [{ key: 'c', count: ofTeam('c').length }],
  });
});

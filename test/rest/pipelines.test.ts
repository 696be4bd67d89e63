import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { roughly } from '../engine/aggregations/random.ts';
import { startServer, type TestServer } from '../support/server.ts';

interface Sale {
  day: number;
  price?: number;
  kind: string;
}

const DAY = 86_400_000;
const SALES: Sale[] = fc.sample(
  fc.record({
    day: fc.nat(29),
    price: fc.option(fc.integer({ min: 1, max: 50 }), { nil: undefined, freq: 3 }),
    kind: fc.constantFrom('hat', 'bag', 'a>b.c'),
  }),
  { seed: 4, numRuns: 50, unbiased: true },
);
const DAYS = SALES.map(({ day }) => day);
const BY_DAY = Array.from({ length: Math.max(...DAYS) - Math.min(...DAYS) + 1 }, (_, at) =>
  SALES.filter(({ day }) => day === Math.min(...DAYS) + at),
);

const total = (numbers: number[]) => numbers.reduce((sum, number) => sum + number, 0);
const meanOf = (numbers: number[]) => total(numbers) / numbers.length;
const pricesOf = (sales: Sale[]) => sales.flatMap(({ price }) => price ?? []);
const orNull = (value: number) => (Number.isFinite(value) ? value : null);
const isNumber = (value: number) => !Number.isNaN(value);

let server: TestServer;

beforeAll(async () => {
  server = await startServer();
  const properties = { at: { type: 'date' }, price: { type: 'long' }, kind: { type: 'keyword' } };
  await server.rest('PUT', '/sales', { mappings: { properties } });
  await server.rest(
    'POST',
    '/sales/_bulk',
    SALES.flatMap((sale) => [{ index: {} }, { ...sale, at: sale.day * DAY }]),
  );
});

const search = (aggs: object, query = '') => server.rest('POST', `/sales/_search${query}`, { size: 0, aggs });

async function aggregate(aggs: object, query?: string) {
  const { body } = await search(aggs, query);
  expect(body.error).toBeUndefined();
  return body.aggregations;
}

const METRICS = { sum: { sum: { field: 'price' } }, mean: { avg: { field: 'price' } } };
const days = (aggs: object = {}, options = {}) => ({
  date_histogram: { field: 'at', calendar_interval: 'day', format: 'dd', ...options },
  aggs: { ...METRICS, ...aggs },
});
const kinds = (aggs: object = {}) => ({ terms: { field: 'kind' }, aggs: { ...METRICS, ...aggs } });
const bucketsOf = async (it: object): Promise<any[]> => (await aggregate({ it })).it.buckets;

test('pipelines equal a naive evaluation under each gap policy', async () => {
  const PATHS = {
    _count: (sales: Sale[]) => sales.length,
    sum: (sales: Sale[]) => total(pricesOf(sales)),
    mean: (sales: Sale[]) => meanOf(pricesOf(sales)),
  };
  const property = fc.asyncProperty(
    fc.constantFrom(...Object.entries(PATHS)),
    fc.constantFrom('skip', 'insert_zeros', 'keep_values'),
    fc.record({
      lag: fc.integer({ min: 1, max: 8 }),
      window: fc.integer({ min: 1, max: 8 }),
      shift: fc.integer({ min: -3, max: 10 }),
    }),
    async ([path, measure], policy, { lag, window, shift }) => {
      const series = BY_DAY.map((sales) => {
        const isEmpty = sales.length === 0 && path !== '_count' && policy !== 'keep_values';
        return isNumber(measure(sales)) && !isEmpty ? measure(sales) : policy === 'insert_zeros' ? 0 : NaN;
      });
      const common = { buckets_path: path, gap_policy: policy };
      const { it, stats } = await aggregate({
        it: days({
          slope: { derivative: { ...common, unit: '12h' } },
          soFar: { cumulative_sum: { buckets_path: path } },
          lagged: { serial_diff: { ...common, lag } },
          moving: {
            moving_fn: { ...common, window, shift, script: 'MovingFunctions.unweightedAvg(values)' },
          },
          doubled: { bucket_script: { ...common, script: 'params._value * 2' } },
        }),
        stats: { stats_bucket: { ...common, buckets_path: `it>${path}` } },
      });
      const kept = series.filter(isNumber);
      const expected = series.map((value, at) => {
        const [slope, lagged] = [value - series[at - 1]!, value - series[at - lag]!];
        const end = series.slice(0, at).filter(isNumber).length + shift;
        const inWindow = kept.filter((_, place) => place >= end - window && place < end);
        return {
          slope: at === 0 ? undefined : { value: orNull(slope), normalized_value: orNull(slope / 2) },
          soFar: {
            value: total(
              BY_DAY.slice(0, at + 1)
                .map(measure)
                .filter(isNumber),
            ),
          },
          lagged: isNumber(lagged) ? { value: lagged } : undefined,
          moving: isNumber(value) ? { value: orNull(meanOf(inWindow)) } : undefined,
          doubled: isNumber(value) ? { value: value * 2 } : undefined,
        };
      });
      expect(
        it.buckets.map(({ slope, soFar, lagged, moving, doubled }: any) => ({
          slope,
          soFar,
          lagged,
          moving,
          doubled,
        })),
      ).toEqual(roughly(expected));
      expect(stats).toEqual(
        roughly({
          count: kept.length,
          min: Math.min(...kept),
          max: Math.max(...kept),
          avg: meanOf(kept),
          sum: total(kept),
        }),
      );
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 60, unbiased: true, endOnFailure: true });
});

test.each([
  ['min(v)', 2],
  ['max(v)', 8],
  ['sum(v)', 20],
  ['unweightedAvg(v)', 5],
  ['linearWeightedAvg(v)', (2 + 2 * 6 + 3 * 4 + 4 * 8) / 10],
  ['stdDev(v, 5)', Math.sqrt(5)],
  ['ewma(v, 0.5)', 6],
  // The levels are 2, 4, 4.5 and 6.625, and the slopes before them 0, 1 and 0.75.
  ['holt(v, 0.5, 0.5)', 6.625],
  // The seasons are -2 and 2, or 0.5 and 1.5, and the level follows the last value.
  ['holtWinters(v, 1, 0, 0, 2, false)', 8 - 2 - 2],
  ['holtWinters(v, 1, 0, 0, 2, true)', (8 / 1.5) * 0.5],
])('MovingFunctions.%s', async (call, expected) => {
  const script = `double[] v = new double[] {2, 6, Double.NaN, 4, 8}; return MovingFunctions.${call}`;
  const [first] = await bucketsOf(days({ it: { moving_fn: { buckets_path: '_count', window: 1, script } } }));
  expect(first.it.value).toBeCloseTo(expected, 7);
});

const ofKind = (kind: string) => SALES.filter((sale) => sale.kind === kind);
const HATS = pricesOf(ofKind('hat'));

test.each([
  ['hats', ofKind('hat').length],
  ['hats._count', ofKind('hat').length],
  ['hats>_count', ofKind('hat').length],
  ['hats>sum', total(HATS)],
  ['hats>sum.value', total(HATS)],
  ['hats>all.prices.max', Math.max(...HATS)],
  ['hats>all.prices[min]', Math.min(...HATS)],
  ['hats>all.prices.std_upper', meanOf(HATS)],
  ['hats>ranks.100', Math.max(...HATS)],
  ['hats>ranks[99.99999999]', Math.max(...HATS)],
  ["kinds['hat']>sum", total(HATS)],
  ["kinds['a>b.c']._count", ofKind('a>b.c').length],
  ['kinds._bucket_count', 3],
  ['most', Math.max(...['hat', 'bag', 'a>b.c'].map((kind) => ofKind(kind).length))],
  ['_key', 0],
])('the path %s', async (path, expected) => {
  const ranks = { percentiles: { field: 'price', percents: [99.99999999, 100] } };
  const [year] = await bucketsOf(
    days(
      {
        it: { bucket_script: { buckets_path: { found: path }, script: 'params.found' } },
        hats: {
          filter: { term: { kind: 'hat' } },
          aggs: { ...METRICS, ranks, 'all.prices': { extended_stats: { field: 'price', sigma: 0 } } },
        },
        kinds: kinds(),
        most: { max_bucket: { buckets_path: 'kinds>_count' } },
      },
      { calendar_interval: 'year' },
    ),
  );
  expect(year.it.value).toBeCloseTo(expected, 5);
});

test('a term that a bucket lacks is a gap', async () => {
  const hats = { bucket_script: { buckets_path: "kinds['hat']>_count", script: 'params._value' } };
  const buckets = await bucketsOf(days({ kinds: kinds(), hats }));
  expect(buckets.map((bucket) => bucket.hats?.value)).toEqual(
    BY_DAY.map((sales) => sales.filter(({ kind }) => kind === 'hat').length || undefined),
  );
});

test('a stored script is found even if a wildcard finds no index', async () => {
  await server.rest('PUT', '/_scripts/one', { script: { lang: 'painless', source: 'params._value + 1' } });
  const next = { bucket_script: { buckets_path: '_count', script: { id: 'one' } } };
  const aggs = { it: { filters: { filters: [{ match_all: {} }] }, aggs: { next } } };
  const { body } = await server.rest('POST', '/none-*/_search', { aggs });
  expect(body.aggregations.it.buckets).toEqual([{ doc_count: 0, next: { value: 1 } }]);
});

test('a pipeline reads another, in whatever order they are written', async () => {
  const buckets = await bucketsOf(
    days({
      second: { derivative: { buckets_path: 'first', gap_policy: 'keep_values' } },
      first: { derivative: { buckets_path: 'soFar', gap_policy: 'keep_values' } },
      soFar: { cumulative_sum: { buckets_path: '_count' } },
    }),
  );
  expect(buckets.map(({ second }) => second?.value)).toEqual(
    BY_DAY.map(({ length }, at) => (at < 2 ? undefined : length - BY_DAY[at - 1]!.length)),
  );
});

test('a selector and a sort leave the buckets that a summary then sees', async () => {
  await server.rest('PUT', '/_scripts/above', {
    script: { lang: 'painless', source: 'params.sum > params.least' },
  });
  const { it, lowest } = await aggregate({
    it: days({
      keep: {
        bucket_selector: { buckets_path: { sum: 'sum' }, script: { id: 'above', params: { least: 30 } } },
      },
      page: { bucket_sort: { sort: [{ sum: 'desc' }, '_key'], from: 1, size: 3 } },
    }),
    lowest: { min_bucket: { buckets_path: 'it>sum', format: '0.00' } },
  });
  const sums = BY_DAY.map((sales) => total(pricesOf(sales))).sort((left, right) => right - left);
  expect(it.buckets.map(({ sum }: any) => sum.value)).toEqual(sums.slice(1, 4));
  expect(lowest).toEqual({
    value: sums[3],
    value_as_string: `${sums[3]}.00`,
    keys: [it.buckets[2].key_as_string],
  });
});

test('ranges keep the order of a sort, and are named by their keys', async () => {
  const range = { field: 'price', ranges: [{ from: 45 }, { to: 45 }] };
  const { it, most } = await aggregate({
    it: { range, aggs: { page: { bucket_sort: { sort: '_count' } } } },
    most: { max_bucket: { buckets_path: 'it>_count' } },
  });
  expect([it.buckets.map(({ key }: any) => key), most.keys]).toEqual([['45.0-*', '*-45.0'], ['*-45.0']]);
});

test('the spread of buckets, with typed keys and meta', async () => {
  const found = await aggregate(
    {
      it: days(),
      spread: { extended_stats_bucket: { buckets_path: 'it>_count', sigma: 1 }, meta: { unit: 'sales' } },
      ends: { percentiles_bucket: { buckets_path: 'it>_count', percents: [0, 100] } },
    },
    '?typed_keys',
  );
  const counts = BY_DAY.map(({ length }) => length);
  const variance = meanOf(counts.map((count) => (count - meanOf(counts)) ** 2));
  expect(found).toMatchObject(
    roughly({
      'extended_stats_bucket#spread': {
        meta: { unit: 'sales' },
        variance,
        std_deviation_bounds: { upper: meanOf(counts) + Math.sqrt(variance) },
      },
      'percentiles_bucket#ends': { values: { '0.0': 0, '100.0': Math.max(...counts) } },
    }),
  );
});

const reading = (path: string, more = {}) => ({
  it: days({ ...more, own: { derivative: { buckets_path: path } } }),
});
const slope = { slope: { derivative: { buckets_path: 'sum' } } };
const moving = (script: string, window = 3) => ({
  it: days({ own: { moving_fn: { buckets_path: 'sum', window, script } } }),
});

test.each<[string, object, RegExp]>([
  ['a misspelt name', reading('maen.value'), /no aggregation in .*"it.*mean/],
  [
    'a near miss',
    reading('prizes.max', { prices: { stats: { field: 'price' } } }),
    /Did you mean .{1,2}prices/,
  ],
  [
    'a misspelt value',
    reading('prices.mix', { prices: { stats: { field: 'price' } } }),
    /Did you mean .{1,2}m(in|ax)/,
  ],
  ['no value', reading('prices', { prices: { stats: { field: 'price' } } }), /several values/],
  ['a list of buckets', reading('kinds>sum', { kinds: kinds() }), /_bucket_count/],
  [
    'a misspelt key',
    reading("kinds['huts']>_count", { kinds: { filters: { filters: { hats: { match_all: {} } } } } }),
    /Did you mean .{1,2}hats/,
  ],
  [
    'a key that may have been cut',
    reading("kinds['hat']>_count", { kinds: { terms: { field: 'kind', size: 1 } } }),
    /may have left the bucket out/,
  ],
  ['an open bracket', reading("kinds['hat'>sum", { kinds: kinds() }), /not closed/],
  ['hits', reading('hits', { hits: { top_hits: {} } }), /gives no number/],
  ['a path past a metric', reading('sum>mean'), /has no buckets/],
  ['a circle', reading('other', { other: { derivative: { buckets_path: 'own' } } }), /needs its own result/],
  ['a summary of a metric', { ...METRICS, own: { avg_bucket: { buckets_path: 'sum' } } }, /list of buckets/],
  ['a derivative of terms', { it: kinds(slope) }, /cannot stand in a .{1,2}terms/],
  ['a derivative at the top', { ...METRICS, ...slope }, /cannot stand at the top/],
  ['buckets that are left out', { it: days(slope, { min_doc_count: 1 }) }, /leaves some out/],
  [
    'an unknown gap policy',
    { it: days({ own: { derivative: { buckets_path: 'sum', gap_policy: 'skipp' } } }) },
    /Did you mean/,
  ],
  ['a misspelt function', moving('MovingFunctions.ewmaa(values, 0.5)'), /Did you mean .{1,2}ewma/],
  ['a weight above 1', moving('MovingFunctions.ewma(values, 2)'), /from 0 to 1/],
  ['too few seasons', moving('MovingFunctions.holtWinters(values, 1, 1, 1, 2, false)'), /two periods/],
  ['a script with no end', moving('int n = 0; while (n >= 0) { n = 1; } return n'), /steps/],
  ['a huge window', moving('0', 10_001), /1 to 10000/],
  ['aggregations in a pipeline', { it: days({ own: { ...slope.slope, aggs: METRICS } }) }, /is a pipeline/],
])('refuses %s', async (_, aggs, says) => {
  const { status, body } = await search(aggs);
  expect([status, JSON.stringify(body.error)]).toEqual([400, expect.stringMatching(says)]);
});

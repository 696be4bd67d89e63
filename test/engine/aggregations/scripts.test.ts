import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const MAPPINGS = {
  properties: {
    team: { type: 'keyword' },
    note: { type: 'text' },
    price: { type: 'integer' },
    sizes: { type: 'integer' },
    at: { type: 'date' },
    parts: { type: 'nested', properties: { kind: { type: 'keyword' }, size: { type: 'integer' } } },
  },
};

const row = fc.record({
  team: fc.constantFrom('a', 'b', 'c'),
  note: fc.constantFrom('red', 'red red fox', 'blue fox'),
  price: fc.option(fc.nat(100)),
  sizes: fc.array(fc.nat(40), { maxLength: 3 }),
  at: fc.nat(400).map((hours) => 7 * 3_600_000 * hours),
  parts: fc.array(fc.record({ kind: fc.constantFrom('x', 'y'), size: fc.option(fc.nat(9)) }), {
    maxLength: 3,
  }),
});
const ROWS = fc.sample(row, { seed: 4, numRuns: 150, unbiased: true });
const sum = (values: number[]) => values.reduce((all, value) => all + value, 0);

let server: TestServer;
let index: IndexClient<any>;

beforeAll(async () => {
  server = await startServer();
  index = await server.newIndex(MAPPINGS, { number_of_shards: 2 });
  await index.bulk(ROWS.map((document) => ({ index: { document } })));
});

const ranges = [{ to: 20 }, { from: 10, to: 30 }, { from: 500 }];

test.each([
  ['terms', 'team', {}],
  ['terms', 'sizes', { valueType: 'LONG' }],
  ['terms', 'at', { valueType: 'DATE' }],
  ['histogram', 'sizes', { interval: 7 }],
  ['dateHistogram', 'at', { interval: 'WEEK', timeZone: 'Asia/Tokyo' }],
  ['hourOfDay', 'at', {}],
  ['dayOfWeek', 'at', {}],
  ['range', 'sizes', { ranges }],
  ['range', 'price', { ranges, missing: 600 }],
  ['dateRange', 'at', { ranges: [{ to: '1970-02-01' }, { from: '1970-01-15' }] }],
  ['missing', 'price', {}],
  ['stats', 'price', { missing: 7 }],
  ['cardinality', 'sizes', {}],
  ['valueCount', 'sizes', {}],
  ['percentiles', 'sizes', {}],
  ['percentileRanks', 'price', { values: [50] }],
  ['weightedAvg', 'sizes', { weight: { script: { source: "doc['price']" } } }],
])('%s of a script that reads %s is that of the field', async (kind, field, options: any) => {
  const { valueType, ...plain } = options;
  async function run(values: object) {
    const one = { [kind]: { ...plain, ...values } };
    const aggregations: any = { one, teams: { terms: { field: 'team' }, aggregations: { one } } };
    return index.aggregate({ aggregations });
  }
  const [expected, typed] = [await run({ field }), valueType ? { valueType } : {}];
  expect(await run({ script: { source: 'doc[params.name]', params: { name: field } }, ...typed })).toEqual(
    expected,
  );
  expect(await run({ field, script: { source: '_value' }, ...typed })).toEqual(expected);
});

test('a script runs only on the documents of its bucket', async () => {
  const script = { source: "doc['price'].value * 2" };
  const { priced } = await index.aggregate({
    aggregations: {
      priced: {
        range: { field: 'price', ranges: [{ from: 0 }] },
        aggregations: {
          total: { sum: { script } },
          highest: { percentiles: { script, percents: [100] } },
          steps: { histogram: { script, interval: 1000 } },
        },
      },
    },
  });
  const doubled = ROWS.flatMap(({ price }) => (price === null ? [] : 2 * price));
  expect(priced).toMatchObject([
    { total: sum(doubled), highest: [{ value: Math.max(...doubled) }], steps: [{ count: doubled.length }] },
  ]);
  expect((await refusal(index.aggregate({ aggregations: { total: { sum: { script } } } }))).code).toBe(
    'SCRIPT_RUNTIME_ERROR',
  );
});

test('inside nested it runs on items, and with a field of a list on those of that list', async () => {
  const total = { sum: { script: { source: "doc['parts.size'].value + 1" } } };
  const sized = { filter: { query: { exists: { field: 'parts.size' } } }, aggregations: { total } };
  const { parts, direct } = await index.aggregate({
    aggregations: {
      parts: { nested: { path: 'parts' }, aggregations: { sized } },
      direct: { sum: { field: 'parts.size', script: { source: '_value + 1' } } },
    },
  });
  const expected = sum(
    ROWS.flatMap((one) => one.parts.flatMap(({ size }) => (size === null ? [] : size + 1))),
  );
  expect([parts.sized.total, direct]).toEqual([expected, expected]);
});

test('buckets can be ordered by their best score', async () => {
  const query = { match: { field: 'note', text: 'red' } };
  const script = { source: '_score' };
  const { teams } = await index.aggregate({
    query,
    aggregations: {
      teams: {
        terms: { field: 'team', order: [{ by: 'MAX', script }] },
        aggregations: { best: { max: { script } }, top: { topHits: { first: 1 } } },
      },
    },
  });
  expect(teams).toHaveLength(3);
  for (const { best, top } of teams) expect(best).toBeCloseTo(top.maxScore!, 5);
});

test('over REST, keys are text unless value_type says otherwise', async () => {
  const script = "doc['sizes'].size() > 5";
  const { body } = await server.rest('POST', `/${index.name}/_search`, {
    size: 0,
    aggs: {
      text: { terms: { script } },
      flag: { terms: { script, value_type: 'boolean' } },
      host: { terms: { script: "'10.0.0.1'", value_type: 'ip' } },
      big: { terms: { script: '7L', value_type: 'long' } },
    },
  });
  expect(body.aggregations).toMatchObject({
    text: { buckets: [{ key: 'false', doc_count: ROWS.length }] },
    flag: { buckets: [{ key: 0, key_as_string: 'false' }] },
    host: { buckets: [{ key: '10.0.0.1' }] },
    big: { buckets: [{ key: 7 }] },
  });
});

test.each([
  [{ sum: { script: { source: "'one'" } } }, /cannot use a String/],
  [{ sum: { script: { source: '1.0 / 0' } } }, /cannot use Infinity/],
  [{ sum: { script: { source: '_value' } } }, /_value/],
  [{ sum: { script: { source: "doc['prise'].value" } } }, /prise/],
  [{ sum: { script: { source: "doc['parts.size']" } } }, /outside the items/],
  [{ sum: { script: { source: '1' }, valueType: 'STRING' } }, /cannot use/],
  [{ sum: { field: 'price', valueType: 'LONG' } }, /valueType/],
  [{ dateHistogram: { script: { source: '1e300' }, interval: 'DAY' } }, /cannot use/],
])('%j is refused', async (bad, message) => {
  expect((await refusal(index.aggregate({ aggregations: { bad } as any }))).message).toMatch(message);
});

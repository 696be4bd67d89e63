import fc from 'fast-check';
import { DateTime } from 'luxon';
import { beforeAll, describe, expect, test } from 'vitest';
import { typedEndpoint } from '../../graphql/typed/endpoint.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';
import { roughly } from './random.ts';

const HOUR = 3_600_000;
const DAY = 24 * HOUR;
const ZONES = ['UTC', 'America/New_York', 'Europe/Berlin', 'Australia/Lord_Howe', 'Asia/Kathmandu'];
const PROPERTIES = { at: { type: 'date' }, amount: { type: 'long' }, shop: { type: 'keyword' } };

interface Sale {
  at: number;
  amount?: number;
  shop: string;
}

// From February to April of three years, which takes in a leap day and each zone's clock change.
const instant = fc
  .tuple(fc.constantFrom(2023, 2024, 2025), fc.nat(80 * 24 * 4))
  .map(([year, quarters]) => Date.UTC(year, 0, 25) + (quarters * HOUR) / 4);
const SALES: Sale[] = fc.sample(
  fc.record({
    at: instant,
    amount: fc.option(fc.integer({ min: -20, max: 100 }), { nil: undefined }),
    shop: fc.constantFrom('north', 'south'),
  }),
  { seed: 1, numRuns: 700, unbiased: true },
);

let server: TestServer;

async function indexOf(documents: object[], properties: object = PROPERTIES) {
  const index = await server.newIndex({ properties }, { number_of_shards: 2 });
  const { hasErrors } = await index.bulk(documents.map((document) => ({ index: { document } })));
  expect(hasErrors).toBe(false);
  return index;
}

let sales: Awaited<ReturnType<typeof indexOf>>;
let inNanos: typeof sales;

beforeAll(async () => {
  server = await startServer();
  sales = await indexOf(SALES);
  inNanos = await indexOf(SALES, { ...PROPERTIES, at: { type: 'date_nanos' } });
});

const total = (numbers: number[]) => numbers.reduce((sum, number) => sum + number, 0);
const amountsOf = (found: Sale[]) => found.flatMap(({ amount }) => amount ?? []);
const meanOf = (numbers: number[]) => (numbers.length === 0 ? null : total(numbers) / numbers.length);
const between = (from: number, to: number) => SALES.filter(({ at }) => at >= from && at < to);

const MEASURES = {
  count: [{}, (found: Sale[]) => found.length],
  sum: [{ of: 'SUM', field: 'amount' }, (found: Sale[]) => total(amountsOf(found))],
  avg: [{ of: 'AVG', field: 'amount' }, (found: Sale[]) => meanOf(amountsOf(found))],
  highest: [
    { of: 'PERCENTILE', percent: 100, field: 'amount' },
    (found: Sale[]) => (amountsOf(found).length === 0 ? null : Math.max(...amountsOf(found))),
  ],
  north: [
    { filter: { term: { field: 'shop', value: 'north' } } },
    (found: Sale[]) => found.filter(({ shop }) => shop === 'north').length,
  ],
} as const;

test('trends equal a naive evaluation, whatever `minCount` and `order` show', async () => {
  const property = fc.asyncProperty(
    fc.constantFrom(...ZONES),
    fc.constantFrom(...Object.values(MEASURES)),
    fc.record({
      minCount: fc.nat(4),
      lag: fc.integer({ min: 1, max: 9 }),
      window: fc.integer({ min: 1, max: 9 }),
    }),
    async (timeZone, [measure, measured], { minCount, lag, window }) => {
      const days: { start: Date; found: Sale[] }[] = [];
      const times = SALES.map(({ at }) => at);
      let day = DateTime.fromMillis(Math.min(...times), { zone: timeZone }).startOf('day');
      for (const last = Math.max(...times); +day <= last; day = day.plus({ days: 1 }))
        days.push({ start: day.toJSDate(), found: between(+day, +day.plus({ days: 1 })) });
      const series = days.map(({ found }) => measured(found));
      const expected = days.map(({ start, found }, at) => {
        const [own, other = null] = [series[at], series[at - lag]];
        const recent = series.slice(at + 1 - window, at + 1).flatMap((value) => value ?? []);
        return {
          start,
          count: found.length,
          soFar: total(days.slice(0, at + 1).flatMap((one) => amountsOf(one.found))),
          change: own === null || other === null ? null : own - other,
          growth: own === null || !other ? null : (own - other) / Math.abs(other),
          smooth: at + 1 < window ? null : meanOf(recent),
        };
      });

      const { chart } = await sales.aggregate({
        aggregations: {
          chart: {
            dateHistogram: {
              field: 'at',
              interval: 'DAY',
              timeZone,
              minCount,
              order: { by: 'KEY', direction: 'DESC' },
            },
            aggregations: {
              soFar: { runningTotal: { of: 'SUM', field: 'amount' } },
              change: { change: { ...measure, lag } },
              growth: { change: { ...measure, lag, relative: true } },
              smooth: { movingAverage: { ...measure, window } },
            },
          },
        },
      });
      expect(chart.map(({ end: _end, label: _label, ...rest }) => rest)).toEqual(
        roughly(expected.filter(({ count }) => count >= minCount).reverse()),
      );
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 8, unbiased: true, endOnFailure: true });
});

test('a sparse histogram of numbers has trends without its empty buckets being made', async () => {
  const index = await indexOf([0, 1, 1, 1, 9e9].map((amount) => ({ amount })));
  const { chart } = await index.aggregate({
    aggregations: {
      chart: {
        histogram: { field: 'amount', interval: 1, minCount: 1 },
        aggregations: { change: { change: {} }, smooth: { movingAverage: { window: 2 } } },
      },
    },
  });
  expect(chart.map(({ change, smooth }) => [change, smooth])).toEqual([
    [null, null],
    [2, 2],
    [1, 0.5],
  ]);
});

test('a wide moving average keeps no rounding error of a huge number that has left it', async () => {
  const index = await indexOf(
    [1e30, 1, 2, 3, 4].map((size, step) => ({ step, size })),
    { step: { type: 'long' }, size: { type: 'double' } },
  );
  const of = { of: 'SUM', field: 'size' } as const;
  const { steps } = await index.aggregate({
    aggregations: {
      steps: {
        histogram: { field: 'step', interval: 1, extendedBounds: { max: 10_003 } },
        aggregations: {
          narrow: { movingAverage: { window: 2, ...of } },
          wide: { movingAverage: { window: 10_000, ...of } },
        },
      },
    },
  });
  expect(steps.slice(0, 7).map(({ narrow }) => narrow)).toEqual([null, 5e29, 1.5, 2.5, 3.5, 2, 0]);
  expect(steps.slice(-6).map(({ wide }) => wide)).toEqual([
    null,
    1e30 / 10_000,
    0.001,
    0.0009,
    0.0007,
    0.0004,
  ]);
});

describe('an earlier period', () => {
  const SHIFTS = [
    ['day', 'DAY', { days: 1 }],
    ['day', 'WEEK', { weeks: 1 }],
    ['day', 'MONTH', { months: 1 }],
    ['day', 'YEAR', { years: 1 }],
    ['week', 'WEEK', { weeks: 1 }],
    ['week', 'YEAR', { weeks: 52 }],
    ['month', 'MONTH', { months: 1 }],
    ['month', 'YEAR', { years: 1 }],
    ['quarter', 'YEAR', { years: 1 }],
    ['year', 'YEAR', { years: 1 }],
  ] as const;

  test('equals a naive evaluation across zones, clock changes and leap days', async () => {
    const property = fc.asyncProperty(
      fc.constantFrom(...ZONES),
      fc.constantFrom(...SHIFTS),
      instant,
      fc.integer({ min: 1, max: 45 * 24 }),
      fc.boolean(),
      async (timeZone, [unit, by, shift], from, hours, hasNanos) => {
        const to = from + hours * HOUR;
        const local = (millis: number) => DateTime.fromMillis(millis, { zone: timeZone });
        const { shops } = await (hasNanos ? inNanos : sales).aggregate({
          query: { range: { field: 'at', gte: from, lt: to } },
          aggregations: {
            shops: {
              filters: {
                filters: ['north', 'south'].map((key) => ({
                  key,
                  query: { term: { field: 'shop', value: key } },
                })),
              },
              aggregations: {
                chart: {
                  dateHistogram: {
                    field: 'at',
                    interval: unit.toUpperCase() as 'DAY',
                    timeZone,
                    extendedBounds: { min: from, max: to - 1 },
                  },
                  aggregations: {
                    before: { earlier: { by }, aggregations: { sum: { sum: { field: 'amount' } } } },
                  },
                },
              },
            },
          },
        });
        function moved(edge: number) {
          const back = local(edge).minus(shift);
          const isPastMonth = !['day', 'week'].includes(unit) && back.day < local(edge).day;
          return isPastMonth ? +back.startOf('month').plus({ months: 1 }) : +back;
        }
        for (const { key, chart } of shops) {
          expect(chart.length).toBeGreaterThan(0);
          for (const { start, end, before } of chart) {
            const first = local(+start).minus(shift).startOf(unit);
            const past = first.plus({ [unit]: 1 });
            const found = between(from > +start ? moved(from) : +first, to < +end ? moved(to) : +past).filter(
              ({ shop }) => shop === key,
            );
            expect(before).toMatchObject({
              start: first.toJSDate(),
              end: past.toJSDate(),
              count: found.length,
              sum: total(amountsOf(found)),
            });
          }
        }
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 100, unbiased: true, endOnFailure: true });
  });

  const hourly = (from: string, days: number) =>
    Array.from({ length: days * 24 }, (_, hour) => ({ at: Date.parse(from) + hour * HOUR }));
  const chartOf = async (index: typeof sales, query: any, options: object, earlier: any, inside = {}) => {
    const { chart } = await index.aggregate({
      query,
      aggregations: {
        chart: {
          dateHistogram: { field: 'at', interval: 'DAY', ...options },
          aggregations: { before: { earlier, aggregations: inside } },
        },
      },
    });
    return chart.map(({ before }): any => before);
  };

  test('of a leap day is 28 February, and a leap day counts towards the running total after it', async () => {
    const index = await indexOf(['2023', '2024', '2025'].flatMap((year) => hourly(`${year}-02-26`, 6)));
    const days = async (range: object) => {
      const query = { range: { field: 'at', ...range } };
      const found = await chartOf(
        index,
        query,
        { format: 'MM-dd' },
        { by: 'YEAR' },
        { soFar: { runningTotal: {} } },
      );
      return found.map(({ label, count, soFar }) => `${label} ${count} ${soFar}`);
    };
    expect(await days({ gte: '2024-02-28', lte: '2024-03-01' })).toEqual([
      '02-28 24 24',
      '02-28 24 24',
      '03-01 24 48',
    ]);
    expect(await days({ gte: '2025-02-28', lte: '2025-03-01' })).toEqual(['02-28 24 24', '03-01 24 72']);
    expect(await days({ gte: '2024-02-28', lt: '2024-02-29T06:00' })).toEqual(['02-28 24 24', '02-28 6 24']);
  });

  test('of an hour is the same hour on the clock', async () => {
    const index = await indexOf(hourly('2024-03-01', 20));
    const options = { interval: 'HOUR', timeZone: 'America/New_York', format: 'dd HH' };
    const hours = async (gte: string, lt: string) => {
      const query = { range: { field: 'at', gte, lt, timeZone: options.timeZone } };
      return (await chartOf(index, query, options, { by: 'WEEK' })).map(
        ({ label, count }) => `${label} ${count}`,
      );
    };
    expect(await hours('2024-03-12T09:00', '2024-03-12T11:00')).toEqual(['05 09 1', '05 10 1']);
    // The clocks skipped 02:00 on the 10th.
    expect(await hours('2024-03-17T01:00', '2024-03-17T04:00')).toEqual(['10 01 1', '10 03 1', '10 03 1']);
  });

  const MARCH = { range: { field: 'at', gte: '2025-03-01', lt: '2025-04-01' } };
  const lastMarch = between(Date.UTC(2024, 2), Date.UTC(2024, 3));
  const MONTHLY = {
    dateHistogram: { field: 'at', interval: 'MONTH' },
    aggregations: { before: { earlier: { by: 'YEAR' } } },
  } as const;

  test.each([
    ['an accuracy term', { term: { field: 'at._month', value: '2025-03-10' } }],
    ['a term', { term: { field: 'at', value: '2025-03' } }],
    ['a query string', { queryString: { text: 'at:[2025-03-01 TO 2025-03-31]' } }],
    [
      'negations',
      {
        bool: {
          mustNot: [{ lt: '2025-03-01' }, { gte: '2025-04-01' }].map((end) => ({
            range: { field: 'at', ...end },
          })),
        },
      },
    ],
  ])('moves dates that are limited by %s', async (_, query) => {
    const { chart } = await sales.aggregate({ query, aggregations: { chart: MONTHLY } });
    expect(chart.map(({ before }) => before.count)).toEqual([lastMarch.length]);
  });

  test('moves the dates of the filters and ranges around it, and keeps weekdays', async () => {
    const aggregations = { chart: MONTHLY };
    const { filtered, ranges, weekdays } = await sales.aggregate({
      query: { range: { field: 'at', gte: '2025-03-01' } },
      aggregations: {
        filtered: { filter: { query: MARCH }, aggregations },
        ranges: { dateRange: { field: 'at', ranges: [{ to: '2025-03-11' }] }, aggregations },
        weekdays: { dayOfWeek: { field: 'at' }, aggregations },
      },
    });
    expect([filtered, ranges[0]!, weekdays[0]!].map(({ chart }) => chart[0]!.before.count)).toEqual([
      lastMarch.length,
      between(Date.UTC(2024, 2), Date.UTC(2024, 2, 11)).length,
      lastMarch.filter(({ at }) => new Date(at).getUTCDay() === 1).length,
    ]);
  });

  test('has buckets and hits of its own', async () => {
    const [before] = await chartOf(
      sales,
      MARCH,
      { interval: 'MONTH' },
      { by: 'MONTH', times: 12 },
      {
        shops: { terms: { field: 'shop', order: { by: 'KEY' } } },
        latest: { topHits: { first: 1, sort: { field: 'at', direction: 'DESC' } } },
      },
    );
    expect(before.shops).toEqual(
      ['north', 'south'].map((key) => ({ key, count: lastMarch.filter(({ shop }) => shop === key).length })),
    );
    expect(before.latest.hits[0].source.at).toBe(Math.max(...lastMarch.map(({ at }) => at)));
  });

  test('has exact percentiles and distinct counts, beyond the hard bounds and through an alias of the field', async () => {
    const index = await indexOf(SALES, { ...PROPERTIES, when: { type: 'alias', path: 'at' } });
    const options = { field: 'when', interval: 'MONTH', hardBounds: { min: '2025-03-01' } };
    const [before] = await chartOf(
      index,
      MARCH,
      options,
      { by: 'YEAR' },
      {
        distinct: { cardinality: { field: 'amount' } },
        ends: { percentiles: { field: 'amount', percents: [100] } },
      },
    );
    expect(before).toMatchObject({
      distinct: new Set(amountsOf(lastMarch)).size,
      ends: [{ value: Math.max(...amountsOf(lastMarch)) }],
    });
  });

  test('follows the dates of nested items', async () => {
    const properties = { lines: { type: 'nested', properties: { at: { type: 'date' } } } };
    const index = await indexOf(
      [['2025-03-02'], ['2024-03-05', '2024-03-06', '2024-05-01']].map((dates) => ({
        lines: dates.map((at) => ({ at })),
      })),
      properties,
    );
    const chart = { ...MONTHLY, dateHistogram: { field: 'lines.at', interval: 'MONTH' } } as const;
    const { lines } = await index.aggregate({
      query: { range: { ...MARCH.range, field: 'lines.at' } },
      aggregations: { lines: { nested: { path: 'lines' }, aggregations: { chart } } },
    });
    expect(lines.chart.map(({ count, before }) => [count, before.count])).toEqual([[1, 2]]);
  });

  test("shows nothing that a key's filter or an alias's hides", async () => {
    const guarded = await startServer();
    const root = await guarded.client.createApiKey({ name: 'root', admin: ['*'] });
    const admin = guarded.client.with({ apiKey: root.secret });
    await admin.index('sales').createIndex({ mappings: { properties: PROPERTIES } });
    await admin.index('sales').bulk(SALES.map((document) => ({ index: { document } })));
    const filter = {
      bool: {
        filter: [{ term: { field: 'shop', value: 'north' } }, { range: { field: 'at', gte: '2024-03-15' } }],
      },
    };
    await admin.updateAliases([{ add: { index: ['sales'], alias: { name: 'recent', filter } } }]);
    const { secret } = await admin.createApiKey({ name: 'north', read: ['sales'], filter });
    const visible = lastMarch.filter(({ at, shop }) => shop === 'north' && at >= Date.UTC(2024, 2, 15));
    for (const index of [admin.with({ apiKey: secret }).index('sales'), admin.index('recent')]) {
      const { chart, all } = await index.aggregate({
        query: MARCH,
        aggregations: { chart: MONTHLY, all: { global: {}, aggregations: { chart: MONTHLY } } },
      });
      expect(chart.map(({ before }) => before.count)).toEqual([visible.length]);
      expect(all.chart.find(({ start }) => +start === Date.UTC(2025, 2))?.before.count).toBe(visible.length);
      expect(all.chart[0]?.before.count).toBe(0);
    }
  });

  test('is in a typed schema, with the trends', async () => {
    const index = server.client.index('typed');
    await index.createIndex({ mappings: { properties: PROPERTIES } });
    await index.bulk(SALES.map((document) => ({ index: { document } })));
    const { typed } = await typedEndpoint(server.url, 'typed').run(`{
      typed(where: { at: { gte: "2025-03-01", lt: "2025-04-01" } }) {
        dateHistogram(field: at, interval: MONTH) {
          earlier(by: YEAR) { count runningTotal(of: SUM, field: amount, filter: { shop: { eq: "north" } }) }
        }
      }
    }`);
    const runningTotal = total(amountsOf(lastMarch.filter(({ shop }) => shop === 'north')));
    expect(typed.dateHistogram).toEqual([{ earlier: { count: lastMarch.length, runningTotal } }]);
  });

  const inMonths = (inner: object) => ({ ...MONTHLY, aggregations: { inner } });
  const manyDays = Array.from({ length: 200 }, (_, day) => Date.UTC(2024, 1) + day * DAY);

  test.each<[string, object, RegExp, object?]>([
    ['a shift shorter than a bucket', inMonths({ earlier: { by: 'WEEK' } }), /back 1w, and a bucket is 1M/],
    ['a shift of nothing', inMonths({ earlier: { by: 'YEAR', times: 0 } }), /"times"/],
    ['a shift past the first date', inMonths({ earlier: { by: 'MILLENNIUM', times: 2e9 } }), /from 1970/],
    ['a histogram around it on the same field', inMonths(MONTHLY), /lie outside the buckets/],
    ['a total of means', inMonths({ runningTotal: { of: 'AVG', field: 'amount' } }), /add up/],
    ['a sum of no field', inMonths({ change: { of: 'SUM' } }), /"of".*Name the "field"/],
    ['a misspelt field', inMonths({ change: { of: 'SUM', field: 'amont' } }), /Did you mean "amount"/],
    ['an empty window', inMonths({ movingAverage: { window: 0 } }), /"window"/],
    ['a ranking by date', MONTHLY, /a "rrf" that names it/, { rrf: { queries: [MARCH] } }],
    ['a huge window', inMonths({ movingAverage: { window: 10_001 } }), /at most 10000/],
    [
      'a script on the date',
      MONTHLY,
      /a script/,
      { script: { script: { source: "doc['at'].value.year == 2025" } } },
    ],
    [
      'too many limits',
      { ...MONTHLY, dateHistogram: { field: 'at', interval: 'DAY' } },
      /more than 100 stretches/,
      { bool: { mustNot: [{ terms: { field: 'at', values: manyDays } }] } },
    ],
  ])('is refused, as a trend is, for %s', async (_, chart, says, query) => {
    const { message, hint } = await refusal(sales.aggregate({ query, aggregations: { chart } } as never));
    expect(`${message} ${hint}`).toMatch(says);
  });
});

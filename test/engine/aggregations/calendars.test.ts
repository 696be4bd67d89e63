import fc from 'fast-check';
import { DateTime } from 'luxon';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { MONTHS, WEEKDAYS } from '../../../server/dates/calendar-units.ts';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { SegmentReader } from '../../../server/segment/reader.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const ZONES = [
  'UTC',
  'America/New_York',
  'Europe/Berlin',
  'America/Havana',
  'America/Sao_Paulo',
  'Australia/Lord_Howe',
  'Asia/Kathmandu',
];
/** Days of 2017 on which one of those zones changed its clocks. */
const CHANGES = ['02-19', '03-12', '03-26', '04-02', '10-01', '10-15', '10-29', '11-05'].map((day) =>
  Date.parse(`2017-${day}`),
);
const SEEDED = { seed: 19, numRuns: 60 };

const nearChange = fc
  .tuple(
    fc.constantFrom(...CHANGES),
    fc.oneof(fc.integer({ min: -48, max: 48 }), fc.integer({ min: -800, max: 800 })),
  )
  .map(([day, quarters]) => day + quarters * 15 * MINUTE);
const INSTANTS = fc.sample(nearChange, { seed: 19, numRuns: 500 });

let server: TestServer;
let events: Awaited<ReturnType<TestServer['newIndex']>>;
beforeAll(async () => {
  server = await startServer();
  events = await server.newIndex(
    { properties: { at: { type: 'date' }, n: { type: 'long' } } },
    { number_of_shards: 2 },
  );
  await events.bulk(INSTANTS.map((at, n) => ({ index: { document: { at, n } } })));
});

const calendars = fc.record({
  timeZone: fc.constantFrom(...ZONES),
  unit: fc.constantFrom('day', 'week', 'month', 'quarter', 'year'),
  weekday: fc.integer({ min: 1, max: 7 }),
  month: fc.integer({ min: 1, max: 12 }),
  minutes: fc.constantFrom(0, 0, 90, 150, 360, -120, -1440),
});
type Calendar = typeof calendars extends fc.Arbitrary<infer Value> ? Value : never;

const optionsOf = ({ timeZone, weekday, month }: Calendar): any => ({
  timeZone,
  weekStart: WEEKDAYS[weekday - 1]!.toUpperCase(),
  fiscalYearStart: MONTHS[month - 1]!.toUpperCase(),
});

/** Every instant from 2016 to 2018 at which a period starts, found by looking at each day in turn. */
function edgesOf(
  { timeZone, unit, weekday, month, minutes }: Calendar,
  from = Date.UTC(2016, 0),
  to = Date.UTC(2019, 0),
): number[] {
  const edges: number[] = [];
  for (let midnight = from; midnight < to; midnight += DAY) {
    const date = DateTime.fromMillis(midnight, { zone: 'utc' });
    const months = { month: 1, quarter: 3, year: 12 }[unit as string];
    const isFirst = months
      ? date.day === 1 && (date.month - month) % months === 0
      : unit === 'day' || date.weekday === weekday;
    if (isFirst) edges.push(firstInstantAt(midnight + minutes * MINUTE, timeZone));
  }
  return edges;
}

const known = new Map<string, number>();
function firstInstantAt(local: number, zone: string): number {
  const key = `${local} ${zone}`;
  if (!known.has(key)) {
    const offsetAt = (millis: number) => DateTime.fromMillis(millis, { zone }).offset * MINUTE;
    let instant = local - Math.max(offsetAt(local - DAY), offsetAt(local + DAY));
    while (instant + offsetAt(instant) < local) instant += 15 * MINUTE;
    known.set(key, instant);
  }
  return known.get(key)!;
}

function bucketsOf(edges: number[]) {
  const all = edges.slice(1).map((end, at) => {
    const start = edges[at]!;
    return { start, end, count: INSTANTS.filter((millis) => millis >= start && millis < end).length };
  });
  return all.slice(
    all.findIndex(({ count }) => count > 0),
    all.findLastIndex(({ count }) => count > 0) + 1,
  );
}

const plain = (buckets: any[]) =>
  buckets.map(({ start, end, count }) => ({ start: +start, end: +end, count }));

test('histograms agree with a naive calendar, by accuracy terms and by a scan', async () => {
  await fc.assert(
    fc.asyncProperty(calendars, fc.option(fc.tuple(nearChange, nearChange)), async (calendar, ends) => {
      const [min = -Infinity, max = Infinity] = ends?.toSorted((left, right) => left - right) ?? [];
      const dateHistogram = {
        field: 'at',
        interval: calendar.unit.toUpperCase(),
        offset: `${calendar.minutes}m`,
        hardBounds: ends && { min, max },
        ...optionsOf(calendar),
      };
      const { counted, scanned } = await events.aggregate({
        aggregations: {
          counted: { dateHistogram },
          scanned: { dateHistogram, aggregations: { n: { sum: { field: 'n' } } } },
        },
      });
      const edges =
        calendar.unit === 'day'
          ? edgesOf(calendar, Date.UTC(2017, 1), Date.UTC(2017, 11))
          : edgesOf(calendar);
      const first = edges.findLast((edge) => edge <= min) ?? min;
      const last = edges.find((edge) => edge > max) ?? max;
      const expected = bucketsOf(edges.filter((edge) => edge >= first && edge <= last));
      expect(plain(counted)).toEqual(expected);
      expect(plain(scanned)).toEqual(expected);
    }),
    SEEDED,
  );
});

test.each([
  { interval: 'WEEK', weekStart: 'SUNDAY' },
  { interval: 'QUARTER', fiscalYearStart: 'FEBRUARY' },
  { interval: 'DAY', offset: '+6h', hardBounds: { min: '2017-03-01' } },
] as const)('accuracy terms answer %j without reading a value', async (options) => {
  const reads = vi.spyOn(SegmentReader.prototype, 'column');
  onTestFinished(() => reads.mockRestore());
  const buckets = await events.dateHistogram({ field: 'at', timeZone: 'America/New_York', ...options });
  expect(buckets.length).toBeGreaterThan(3);
  expect(reads).not.toHaveBeenCalled();
});

test('date math rounds as a naive calendar does, by an option and by a suffix', async () => {
  const rounded = calendars.filter(({ unit }) => ['week', 'quarter', 'year'].includes(unit));
  await fc.assert(
    fc.asyncProperty(rounded, nearChange, async (calendar, millis) => {
      const edges = edgesOf({ ...calendar, minutes: 0 });
      const [start, end] = [edges.findLast((edge) => edge <= millis)!, edges.find((edge) => edge > millis)!];
      const count = INSTANTS.filter((at) => at >= start && at < end).length;
      const options = optionsOf(calendar);
      const value = `${millis}||/${calendar.unit[0]}`;
      const suffixed = `${value}@${calendar.unit === 'week' ? options.weekStart : options.fiscalYearStart}`;
      const queries = [
        { range: { field: 'at', gte: value, lte: value, ...options } },
        { term: { field: 'at', value, ...options } },
        { terms: { field: 'at', values: [value], ...options } },
        { queryString: { text: `at:["${value}" TO "${value}"]`, ...options } },
        { queryString: { text: `at:"${value}"`, ...options } },
        { term: { field: 'at', value: suffixed, timeZone: options.timeZone } },
      ];
      const { each, range } = await events.aggregate({
        aggregations: {
          each: { filters: { filters: queries.map((query, key) => ({ key: String(key), query })) } },
          range: { dateRange: { field: 'at', ranges: [{ from: value, to: end }], ...options } },
        },
      });
      expect(each.map((bucket) => bucket.count)).toEqual(queries.map(() => count));
      expect(plain(range)).toEqual([{ start, end, count }]);
      const resolved = await server.client.resolveDate(value, { bound: 'LTE', ...options });
      expect(+new Date(resolved.instant)).toBe(end - 1);
    }),
    { ...SEEDED, numRuns: 40 },
  );
});

const LADDER = '1s 5s 10s 30s 1m 5m 10m 30m 1h 3h 6h 12h 1d 1w 1M 1q 1y 2y'.split(' ');
const UNITS: Record<string, string> = {
  '1s': 'SECOND',
  '1m': 'MINUTE',
  '1h': 'HOUR',
  '1d': 'DAY',
  '1w': 'WEEK',
  '1M': 'MONTH',
  '1q': 'QUARTER',
  '1y': 'YEAR',
};

test('a picked interval is the shortest that fits, and gives the buckets that it would if given', async () => {
  const spans = fc.constantFrom(HOUR, 9 * HOUR, 3 * DAY, 20 * DAY, 300 * DAY);
  await fc.assert(
    fc.asyncProperty(
      calendars,
      fc.constantFrom(...INSTANTS),
      spans,
      fc.integer({ min: 2, max: 40 }),
      async (calendar, gte, span, buckets) => {
        const query = { range: { field: 'at', gte, lte: gte + span } };
        const options = { field: 'at', ...optionsOf(calendar) };
        const given = async (name: string) =>
          plain(
            await events.dateHistogram({
              query,
              ...options,
              ...(UNITS[name] ? { interval: UNITS[name] } : { fixedInterval: name }),
            }),
          );
        const { picked } = await events.aggregate({
          query,
          aggregations: { picked: { autoDateHistogram: { buckets, ...options } } },
        });
        const { interval } = picked[0]!;
        expect(picked.length).toBeLessThanOrEqual(buckets);
        expect(plain(picked)).toEqual(await given(interval));
        const shorter = LADDER[LADDER.indexOf(interval) - 1];
        if (shorter) expect((await given(shorter)).length).toBeGreaterThan(buckets);
      },
    ),
    SEEDED,
  );
});

test('a picked interval covers extended bounds, keeps to a minimum, and is shared by all parents', async () => {
  const extendedBounds = { min: '2000-01-01', max: '2019-06-01' };
  const { wide, coarse, halves } = await events.aggregate({
    aggregations: {
      wide: { autoDateHistogram: { field: 'at', extendedBounds } },
      coarse: { autoDateHistogram: { field: 'at', buckets: 500, minimumInterval: 'QUARTER' } },
      halves: {
        dateRange: { field: 'at', ranges: [{ to: '2017-03-01' }, { from: '2017-03-01' }] },
        aggregations: { periods: { autoDateHistogram: { field: 'at', buckets: 12 } } },
      },
    },
  });
  expect([wide.length, wide[0]!.interval, coarse.length, coarse[0]!.interval]).toEqual([10, '2y', 4, '1q']);
  expect(halves.map(({ periods }) => periods[0]!.interval)).toEqual(['1M', '1M']);
});

test('a picked interval serves nested items, missing values and no matches', async () => {
  const index = await server.newIndex({
    properties: {
      visits: { type: 'nested', properties: { at: { type: 'date_nanos' }, by: { type: 'keyword' } } },
    },
  });
  await index.index({ visits: [{ at: '2024-05-01' }, { at: '2024-05-03' }, { by: 'x' }] });
  const aggregations = { periods: { autoDateHistogram: { field: 'visits.at', missing: '2024-05-05' } } };
  const { items } = await index.aggregate({
    aggregations: { items: { nested: { path: 'visits' }, aggregations } },
  });
  expect(items.periods.map(({ count }) => count)).toEqual([1, 0, 0, 0, 1, 0, 0, 0, 1]);
  expect(await index.aggregate({ query: { matchNone: {} }, aggregations })).toEqual({ periods: [] });
});

async function overRest(aggregation: object, query?: object) {
  const { body } = await server.rest('POST', `/${events.name}/_search`, {
    size: 0,
    query,
    aggs: { it: aggregation },
  });
  return body.aggregations.it;
}
const keysOf = ({ buckets }: any) => buckets.map(({ key_as_string, key }: any) => key_as_string ?? key);

test('hard bounds on numbers keep the buckets that hold them, and in REST those that start between them', async () => {
  const histogram = { field: 'n', interval: 100, hardBounds: { min: 150, max: 300 } };
  const { it } = await events.aggregate({ aggregations: { it: { histogram } } });
  expect(it.map(({ start, count }) => [start, count])).toEqual([
    [100, 100],
    [200, 100],
    [300, 100],
  ]);
  const { hardBounds: hard_bounds, ...others } = histogram;
  expect(keysOf(await overRest({ histogram: { ...others, hard_bounds } }))).toEqual([200, 300]);
});

test("REST takes the calendar's options, and keeps Elasticsearch's bounds and picked intervals", async () => {
  const dates = { field: 'at', time_zone: 'America/New_York', format: 'yyyy-MM-dd HH' };
  const hard_bounds = { min: '2017-03-06 00', max: '2017-03-27 00' };
  const weeks = { ...dates, calendar_interval: 'week', week_start: 'sunday', hard_bounds };
  expect(keysOf(await overRest({ date_histogram: weeks }))).toEqual([
    '2017-03-05 00',
    '2017-03-12 00',
    '2017-03-19 00',
  ]);
  const years = { ...dates, calendar_interval: 'year', fiscal_year_start: 'APRIL' };
  expect(keysOf(await overRest({ date_histogram: years }))).toEqual(['2016-04-01 00', '2017-04-01 00']);
  const ranges = [{ from: '2017-03-15 00||/w' }];
  const { buckets } = await overRest({ date_range: { ...dates, week_start: 'saturday', ranges } });
  expect(buckets[0].from_as_string).toBe('2017-03-11 00');

  const query = { range: { at: { gte: '2017-03-15||/q', fiscal_year_start: 'march' } } };
  const picked = await overRest({ auto_date_histogram: { ...dates, buckets: 4 } }, query);
  expect([picked.interval, ...keysOf(picked)]).toEqual([
    '3M',
    '2017-03-01 00',
    '2017-06-01 00',
    '2017-09-01 00',
  ]);
  expect(await overRest({ auto_date_histogram: dates }, { match_none: {} })).toEqual({
    buckets: [],
    interval: '1s',
  });
});

test("in REST, each parent picks as a search of that parent's documents alone would", async () => {
  const inner = { by: { terms: { field: 'n', size: 2 } }, mean: { avg: { field: 'n' } } };
  const picked = {
    auto_date_histogram: { field: 'at', buckets: 9, time_zone: 'Europe/Berlin' },
    aggs: inner,
  };
  const edges = ['2001', '2017-02-19', '2017-02-20', '2017-03-11', '2017-03-27', '2017-10-02', '2018'];
  const ranges = edges.map((from, at) => ({ from: edges[at - 2] ?? '2000', to: from }));
  const parents = await overRest({ date_range: { field: 'at', ranges }, aggs: { picked } });
  for (const { from, to, picked: found } of parents.buckets)
    expect(found).toEqual(await overRest(picked, { range: { at: { gte: from, lt: to } } }));
  expect(new Set(parents.buckets.map(({ picked }: any) => picked.interval)).size).toBeGreaterThan(2);
});

test('in REST, each parent picks by its own items of a nested list', async () => {
  const index = await server.newIndex({
    properties: { visits: { type: 'nested', properties: { at: { type: 'date' }, by: { type: 'keyword' } } } },
  });
  const visits = [
    { by: 'a', at: '2024-05-01' },
    { by: 'a', at: '2024-05-03' },
    { by: 'b', at: '2021-02-01' },
    { by: 'b', at: '2023-02-01' },
    { by: 'c' },
  ];
  await index.index({ visits });
  const picked = { auto_date_histogram: { field: 'visits.at', buckets: 3, format: 'yyyy-MM-dd' } };
  const by = { terms: { field: 'visits.by' }, aggs: { picked } };
  const aggs = { items: { nested: { path: 'visits' }, aggs: { by } } };
  const { body } = await server.rest('POST', `/${index.name}/_search`, { size: 0, aggs });
  expect(body.aggregations.items.by.buckets.map(({ picked }: any) => keysOf(picked))).toEqual([
    ['2024-05-01', '2024-05-02', '2024-05-03'],
    ['2021-01-01', '2022-01-01', '2023-01-01'],
    [],
  ]);
});

test("a typed schema takes the calendar's options", async () => {
  const query = `{ found: ${graphqlName(events.name)}(where: { at: { eq: "2017-03-15||/w", weekStart: SUNDAY } }) {
    autoDateHistogram(field: at, minimumInterval: WEEK, weekStart: SUNDAY) { start interval }
  } }`;
  const response = await fetch(`${server.url}/graphql/${events.name}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
  });
  expect(await response.json()).toEqual({
    data: { found: { autoDateHistogram: [{ start: '2017-03-12T00:00:00.000Z', interval: '1w' }] } },
  });
});

const DAYS = { field: 'at', interval: 'DAY' };
const since = (gte: string) => ({ filter: { query: { range: { field: 'at', gte } } } });

test.each<[string, any, string]>([
  ['reversed hard bounds', { dateHistogram: { ...DAYS, hardBounds: { min: 5, max: 1 } } }, 'no greater'],
  [
    'extended bounds past hard ones',
    { histogram: { field: 'n', interval: 1, hardBounds: { max: 1 }, extendedBounds: { max: 2 } } },
    'within the hard',
  ],
  [
    'a week start for fixed weeks',
    { dateHistogram: { field: 'at', fixedInterval: '7d', weekStart: 'SUNDAY' } },
    'counts from 1970',
  ],
  [
    'a week start for numbers',
    { filter: { query: { range: { field: 'n', gte: 1, weekStart: 'SUNDAY' } } } },
    'does not apply',
  ],
  ['no buckets', { autoDateHistogram: { field: 'at', buckets: 0 } }, 'at least 1'],
  ['too many buckets', { autoDateHistogram: { field: 'at', buckets: 1_000_000 } }, 'too many buckets'],
  ['a misspelt day', since('now/w@sundy'), 'Did you mean "sunday"?'],
  ['a first day of a month', since('now/M@sunday'), 'does not follow'],
  ['a sum of quarters', since('now-1q'), 'Count months'],
])('%s is refused', async (_, aggregation, text) => {
  const { message, hint } = await refusal(events.aggregate({ aggregations: { it: aggregation } }));
  expect(`${message} ${hint}`).toContain(text);
});

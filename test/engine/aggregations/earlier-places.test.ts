import { beforeAll, expect, test } from 'vitest';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const HOUR = 3_600_000;
const WEEK = 7 * 24 * HOUR;
const START = Date.UTC(2024, 2, 15);

const EVENTS = Array.from({ length: 200 }, (_, number) => ({
  at: Date.UTC(2024, 2, 1) + number * 2 * HOUR,
  took: (number * 37) % 101,
  service: number % 3 === 0 ? 'api' : 'web',
  message: number % 5 === 0 ? 'cache miss' : 'disk timeout',
  from: `10.0.${number % 2}.1`,
}));
type Event = (typeof EVENTS)[number];

const propertiesWith = (type: string) => ({
  at: { type, fields: { exact: { type: 'date_nanos' } } },
  when: { type: 'alias', path: 'at' },
  took: { type: 'long' },
  service: { type: 'keyword' },
  message: { type: 'text' },
  from: { type: 'ip' },
});

let server: TestServer;
let events: Awaited<ReturnType<TestServer['newIndex']>>;

// Two indexes share the events, and each also had others that are deleted by now.
beforeAll(async () => {
  server = await startServer();
  for (const [part, type] of ['date', 'date_nanos'].entries()) {
    const index = server.client.index(`events-${type}`);
    await index.createIndex({ mappings: { properties: propertiesWith(type) } });
    const own = EVENTS.filter((_, number) => (number >> 2) % 2 === part);
    await index.bulk([
      ...own.map((document) => ({ index: { document } })),
      ...own.map((event, id) => ({ index: { id, document: { ...event, took: 1000 } } })),
    ]);
    await index.bulk(own.map((_, id) => ({ delete: { id } })));
  }
  await server.client.index('events-empty').createIndex({ mappings: { properties: propertiesWith('date') } });
  events = server.client.index('events-*');
});

/** A day and a half, so that the second bucket is cut short. */
const recent = (field = 'at') => ({ range: { field, gte: '2024-03-15', lt: '2024-03-16T12:00' } });
const slowest = { percentiles: { field: 'took', percents: [100] } } as const;
const daily = (earlier: object = { by: 'WEEK' }, aggregations: object = { slowest }) => ({
  dateHistogram: { field: 'at', interval: 'DAY' },
  aggregations: { before: { earlier, aggregations } },
});
const inside = (outer: object, days: object = daily()) => ({ ...outer, aggregations: { days } });
const byScript = (source: string, params?: object) => ({ script: { source, params } });

const chartOf = async (chart: object, query: object = recent()): Promise<any> =>
  ((await events.aggregate({ query, aggregations: { chart } } as never)) as any).chart;

function expectWeekBefore(days: any[], keeps: (event: Event) => boolean = () => true) {
  const expected = [
    [0, 24],
    [24, 36],
  ].map((hours) => {
    const [from = 0, to = 0] = hours.map((hour) => START - WEEK + hour * HOUR);
    const found = EVENTS.filter((event) => event.at >= from && event.at < to && keeps(event));
    return [found.length, Math.max(...found.map(({ took }) => took))];
  });
  expect(days.map(({ before }) => [before.count, before.slowest[0].value])).toEqual(expected);
}

const isApi = ({ service }: Event) => service === 'api';
const SERVICE = byScript("doc['service'].value");

test.each<[string, object, (event: Event) => boolean]>([
  ['composite', { composite: { sources: [{ terms: SERVICE }], first: 1 } }, isApi],
  ['topTerms', { topTerms: { field: 'service', order: { by: 'KEY' } } }, isApi],
  ['multiTerms', { multiTerms: { terms: [SERVICE, byScript('1')], order: { by: 'KEY' } } }, isApi],
  [
    'ipRange',
    { ipRange: { ...byScript("doc['from'].value"), ranges: [{ mask: '10.0.1.0/24' }] } },
    ({ from }) => from === '10.0.1.1',
  ],
  ['hourOfDay', { hourOfDay: { field: 'when' } }, ({ at }) => at % (24 * HOUR) === 0],
])('an earlier period has the percentiles of its bucket of %s', async (_, outer, keeps) => {
  const chart = await chartOf(inside(outer));
  expectWeekBefore((chart.buckets ?? chart)[0].days, keeps);
});

test.each(['when', 'at.exact'])('a range on the same date under the name %s moves too', async (field) => {
  expectWeekBefore(await chartOf(daily(), recent(field)));
});

test.each<[string, object, (event: Event) => boolean]>([
  ['a search box', { searchBox: { text: 'disk timeuot' } }, ({ message }) => message === 'disk timeout'],
  [
    "a script that merely has the field's name in a word",
    { script: byScript("Math.abs(doc['took'].value) < 90") },
    ({ took }) => took < 90,
  ],
])('%s applies to an earlier period as it is', async (_, clause, keeps) => {
  expectWeekBefore(await chartOf(daily(), { bool: { must: [clause, recent()] } }), keeps);
});

const weeksOf = (field: string) => ({ dateHistogram: { field, interval: 'WEEK' } });
const OUTSIDE = /lie outside the buckets/;

test.each<[string, object, RegExp, object?]>([
  ['a histogram of an alias', inside(weeksOf('when')), OUTSIDE],
  ['a histogram of a multi-field', inside(weeksOf('at.exact')), OUTSIDE],
  ['a source of a composite', inside({ composite: { sources: [weeksOf('when')] } }), OUTSIDE],
  ['terms of a script', inside({ terms: byScript("doc['at'].value.dayOfMonth") }), OUTSIDE],
  [
    'ranges of a script',
    inside({ dateRange: { field: 'at', ...byScript('_value'), ranges: [{ from: '2024-03-15' }] } }),
    OUTSIDE,
  ],
  ['another weekday', inside({ dayOfWeek: { field: 'at' } }, daily({ by: 'DAY' })), /whole weeks/],
  ['a script on an alias', daily(), /a script/, { script: byScript("doc['when'].size() > 0") }],
  ['a script on a member of doc', daily(), /a script/, { script: byScript('doc.at.size() > 0') }],
  [
    'a name in a parameter',
    daily(),
    /a script/,
    { script: byScript('doc[params.f].size() > 0', { f: 'at' }) },
  ],
  [
    'a picked interval inside it',
    daily({ by: 'WEEK' }, { hours: { autoDateHistogram: { field: 'at' } } }),
    /picks its interval/,
  ],
  [
    'a picked interval that is too long',
    { autoDateHistogram: { field: 'at', buckets: 1 }, aggregations: daily().aggregations },
    /allow more "buckets"/,
    { matchAll: {} },
  ],
])('an earlier period that would mislead is refused: %s', async (_, chart, says, query) => {
  const { message, hint } = await refusal(chartOf(chart, query));
  expect(`${message} ${hint}`).toMatch(says);
});

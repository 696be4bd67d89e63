import { parseDuration } from '../../../dates/duration.ts';
import { CALENDAR_UNITS, type CalendarUnit, printInterval } from '../../../dates/rounding.ts';
import type { ExtendedBounds } from '../../../engine/aggregations/empty-buckets.ts';
import type { DateHistogramOptions } from '../../../engine/aggregations/kinds/date-histogram.ts';
import type { BoundsOptions } from '../../../engine/aggregations/hard-bounds.ts';
import type { RankingOptions, ValuesOptions } from '../../../engine/aggregations/options.ts';
import { bucketsIn } from '../../../engine/aggregations/result.ts';
import type { JsonReader } from '../../../json/reader.ts';
import { isJsonNumber, objectFrom } from '../../../json/value.ts';
import { doubleText } from '../../../text/number-format.ts';
import { CALENDAR_OPTIONS, readCalendar } from '../../calendar.ts';
import { Members } from '../../members.ts';
import { readOrder } from '../order.ts';
import {
  asString,
  type NamedAggregation,
  type ParsedAggregation,
  type Parser,
  readValues,
} from '../parser.ts';

const SHORT_UNITS = new Map<string, CalendarUnit>([
  ['1s', 'second'],
  ['1m', 'minute'],
  ['1h', 'hour'],
  ['1d', 'day'],
  ['1w', 'week'],
  ['1M', 'month'],
  ['1q', 'quarter'],
  ['1y', 'year'],
]);
const RANKING = ['min_doc_count', 'order', 'keyed'];
const BOUNDS = ['extended_bounds', 'hard_bounds'];
const MINIMUM_INTERVALS = ['second', 'minute', 'hour', 'day', 'month', 'year'] as const;
const INTERVALS = ['calendar_interval', 'fixed_interval', 'interval'];

function readRanking(members: Members, children: readonly NamedAggregation[]): RankingOptions {
  return {
    minCount: members.get('min_doc_count')?.integer(0),
    order: members.read('order', (order) => readOrder(order, children)),
  };
}

function readEnds(given: JsonReader): ExtendedBounds {
  const ends = new Members(given, ['min', 'max']);
  return { min: ends.get('min')?.value, max: ends.get('max')?.value };
}

const readBounds = (members: Members): BoundsOptions => ({
  extendedBounds: members.read('extended_bounds', readEnds),
  hardBounds: members.read('hard_bounds', readEnds),
});

/** Hours and weekdays have no `key_as_string`, so for them `hasText` is false. */
function rendering(values: ValuesOptions, members: Members, hasText = true): ParsedAggregation['render'] {
  const isKeyed = members.get('keyed')?.boolean() ?? false;
  return (results, name, contents) => {
    const { buckets, display } = bucketsIn(results, name);
    const rendered = buckets.map((bucket) => ({
      key_as_string: hasText ? asString(bucket.key, display, values) : undefined,
      key: bucket.key,
      ...contents(bucket),
    }));
    if (!isKeyed) return { buckets: rendered };
    const nameOf = hasText ? doubleText : String;
    return {
      buckets: objectFrom(rendered.map((one) => [one.key_as_string ?? nameOf(Number(one.key)), one])),
    };
  };
}

/** A number counts milliseconds. */
const durationText = (given: JsonReader): string =>
  isJsonNumber(given.value) ? `${String(given.value)}ms` : given.string();

export const calendarUnitNamed = (text: string): CalendarUnit | undefined =>
  SHORT_UNITS.get(text) ?? CALENDAR_UNITS.find((known) => known === text);

/** `interval` is the older spelling, and means a calendar unit if it names one. */
function readInterval(
  body: JsonReader,
  members: Members,
): Pick<DateHistogramOptions, 'interval' | 'fixedInterval'> {
  const [option = '', ...others] = INTERVALS.filter((name) => members.get(name));
  if (others.length > 0)
    throw body.error(`has both "${option}" and "${others.join('" and "')}"`, 'Keep one of them.');
  const given = members.required('calendar_interval', ...INTERVALS);
  const text = durationText(given);
  const unit = calendarUnitNamed(text);
  if (unit && option !== 'fixed_interval') return { interval: unit };
  if (option !== 'calendar_interval') return { fixedInterval: parseDuration(text) };
  throw given.error(
    `cannot be "${text}"`,
    `Use one of: ${CALENDAR_UNITS.join(', ')}. A multiple, such as "2d", is a "fixed_interval".`,
  );
}

export const dateHistogram: Parser<'dateHistogram'> = (body, children) => {
  const [values, members] = readValues(body, [
    ...INTERVALS,
    'offset',
    ...BOUNDS,
    ...CALENDAR_OPTIONS,
    ...RANKING,
  ]);
  const options = {
    ...values,
    ...readInterval(body, members),
    ...readRanking(members, children),
    ...readCalendar(members),
    offset: members.read('offset', durationText),
    ...readBounds(members),
    asElasticsearch: true,
  };
  return { definition: { kind: 'dateHistogram', options }, render: rendering(values, members) };
};

export const autoDateHistogram: Parser<'dateHistogram'> = (body) => {
  const [values, members] = readValues(body, ['buckets', 'minimum_interval', ...CALENDAR_OPTIONS]);
  const options = {
    ...values,
    ...readCalendar(members),
    isAuto: true,
    buckets: members.get('buckets')?.integer(1),
    minimumInterval: members.get('minimum_interval')?.choice(MINIMUM_INTERVALS),
    asElasticsearch: true,
  };
  const renderBuckets = rendering(values, members);
  return {
    definition: { kind: 'dateHistogram', options },
    render(results, name, contents) {
      const interval = bucketsIn(results, name).display?.interval;
      return { ...renderBuckets(results, name, contents), interval: interval && printInterval(interval) };
    },
  };
};

export const histogram: Parser<'histogram'> = (body, children) => {
  const [values, members] = readValues(body, ['interval', 'offset', ...BOUNDS, ...RANKING]);
  const options = {
    ...values,
    ...readRanking(members, children),
    interval: members.required('interval').number(),
    offset: members.get('offset')?.number(),
    ...readBounds(members),
    asElasticsearch: true,
  };
  return { definition: { kind: 'histogram', options }, render: rendering(values, members) };
};

const cycle =
  <Kind extends 'hourOfDay' | 'dayOfWeek'>(kind: Kind): Parser<Kind> =>
  (body, children) => {
    const [values, members] = readValues(body, RANKING);
    const options = { ...values, ...readRanking(members, children) };
    return { definition: { kind, options }, render: rendering(values, members, false) };
  };

export const hourOfDay = cycle('hourOfDay');
export const dayOfWeek = cycle('dayOfWeek');

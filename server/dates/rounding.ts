import { KalendsError } from '../common/errors.ts';
import {
  evenGrid,
  gridOf,
  shiftedGrid,
  type Calendar,
  type CalendarUnit,
  type Grid,
} from './calendar-units.ts';
import { DAY } from './calendar.ts';
import { printDuration } from './duration.ts';
import { MAX_MILLIS } from './instant.ts';
import { firstInstantFrom, type TimeZone } from './zone.ts';

export { CALENDAR_UNITS, type CalendarUnit } from './calendar-units.ts';

export interface CalendarInterval {
  readonly unit: CalendarUnit;
  /** How many units make a bucket. 1 by default. */
  readonly multiple?: number;
  /** A local time at which a bucket starts, where that is not left to the calendar. */
  readonly origin?: number;
}

export type Interval = CalendarInterval | { readonly millis: number };

/** The buckets of a date histogram. */
export interface Rounding {
  /** A typical bucket's length. */
  readonly nominalMillis: number;
  /** The start of the bucket that holds an instant. */
  floor(millis: number): number;
  /** The start of the following bucket. */
  next(start: number): number;
}

type Buckets = Pick<Rounding, 'floor' | 'next'>;

/** No clock change is this large, so a transition further than this from a bucket's edge cannot move it. */
const MAX_SHIFT = 2 * DAY;

/** Keeps the edges of every bucket within the integers that a double holds exactly. */
const MAX_INTERVAL = Math.floor((Number.MAX_SAFE_INTEGER - MAX_MILLIS) / 3 / DAY) * DAY;

/** The offset moves the buckets' edges on the zone's clock, so a day that starts at 06:00 does so all year. */
export function createRounding(
  interval: Interval,
  timeZone: TimeZone,
  offsetMillis = 0,
  calendar: Calendar = {},
): Rounding {
  const isFixed = 'millis' in interval;
  if (isFixed) requireMillis('interval', interval.millis, 1);
  requireMillis('offset', offsetMillis, -MAX_INTERVAL);
  const grid = shiftedGrid(
    isFixed ? evenGrid(interval.millis) : gridOf(interval.unit, calendar, interval.multiple, interval.origin),
    offsetMillis,
  );
  const nominalMillis = grid.width;
  if (isFixed || grid.width < DAY)
    return { nominalMillis, ...clockBuckets(grid, timeZone, isFixed || (interval.multiple ?? 1) > 1) };
  const buckets = dateBuckets(grid, timeZone);
  return { nominalMillis, ...(offsetMillis % DAY === 0 ? buckets : unbroken(buckets)) };
}

/** Elasticsearch's offset, which is elapsed time. Near a clock change, it moves an edge to another time of day. */
export function withElapsedOffset(rounding: Rounding, offsetMillis: number): Rounding {
  requireMillis('offset', offsetMillis, -MAX_INTERVAL);
  return {
    nominalMillis: rounding.nominalMillis,
    floor: (millis) => rounding.floor(millis - offsetMillis) + offsetMillis,
    next: (start) => rounding.next(start - offsetMillis) + offsetMillis,
  };
}

const SYMBOLS: Readonly<Record<CalendarUnit, readonly [count: number, symbol: string]>> = {
  second: [1, 's'],
  minute: [1, 'm'],
  hour: [1, 'h'],
  day: [1, 'd'],
  week: [1, 'w'],
  month: [1, 'M'],
  quarter: [1, 'q'],
  year: [1, 'y'],
  decade: [10, 'y'],
  century: [100, 'y'],
  millennium: [1000, 'y'],
};

/** As in `5m`, `1w` or `10y`. */
export function printInterval(interval: Interval): string {
  if ('millis' in interval) return printDuration(interval.millis);
  const [count, symbol] = SYMBOLS[interval.unit];
  return `${count * (interval.multiple ?? 1)}${symbol}`;
}

function requireMillis(name: string, millis: number, least: number): void {
  if (Number.isInteger(millis) && millis >= least && millis <= MAX_INTERVAL) return;
  throw new KalendsError('INVALID_ARGUMENT', `A histogram cannot have an ${name} of ${millis} ms.`, {
    hint: `Use whole milliseconds, from ${least} to ${MAX_INTERVAL}.`,
    value: millis,
  });
}

/** Days and longer: a bucket holds every instant with its local dates, and starts at the first of them. */
function dateBuckets(grid: Grid, zone: TimeZone): Buckets {
  return {
    floor: (millis) => firstInstantFrom(zone, grid.floor(millis + zone.offsetAt(millis))),
    next: (start) => firstInstantFrom(zone, grid.next(start + zone.offsetAt(start))),
  };
}

/** A day that starts at 01:30 goes on when the clocks fall back from 02:00 to 01:00. */
function unbroken({ floor, next }: Buckets): Buckets {
  return {
    floor(millis) {
      const start = floor(millis);
      const following = next(start);
      return following <= millis ? following : start;
    },
    next,
  };
}

/**
 * Hours and shorter, and fixed intervals: a bucket starts whenever the clocks show a grid line, so a repeated
 * hour has two. Where clocks skip a line, Elasticsearch starts a bucket only for a fixed interval.
 */
function clockBuckets(grid: Grid, zone: TimeZone, startsAfterGap: boolean): Buckets {
  function floor(millis: number): number {
    for (let time = millis; ;) {
      const offset = zone.offsetAt(time);
      const line = grid.floor(time + offset);
      const start = line - offset;
      const horizon = time - MAX_SHIFT;
      const transition = zone.transitions(Math.max(start, horizon), time).at(-1);
      if (transition && startsAfterGap && line >= transition.at + transition.before) return transition.at;
      if (transition) time = transition.at - 1;
      else if (start < horizon) time = Math.min(horizon, start + MAX_SHIFT);
      else return start;
    }
  }

  function next(start: number): number {
    for (let time = start; ;) {
      const offset = zone.offsetAt(time);
      const end = grid.next(time + offset) - offset;
      const horizon = time + MAX_SHIFT;
      const [transition] = zone.transitions(time, Math.min(end, horizon));
      if (transition && floor(transition.at) === transition.at) return transition.at;
      if (transition) time = transition.at;
      else if (end > horizon) time = Math.max(horizon, end - MAX_SHIFT);
      else return end;
    }
  }

  return { floor, next };
}

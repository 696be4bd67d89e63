// Picks the interval of a date histogram from the span of its dates and the number of buckets that is wanted.
import { KalendsError } from '../common/errors.ts';
import { type Calendar, type CalendarUnit, GRIDS } from './calendar-units.ts';
import { DAY, modulo } from './calendar.ts';
import { type CalendarInterval, createRounding, type Rounding } from './rounding.ts';
import { type TimeZone, UTC } from './zone.ts';

export interface IntervalWish {
  /** The first and the last instant that the buckets must hold. */
  readonly min: number;
  readonly max: number;
  /** At most this many. */
  readonly buckets: number;
  readonly minimumInterval: CalendarUnit;
  readonly zone: TimeZone;
  readonly calendar: Calendar;
  /** Buckets count from the unit that holds `min`, as Elasticsearch's do. Otherwise they start on round times. */
  readonly startsAtData: boolean;
}

/** Shortest first. */
function ladder(multiples: Partial<Record<CalendarUnit, number[]>>): CalendarInterval[] {
  return (Object.entries(multiples) as [CalendarUnit, number[]][]).flatMap(([unit, all]) =>
    all.map((multiple) => ({ unit, multiple })),
  );
}

const SIXTIETHS = [1, 5, 10, 30];
const YEARS = [5, 10, 20, 50, 100, 200, 500, 1000, 5000, 10_000];

const ROUND_INTERVALS = ladder({
  second: SIXTIETHS,
  minute: SIXTIETHS,
  hour: [1, 3, 6, 12],
  day: [1],
  week: [1],
  month: [1],
  quarter: [1],
  year: [1, 2, ...YEARS],
});

const ELASTICSEARCH_INTERVALS = ladder({
  second: SIXTIETHS,
  minute: SIXTIETHS,
  hour: [1, 3, 12],
  day: [1, 7],
  month: [1, 3],
  year: [1, ...YEARS],
});

/** The shortest interval that needs no more buckets than are wanted. */
export function pickInterval(wish: IntervalWish): { interval: CalendarInterval; rounding: Rounding } {
  const { min, max, buckets, minimumInterval, zone, calendar, startsAtData } = wish;
  for (const interval of startsAtData ? ELASTICSEARCH_INTERVALS : ROUND_INTERVALS) {
    const width = GRIDS[interval.unit].width * (interval.multiple ?? 1);
    // The estimate saves walking through the buckets of an interval that is far too short.
    if (width < GRIDS[minimumInterval].width || (max - min) / width > buckets * 1.1 + 2) continue;
    const rounding = startsAtData
      ? roundingFrom(min, interval, zone)
      : createRounding(interval, zone, 0, calendar);
    if (fits(rounding, wish)) return { interval, rounding };
  }
  throw new KalendsError('INVALID_ARGUMENT', `No interval puts these dates into ${buckets} buckets.`, {
    field: 'buckets',
    value: buckets,
    hint: 'Ask for more buckets, or leave out the furthest dates with a range query.',
  });
}

/** Joins `multiple` units at a time, from the one that holds `first`. */
function roundingFrom(first: number, { unit, multiple = 1 }: CalendarInterval, zone: TimeZone): Rounding {
  const single = createRounding({ unit }, zone);
  if (multiple === 1) return single;
  const { width } = GRIDS[unit];
  if (width >= DAY)
    return createRounding({ unit, multiple, origin: GRIDS[unit].floor(first + zone.offsetAt(first)) }, zone);
  const millis = width * multiple;
  return createRounding({ millis }, UTC, modulo(single.floor(first), millis));
}

function fits(rounding: Rounding, { min, max, buckets }: IntervalWish): boolean {
  const last = rounding.floor(max);
  let start = rounding.floor(min);
  for (let count = 1; count < buckets && start < last; count++) start = rounding.next(start);
  return start >= last;
}

// Which bucket of a date histogram is "the same period" some time earlier.
import { type CalendarUnit, GRIDS } from './calendar-units.ts';
import { DAY, monthNumberOf, monthStart } from './calendar.ts';
import { addUnits } from './date-math.ts';
import { outOfRange } from './errors.ts';
import { isInRange } from './instant.ts';
import type { Interval, Rounding } from './rounding.ts';
import { instantOfLocal, type TimeZone } from './zone.ts';

/** The buckets of one histogram. */
export interface Timeline {
  readonly interval: Interval;
  readonly rounding: Rounding;
  readonly zone: TimeZone;
}

export interface Shift {
  readonly unit: CalendarUnit;
  readonly count: number;
}

/**
 * The start of the bucket that holds this one's middle, moved back as date math moves it. So a week's counterpart a
 * year earlier is the nearest whole week, and that of 29 February is 28 February.
 */
export function earlierStart(start: number, { unit, count }: Shift, { rounding, zone }: Timeline): number {
  const middle = Math.floor((start + rounding.next(start)) / 2);
  const moved = addUnits(middle, -count, unit, zone);
  if (!isInRange(moved)) throw outOfRange(`${count} ${unit}s earlier`);
  return rounding.floor(moved);
}

/** The instant that lies as far into the earlier bucket as `millis` lies into its own. */
export function samePointIn(earlier: number, start: number, millis: number, timeline: Timeline): number {
  const { interval, rounding, zone } = timeline;
  if (rounding.nominalMillis < DAY) return earlier + (millis - start);
  const localOf = (instant: number): number => instant + zone.offsetAt(instant);
  const local = localOf(millis);
  if (!('unit' in interval) || GRIDS[interval.unit].isEven) {
    // A day whose midnight the clocks skip starts at 01:00, and is still a whole number of days away.
    const apart = localOf(start) - localOf(earlier);
    const isInDays = rounding.nominalMillis % DAY === 0;
    return instantOfLocal(zone, local - (isInDays ? Math.round(apart / DAY) * DAY : apart));
  }
  const month = monthNumberOf(local);
  const other = month - (monthNumberOf(localOf(start)) - monthNumberOf(localOf(earlier)));
  // By the 30th, all of February has passed.
  return instantOfLocal(zone, Math.min(monthStart(other) + local - monthStart(month), monthStart(other + 1)));
}

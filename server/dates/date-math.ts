// Date math: `now-1d/d`, `now/w@sunday` and `2001-05-24||+1M`.
import { suggest } from '../common/suggest.ts';
import { quote } from '../json/stringify.ts';
import {
  GRIDS,
  MONTHS,
  WEEKDAYS,
  gridOf,
  type Calendar,
  type CalendarUnit,
  type Grid,
} from './calendar-units.ts';
import { DAY, dateFromDays, daysFromDate, daysInMonth, modulo } from './calendar.ts';
import { NANOS_PER_MILLI, isInRange, type Instant } from './instant.ts';
import { invalidDate, outOfRange } from './errors.ts';
import { firstInstantFrom, instantOfLocal, type TimeZone } from './zone.ts';

const UNITS = new Map<string, CalendarUnit>([
  ['y', 'year'],
  ['q', 'quarter'],
  ['M', 'month'],
  ['w', 'week'],
  ['d', 'day'],
  ['h', 'hour'],
  ['H', 'hour'],
  ['m', 'minute'],
  ['s', 'second'],
]);

const STEP = /^(\+|-|\/\/?)(\d*)([a-z]*)(?:@([a-z]*))?/i;
const MAX_COUNT = 2 ** 31 - 1;
const MAX_STEPS = 100;

const STEP_HINT = 'Write steps such as "+1h", "-7d" or "/M", with the units y, M, w, d, h, m and s.';

interface Step {
  readonly operator: string;
  readonly count: number;
  readonly unit: CalendarUnit;
  /** What follows `@`, which overrides the request's calendar. */
  readonly calendar?: Calendar;
}

export interface DateMath {
  /** The text before `||`. Absent for `now`. */
  readonly anchor?: string;
  readonly steps: string;
}

export function isDateMath(text: string): boolean {
  return text.startsWith('now') || text.includes('||');
}

export function splitDateMath(expression: string): DateMath {
  if (expression.startsWith('now')) return { steps: expression.slice('now'.length) };
  const bars = expression.indexOf('||');
  return { anchor: expression.slice(0, bars), steps: expression.slice(bars + '||'.length) };
}

interface MathContext {
  readonly expression: string;
  readonly zone: TimeZone;
  readonly roundUp: boolean;
  readonly calendar: Calendar;
}

/** Applies steps from left to right. With `roundUp`, `/` goes to the end of its unit; `//` never does. */
export function applySteps(
  start: Instant,
  steps: string,
  { expression, zone, roundUp, calendar: usual }: MathContext,
): Instant {
  let { millis, nanos } = start;
  for (const { operator, count, unit, calendar = usual } of parseSteps(steps, expression)) {
    if (operator === '+' || operator === '-') {
      millis = addUnits(millis, operator === '+' ? count : -count, unit, zone);
    } else if (operator === '/' && roundUp) {
      [millis, nanos] = [startOfNext(millis, gridOf(unit, calendar), zone) - 1, NANOS_PER_MILLI - 1];
    } else {
      [millis, nanos] = [startOf(millis, gridOf(unit, calendar), zone), 0];
    }
    if (!isInRange(millis)) throw outOfRange(expression);
  }
  return { millis, nanos };
}

function parseSteps(text: string, expression: string): Step[] {
  const steps: Step[] = [];
  const refuse = (reason: string, hint = STEP_HINT): Error => invalidDate(expression, reason, hint);
  for (let rest = text; rest !== '';) {
    const [step, operator = '', digits, letters = '', first] = STEP.exec(rest) ?? [];
    if (step === undefined) {
      const hint = expression.startsWith('now||') ? 'Leave out "||" after "now", as in "now-1d".' : STEP_HINT;
      throw refuse(`${quote(rest)} is not a step of date math`, hint);
    }
    const unit = UNITS.get(letters);
    const count = digits ? Number(digits) : 1;
    if (!unit) throw refuse(`the step ${quote(step)} has no known unit`);
    if (count > MAX_COUNT)
      throw refuse(`the count in ${quote(step)} is above ${MAX_COUNT}`, 'Use a larger unit.');
    if (operator.startsWith('/') && count !== 1) {
      throw refuse(`${quote(step)} rounds to several units`, `Round to one, as in "${operator}${letters}".`);
    }
    if (unit === 'quarter' && !operator.startsWith('/'))
      throw refuse(`the step ${quote(step)} counts quarters`, 'Count months, as in "now-3M/q".');
    const calendar = first === undefined ? undefined : calendarAt(first, { operator, count, unit }, refuse);
    if (steps.push({ operator, count, unit, calendar }) > MAX_STEPS) {
      throw refuse(`it has more than ${MAX_STEPS} steps`, 'Combine the steps.');
    }
    rest = rest.slice(step.length);
  }
  return steps;
}

/** Reads the `sunday` of `/w@sunday`, or the `april` of `/y@april`. */
function calendarAt(
  first: string,
  { operator, unit }: Step,
  refuse: (reason: string, hint: string) => Error,
): Calendar {
  if (!operator.startsWith('/') || !['week', 'quarter', 'year'].includes(unit))
    throw refuse(
      `"@${first}" does not follow "/w", "/q" or "/y"`,
      'Write it as in "now/w@sunday" or "now/y@april".',
    );
  const among = <Name extends string>(names: readonly Name[]): Name => {
    const name = names.find((known) => known === first.toLowerCase());
    if (name) return name;
    throw refuse(`a ${unit} cannot start with ${quote(first)}`, suggest(first, names));
  };
  return unit === 'week' ? { weekStart: among(WEEKDAYS) } : { fiscalYearStart: among(MONTHS) };
}

/** As in Java: hours and shorter are elapsed time, while days and longer keep the local time of day. */
export function addUnits(millis: number, count: number, unit: CalendarUnit, zone: TimeZone): number {
  const { width, isEven } = GRIDS[unit];
  if (width < DAY) return millis + count * width;
  const offset = zone.offsetAt(millis);
  const local = millis + offset;
  const moved = isEven
    ? local + count * width
    : addMonths(local, count * Math.round(width / GRIDS.month.width));
  return Number.isSafeInteger(moved) ? instantOfLocal(zone, moved, offset) : Infinity;
}

/** A day that the new month lacks becomes its last. */
function addMonths(local: number, count: number): number {
  const { year, month, day } = dateFromDays(Math.floor(local / DAY));
  const days = daysFromDate(year, month + count, Math.min(day, daysInMonth(year, month + count)));
  return days * DAY + modulo(local, DAY);
}

function startOf(millis: number, grid: Grid, zone: TimeZone): number {
  const offset = zone.offsetAt(millis);
  const local = grid.floor(millis + offset);
  if (grid.width >= DAY) return firstInstantFrom(zone, local);
  return zone.offsetAt(local - offset) === offset ? local - offset : firstInstantFrom(zone, local);
}

function startOfNext(millis: number, grid: Grid, zone: TimeZone): number {
  const offset = zone.offsetAt(millis);
  const local = grid.next(millis + offset);
  if (grid.width < DAY) return local - offset;
  const first = firstInstantFrom(zone, local);
  // Clocks that go back over midnight show it twice, and the first may have passed.
  return first > millis ? first : local - offset;
}

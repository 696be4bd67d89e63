import {
  DAY,
  DAYS_IN_400_YEARS,
  HOUR,
  MINUTE,
  SECOND,
  WEEK,
  modulo,
  monthNumberOf,
  monthStart,
} from './calendar.ts';

export const CALENDAR_UNITS = [
  'second',
  'minute',
  'hour',
  'day',
  'week',
  'month',
  'quarter',
  'year',
  'decade',
  'century',
  'millennium',
] as const;
export type CalendarUnit = (typeof CALENDAR_UNITS)[number];

export const WEEKDAYS = [
  'monday',
  'tuesday',
  'wednesday',
  'thursday',
  'friday',
  'saturday',
  'sunday',
] as const;
export type Weekday = (typeof WEEKDAYS)[number];

export const MONTHS = [
  'january',
  'february',
  'march',
  'april',
  'may',
  'june',
  'july',
  'august',
  'september',
  'october',
  'november',
  'december',
] as const;
export type Month = (typeof MONTHS)[number];

/** Where weeks and years start. By default, on Monday and in January. */
export interface Calendar {
  readonly weekStart?: Weekday;
  /** It moves quarters too, and the units that are made of years. */
  readonly fiscalYearStart?: Month;
}

/** Divides local time into consecutive cells, such as hours or months. Zones are the caller's concern. */
export interface Grid {
  /** The mean length of a cell. */
  readonly width: number;
  /** Whether every cell has that length. */
  readonly isEven: boolean;
  /** The start of the cell that holds `local`. */
  floor(local: number): number;
  /** The start of the cell after the one that holds `local`. */
  next(local: number): number;
}

const MEAN_MONTH = (DAYS_IN_400_YEARS * DAY) / (400 * 12);
const FIRST_MONDAY = 4 * DAY;

export function evenGrid(width: number, origin = 0): Grid {
  const floor = (local: number): number => local - modulo(local - origin, width);
  return { width, isEven: true, floor, next: (local) => floor(local) + width };
}

function monthGrid(months: number, origin = 0): Grid {
  const firstMonth = (local: number): number =>
    Math.floor((monthNumberOf(local) - origin) / months) * months + origin;
  return {
    width: months * MEAN_MONTH,
    isEven: false,
    floor: (local) => monthStart(firstMonth(local)),
    next: (local) => monthStart(firstMonth(local) + months),
  };
}

export const GRIDS: Readonly<Record<CalendarUnit, Grid>> = {
  second: evenGrid(SECOND),
  minute: evenGrid(MINUTE),
  hour: evenGrid(HOUR),
  day: evenGrid(DAY),
  week: evenGrid(WEEK, FIRST_MONDAY),
  month: monthGrid(1),
  quarter: monthGrid(3),
  year: monthGrid(12),
  decade: monthGrid(120),
  century: monthGrid(1200),
  millennium: monthGrid(12_000),
};

/** Cells of `multiple` units. One starts at `origin`, a local time, or else where the calendar says. */
export function gridOf(
  unit: CalendarUnit,
  { weekStart = 'monday', fiscalYearStart = 'january' }: Calendar,
  multiple = 1,
  origin?: number,
): Grid {
  const { width, isEven } = GRIDS[unit];
  if (isEven) {
    const weekOrigin = FIRST_MONDAY + WEEKDAYS.indexOf(weekStart) * DAY;
    return evenGrid(width * multiple, origin ?? (unit === 'week' ? weekOrigin : 0));
  }
  const firstMonth = origin === undefined ? MONTHS.indexOf(fiscalYearStart) : monthNumberOf(origin);
  return monthGrid(Math.round(width / MEAN_MONTH) * multiple, firstMonth);
}

export function shiftedGrid(grid: Grid, by: number): Grid {
  if (by === 0) return grid;
  return {
    ...grid,
    floor: (local) => grid.floor(local - by) + by,
    next: (local) => grid.next(local - by) + by,
  };
}

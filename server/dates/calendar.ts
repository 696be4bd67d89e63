// The proleptic Gregorian calendar, with a year 0, in plain arithmetic. Days are counted from 1970-01-01.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;
export const WEEK = 7 * DAY;

/** The calendar repeats, weekdays included, after this many days. */
export const DAYS_IN_400_YEARS = 146_097;

const MEAN_YEAR = DAYS_IN_400_YEARS / 400;
const LEAP_DAYS_BEFORE_1970 = 477;
const THURSDAY = 4;

export interface CalendarDate {
  readonly year: number;
  readonly month: number;
  readonly day: number;
}

/** The remainder that is never negative. */
export function modulo(value: number, divisor: number): number {
  return value - Math.floor(value / divisor) * divisor;
}

export function daysInMonth(year: number, month: number): number {
  return daysBeforeMonth(year, month + 1) - daysBeforeMonth(year, month);
}

export function daysFromDate(year: number, month: number, day: number): number {
  return daysBeforeYear(year) + daysBeforeMonth(year, month) + day - 1;
}

export function yearOfDay(days: number): number {
  const estimate = 1970 + Math.floor(days / MEAN_YEAR);
  if (days < daysBeforeYear(estimate)) return estimate - 1;
  return days < daysBeforeYear(estimate + 1) ? estimate : estimate + 1;
}

export function dateFromDays(days: number): CalendarDate {
  const year = yearOfDay(days);
  const elapsed = days - daysBeforeYear(year);
  const estimate = Math.floor(elapsed / 31) + 1;
  const month = elapsed < daysBeforeMonth(year, estimate + 1) ? estimate : estimate + 1;
  return { year, month, day: elapsed - daysBeforeMonth(year, month) + 1 };
}

/** Numbers the month that holds a time, from January of the year 0. */
export function monthNumberOf(millis: number): number {
  const { year, month } = dateFromDays(Math.floor(millis / DAY));
  return year * 12 + month - 1;
}

export function monthStart(monthNumber: number): number {
  return daysFromDate(Math.floor(monthNumber / 12), modulo(monthNumber, 12) + 1, 1) * DAY;
}

/** 1 is Monday and 7 is Sunday. */
export function weekdayOf(days: number): number {
  return modulo(days + THURSDAY - 1, 7) + 1;
}

/** The Monday of week 1 of the year or month that starts on `firstDay`: the first week with four of its days. */
export function firstWeekStart(firstDay: number): number {
  const fourthDay = firstDay + 3;
  return fourthDay - weekdayOf(fourthDay) + 1;
}

/** The ISO 8601 week of a day. */
export function weekOfDay(days: number): { readonly weekYear: number; readonly week: number } {
  const thursday = days - weekdayOf(days) + THURSDAY;
  const weekYear = yearOfDay(thursday);
  return { weekYear, week: Math.floor((thursday - daysBeforeYear(weekYear)) / 7) + 1 };
}

function daysBeforeYear(year: number): number {
  const past = year - 1;
  const leapDays = Math.floor(past / 4) - Math.floor(past / 100) + Math.floor(past / 400);
  return (year - 1970) * 365 + leapDays - LEAP_DAYS_BEFORE_1970;
}

function daysBeforeMonth(year: number, month: number): number {
  // Spreading 367 days over twelve months gives each its real length, but February 30 days.
  const days = Math.floor((367 * month - 362) / 12);
  if (month <= 2) return days;
  return year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0) ? days - 1 : days - 2;
}

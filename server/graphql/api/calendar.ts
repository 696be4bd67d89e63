import { type Month, MONTHS, type Weekday, WEEKDAYS } from '../../dates/calendar-units.ts';
import { enumValues } from '../arguments.ts';
import { builder } from '../builder.ts';

/** Describes each name by itself, as "Monday." */
function described<Name extends string>(names: readonly Name[]): Record<Name, string> {
  const entries = names.map((name) => [name, `${name.charAt(0).toUpperCase()}${name.slice(1)}.`]);
  return Object.fromEntries(entries) as Record<Name, string>;
}

const WeekdayEnum = builder.enumType('Weekday', {
  description: 'A day of the week.',
  values: enumValues<Weekday>(described(WEEKDAYS)),
});

const MonthEnum = builder.enumType('Month', {
  description: 'A month of the year.',
  values: enumValues<Month>(described(MONTHS)),
});

export const WEEK_START = {
  type: WeekdayEnum,
  description: 'The first day of a week, as in `now/w`. MONDAY by default.',
};

export const FISCAL_YEAR_START = {
  type: MonthEnum,
  description: 'The first month of a year and of its first quarter, as in `now/y`. JANUARY by default.',
};

export const calendarArgs = builder.args((t) => ({
  weekStart: t.field(WEEK_START),
  fiscalYearStart: t.field(FISCAL_YEAR_START),
}));

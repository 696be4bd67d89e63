import { type Calendar, MONTHS, WEEKDAYS } from '../dates/calendar-units.ts';
import type { JsonReader } from '../json/reader.ts';

/** Elasticsearch has neither. */
export const CALENDAR_OPTIONS = ['week_start', 'fiscal_year_start'];

export const readCalendar = (options: { get(key: string): JsonReader | undefined }): Calendar => ({
  weekStart: options.get('week_start')?.choice(WEEKDAYS),
  fiscalYearStart: options.get('fiscal_year_start')?.choice(MONTHS),
});

export interface Period {
  readonly start: Date;
  /** The first instant after it. */
  readonly end: Date;
}

const DAY_MILLIS = 86_400_000;
const DAYS = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
const TIMES = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short', timeZone: 'UTC' });

/** As "5 – 11 Feb 2001", or "5 Feb 2001, 06:00–12:00". */
export function printPeriod({ start, end }: Period): string {
  const isWholeDays = [start, end].every((edge) => edge.getTime() % DAY_MILLIS === 0);
  return isWholeDays ? DAYS.formatRange(start, end.getTime() - 1) : TIMES.formatRange(start, end);
}

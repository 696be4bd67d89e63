// Local time from Intl and Date alone. The server asks luxon, so tests that check it must not.

const [MINUTE, DAY] = [60_000, 86_400_000];
const formats = new Map<string, Intl.DateTimeFormat>();

export type Unit = 'day' | 'week' | 'month' | 'quarter' | 'year';

/** As in `+05:45`, with seconds where there are any. */
function offsetText(millis: number, timeZone: string) {
  if (!formats.has(timeZone))
    formats.set(timeZone, new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }));
  return formats.get(timeZone)!.format(millis).split('GMT')[1]!.replace('\u2212', '-') || '+00:00';
}

export function offsetAt(millis: number, zone: string) {
  const text = /^[+-]/.test(zone) ? zone : offsetText(millis, zone);
  const [hours, minutes, seconds = 0] = text.slice(1).split(':').map(Number);
  return (text.startsWith('-') ? -1000 : 1000) * (hours! * 3600 + minutes! * 60 + seconds);
}

/** A date whose UTC fields are what the zone's clocks show. */
export const wallClock = (millis: number, zone: string) => new Date(millis + offsetAt(millis, zone));

export const isoWeekday = (date: Date) => date.getUTCDay() || 7;

/** As in `2001-05-24T10:41:25.123+02:00`. */
export function localIso(millis: number, zone: string) {
  const offset = zone === 'UTC' ? 'Z' : /^[+-]/.test(zone) ? zone : offsetText(millis, zone);
  return wallClock(millis, zone).toISOString().replace('Z', offset);
}

/** The midnight, on the wall clock, that starts the unit which holds an instant, or a later one. */
export function firstDateOf(millis: number, zone: string, unit: Unit, later = 0) {
  const date = wallClock(millis, zone);
  date.setUTCHours(0, 0, 0, 0);
  if (unit === 'day') return date.getTime() + later * DAY;
  if (unit === 'week') return date.getTime() + (later * 7 + 1 - isoWeekday(date)) * DAY;
  const months = { month: 1, quarter: 3, year: 12 }[unit];
  return date.setUTCMonth((Math.floor(date.getUTCMonth() / months) + later) * months, 1);
}

/** The first instant at which the clocks show a time, or a later one. */
export function firstInstantAt(local: number, zone: string) {
  // It lies between where the offsets of the day before and the day after would put it.
  let start = local - Math.max(offsetAt(local - DAY, zone), offsetAt(local + DAY, zone));
  while (wallClock(start, zone).getTime() < local) start += MINUTE;
  return start;
}

/** The first instant of the unit which holds an instant, or of a later one. `shift` moves units on the wall clock. */
export const startOf = (millis: number, zone: string, unit: Unit, later = 0, shift = 0) =>
  firstInstantAt(firstDateOf(wallClock(millis, zone).getTime() - shift, '+00:00', unit, later) + shift, zone);

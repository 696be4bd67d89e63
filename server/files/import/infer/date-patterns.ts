export type DateOrder = 'day first' | 'month first';

export const ISO = 'strict_date_optional_time';

const ISO_SHAPE = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const MAX_LENGTH = 100;

const WEEKDAY = /^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)([a-z]*)(,? )/;
const TIME =
  /(,? +|T|:)\d\d?:\d\d(:\d\d)?(?:([.,])(\d{1,9}))?(?:( ?)[AP]M)?(?:( ?)(Z|[+-]\d\d(?::?\d\d)?|[A-Z]{3,4}))?$/;
const YEAR_FIRST = /^\d{4}([-/.])\d\d?\1\d\d?$/;
const YEAR_LAST = /^\d\d?([-/.]|\. )\d\d?\1(\d{4})$/;
/** Narrower than the above, since "1.2.10" is a version. */
const SHORT_YEAR_LAST = /^(?:\d\d?(\/)\d\d?\/|\d\d([-.])\d\d\2)\d\d$/;
const MONTH = '(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)([a-z]*)';
const DAY_THEN_NAME = new RegExp(`^\\d\\d?([-/ ]?)${MONTH}([-/ ]?|, )(\\d{4}|\\d\\d)$`);
const NAME_THEN_DAY = new RegExp(`^${MONTH}(\\.? |-)\\d\\d?(,? |-)(\\d{4})$`);

/** The format that text has the shape of. Without an order, 1/2/2024 has none. The date need not exist. */
export function patternOf(text: string, order: DateOrder | undefined): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  if (ISO_SHAPE.test(text)) return ISO;
  const weekday = WEEKDAY.exec(text);
  const time = TIME.exec(text);
  const date = datePattern(text.slice(weekday?.[0].length, time?.index), order);
  if (date === undefined) return undefined;
  return `${weekday ? `${weekday[1] ? 'EEEE' : 'EEE'}${weekday[2] ?? ''}` : ''}${date}${time ? timePattern(time) : ''}`;
}

function datePattern(text: string, order: DateOrder | undefined): string | undefined {
  const years = (digits = 'yy'): string => 'y'.repeat(digits.length);
  const months = (rest = ''): string => (rest === '' ? 'MMM' : 'MMMM');

  const separator = YEAR_FIRST.exec(text)?.[1];
  if (separator !== undefined) return ['yyyy', 'M', 'd'].join(separator);
  const [, between, year] = YEAR_LAST.exec(text) ?? [];
  const short = SHORT_YEAR_LAST.exec(text);
  const mark = between ?? short?.[1] ?? short?.[2];
  if (mark !== undefined)
    return order && [...(order === 'day first' ? ['d', 'M'] : ['M', 'd']), years(year)].join(mark);

  const named = DAY_THEN_NAME.exec(text);
  if (named) return ['d', named[1], months(named[2]), named[3], years(named[4])].join('');
  const american = NAME_THEN_DAY.exec(text);
  return american ? [months(american[1]), american[2], 'd', american[3], 'yyyy'].join('') : undefined;
}

function timePattern([
  ,
  lead,
  seconds,
  mark = '',
  fraction = '',
  beforeHalf,
  beforeZone,
  zone,
]: RegExpExecArray): string {
  return [
    lead === 'T' ? "'T'" : lead,
    beforeHalf === undefined ? 'H:mm' : 'h:mm',
    seconds && ':ss',
    mark + 'S'.repeat(fraction.length),
    beforeHalf !== undefined && `${beforeHalf}a`,
    zone && `${beforeZone ?? ''}${zonePattern(zone)}`,
  ]
    .filter(Boolean)
    .join('');
}

function zonePattern(zone: string): string {
  if (zone === 'Z' || zone.includes(':')) return 'XXX';
  if (/^[A-Z]/.test(zone)) return 'z';
  return zone.length > '+00'.length ? 'XX' : 'X';
}

/** `yy` is always in this century, which 1/2/98 is not. */
export const hasShortYear = (pattern: string): boolean => /(?<!y)yy(?!y)/.test(pattern);

/** The order in a format that the user gave, which then holds for the file's other dates. */
export function orderIn(format: string): DateOrder | undefined {
  if (/^d{1,2}\W+M{1,2}\W/.test(format)) return 'day first';
  return /^M{1,2}\W+d/.test(format) ? 'month first' : undefined;
}

/** How programs print dates, and how each is respelled so that a format can read it. They apply in this order. */
const SPELLINGS: readonly (readonly [written: RegExp, respelled: string])[] = [
  // The narrow spaces of Intl, and the padding of C's ctime.
  [/\s+/g, ' '],
  // Access logs: [17/Aug/2023:09:15:00 +0200]
  [/^\[(.*)\]$/, '$1'],
  // December 31st
  [/(?<=\d)(?:st|nd|rd|th)\b/, ''],
  // Kibana: Aug 17, 2023 @ 09:15:00.120. Apple: Aug 17, 2023 at 9:15 AM
  [/ (?:@|at) (?=\d)/, ' '],
  // Go's monotonic clock: … +0200 CEST m=+0.000012
  [/ m=[+-][\d.]+$/, ''],
  // JavaScript: GMT+0200
  [/ (?:GMT|UTC)(?=[+-]\d\d)/, ' '],
  // A zone's name after its offset. Java: +02:00[Europe/Rome]. Mail and JavaScript: +0200 (CEST). Go: +0200 CEST
  [/(Z|[+-]\d\d:?\d\d)(?:\[[\w/+:-]+\]| \([^)]+\)| [A-Z]{2,5}| [+-]\d{2,4})$/, '$1'],
  // The year after the zone. Java and date(1): Aug 17 09:15:00 UTC 2023. Twitter: Aug 17 09:15:00 +0000 2023
  // The year before it. Git: Aug 17 09:15:00 2023 +0200. C and Apache: Aug 17 09:15:00.120345 2023
  [/([a-z]{3} \d\d?) (\d\d?:[\d:.]+(?: [AP]M)?(?: [A-Z]{3,4}| [+-]\d{2,4})?) (\d{4})\b/i, '$1 $3 $2'],
];

/** A date as formats expect it. Other text may change too, so use the result only if it has a pattern. */
export function tidyDate(text: string): string {
  if (text.length > MAX_LENGTH || ISO_SHAPE.test(text) || !/\d\D+\d/.test(text)) return text;
  return SPELLINGS.reduce((date, [written, respelled]) => date.replace(written, respelled), text)
    .replace(/(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*/i, (name) =>
      /^sept$/i.test(name) ? 'Sep' : name.charAt(0).toUpperCase() + name.slice(1).toLowerCase(),
    )
    .replace(/(?<=[\d ])[ap]m\b/, (half) => half.toUpperCase());
}

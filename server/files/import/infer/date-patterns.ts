export type DateOrder = 'day first' | 'month first';

export const ISO = 'strict_date_optional_time';
export const ISO_SHAPE =
  /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(?:Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const MAX_LENGTH = 100;

const WEEKDAY = /^(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)([a-z]*)(,? )/;
const MONTH = /(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)([a-z]*)/;
const TIME =
  /(?:,? +|T|:)\d\d?:\d\d(?::\d\d)?(?:[.,]\d{1,9})?(?: ?[AP]M)?(?: ?(?:Z|[+-]\d\d(?::?\d\d)?|[A-Z]{3,4}))?$/;

/** The shapes of a day, once a month's name is replaced by its pattern. Some have a second pattern, with the month first. */
const DAYS: readonly (readonly [shape: RegExp, pattern: string, monthFirst?: string])[] = [
  [/^\d{4}([-/.])\d\d?\1\d\d?$/, 'yyyy$1M$1d'],
  [/^\d\d?([-/.]|\. )\d\d?\1\d{4}$/, 'd$1M$1yyyy', 'M$1d$1yyyy'],
  [/^\d\d?\/\d\d?\/\d\d$/, 'd/M/yy', 'M/d/yy'],
  // Narrower than the above, since "1.2.10" is a version.
  [/^\d\d([-.])\d\d\1\d\d$/, 'd$1M$1yy', 'M$1d$1yy'],
  [/^\d\d?([-/ ]?M{3,4}(?:[-/ ]?|, ))\d{4}$/, 'd$1yyyy'],
  [/^\d\d?([-/ ]?M{3,4}(?:[-/ ]?|, ))\d\d$/, 'd$1yy'],
  [/^(M{3,4}(?:\.? |-))\d\d?(,? |-)\d{4}$/, '$1d$2yyyy'],
];

/** The parts of a time, and their patterns. They apply in this order. */
const TIME_PARTS: readonly (readonly [part: RegExp, pattern: string])[] = [
  [/[A-Z]{3,4}$/, 'z'],
  [/(?:Z|[+-]\d\d:\d\d)$/, 'XXX'],
  [/[+-]\d{4}$/, 'XX'],
  [/[+-]\d\d$/, 'X'],
  [/^T/, "'T'"],
  [/\d\d?:\d\d(.*)[AP]M/, 'h:mm$1a'],
  [/\d\d?:\d\d/, 'H:mm'],
  [/:\d\d/, ':ss'],
  [/\d/g, 'S'],
];

/** The format that text has the shape of. Without an order, 1/2/2024 has none. The date need not exist. */
export function patternOf(text: string, order: DateOrder | undefined): string | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  if (ISO_SHAPE.test(text)) return ISO;
  const [weekday = '', longer, gap = ''] = WEEKDAY.exec(text) ?? [];
  const time = TIME.exec(text);
  const day = text.slice(weekday.length, time?.index).replace(MONTH, (_, rest) => (rest ? 'MMMM' : 'MMM'));
  const [shape, dayFirst = '', monthFirst] = DAYS.find(([known]) => known.test(day)) ?? [];
  if (!shape || (monthFirst && !order)) return undefined;
  return [
    weekday && (longer ? 'EEEE' : 'EEE') + gap,
    day.replace(shape, monthFirst && order === 'month first' ? monthFirst : dayFirst),
    time ? TIME_PARTS.reduce((rest, [part, pattern]) => rest.replace(part, pattern), time[0]) : '',
  ].join('');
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

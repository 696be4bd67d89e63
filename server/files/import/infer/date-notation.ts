import { DAY, SECOND } from '../../../dates/calendar.ts';
import { dateCodec, isComputedDate } from '../../../dates/date-codec.ts';
import type { Instant } from '../../../dates/instant.ts';
import { instantOfLocal, type TimeZone, UTC } from '../../../dates/zone.ts';
import { attempt, isFailure } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { unreadable } from '../entry.ts';
import type { ImportOptions } from '../../options.ts';
import { type SampledColumn, shown } from './column.ts';
import { type DateOrder, hasShortYear, orderIn, patternOf, tidyDate } from './date-patterns.ts';

/** The format of a spreadsheet's serial numbers: days since the end of 1899. */
export const SERIAL = 'excel';
const SERIAL_OF_1970 = 25_569;
/** Spreadsheets disagree about the days before March 1900. */
const FIRST_SURE_SERIAL = 61;
const LAST_SERIAL = 2_958_466;

/** How the dates of one column are written. */
export interface DateNotation {
  readonly formats: readonly string[];
  readonly isGiven: boolean;
  parse(value: JsonScalar, zone?: TimeZone): Instant;
}

const succeeds = (work: () => unknown): boolean => !isFailure(attempt(work));

export function readAs(format: string, value: JsonScalar, timeZone?: TimeZone, locale?: string): Instant {
  if (format === SERIAL) return readSerial(value, timeZone ?? UTC);
  const codec = dateCodec('date_nanos', format, locale);
  if (isComputedDate(value)) throw unreadable(`${quote(value)} is not a date.`);
  return codec.read(value, { now: 0, timeZone });
}

function readSerial(value: JsonScalar, zone: TimeZone): Instant {
  const days = /^\d+(?:[.,]\d+)?$/.test(String(value)) ? Number(String(value).replace(',', '.')) : NaN;
  if (!(days >= FIRST_SURE_SERIAL && days < LAST_SERIAL))
    throw unreadable(`${quote(value)} is not a spreadsheet's date.`);
  return {
    millis: instantOfLocal(zone, Math.round(((days - SERIAL_OF_1970) * DAY) / SECOND) * SECOND),
    nanos: 0,
  };
}

/** The `--date-format` that names the column, or else one for all columns that fits most of it. */
export function givenFormat(
  { path, samples }: SampledColumn,
  { dateFormat = [], locale }: ImportOptions,
): string | undefined {
  const fitsMost = (format: string): boolean =>
    samples.filter(({ value }) => succeeds(() => readAs(format, String(value), UTC, locale))).length >
    samples.length / 2;
  const named = dateFormat.findLast(({ field }) => field === path);
  return (named ?? dateFormat.find(({ field, value }) => field === undefined && fitsMost(value)))?.value;
}

export function givenNotation(format: string, locale: string | undefined): DateNotation {
  return { formats: [format], isGiven: true, parse: (value, zone) => readAs(format, value, zone, locale) };
}

function parseByShape(
  value: JsonScalar,
  order: DateOrder | undefined,
  takesShortYears: boolean,
  zone?: TimeZone,
): Instant {
  const text = tidyDate(String(value));
  const pattern = patternOf(text, order);
  if (pattern !== undefined && (takesShortYears || !hasShortYear(pattern)))
    return readAs(pattern, text, zone);
  throw unreadable(`${quote(value)} is not a date like the others.`, 'Give its format with --date-format.');
}

/** Undefined if too few of the values are dates. It throws if they can be read in two ways. */
export function findNotation(
  column: SampledColumn,
  options: ImportOptions,
  isDate: (fitting: number, all: number) => boolean,
): DateNotation | undefined {
  const texts = column.samples.map(({ line, value }) => ({ line, value: tidyDate(String(value)) }));
  if (!isDate(texts.filter(({ value }) => patternOf(value, 'day first')).length, texts.length))
    return undefined;
  const fitting = (order: DateOrder): typeof texts =>
    texts.filter(({ value }) => {
      const pattern = patternOf(value, order);
      return pattern !== undefined && succeeds(() => readAs(pattern, value));
    });
  const [dayFirst, monthFirst] = [fitting('day first'), fitting('month first')];
  const best = dayFirst.length >= monthFirst.length ? dayFirst : monthFirst;
  const needOrder = texts.filter(
    ({ value }) => !patternOf(value, undefined) && patternOf(value, 'day first'),
  );
  const given = options.dateFormat
    ?.map(({ field, value }) => (field === undefined ? orderIn(value) : undefined))
    .find(Boolean);
  const isMixed = [dayFirst, monthFirst].some((dates) => new Set([...best, ...dates]).size > best.length);
  if (!isMixed && !isDate(best.length, texts.length)) return undefined;

  const [unsure] = needOrder;
  if (unsure && !given && (isMixed || dayFirst.length === monthFirst.length)) {
    const flags = (['day first', 'month first'] as const).map(
      (order) => `--date-format ${quote(patternOf(unsure.value, order))}`,
    );
    throw unreadable(
      `In ${quote(column.path)}, the day and the month cannot be told apart: ${shown(unsure)}.`,
      `Pass ${flags.join(' or ')}.`,
    );
  }
  const order = unsure && (given ?? (best === dayFirst ? 'day first' : 'month first'));
  const short = best.find(({ value }) => hasShortYear(patternOf(value, order) ?? ''));
  // Like its order, the century of a format that the user gave holds for the file's other dates.
  const takesShortYears =
    options.dateFormat?.some(({ field, value }) => field === undefined && hasShortYear(value)) ?? false;
  if (short && !takesShortYears) {
    throw unreadable(
      `In ${quote(column.path)}, the year has no century: ${shown(short)}.`,
      `Pass --date-format ${quote(patternOf(short.value, order))} if all years are from 2000 on, or --type ${quote(`${column.path}=keyword`)} to keep the text.`,
    );
  }
  const formats = [...new Set(best.flatMap(({ value }) => patternOf(value, order) ?? []))];
  return {
    formats,
    isGiven: false,
    parse: (value, zone) => parseByShape(value, order, takesShortYears, zone),
  };
}

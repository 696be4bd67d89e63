import { attempt, isFailure } from '../../../common/errors.ts';
import { DAY, SECOND } from '../../../dates/calendar.ts';
import { dateCodec, isComputedDate } from '../../../dates/date-codec.ts';
import type { Instant } from '../../../dates/instant.ts';
import { instantOfLocal, type TimeZone, UTC } from '../../../dates/zone.ts';
import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { unreadable } from '../entry.ts';
import { type Column, type Sample, shown, typeFlag } from './column.ts';
import {
  type DateOrder,
  hasShortYear,
  ISO,
  ISO_SHAPE,
  orderIn,
  patternOf,
  tidyDate,
} from './date-patterns.ts';

/** The format of a spreadsheet's serial numbers: days since the end of 1899. */
export const SERIAL = 'excel';
const SERIAL_OF_1970 = 25_569;
/** Spreadsheets disagree about the days before March 1900. */
const FIRST_SURE_SERIAL = 61;
const LAST_SERIAL = 2_958_466;

export const isCount = (format: string): boolean => format === SERIAL || format.includes('epoch');

/** How the dates of one column are written. */
export interface DateNotation {
  readonly formats: readonly string[];
  readonly isGiven: boolean;
  parse(value: JsonScalar, zone?: TimeZone): Instant;
}

export function readAs(format: string, value: JsonScalar, timeZone?: TimeZone, locale?: string): Instant {
  if (isComputedDate(value)) throw unreadable(`${quote(value)} is not a date.`);
  if (format !== SERIAL) return dateCodec('date_nanos', format, locale).read(value, { now: 0, timeZone });
  const days = /^\d+(?:[.,]\d+)?$/.test(String(value)) ? Number(String(value).replace(',', '.')) : 0;
  if (days < FIRST_SURE_SERIAL || days >= LAST_SERIAL)
    throw unreadable(`${quote(value)} is not a spreadsheet's date.`);
  const local = Math.round(((days - SERIAL_OF_1970) * DAY) / SECOND) * SECOND;
  return { millis: instantOfLocal(timeZone ?? UTC, local), nanos: 0 };
}

const fits = (format: string | undefined, text: string, locale?: string): boolean =>
  format !== undefined && !isFailure(attempt(() => readAs(format, text, UTC, locale)));

/** The `--date-format` that names the column, or else one for all columns that fits most of it. */
export function givenFormat({
  path,
  samples,
  context: { dateFormat = [], locale },
}: Column): string | undefined {
  const fitsMost = (format: string): boolean =>
    samples.filter(({ text }) => fits(format, text, locale)).length > samples.length / 2;
  const named = dateFormat.findLast(({ field }) => field === path);
  return (named ?? dateFormat.find(({ field, value }) => field === undefined && fitsMost(value)))?.value;
}

export function notationOf(format: string, locale: string | undefined): DateNotation {
  // A column of counts may have some dates that are written out.
  const formatOf = (text: string): string => (isCount(format) && ISO_SHAPE.test(text) ? ISO : format);
  const parse: DateNotation['parse'] = (value, zone) => readAs(formatOf(String(value)), value, zone, locale);
  return { formats: [format], isGiven: true, parse };
}

/** Undefined if too few of the values are dates. It throws if they can be read in two ways. */
export function findNotation(
  { path, samples, context }: Column,
  isDate: (fitting: number, all: number) => boolean,
): DateNotation | undefined {
  const dates = samples
    .map((sample) => ({ ...sample, text: tidyDate(sample.text) }))
    .filter(({ text }) => patternOf(text, 'day first'));
  if (!isDate(dates.length, samples.length)) return undefined;
  const fitting = (order: DateOrder): Sample[] =>
    dates.filter(({ text }) => fits(patternOf(text, order), text));
  const [dayFirst, monthFirst] = [fitting('day first'), fitting('month first')];
  const best = dayFirst.length >= monthFirst.length ? dayFirst : monthFirst;
  const isMixed = new Set([...dayFirst, ...monthFirst]).size > best.length;
  if (!isMixed && !isDate(best.length, samples.length)) return undefined;

  // The order and the century of a format that the user gave hold for the file's other dates.
  const given = context.dateFormat?.flatMap(({ field, value }) => (field === undefined ? value : [])) ?? [];
  const givenOrder = given.map(orderIn).find(Boolean);
  const flagFor = ({ text }: Sample, order?: DateOrder): string =>
    `--date-format ${quote(patternOf(text, order))}`;
  const unsure = dates.find(({ text }) => !patternOf(text, undefined));
  if (unsure && !givenOrder && (isMixed || dayFirst.length === monthFirst.length)) {
    throw unreadable(
      `In ${quote(path)}, the day and the month cannot be told apart: ${shown(unsure)}.`,
      `Pass ${flagFor(unsure, 'day first')} or ${flagFor(unsure, 'month first')}.`,
    );
  }
  const order = unsure && (givenOrder ?? (best === dayFirst ? 'day first' : 'month first'));
  const lacksCentury = (pattern = ''): boolean => hasShortYear(pattern) && !given.some(hasShortYear);
  const short = best.find(({ text }) => lacksCentury(patternOf(text, order)));
  if (short) {
    throw unreadable(
      `In ${quote(path)}, the year has no century: ${shown(short)}.`,
      `Pass ${flagFor(short, order)} if all years are from 2000 on, or ${typeFlag(path, 'keyword')} to keep the text.`,
    );
  }
  return {
    formats: [...new Set(best.flatMap(({ text }) => patternOf(text, order) ?? []))],
    isGiven: false,
    parse(value, zone) {
      const text = tidyDate(String(value));
      const pattern = patternOf(text, order);
      if (pattern !== undefined && !lacksCentury(pattern)) return readAs(pattern, text, zone);
      throw unreadable(
        `${quote(value)} is not a date like the others.`,
        'Give its format with --date-format.',
      );
    },
  };
}

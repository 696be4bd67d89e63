import { DAY, HOUR } from '../../../dates/calendar.ts';
import { dateCodec, type DateKind } from '../../../dates/date-codec.ts';
import { type Instant, toIso } from '../../../dates/instant.ts';
import { fixedZone, type TimeZone, UTC } from '../../../dates/zone.ts';
import { attempt, isFailure, type KalendsError } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import { type JsonScalar, type JsonValue, numberFrom } from '../../../json/value.ts';
import { unreadable } from '../entry.ts';
import type { ImportOptions } from '../../options.ts';
import {
  unchanged,
  type SampledColumn,
  type Definition,
  isEnough,
  isNamedLikeDate,
  nameWords,
  type Conversion,
} from './column.ts';
import { ISO, patternOf } from './date-patterns.ts';
import {
  findNotation,
  givenFormat,
  givenNotation,
  readAs,
  SERIAL,
  type DateNotation,
} from './date-notation.ts';

/** Any zone but UTC. Text that reads as the same instant in both must name a zone of its own. */
const SOME_ZONE = fixedZone(HOUR);

/** ISO 8601, with no more in it than the file had: a day stays a day, and a local time gets no zone. */
function toIsoText(value: JsonScalar, notation: DateNotation, zone: TimeZone | undefined): string {
  const { millis, nanos } = notation.parse(value, zone);
  if (!zone && typeof value === 'string' && !notation.isGiven && patternOf(value, undefined) === ISO)
    return value;
  const finer = nanos === 0 ? '' : String(nanos).padStart(6, '0').replace(/0+$/, '');
  const text = toIso(millis)
    .replace('Z', finer)
    .replace(/\.000$/, '');
  const namesZone = notation.parse(value, SOME_ZONE).millis === millis;
  if (zone || namesZone) return `${text}Z`;
  return millis % DAY === 0 && !String(value).includes(':') ? text.slice(0, text.indexOf('T')) : text;
}

function remarkOn({ formats }: DateNotation, zone: TimeZone | undefined): string | undefined {
  const remarks = [
    formats.some((format) => format !== ISO) && `as ${formats.join(' or ')}`,
    zone && `in ${zone.name}`,
  ];
  return remarks.some(Boolean) ? `read ${remarks.filter(Boolean).join(' ')}` : undefined;
}

/** A new date field, if the column holds dates. Cells become ISO 8601, while JSON keeps its text if a format can read it. */
export function newDateConversion(
  column: SampledColumn,
  options: ImportOptions,
  areCells: boolean,
): Conversion | undefined {
  const { timeZone, locale } = options;
  const given = givenFormat(column, options);
  const notation =
    given === undefined
      ? findNotation(column, options, areCells ? isEnough : (fitting, all) => fitting === all)
      : givenNotation(given, locale);
  if (!notation) return undefined;

  const remark = remarkOn(notation, timeZone);
  const format = [...new Set([ISO, ...notation.formats])].join('||');
  const keepsText =
    !areCells &&
    !timeZone &&
    given !== SERIAL &&
    column.samples.every(({ value }) => readsAlike(format, value, notation, locale));
  if (!keepsText)
    return { definition: { type: 'date' }, remark, read: (value) => toIsoText(value, notation, timeZone) };
  return {
    definition:
      format === ISO ? { type: 'date' } : { type: 'date', format, ...(locale !== undefined && { locale }) },
    remark,
    read: (value) =>
      readsAlike(format, value, notation, locale) ? value : toIsoText(value, notation, undefined),
  };
}

/** Counts since 1970 that fall between 2001 and 2036. Other numbers seldom all do. */
const EPOCHS = [
  ['epoch_millis', /^(?:1\d|20)\d{11}$/],
  ['epoch_second', /^(?:1\d|20)\d{8}(?:\.\d+)?$/],
] as const;

function epochOf({ samples }: SampledColumn): string | undefined {
  return EPOCHS.find(([, shape]) => samples.every(({ value }) => shape.test(String(value))))?.[0];
}

const isNamedLikeTime = (path: string): boolean =>
  isNamedLikeDate(path) || /\b(?:time|ts)$/.test(nameWords(path));

/** Milliseconds under the name of a date, as pandas and JavaScript write them. JSON keeps the numbers. */
export function epochConversion(column: SampledColumn, areCells: boolean): Conversion | undefined {
  if (!isNamedLikeTime(column.path) || epochOf(column) !== 'epoch_millis') return undefined;
  const notation = givenNotation('epoch_millis', undefined);
  const read = areCells ? (value: JsonScalar): string => toIsoText(value, notation, undefined) : unchanged;
  return { definition: { type: 'date' }, remark: remarkOn(notation, undefined), read };
}

/** Names the flag for numbers that may be times. */
export function epochRemark(column: SampledColumn): string | undefined {
  const format = epochOf(column);
  if (format === undefined || (format === 'epoch_second' && !isNamedLikeTime(column.path))) return undefined;
  return `may be times; --date-format ${quote(`${column.path}=${format}`)} reads them as dates`;
}

/** Whether the server, with this format, would find the date that the file means. */
function readsAlike(
  format: string,
  value: JsonScalar,
  notation: DateNotation,
  locale: string | undefined,
): boolean {
  return attempt(() => readAs(format, value, UTC, locale).millis === notation.parse(value).millis) === true;
}

/** As milliseconds, a serial number, 20240131 or a count of seconds would be a moment in early 1970. */
const SHORT_NUMBER = /^\d{5,10}(?:[.,]\d+)?$/;

/** A date field that the mapping has. What its format reads stays as it is, and other dates are put into that format. */
export function mappedDateConversion(
  column: SampledColumn,
  definition: Definition,
  kind: DateKind,
  options: ImportOptions,
  areCells: boolean,
): Conversion {
  const { timeZone } = options;
  const [format, locale] = [definition.format, definition.locale].map((text) =>
    typeof text === 'string' ? text : undefined,
  );
  const codec = dateCodec(kind, format, locale);
  const readOwn = (value: JsonScalar): Instant | KalendsError =>
    attempt(() => codec.read(value, { now: Date.now(), timeZone }));
  const foreign = column.samples.filter(({ value }) => isFailure(readOwn(value)));
  const given = givenFormat(column, options);
  // A field with a format of its own has settled the order of day and month.
  const notation =
    given !== undefined
      ? givenNotation(given, options.locale)
      : format !== undefined && foreign.length < column.samples.length
        ? undefined
        : findNotation({ ...column, samples: foreign }, options, (fitting) => fitting > 0);
  if (!notation && !timeZone && !areCells) return { definition, read: unchanged };

  function read(value: JsonScalar): JsonValue {
    if (notation?.isGiven) return rewrite(value, notation);
    if (areCells && format === undefined && kind !== 'datetime' && SHORT_NUMBER.test(String(value))) {
      throw unreadable(
        `${quote(value)} does not say what it counts.`,
        `Pass --date-format ${quote(`${column.path}=…`)} with ${SERIAL}, yyyyMMdd, epoch_second or epoch_millis.`,
      );
    }
    const own = readOwn(value);
    if (isFailure(own)) {
      if (notation) return rewrite(value, notation);
      if (areCells && kind === 'datetime' && /^[1-9]\d{8,}(?:\.\d+)?$/.test(String(value)))
        return numberFrom(String(value));
      throw own;
    }
    return timeZone ? codec.write(own) : value;
  }
  const rewrite = (value: JsonScalar, from: DateNotation): JsonValue =>
    format === undefined ? toIsoText(value, from, timeZone) : codec.write(from.parse(value, timeZone));
  return { definition, remark: notation && remarkOn(notation, timeZone), read };
}

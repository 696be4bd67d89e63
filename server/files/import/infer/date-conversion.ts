import { attempt, isFailure, type KalendsError } from '../../../common/errors.ts';
import { DAY, HOUR } from '../../../dates/calendar.ts';
import { dateCodec, type DateKind } from '../../../dates/date-codec.ts';
import { type Instant, toIso } from '../../../dates/instant.ts';
import { fixedZone, type TimeZone, UTC } from '../../../dates/zone.ts';
import { quote } from '../../../json/stringify.ts';
import { type JsonScalar, type JsonValue, numberFrom } from '../../../json/value.ts';
import { unreadable } from '../entry.ts';
import { type Column, type Conversion, type Definition, formatFlag, isEnough, unchanged } from './column.ts';
import { countedFormat } from './date-counts.ts';
import { type DateNotation, findNotation, givenFormat, notationOf, readAs, SERIAL } from './date-notation.ts';
import { ISO, ISO_SHAPE } from './date-patterns.ts';

/** Any zone but UTC. Text that reads as the same instant in both must name a zone of its own. */
const SOME_ZONE = fixedZone(HOUR);
/** As milliseconds, a serial number, 20240131 or a count of seconds would be a moment in early 1970. */
const SHORT_NUMBER = /^\d{5,10}(?:[.,]\d+)?$/;

/** ISO 8601, with no more in it than the file had: a day stays a day, and a local time gets no zone. */
function toIsoText(value: JsonScalar, notation: DateNotation, zone: TimeZone | undefined): string {
  const { millis, nanos } = notation.parse(value, zone);
  if (!zone && !notation.isGiven && ISO_SHAPE.test(String(value))) return String(value);
  const finer = nanos === 0 ? '' : String(nanos).padStart(6, '0').replace(/0+$/, '');
  const text = toIso(millis).replace(finer ? 'Z' : /(?:\.000)?Z/, finer);
  if (zone || notation.parse(value, SOME_ZONE).millis === millis) return `${text}Z`;
  return millis % DAY === 0 && !String(value).includes(':') ? text.slice(0, text.indexOf('T')) : text;
}

function remarkOn({ formats }: DateNotation, zone: TimeZone | undefined): string {
  const how = formats.some((format) => format !== ISO) ? ` as ${formats.join(' or ')}` : '';
  return how || zone ? `read${how}${zone ? ` in ${zone.name}` : ''}` : '';
}

/** A new date field, if the column holds dates. Cells become ISO 8601, while JSON keeps its text if a format can read it. */
export function newDateConversion(column: Column): Conversion | undefined {
  const { samples, areCells, context } = column;
  const { timeZone, locale } = context;
  const given = givenFormat(column) ?? countedFormat(column);
  const notation = given
    ? notationOf(given, locale)
    : findNotation(column, areCells ? isEnough : (fitting, all) => fitting === all);
  if (!notation) return undefined;

  const format = [...new Set([ISO, ...notation.formats])].join('||');
  /** Whether the server, with this format, would find the date that the file means. */
  const readsAlike = (value: JsonScalar): boolean =>
    attempt(() => readAs(format, value, UTC, locale).millis === notation.parse(value).millis) === true;
  const keepsText =
    !areCells && !timeZone && given !== SERIAL && samples.every(({ value }) => readsAlike(value));
  return {
    definition: { type: 'date', ...(keepsText && format !== ISO && { format, ...(locale && { locale }) }) },
    remark: remarkOn(notation, timeZone),
    read: (value) => (keepsText && readsAlike(value) ? value : toIsoText(value, notation, timeZone)),
  };
}

/** A date field that the mapping has. What its format reads stays as it is, and other dates are put into that format. */
export function mappedDateConversion(column: Column, definition: Definition, kind: DateKind): Conversion {
  const { path, samples, areCells, context } = column;
  const { timeZone } = context;
  const { format, locale } = definition as { format?: string; locale?: string };
  const codec = dateCodec(kind, format, locale);
  const readOwn = (value: JsonScalar): Instant | KalendsError =>
    attempt(() => codec.read(value, { now: Date.now(), timeZone }));
  const foreign = samples.filter(({ value }) => isFailure(readOwn(value)));
  // A field with a format of its own has settled the order of day and month.
  const others = format !== undefined && foreign.length < samples.length ? [] : foreign;
  const given = givenFormat(column);
  const notation = given
    ? notationOf(given, context.locale)
    : findNotation({ ...column, samples: others }, (fitting) => fitting > 0);
  if (!notation && !timeZone && !areCells) return { definition, read: unchanged };

  const rewrite = (value: JsonScalar, from: DateNotation): JsonValue =>
    format === undefined ? toIsoText(value, from, timeZone) : codec.write(from.parse(value, timeZone));
  function read(value: JsonScalar): JsonValue {
    if (notation?.isGiven) return rewrite(value, notation);
    if (areCells && format === undefined && kind !== 'datetime' && SHORT_NUMBER.test(String(value))) {
      throw unreadable(
        `${quote(value)} does not say what it counts.`,
        `Pass ${formatFlag(path, SERIAL)}, or yyyyMMdd, epoch_second or epoch_millis in place of ${SERIAL}.`,
      );
    }
    const own = readOwn(value);
    if (!isFailure(own)) return timeZone ? codec.write(own) : value;
    if (notation) return rewrite(value, notation);
    if (areCells && kind === 'datetime' && /^[1-9]\d{8,}(?:\.\d+)?$/.test(String(value)))
      return numberFrom(String(value));
    throw own;
  }
  return { definition, remark: notation && remarkOn(notation, timeZone), read };
}

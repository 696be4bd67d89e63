// Reads and writes dates. `dateCodec` is the way in: it tries a field's formats (format/), and also takes epoch
// numbers (epoch.ts), date math (date-math.ts) and Xapiand's objects (parts.ts). A format scans text into
// fields (fields.ts), which resolve.ts turns into an instant. Under them lie calendar.ts and zone.ts, which
// cache luxon's answers. rounding.ts and accuracy.ts put instants into buckets, and detect.ts serves dynamic mapping.
import { LRUCache } from 'lru-cache';
import { getOrCreate } from '../common/collections.ts';
import { KalendsError, attempt } from '../common/errors.ts';
import { quote } from '../json/stringify.ts';
import { isJsonNumber, numberFrom, type JsonNumber, type JsonObject, type JsonValue } from '../json/value.ts';
import type { Calendar } from './calendar-units.ts';
import { applySteps, isDateMath, splitDateMath } from './date-math.ts';
import { readEpoch, type EpochUnit } from './epoch.ts';
import { DATETIME_FORMAT, DEFAULT_FORMAT, compileFormats, type DateFormat } from './format/date-format.ts';
import { parseLocale } from './format/locale.ts';
import { hintForText } from './hints.ts';
import { isInRange, toIso, type Instant } from './instant.ts';
import { PARTS_HINT, isPartsObject, readParts } from './parts.ts';
import { invalidDate, outOfRange } from './errors.ts';
import { resolveDate, type ReadContext } from './resolve.ts';
import { UTC, type TimeZone } from './zone.ts';

export type DateKind = 'date' | 'date_nanos' | 'datetime';

export interface ReadOptions extends Calendar {
  /** What `now` means, in milliseconds. */
  readonly now: number;
  /** The zone of dates that name none, and of date math. UTC by default. */
  readonly timeZone?: TimeZone;
  /** For `gt` and `lte` bounds: a missing time of day, and `/` in date math, go to the end of the unit. */
  readonly roundUp?: boolean;
  /** With `roundUp`, a date with no day goes to the end of its week, month, quarter or year. */
  readonly wholePeriods?: boolean;
}

/** How a field reads and writes dates. */
export interface DateCodec {
  /** Reads text, an epoch number, a parts object or date math. */
  read(value: JsonValue, options: ReadOptions): Instant;
  /** The instant in the first format from which `read` gives it back. */
  write(instant: Instant): JsonValue;
  /** The instant in the first format, as Elasticsearch renders it. */
  print(instant: Instant, timeZone?: TimeZone): string;
}

/** Digits that a format would take for a year alone. */
const YEAR_LIKE = /^-?\d{1,5}$/;

/** The years 1 to 9999, in seconds. A number outside them is far more likely to count milliseconds. */
const LIKELY_SECONDS = { from: -62_135_596_800, to: 253_402_300_800 };

const codecs = new LRUCache<string, DateCodec>({ max: 512 });

export function dateCodec(kind: DateKind, format?: string, locale?: string): DateCodec {
  const key = (format ?? locale) === undefined ? kind : JSON.stringify([kind, format, locale]);
  return getOrCreate(codecs, key, () => new Codec(kind, format, parseLocale(locale)));
}

/** True for parts objects and date math, which a source stores as the value that they resolve to. */
export function isComputedDate(value: JsonValue): boolean {
  return typeof value === 'string' ? isDateMath(value) : isPartsObject(value);
}

class Codec implements DateCodec {
  readonly #kind: DateKind;
  /** Absent for the grammar of `datetime`. */
  readonly #list: string | undefined;
  readonly #formats: readonly [DateFormat, ...DateFormat[]];
  /** The order for text with a minus: `-86400` is an epoch, although it has the shape of a year too. */
  readonly #epochsFirst: readonly DateFormat[];
  /** What a JSON number counts, if anything. */
  readonly #epochUnit: EpochUnit | undefined;

  constructor(kind: DateKind, format: string | undefined, locale: string) {
    this.#kind = kind;
    this.#list = kind === 'datetime' ? format : (format ?? DEFAULT_FORMAT);
    this.#formats = this.#list === undefined ? [DATETIME_FORMAT] : compileFormats(this.#list, locale);
    const epochs = this.#formats.filter(({ epochUnit }) => epochUnit);
    this.#epochsFirst = [...new Set([...epochs, ...this.#formats])];
    this.#epochUnit = epochs[0]?.epochUnit ?? (kind === 'datetime' ? 'seconds' : undefined);
  }

  read(value: JsonValue, options: ReadOptions): Instant {
    const { timeZone: zone = UTC, roundUp = false, wholePeriods } = options;
    const instant = this.#readAnyForm(value, { zone, roundUp, wholePeriods }, options);
    if (!isInRange(instant.millis)) throw outOfRange(value);
    return this.#toPrecision(instant);
  }

  write(instant: Instant): JsonValue {
    const wanted = this.#toPrecision(instant);
    for (const format of this.#formats) {
      const text = format.print(wanted, UTC, true);
      const value = format.epochUnit ? numberFrom(text) : text;
      // An earlier format may read the same text as another date, so the check goes through all of them.
      const back = isComputedDate(value) ? undefined : attempt(() => this.read(value, { now: 0 }));
      if (back && 'millis' in back && back.millis === wanted.millis && back.nanos === wanted.nanos)
        return value;
    }
    const value = toIso(wanted.millis);
    throw new KalendsError(
      'INVALID_DATE',
      `The format ${quote(this.#list ?? '')} cannot hold ${value} exactly.`,
      {
        hint: 'Round the date, as in "now/d" or "now/s", or give the field a format that holds it, such as "epoch_millis".',
        value,
      },
    );
  }

  print(instant: Instant, timeZone = UTC): string {
    return this.#formats[0].print(instant, timeZone, false);
  }

  #toPrecision(instant: Instant): Instant {
    return instant.nanos === 0 || this.#kind === 'date_nanos'
      ? instant
      : { millis: instant.millis, nanos: 0 };
  }

  #readAnyForm(value: JsonValue, context: ReadContext, options: ReadOptions): Instant {
    if (typeof value === 'string') {
      return isDateMath(value) ? this.#readMath(value, context, options) : this.#readText(value, context);
    }
    if (isJsonNumber(value)) return this.#readNumber(value, context);
    if (isPartsObject(value)) return readPartsObject(value, options, context);
    throw invalidDate(value, 'a date is text, a number or an object of parts', PARTS_HINT);
  }

  #readText(text: string, context: ReadContext, value: JsonValue = text): Instant {
    let fault: string | undefined;
    for (const format of text.startsWith('-') ? this.#epochsFirst : this.#formats) {
      const result = format.read(text, context);
      if (typeof result === 'object') return result;
      fault ??= result;
    }
    const expected =
      this.#list === undefined ? "ISO 8601 or Xapiand's grammar" : `the format ${quote(this.#list)}`;
    throw invalidDate(
      value,
      fault ?? `it does not match ${expected}`,
      hintForText(text, this.#list, this.#formats),
    );
  }

  #readNumber(value: JsonNumber, context: ReadContext): Instant {
    if (this.#epochUnit) {
      if (!this.#formats.some(({ epochUnit }) => epochUnit)) checkSeconds(value);
      const instant = readEpoch(value, this.#epochUnit, context.roundUp);
      if (isInRange(instant.millis)) return instant;
      throw outOfRange(
        value,
        `A number counts ${this.#epochUnit === 'millis' ? 'milliseconds' : 'seconds'} here.`,
      );
    }
    // With no epoch format, a number can only be digits for a format such as `yyyyMMdd`.
    const text = String(value);
    for (const format of YEAR_LIKE.test(text) ? [] : this.#formats) {
      const result = format.read(text, context);
      if (typeof result === 'object') return result;
    }
    throw invalidDate(
      value,
      `the format ${quote(this.#list ?? '')} does not say what a number counts`,
      'Send the date as text, or add "||epoch_millis" or "||epoch_second" to the format.',
    );
  }

  #readMath(expression: string, { zone, roundUp }: ReadContext, options: ReadOptions): Instant {
    const { anchor, steps } = splitDateMath(expression);
    const math = { expression, zone, roundUp, calendar: options };
    if (anchor === undefined) return applySteps({ millis: options.now, nanos: 0 }, steps, math);
    // Xapiand allows spaces around the bars, and Elasticsearch does not.
    const isSpaced = this.#kind === 'datetime';
    const start = this.#readText(isSpaced ? anchor.trimEnd() : anchor, { zone, roundUp: false }, expression);
    if (!isInRange(start.millis)) throw outOfRange(expression);
    return applySteps(start, isSpaced ? steps.trimStart() : steps, math);
  }
}

/** For a number whose unit no format names. */
function checkSeconds(value: JsonNumber): void {
  if (Number(value) >= LIKELY_SECONDS.from && Number(value) < LIKELY_SECONDS.to) return;
  throw invalidDate(
    value,
    'a number counts seconds here, and this one lies outside the years 1 to 9999',
    'If it counts milliseconds, divide it by 1000, send ISO 8601 text, or give the field the format "epoch_millis".',
  );
}

function readPartsObject(object: JsonObject, options: ReadOptions, context: ReadContext): Instant {
  const content = readParts(object);
  if ('wrapped' in content) return dateCodec('datetime').read(content.wrapped, options);
  const result = resolveDate(content.written, context);
  if (typeof result === 'string') throw invalidDate(object, result, PARTS_HINT);
  return result;
}

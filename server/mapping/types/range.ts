import { isComputedDate } from '../../dates/date-codec.ts';
import { quote } from '../../json/stringify.ts';
import { isJsonObject, type JsonValue } from '../../json/value.ts';
import {
  type Bound,
  type Comparison,
  COMPARISONS,
  invalidValue,
  type PrintOptions,
  type Value,
  type ValueCodec,
  type ValueRange,
} from '../value.ts';
import { dateType } from './date.ts';
import { BASE_PARAMETERS, type FieldTypeDescriptor } from './descriptor.ts';
import { double, float } from './float.ts';
import { integerType } from './integer.ts';
import { ip } from './ip.ts';
import {
  decodeRange,
  encodeRange,
  floatScale,
  INTEGER_SCALE,
  IP_SCALE,
  type RangeScale,
  toKeyRange,
  toValueRange,
} from './range-scale.ts';

// A range is written as `{ "gte": 1, "lt": 5 }`. It is indexed as one string that holds both ends, so that the ends
// stay paired in a list of ranges.

/** Its `bound` reads one end, as the type of the ends does. */
export interface RangeCodec extends ValueCodec {
  readonly scale: RangeScale;
  /** One end of a stored range. */
  readEnd(input: JsonValue, comparison: Comparison): Bound;
  printEnd(value: Value, options?: PrintOptions): JsonValue;
}

export const integerRange = rangeType(integerType('integer', 32), INTEGER_SCALE);
export const longRange = rangeType(integerType('long', 64), INTEGER_SCALE);
export const floatRange = rangeType(float, floatScale(32));
export const doubleRange = rangeType(double, floatScale(64));
export const dateRange = rangeType(dateType('date'), INTEGER_SCALE);
export const ipRange = rangeType(ip, IP_SCALE);

function rangeType(end: FieldTypeDescriptor, scale: RangeScale): FieldTypeDescriptor {
  const isDate = end.traits.includes('isDate');
  return {
    traits: isDate ? ['isRange', 'isDateRange'] : ['isRange'],
    valueKind: 'object',
    parameters: [
      ...BASE_PARAMETERS,
      'boost',
      'coerce',
      'ignore_malformed',
      'index',
      ...(isDate ? (['format', 'locale'] as const) : []),
    ],
    defaults: { format: end.defaults?.format },
    codec: (parameters) => rangeCodec(end.codec({ ...parameters, widen: false }), scale, isDate),
  };
}

const HINT = 'Send an object with "gt" or "gte", and "lt" or "lte". Leave out an end that is open.';

function rangeCodec(ends: ValueCodec, scale: RangeScale, isDate: boolean): RangeCodec {
  /** An end covers what it names, as in a query: with `lte`, a date with no time takes in its whole day. */
  function readEnd(input: JsonValue, comparison: Comparison): Bound {
    // A stored source is never rewritten, so date math in it would mean another date at each rebuild.
    if (isDate && isComputedDate(input))
      throw invalidValue(input, 'is a date that has to be computed', 'Store the date itself.');
    // Only `read` checks that the type can hold the value, and it cuts a fraction off if `coerce` says so.
    const value = ends.read(input, 0);
    const isNumber = !isDate && value !== undefined && typeof value !== 'string';
    return ends.bound(isNumber ? value : input, comparison, { now: 0, wholePeriods: true });
  }

  function readRange(input: JsonValue): ValueRange {
    // A block of addresses, such as "10.0.0.0/8".
    if (scale === IP_SCALE && typeof input === 'string')
      return { from: ends.bound(input, 'gte', { now: 0 }), to: ends.bound(input, 'lte', { now: 0 }) };
    if (!isJsonObject(input)) throw invalidValue(input, 'is not a range', HINT);
    const stray = Object.keys(input).find((key) => !COMPARISONS.some((known) => known === key));
    if (stray !== undefined)
      throw invalidValue(input, `has ${quote(stray)}, which is no end of a range`, HINT);
    const readEither = (...comparisons: Comparison[]): Bound | undefined => {
      const [given, other] = comparisons.filter((comparison) => (input[comparison] ?? null) !== null);
      if (given && other)
        throw invalidValue(input, `has both "${given}" and "${other}"`, 'Keep one of the two.');
      return given && readEnd(input[given] ?? null, given);
    };
    return { from: readEither('gt', 'gte'), to: readEither('lt', 'lte') };
  }

  return {
    scale,
    read(input) {
      const keys = toKeyRange(scale, readRange(input));
      if (keys) return encodeRange(scale, keys);
      const hint = 'Put its start before its end. With "gte" and "lte" the two may be equal.';
      throw invalidValue(input, 'is a range with nothing in it', hint);
    },
    bound: (input, comparison, options) => ends.bound(input, comparison, options),
    readEnd,
    printEnd: (value, options) => ends.print(value, options),
    print(value, options) {
      const { from, to } = toValueRange(scale, decodeRange(scale, String(value)));
      return {
        ...(from && { gte: ends.print(from.value, options) }),
        ...(to && { lte: ends.print(to.value, options) }),
      };
    },
  };
}

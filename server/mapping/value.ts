import { KalendsError } from '../common/errors.ts';
import type { Calendar } from '../dates/calendar-units.ts';
import type { TimeZone } from '../dates/zone.ts';
import { quote } from '../json/stringify.ts';
import type { JsonValue } from '../json/value.ts';

/** A field's value as it is indexed. An integer is a `bigint` only when a `number` cannot hold it. */
export type Value = number | bigint | string;

export interface Bound {
  readonly value: Value;
  readonly inclusive: boolean;
}

/** A missing end is open. */
export interface ValueRange {
  readonly from?: Bound;
  readonly to?: Bound;
}

export const COMPARISONS = ['gt', 'gte', 'lt', 'lte'] as const;
export type Comparison = (typeof COMPARISONS)[number];

/** A request's options for dates and times. Other types ignore them. */
export interface PrintOptions {
  readonly format?: string;
  readonly timeZone?: TimeZone;
}

export interface BoundOptions extends PrintOptions, Calendar {
  readonly now: number;
  /** Whether a date with no day stands for its whole week, month, quarter or year. */
  readonly wholePeriods?: boolean;
}

/** How one field turns JSON into indexed values, and back. */
export interface ValueCodec {
  /** Undefined for input that counts as no value, such as an empty string in a number field. */
  read(input: JsonValue, now: number): Value | undefined;
  /** Reads a query's value as one end of a range. A term is the range from `gte` to `lte` of the same input. */
  bound(input: JsonValue, comparison: Comparison, options: BoundOptions): Bound;
  /** What a term is compared as, if the field rounds its values and not the bounds of a range. */
  roundTerm?(input: JsonValue): JsonValue;
  print(value: Value, options?: PrintOptions): JsonValue;
  /** What `stored_fields` shows for an input, if that is not its value as `print` shows it. */
  printStored?(input: JsonValue): JsonValue;
}

export const isInclusive = (comparison: Comparison): boolean => comparison.endsWith('e');

/** Whether a bound that falls between two values, or covers several, stands for the later one. */
export const roundsUp = (comparison: Comparison): boolean => comparison === 'gt' || comparison === 'lte';

export function invalidValue(input: JsonValue, problem: string, hint: string): KalendsError {
  return new KalendsError('INVALID_ARGUMENT', `${quote(input)} ${problem}.`, { hint });
}

/** The order of columns and dictionaries: numbers by magnitude, and strings by code point. */
export function compareValues(left: Value, right: Value): number {
  if (typeof left === 'string' && typeof right === 'string') return compareCodePoints(left, right);
  return left < right ? -1 : Number(left > right);
}

function compareCodePoints(left: string, right: string): number {
  let position = 0;
  while (position < left.length && left[position] === right[position]) position++;
  return (left.codePointAt(position) ?? -1) - (right.codePointAt(position) ?? -1);
}

export function isEmptyRange({ from, to }: ValueRange): boolean {
  if (from?.value === Infinity || to?.value === -Infinity) return true;
  if (!from || !to) return false;
  const order = compareValues(from.value, to.value);
  return order > 0 || (order === 0 && !(from.inclusive && to.inclusive));
}

/** The one value in a range, if that is all that it holds. */
export function soleValue({ from, to }: ValueRange): Value | undefined {
  return from?.inclusive && to?.inclusive && from.value === to.value ? from.value : undefined;
}

export function intersect(left: ValueRange, right: ValueRange): ValueRange {
  return { from: tighter(left.from, right.from, 1), to: tighter(left.to, right.to, -1) };
}

function tighter(left: Bound | undefined, right: Bound | undefined, inward: 1 | -1): Bound | undefined {
  if (!left || !right) return left ?? right;
  const order = compareValues(left.value, right.value) * inward;
  return order > 0 || (order === 0 && !left.inclusive) ? left : right;
}

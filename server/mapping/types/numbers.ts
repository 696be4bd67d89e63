import { isJsonNumber, type JsonValue } from '../../json/value.ts';
import { invalidValue } from '../value.ts';
import { PARSED_PARAMETERS } from './descriptor.ts';

// What the integer types and the float types share.

export const NUMBER_TRAITS = ['isNumber', 'isNumeric', 'isAggregatable'] as const;
export const NUMBER_PARAMETERS = [
  ...PARSED_PARAMETERS,
  'coerce',
  'index_terms',
  'time_series_metric',
  '_accuracy',
] as const;

export const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
/** No integer of 64 bits has so many digits, so a larger exponent need not be expanded. */
const BEYOND_64_BITS = 20;

export function toNumber(input: JsonValue): number {
  if (isJsonNumber(input) || (typeof input === 'string' && DECIMAL.test(input.trim()))) return Number(input);
  throw invalidValue(input, 'is not a number', 'Send a number.');
}

/** A decimal's whole part, and the sign of its fraction. It works on the digits, since a double would round them. */
export function splitDecimal(input: JsonValue): { whole: bigint; remainder: number } {
  const match = isJsonNumber(input) || typeof input === 'string' ? DECIMAL.exec(String(input).trim()) : null;
  if (!match) throw invalidValue(input, 'is not a number', 'Send a number.');

  const [, sign, integer = '', fraction = '', exponent = '0'] = match;
  const digits = (integer + fraction).replace(/^0+/, '');
  const wholeLength = Math.min(
    Math.max(digits.length - fraction.length + Number(exponent), 0),
    BEYOND_64_BITS,
  );
  const magnitude = BigInt(digits.slice(0, wholeLength).padEnd(wholeLength, '0'));
  const remainder = Number(/[1-9]/.test(digits.slice(wholeLength)));
  return sign === '-' ? { whole: -magnitude, remainder: -remainder } : { whole: magnitude, remainder };
}

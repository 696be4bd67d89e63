import type { JsonNumber } from '../json/value.ts';
import { SECOND } from './calendar.ts';
import { NANOS_PER_MILLI, type Instant } from './instant.ts';

export type EpochUnit = 'millis' | 'seconds';

/** The decimal places of a unit that make a nanosecond. */
export const NANO_PLACES: Readonly<Record<EpochUnit, number>> = { millis: 6, seconds: 9 };

const DECIMAL = /^(-?)(\d+)(?:\.(\d*))?(?:e([+-]?\d+))?$/i;
const MAX_NANO_DIGITS = 24;
const MILLI = BigInt(NANOS_PER_MILLI);
const TOO_FAR: Instant = { millis: Infinity, nanos: 0 };

/**
 * Reads a count from the epoch by its decimal digits, since `1.001 * 1000` is below 1001 in floating point.
 * With `roundUp`, a whole count means the last nanosecond of that unit. The result may be out of range.
 */
export function readEpoch(count: JsonNumber | string, unit: EpochUnit, roundUp = false): Instant {
  if (typeof count === 'number' && Number.isSafeInteger(count)) {
    const width = unit === 'seconds' ? SECOND : 1;
    // Adding 0 turns -0 into 0.
    return { millis: count * width + (roundUp ? width - 1 : 0), nanos: roundUp ? NANOS_PER_MILLI - 1 : 0 };
  }
  const [, sign, whole, fraction = '', exponent = 0] = DECIMAL.exec(String(count)) ?? [];
  if (whole === undefined) return TOO_FAR;
  const digits = (whole + fraction).replace(/^0+/, '');
  const places = fraction.length - Number(exponent);
  const kept = digits === '' ? 0 : Math.max(0, digits.length - places + NANO_PLACES[unit]);
  if (kept > MAX_NANO_DIGITS) return TOO_FAR;

  const size = BigInt(digits.slice(0, kept).padEnd(kept, '0'));
  const start = sign === '-' ? -size - (/[1-9]/.test(digits.slice(kept)) ? 1n : 0n) : size;
  const total = roundUp && places <= 0 ? start + 10n ** BigInt(NANO_PLACES[unit]) - 1n : start;
  const nanos = ((total % MILLI) + MILLI) % MILLI;
  return { millis: Number((total - nanos) / MILLI), nanos: Number(nanos) };
}

/** The exact count, with a fraction only where it needs one. */
export function printEpoch({ millis, nanos }: Instant, unit: EpochUnit): string {
  const total = BigInt(millis) * MILLI + BigInt(nanos);
  const places = NANO_PLACES[unit];
  const digits = String(total < 0n ? -total : total).padStart(places + 1, '0');
  const fraction = digits.slice(-places).replace(/0+$/, '');
  return `${total < 0n ? '-' : ''}${digits.slice(0, -places)}${fraction && `.${fraction}`}`;
}

/** The nanoseconds in the digits after a second's point. Further digits round them, but never carry. */
export function fractionToNanos(digits: string): number {
  const nanos = Number(digits.slice(0, 9).padEnd(9, '0'));
  return digits.charAt(9) >= '5' ? Math.min(nanos + 1, 999_999_999) : nanos;
}

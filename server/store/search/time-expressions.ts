import { itemAt } from '../../collections.ts';
import { DAY } from '../../dates/calendar.ts';
import { NANOS_PER_MILLI } from '../../dates/instant.ts';
import type { Rounding } from '../../dates/rounding.ts';
import { offsetSpans, type TimeZone } from '../../dates/zone.ts';
import type { Field } from '../../mapping/field.ts';
import type { Expression } from './expression.ts';

// MongoDB has date operators, but with a zone database of its own, as old as the server. These
// expressions are plain arithmetic on offsets that Kalends supplies, so a zone means one thing everywhere.

const HOUR = 3_600_000;
/** No zone changed its offset before 1800. From 2100 on they follow rules, which repeat with the calendar. */
const FIRST_CHANGE = Date.UTC(1800, 0);
const CYCLE_START = Date.UTC(2100, 0);
const CYCLE = 146_097 * DAY;

/** A date's value in milliseconds. */
export function millisOf(field: Field, value: Expression): Expression {
  if (field.type !== 'date_nanos') return value;
  return {
    $round: [{ $divide: [{ $subtract: [value, { $mod: [value, NANOS_PER_MILLI] }] }, NANOS_PER_MILLI] }],
  };
}

/** Milliseconds since midnight, on the zone's clock. */
export const timeOfDayOf = (millis: Expression, zone: TimeZone): Expression =>
  floorMod(localMillisOf(millis, zone), DAY);

export const hourOfDayOf = (millis: Expression, zone: TimeZone): Expression => ({
  $floor: { $divide: [timeOfDayOf(millis, zone), HOUR] },
});

/** From 1, Monday, to 7. The epoch fell on a Thursday. */
export function dayOfWeekOf(millis: Expression, zone: TimeZone): Expression {
  const sinceMonday = floorMod({ $add: [localMillisOf(millis, zone), 3 * DAY] }, 7 * DAY);
  return { $add: [{ $floor: { $divide: [sinceMonday, DAY] } }, 1] };
}

function localMillisOf(millis: Expression, zone: TimeZone): Expression {
  if (zone.isFixed) return { $add: [millis, zone.offsetAt(0)] };
  const spans = offsetSpans(zone, FIRST_CHANGE, CYCLE_START + CYCLE);
  const folded = {
    $min: [millis, { $add: [CYCLE_START, floorMod({ $subtract: [millis, CYCLE_START] }, CYCLE)] }],
  };
  const offset = {
    $let: { vars: { instant: folded }, in: select('$$instant', spans, (span) => span.offset) },
  };
  return { $add: [millis, offset] };
}

export type Runs = ReturnType<Rounding['runs']>;

/** The start of the bucket that holds an instant, which must lie within the runs. */
export function bucketStartOf(millis: Expression, runs: Runs): Expression {
  const start = select('$$instant', runs, ({ origin, width }) => ({
    $subtract: ['$$instant', floorMod({ $subtract: ['$$instant', origin] }, width)],
  }));
  return { $let: { vars: { instant: millis }, in: start } };
}

/** A binary search among pieces that each begin at `from`. */
function select<Piece extends { readonly from: number }>(
  value: Expression,
  pieces: readonly Piece[],
  resultOf: (piece: Piece) => Expression,
): Expression {
  if (pieces.length === 1) return resultOf(itemAt(pieces, 0));
  const middle = Math.floor(pieces.length / 2);
  const halves = [pieces.slice(0, middle), pieces.slice(middle)].map((half) => select(value, half, resultOf));
  return { $cond: [{ $lt: [value, itemAt(pieces, middle).from] }, ...halves] };
}

/** `$mod` keeps the sign of its first operand, which is wrong before 1970. */
export function floorMod(value: Expression, divisor: Expression): Expression {
  return { $mod: [{ $add: [{ $mod: [value, divisor] }, divisor] }, divisor] };
}

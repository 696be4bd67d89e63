// The parts of a condition that limit one date field. An earlier period needs them moved.
import { KalendsError } from '../../../common/errors.ts';
import { quote, stringifyJson } from '../../../json/stringify.ts';
import type { Field } from '../../../mapping/field.ts';
import { millisToNanos, toInstant } from '../../../mapping/types/date.ts';
import type { Bound, Value, ValueRange } from '../../../mapping/value.ts';
import { clausesIn } from '../../../query/clauses.ts';
import { allOf, anyOf, atLeast, inRange, NONE, not, withItem } from '../../../query/condition.ts';
import type { Query } from '../../../query/query.ts';
import { isRanking } from '../../../query/rankings.ts';
import type { Condition } from '../../../query/resolved.ts';
import { type HistogramDate, isReadBy } from './histogram-date.ts';

/**
 * Moves an edge of a range: its first instant, or the first one past it. An infinity is before or after every date.
 * An edge that lies within a millisecond comes with a half added, and keeps its nanoseconds.
 */
export type MoveEdge = (millis: number) => number;

/** The condition with each range and each value of the field moved. */
export function withDatesMoved(whole: Condition, date: HistogramDate, move: MoveEdge): Condition {
  function rewrite(condition: Condition): Condition {
    switch (condition.kind) {
      case 'range':
        return date.isIn(condition.field) ? movedRange(condition.field, condition.range, move) : condition;
      case 'values': {
        const { field, values } = condition;
        if (!date.isIn(field)) return condition;
        const ends = values.map((value) => ({ value, inclusive: true }));
        return anyOf(ends.map((end) => movedRange(field, { from: end, to: end }, move)));
      }
      case 'allOf':
        return allOf(condition.clauses.map(rewrite));
      case 'anyOf':
        return anyOf(condition.clauses.map(rewrite));
      case 'atLeast':
        return atLeast(condition.count, condition.clauses.map(rewrite));
      case 'covering':
        return { ...condition, clauses: condition.clauses.map(rewrite) };
      case 'not':
        return not(rewrite(condition.clause));
      case 'nested':
        return withItem(condition, rewrite(condition.clause));
      case 'minScore':
        throw cannotMove(date, 'a minimum score', 'Leave "minScore" out.');
      case 'script':
        if (!isReadBy(condition.script, date)) return condition;
        throw cannotMove(date, 'a script that reads it', 'Limit the dates with a range.');
      default:
        return condition;
    }
  }
  return rewrite(whole);
}

/** The edges that `withDatesMoved` would move. */
export function edgesIn(condition: Condition, date: HistogramDate): number[] {
  const edges: number[] = [];
  withDatesMoved(condition, date, (millis) => {
    edges.push(millis);
    return millis;
  });
  return edges;
}

function movedRange(field: Field, { from, to }: ValueRange, move: MoveEdge): Condition {
  const first = from ? movedEdge(field, from.value, !from.inclusive, move) : -Infinity;
  const past = to ? movedEdge(field, to.value, to.inclusive, move) : Infinity;
  if (first === Infinity || past === -Infinity) return NONE;
  const boundAt = (value: Value, inclusive: boolean): Bound | undefined =>
    value === Infinity || value === -Infinity ? undefined : { value, inclusive };
  return inRange(field, { from: boundAt(first, true), to: boundAt(past, false) });
}

function movedEdge({ traits }: Field, value: Value, isAfter: boolean, move: MoveEdge): Value {
  if (value === Infinity || value === -Infinity) return value;
  if (!traits.hasNanos) return move(Number(value) + Number(isAfter));
  const { millis, nanos } = toInstant('date_nanos', BigInt(value) + BigInt(isAfter));
  const moved = Math.floor(move(nanos > 0 ? millis + 0.5 : millis));
  const whole = Number.isFinite(moved) ? millisToNanos(moved) : moved;
  return Number.isFinite(Number(whole)) ? BigInt(whole) + BigInt(nanos) : whole;
}

/** `knn` and `rrf` have picked their documents before the aggregations start. */
export function checkNoRankingBy(date: HistogramDate, whole: Query | undefined): void {
  for (const { query } of whole ? clausesIn(whole) : []) {
    if (isRanking(query) && date.isNamedIn(stringifyJson(query)))
      throw cannotMove(
        date,
        `a "${query.kind}" that names it`,
        'Ask for each period in a search of its own.',
      );
  }
}

function cannotMove({ path }: HistogramDate, obstacle: string, hint: string): KalendsError {
  const message = `An earlier period needs the query's limits on ${quote(path)} moved, and the search has ${obstacle}.`;
  return new KalendsError('INVALID_QUERY', message, { field: path, hint });
}

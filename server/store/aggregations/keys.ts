import type { Document } from 'mongodb';
import { itemAt } from '../../collections.ts';
import type { TimeZone } from '../../dates/zone.ts';
import type { Condition } from '../../query/condition.ts';
import { type Expression, literal, toExpression } from '../search/expression.ts';
import { bucketStartOf, dayOfWeekOf, floorMod, hourOfDayOf, type Runs } from '../search/time-expressions.ts';
import type { Column, Input, Inputs } from './inputs.ts';

interface Steps {
  readonly column: Column;
  readonly interval: number;
  readonly offset: number;
}

/** How documents get the keys of their buckets. A document may get none, or several. */
export type Grouping =
  | { readonly kind: 'values'; readonly column: Column }
  // The start of the date's bucket.
  | { readonly kind: 'dates'; readonly column: Column; readonly runs: Runs }
  | { readonly kind: 'hourOfDay' | 'dayOfWeek'; readonly column: Column; readonly zone: TimeZone }
  // The number of the step that the value is in.
  | ({ readonly kind: 'steps' } & Steps)
  // The start of that step, exact in 64 bits, and no lower than `LOWEST_KEY`.
  | ({ readonly kind: 'wholeSteps' } & Steps)
  // The position of each condition that holds. There is a list of them for each index.
  | { readonly kind: 'conditions'; readonly conditions: readonly (readonly Condition[])[] };

export const LOWEST_KEY = -(2n ** 63n);

export const keyName = (depth: number): string => `k${depth}`;

/** The `_id` to group by, after stages that repeat a document once for each combination of its keys. */
export function keysOf(
  groupings: readonly Grouping[],
  inputs: Inputs,
): { stages: Document[]; id: Record<string, Expression> } {
  const stages: Document[] = [];
  const id: Record<string, Expression> = {};
  for (const [depth, grouping] of groupings.entries()) {
    const name = keyName(depth);
    const { value, isList } = keyOf(grouping, inputs);
    if (isList) stages.push({ $set: { [name]: value } }, { $unwind: `$${name}` });
    id[name] = isList ? `$${name}` : value;
  }
  return { stages, id };
}

function keyOf(grouping: Grouping, inputs: Inputs): Input {
  if (grouping.kind === 'conditions') {
    const value = inputs.add((position) => ({
      $concatArrays: itemAt(grouping.conditions, position).map((condition, number) => ({
        $cond: [toExpression(condition), [number], []],
      })),
    }));
    return { value, isList: true };
  }
  const { value, isList } = inputs.column(grouping.column);
  if (!isList) return { value: keyOfValue(grouping, value), isList };
  // A document counts once in a bucket, however many of its values fall there.
  const keys = { $map: { input: value, as: 'value', in: keyOfValue(grouping, '$$value') } };
  return { value: { $setUnion: [keys] }, isList };
}

/** Null for a value that is null. */
function keyOfValue(grouping: Exclude<Grouping, { kind: 'conditions' }>, value: Expression): Expression {
  switch (grouping.kind) {
    case 'values':
      return value;
    case 'dates':
      return bucketStartOf(value, grouping.runs);
    case 'hourOfDay':
      return hourOfDayOf(value, grouping.zone);
    case 'dayOfWeek':
      return dayOfWeekOf(value, grouping.zone);
    case 'steps':
      return {
        $floor: { $divide: [{ $subtract: [{ $toDouble: value }, grouping.offset] }, grouping.interval] },
      };
    case 'wholeSteps': {
      const [interval, offset] = [literal(BigInt(grouping.interval)), literal(BigInt(grouping.offset))];
      const excess = floorMod({ $subtract: [{ $mod: ['$$whole', interval] }, offset] }, interval);
      const start = { $max: [{ $subtract: ['$$whole', excess] }, literal(LOWEST_KEY)] };
      return {
        $let: {
          vars: { whole: { $toLong: value } },
          in: { $cond: [{ $gt: ['$$whole', null] }, start, null] },
        },
      };
    }
  }
}

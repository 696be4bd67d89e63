import { ALL, type Condition, NONE } from '../../query/condition.ts';
import type { Expression } from './expression.ts';

export interface Slice {
  /** From 0. */
  readonly id: number;
  /** How many slices there are. */
  readonly max: number;
}

/** By a hash of the id, so a document stays in its slice whatever is written. */
export function inSlice({ id, max }: Slice): Condition {
  return { kind: 'computed', test: { $eq: [{ $abs: { $mod: [{ $toHashedIndexKey: '$_id' }, max] } }, id] } };
}

export function scoresAtLeast(score: Expression, minScore: number): Condition {
  if (typeof score === 'number') return score >= minScore ? ALL : NONE;
  return { kind: 'computed', test: { $gte: [score, minScore] } };
}

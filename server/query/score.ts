import type { Field } from '../mapping/field.ts';
import type { ValueRange } from '../mapping/values/value.ts';
import type { Condition } from './condition.ts';

/** The score of an equality, which depends on the term's rarity and on the field's `_weight`. */
export interface TermScore {
  readonly kind: 'term';
  readonly field: Field;
  /** The values that count as the term. */
  readonly range: ValueRange;
  /** Its key, for a field that is scored by rarity. A date or a number is not. */
  readonly term?: string;
  readonly boost: number;
}

/** How a matching document is scored. */
export type Score =
  | { readonly kind: 'constant'; readonly value: number }
  | TermScore
  | { readonly kind: 'sum'; readonly parts: readonly Score[] }
  // An optional clause: it adds nothing to a document that does not match it.
  | { readonly kind: 'when'; readonly condition: Condition; readonly score: Score };

export interface ResolvedQuery {
  readonly condition: Condition;
  readonly score: Score;
}

export const constant = (value: number): Score => ({ kind: 'constant', value });

export const whenMatched = ({ condition, score }: ResolvedQuery): Score => ({
  kind: 'when',
  condition,
  score,
});

export function termScoresOf(score: Score): TermScore[] {
  switch (score.kind) {
    case 'constant':
      return [];
    case 'term':
      return [score];
    case 'sum':
      return score.parts.flatMap(termScoresOf);
    case 'when':
      return termScoresOf(score.score);
  }
}

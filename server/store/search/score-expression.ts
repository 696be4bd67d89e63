import { itemAt, sumOf } from '../../collections.ts';
import type { Field } from '../../mapping/field.ts';
import { countsFrequencies } from '../../mapping/postings.ts';
import type { ValueRange } from '../../mapping/values/value.ts';
import { type Statistics, termCurve } from '../../query/bm25.ts';
import type { Score, TermScore } from '../../query/score.ts';
import { lowestPath, weightsPath } from '../layout.ts';
import { withinCommandLimits } from './command-limits.ts';
import { type Expression, isWithin, toExpression, valuesOf } from './expression.ts';
import { phraseFrequency } from './phrase.ts';
import { occurrencesOf, positionsOf, totalWeight } from './postings.ts';

/** A score as an expression. It is a plain number when every match scores the same. */
export function toScoreExpression(score: Score, statistics: Statistics): Expression {
  return withinCommandLimits(expressionOf(score, statistics));
}

function expressionOf(score: Score, statistics: Statistics): Expression {
  const all = (parts: readonly Score[]): Expression[] => parts.map((part) => expressionOf(part, statistics));
  switch (score.kind) {
    case 'constant':
      return score.value;
    case 'term':
      return termExpression(score, statistics);
    case 'sum':
      return sum(all(score.parts));
    case 'best': {
      const { parts, tieBreaker } = score;
      if (tieBreaker === 0) return { $max: all(parts) };
      const best = { $multiply: [1 - tieBreaker, { $max: '$$parts' }] };
      const shares = { $multiply: [tieBreaker, { $sum: '$$parts' }] };
      return { $let: { vars: { parts: all(parts) }, in: { $add: [best, shares] } } };
    }
    case 'when':
      return { $cond: [toExpression(score.condition), expressionOf(score.score, statistics), 0] };
  }
}

function sum(parts: readonly Expression[]): Expression {
  if (parts.every((part) => typeof part === 'number')) return sumOf(parts, Number);
  return parts.length === 1 ? itemAt(parts, 0) : { $add: parts };
}

function termExpression(score: TermScore, statistics: Statistics): Expression {
  const { ceiling, saturation, perTerm } = termCurve(score, statistics);
  const frequency = frequencyOf(score);
  if (typeof frequency === 'number') return (ceiling * frequency) / (frequency + saturation);

  const length = perTerm === 0 ? [] : [{ $multiply: [perTerm, `$${lowestPath(score.field)}`] }];
  const curve = {
    $divide: [{ $multiply: [ceiling, '$$frequency'] }, { $add: ['$$frequency', saturation, ...length] }],
  };
  return { $let: { vars: { frequency }, in: { $cond: ['$$frequency', curve, 0] } } };
}

function frequencyOf({ field, frequency }: TermScore): Expression {
  switch (frequency.kind) {
    case 'value':
      return weightOfValue(field, frequency.range);
    case 'terms':
      return sum(frequency.terms.map((term) => termFrequency(field, term)));
    case 'phrase':
      return phraseFrequency(frequency);
  }
}

function termFrequency(field: Field, term: string): Expression {
  const [weight = 1] = field.weights;
  if (!countsFrequencies(field))
    return { $cond: [toExpression({ kind: 'terms', terms: [term] }), weight, 0] };
  return weight === 1 && field.weights.length === 1
    ? occurrencesOf(term)
    : totalWeight(field, positionsOf([term]));
}

function weightOfValue(field: Field, range: ValueRange): Expression {
  if (field.weights.length === 1) return itemAt(field.weights, 0);
  const pairs = { $zip: { inputs: [valuesOf(field), { $ifNull: [`$${weightsPath(field)}`, []] }] } };
  const weightIfMatched = { $cond: [isWithin({ $first: '$$pair' }, range), { $last: '$$pair' }, 0] };
  return { $max: { $map: { input: pairs, as: 'pair', in: weightIfMatched } } };
}

import { sumOf } from '../../collections.ts';
import { type Statistics, termCurve } from '../../query/bm25.ts';
import type { Score, TermScore } from '../../query/score.ts';
import { weightsPath } from '../layout.ts';
import { type Expression, isWithin, toExpression, valuesOf } from './expression.ts';

/** A score as an expression. It is a plain number when every match scores the same. */
export function toScoreExpression(score: Score, statistics: Statistics): Expression {
  switch (score.kind) {
    case 'constant':
      return score.value;
    case 'term':
      return termExpression(score, statistics);
    case 'sum': {
      const parts = score.parts.map((part) => toScoreExpression(part, statistics));
      return parts.every((part) => typeof part === 'number') ? sumOf(parts, Number) : { $add: parts };
    }
    case 'when':
      return { $cond: [toExpression(score.condition), toScoreExpression(score.score, statistics), 0] };
  }
}

function termExpression(score: TermScore, statistics: Statistics): Expression {
  const { ceiling, saturation } = termCurve(score, statistics);
  const { field, range } = score;
  const [weight = 1] = field.weights;
  if (field.weights.length === 1) return (ceiling * weight) / (weight + saturation);

  const pairs = { $zip: { inputs: [valuesOf(field), { $ifNull: [`$${weightsPath(field)}`, []] }] } };
  const weightIfMatched = { $cond: [isWithin({ $first: '$$pair' }, range), { $last: '$$pair' }, 0] };
  return {
    $let: {
      vars: { frequency: { $max: { $map: { input: pairs, as: 'pair', in: weightIfMatched } } } },
      in: { $divide: [{ $multiply: [ceiling, '$$frequency'] }, { $add: ['$$frequency', saturation] }] },
    },
  };
}

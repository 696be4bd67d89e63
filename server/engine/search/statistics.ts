import { withAnyTerm } from '../../query/condition.ts';
import { termScoresOf } from '../../query/score.ts';
import { readIndexTotals } from '../../store/lanes.ts';
import type { Expression } from '../../store/search/expression.ts';
import { scanCount } from '../../store/search/scan.ts';
import { toScoreExpression } from '../../store/search/score-expression.ts';
import type { Target } from './target.ts';

const NO_TOTALS = { documents: 0, terms: 0 };

/** A target's score, with the index's statistics filled in. Those count every document, whatever the filters. */
export async function scoreExpressionOf(target: Target): Promise<Expression> {
  const terms = new Set(termScoresOf(target.score).flatMap(({ term }) => term ?? []));
  const totals = terms.size === 0 ? undefined : await readIndexTotals(target.snapshot, target.index);
  const frequencies = new Map<string, number>();
  for (const term of terms)
    frequencies.set(term, await scanCount({ ...target, condition: withAnyTerm([term]) }));

  return toScoreExpression(target.score, {
    totalsOf: (field) => totals?.totalsOf(field) ?? NO_TOTALS,
    documentsWith: (term) => frequencies.get(term) ?? 0,
  });
}

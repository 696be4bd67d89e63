import { type Statistics, termsToCount } from '../../query/bm25.ts';
import type { Score } from '../../query/score.ts';
import { readIndexTotals } from '../../store/lanes.ts';
import type { Expression } from '../../store/search/expression.ts';
import { toScoreExpression } from '../../store/search/score-expression.ts';
import { readDocumentFrequencies } from '../../store/search/term-statistics.ts';
import type { Target } from './target.ts';

const NO_TOTALS = { documents: 0, documentsWithTerms: 0, terms: 0, postings: 0 };

// A score is resolved for one index in one snapshot, where the statistics cannot change.
const known = new WeakMap<Score, Promise<Statistics>>();

/** What a target's score needs to know of its index. Every document counts, whatever the filters. */
export function statisticsOf(target: Target): Promise<Statistics> {
  const statistics = known.get(target.score) ?? readStatistics(target);
  known.set(target.score, statistics);
  return statistics;
}

/** Two commands, and none for a score that has no rarity in it. */
async function readStatistics(target: Target): Promise<Statistics> {
  const terms = termsToCount(target.score);
  const totals = terms.size === 0 ? undefined : await readIndexTotals(target.snapshot, target.index);
  const frequencies = await readDocumentFrequencies(target, terms);
  return {
    totalsOf: (field) => totals?.totalsOf(field) ?? NO_TOTALS,
    documentsWith: (term) => frequencies.get(term) ?? 0,
  };
}

export async function scoreExpressionOf(target: Target): Promise<Expression> {
  return toScoreExpression(target.score, await statisticsOf(target));
}

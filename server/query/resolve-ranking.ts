import { NONE } from './condition.ts';
import { listError, listOfScope } from './nested-scope.ts';
import type { RankingQuery } from './rankings.ts';
import type { Resolution } from './resolution.ts';
import type { ResolvedQuery } from './resolved.ts';

/** Matches the documents of this index that the ranking has chosen, with the scores that it gave them. */
export function resolveRanking(query: RankingQuery, resolution: Resolution): ResolvedQuery {
  const { lookups, strict } = resolution;
  const list = listOfScope(resolution);
  if (list !== '') {
    throw listError(
      list,
      `"${query.kind}" ranks whole documents, so it cannot be asked of the items of "${list}".`,
      'Put the nested query inside it.',
    );
  }
  const scores = new Map(lookups.rankings.ask(strict ? { ...query, strict } : query));
  return {
    condition: scores.size === 0 ? NONE : { kind: 'ids', ids: [...scores.keys()] },
    score: { kind: 'listed', scores, boost: 1 },
    extractedTerms: [],
  };
}

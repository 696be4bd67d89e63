import { allOf, anyOf } from '../../query/condition.ts';
import { MATCH_ALL, type Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { Scope } from '../../query/scope.ts';
import type { Score } from '../../query/score.ts';
import type { Matches } from '../../store/search/scan.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { Reached } from '../catalog/resolve.ts';
import { scopeOf } from '../catalog/scope.ts';

/** One index's part in a search. */
export interface Target extends Matches {
  readonly index: IndexDefinition;
  readonly scope: Scope;
  readonly score: Score;
}

export function resolveTarget(
  snapshot: Snapshot,
  { index, ways }: Reached,
  query: Query,
  now: number,
): Target {
  const scope = scopeOf(index, now);
  const { condition, score } = resolveQuery(query, scope);
  // An index that is named in several ways shows what any of them lets through.
  const visible = anyOf(ways.map((alias) => resolveQuery(alias?.filter ?? MATCH_ALL, scope).condition));
  return { snapshot, index, scope, score, condition: allOf([condition, visible]) };
}

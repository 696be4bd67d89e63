import { allOf, anyOf, type Condition } from '../../query/condition.ts';
import { MATCH_ALL, type Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { Scope } from '../../query/scope.ts';
import { type Score, soughtBy } from '../../query/score.ts';
import type { Matches } from '../../store/search/scan.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import type { Reached } from '../catalog/resolve.ts';
import { scopeOf } from '../catalog/scope.ts';
import { withLookups } from './lookups.ts';

/** One index's part in a search. */
export interface Target extends Matches {
  readonly index: IndexDefinition;
  readonly catalog: Catalog;
  readonly scope: Scope;
  readonly score: Score;
  /** The terms, patterns and phrases that the query looks for. An alias's filter is no part of them. */
  readonly sought: readonly Condition[];
  /** What the search may see of the index, whatever its query. */
  readonly visible: Condition;
}

export function resolveTarget(
  snapshot: Snapshot,
  catalog: Catalog,
  { index, ways }: Reached,
  query: Query,
  now: number,
): Promise<Target> {
  const scope = scopeOf(index, now);
  const site = { snapshot, catalog, index };
  return withLookups(site, (lookups) => {
    const resolved = resolveQuery(query, scope, lookups);
    // An index that is named in several ways shows what any of them lets through.
    const visible = anyOf(
      ways.map((alias) => resolveQuery(alias?.filter ?? MATCH_ALL, scope, lookups).condition),
    );
    return {
      ...site,
      scope,
      score: resolved.score,
      sought: soughtBy(resolved),
      visible,
      condition: allOf([resolved.condition, visible]),
    };
  });
}

import type { Mapping } from '../mapping/mapping.ts';
import { kindOf } from './all-kinds.ts';
import type { ClauseList, LeafKind } from './kind.ts';
import { splitFilter } from './knn-filter.ts';
import type { Query, QueryKindName } from './query.ts';
import { isRanking, rankingRefused } from './rankings.ts';

export interface Clause {
  readonly query: Query;
  /** Whether it stands under an odd number of negations. */
  readonly isNegated: boolean;
  /** The nested list against whose items it is matched, if it is. */
  readonly nestedPath?: string;
}

/** A clause that holds no other queries, with its kind. */
export interface LeafClause extends Clause {
  readonly kind: LeafKind<QueryKindName>;
}

/** A query and every clause in it. Each carries the `strict` of those around it. */
export function* clausesIn(query: Query, isNegated = false, nestedPath?: string): Generator<Clause> {
  yield { query, isNegated, nestedPath };
  for (const list of clauseListsOf(query, nestedPath)) {
    const path = list.nestedPath ?? nestedPath;
    for (const clause of list.queries)
      yield* clausesIn(
        query.strict ? { ...clause, strict: true } : clause,
        isNegated !== list.isNegated,
        path === '' ? undefined : path,
      );
  }
}

function clauseListsOf(query: Query, nestedPath: string | undefined): readonly ClauseList[] {
  const kind = kindOf(query);
  if (query.kind !== 'knn' || nestedPath === undefined) return 'clauses' in kind ? kind.clauses(query) : [];
  const { ofItems, ofDocuments } = splitFilter({ ...query, strict: true }, nestedPath);
  return [
    { role: 'filter', queries: ofItems, isNegated: false },
    { role: 'filter', queries: ofDocuments, isNegated: false, nestedPath: '' },
  ];
}

/** A clause as a query for documents. One that is about items matches the documents that have such an item. */
export function standalone({ query, nestedPath: path }: Clause): Query {
  const { name, strict } = query;
  return path === undefined ? query : { kind: 'nested', path, query, ignoreUnmapped: true, name, strict };
}

export function leafClausesIn(query: Query): LeafClause[] {
  return [...clausesIn(query)].flatMap((clause) => {
    const kind = kindOf(clause.query);
    return 'clauses' in kind ? [] : [{ kind, ...clause }];
  });
}

/**
 * Refuses a query that has a clause which restricts nothing in any index. A query that decides what is deleted,
 * rewritten or shown to a key must not match more than its author meant; `matchAll` is how it asks for everything.
 */
export function checkRestricts(whole: Query, maxRegexpLength?: number): void {
  for (const { query, isNegated } of clausesIn(whole))
    kindOf(query).checkRestricts(query, isNegated, maxRegexpLength);
}

/** The path of a negated `nested` query that a mapping lacks. It matches nothing, so its negation lets everything through. */
export function unmappedNegatedList(whole: Query, mapping: Mapping): string | undefined {
  for (const { query, isNegated } of clausesIn(whole))
    if (isNegated && query.kind === 'nested' && !mapping.entry(query.path)) return query.path;
  return undefined;
}

/** Refuses `knn` and `rrf` in a query that is kept, and tested against one document at a time. */
export function checkNoRankings(whole: Query): void {
  for (const { query } of clausesIn(whole)) if (isRanking(query)) throw rankingRefused(query);
}

/** Whether a query can measure from `now`, or shuffle by it. */
export function mayScoreByClock(whole: Query): boolean {
  for (const { query } of clausesIn(whole))
    if (query.kind === 'functionScore' || query.kind === 'distanceFeature') return true;
  return false;
}

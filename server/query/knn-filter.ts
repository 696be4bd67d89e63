import { liesIn } from '../mapping/nested-lists.ts';
import { kindOf } from './all-kinds.ts';
import { listError } from './nested-scope.ts';
import type { Query } from './query.ts';

// The filter of a `knn` inside `nested` may be about the items, about their documents, or have clauses of both sorts.

export interface SplitFilter {
  /** The clauses that name only fields of the list. */
  readonly ofItems: readonly Query[];
  readonly ofDocuments: readonly Query[];
}

export function splitFilter({ filter, strict }: Query<'knn'>, path: string): SplitFilter {
  const [ofItems, ofDocuments]: [Query[], Query[]] = [[], []];
  for (const clause of filter ? requiredClauses(filter) : []) {
    const inside = leavesInside(clause, path);
    const isOfItems = inside.length > 0 && inside.every(Boolean);
    // A strict scope has the items' fields in the document too, so it can answer a mixed clause there.
    if (!isOfItems && inside.includes(true) && !strict && !clause.strict) throw mixedClause(path);
    (isOfItems ? ofItems : ofDocuments).push(clause);
  }
  return { ofItems, ofDocuments };
}

/** The parts of a query that must all hold. */
function requiredClauses(query: Query): Query[] {
  if (query.kind !== 'bool' || query.name !== undefined) return [query];
  const { must = [], filter = [], mustNot = [], should = [], minimumShouldMatch } = query;
  if (should.length > 0 || minimumShouldMatch !== undefined) return [query];
  const negations = mustNot.map((clause): Query => ({ kind: 'bool', mustNot: [clause] }));
  return [...[...must, ...filter].flatMap(requiredClauses), ...negations];
}

/** For each leaf of a query, whether it names only what lies inside the items of a list. */
function leavesInside(query: Query, path: string): boolean[] {
  const isInside = (name: string): boolean => name !== path && liesIn(name, path);
  if (query.kind === 'nested') return [isInside(query.path)];
  const kind = kindOf(query);
  if ('clauses' in kind)
    return kind.clauses(query).flatMap(({ queries }) => queries.flatMap((one) => leavesInside(one, path)));
  const field = kind.field(query);
  const names = field === undefined ? (kind.fields?.(query) ?? []) : [field];
  return names.length === 0 ? [false] : names.map(isInside);
}

const mixedClause = (path: string): Error =>
  listError(
    path,
    `A clause in the filter of "knn" is about both the items of "${path}" and their documents.`,
    'Give each its own clause in a list of filters.',
  );

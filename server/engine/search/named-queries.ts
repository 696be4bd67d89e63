import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { clausesIn, standalone } from '../../query/clauses.ts';
import { allOf } from '../../query/condition.ts';
import type { Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import { idsMatching } from '../../search/matching-ids.ts';
import type { FoundDocument } from '../documents/document.ts';
import type { InnerHit } from './inner-hits.ts';
import { withLookups } from './lookups.ts';
import type { Search } from './search.ts';
import type { Selection, Target } from './target.ts';

/** Each named clause is resolved and matched again by itself. */
const MAX_NAMED_CLAUSES = 100;

type NamedClause = Query & { readonly name: string };

/** The clauses of a query and a post filter that have a name, from the outside in. */
export function namedClausesIn({ query, postFilter }: Selection): NamedClause[] {
  const named = [query, postFilter]
    .flatMap((whole) => (whole ? [...clausesIn(whole)] : []))
    .map(standalone)
    .filter((clause): clause is NamedClause => clause.name !== undefined);
  if (named.length <= MAX_NAMED_CLAUSES) return named;
  const message = `A search may name ${MAX_NAMED_CLAUSES} clauses, and this one names ${named.length}.`;
  throw new KalendsError('LIMIT_EXCEEDED', message, { hint: 'Name only the clauses that you ask about.' });
}

/** For each hit, the names of the clauses that it matches, whether or not they made it a hit. */
export async function matchedQueriesOf(
  search: Pick<Search, 'run' | 'selection'>,
  hits: readonly (FoundDocument & Pick<InnerHit, 'item'>)[],
): Promise<string[][]> {
  const clauses = namedClausesIn(search.selection);
  if (clauses.length === 0) return hits.map(() => []);
  return search.run(async (targets) => {
    const byIndex = new Map<string, Map<string, Set<string>>>();
    for (const target of targets) {
      const ids = hits.filter(({ index }) => index.id === target.index.id).map(({ stored }) => stored.id);
      if (ids.length > 0) byIndex.set(target.index.id, await namesById(target, clauses, ids));
    }
    return hits.map(({ index, stored, item }) => [
      ...(item?.matchedQueries ?? byIndex.get(index.id)?.get(stored.id) ?? []),
    ]);
  });
}

async function namesById(
  target: Target,
  clauses: readonly NamedClause[],
  ids: readonly string[],
): Promise<Map<string, Set<string>>> {
  const { reader, scope, visible } = target;
  const names = new Map<string, Set<string>>();
  for (const clause of clauses) {
    const resolved = await withLookups(target, (lookups) => resolveQuery(clause, scope, lookups));
    for (const id of await idsMatching({ reader, condition: allOf([visible, resolved.condition]) }, ids))
      getOrCreate(names, id, () => new Set()).add(clause.name);
  }
  return names;
}

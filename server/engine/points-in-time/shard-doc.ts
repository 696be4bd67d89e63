import { sumOf } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { orderOf, type SortClause, type SortKey } from '../../query/sort.ts';
import { laneOf } from '../../store/layout.ts';
import type { Target } from '../search/target.ts';

export const SHARD_DOC = '_shard_doc';

/**
 * Elasticsearch's `_shard_doc`: a number that no two documents of a search share. It is made from a document's
 * sequence number and the place of its lane among all that are searched, so it holds only at a point in time.
 */
export function shardDocKey(clause: SortClause, target: Target, targets: readonly Target[]): SortKey {
  if (!target.snapshot.isPast) {
    throw new KalendsError('INVALID_QUERY', `Only a search at a point in time can sort by "${SHARD_DOC}".`, {
      field: SHARD_DOC,
      hint: 'Open one, or sort by "_id".',
    });
  }
  const { name, lanes } = target.index;
  const before = sumOf(targets, ({ index }) => (index.name < name ? index.lanes : 0));
  const placeOf = (id: string): number => before + laneOf(id, lanes);
  const computation = { kind: 'serial', lanes: sumOf(targets, ({ index }) => index.lanes), placeOf } as const;
  return { kind: 'computed', computation, ...orderOf(clause) };
}

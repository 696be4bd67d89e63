import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import type { DocSet } from '../../segment/doc-set.ts';
import { type LeafMatches, narrowed } from '../matches.ts';
import { type Assigner, byValues } from './by-values.ts';
import type { GroupFinder } from './group-table.ts';
import type { Grouping } from './grouping.ts';
import { valuesIn } from './leaf-values.ts';
import { byTuples } from './tuples.ts';

/** Each filter's matches in a segment take one bit for each of its documents. */
const MAX_FILTER_BITS = 1e9;

export type { Assigner };

export async function assignerFor(
  leaf: LeafMatches,
  part: number,
  grouping: Grouping,
  table: GroupFinder,
): Promise<Assigner> {
  if (grouping.kind === 'values')
    return byValues(leaf, await valuesIn(leaf, grouping.source, part), grouping, table);
  if (grouping.kind === 'tuples') return byTuples(leaf, part, grouping, table);
  const conditions = itemAt(grouping.conditions, part);
  if (conditions.length * leaf.docs.capacity > MAX_FILTER_BITS) {
    throw new KalendsError(
      'LIMIT_EXCEEDED',
      `${conditions.length} filters or ranges are too many for an index of this size.`,
      {
        hint: 'Divide them among several searches, or ask for nothing but their counts.',
      },
    );
  }
  const sets: DocSet[] = [];
  for (const condition of conditions) sets.push(await narrowed(leaf, condition, leaf.docs));
  return ({ docs, groups, size }, into) => {
    for (let at = 0; at < size; at++) {
      const doc = docs[at] ?? 0;
      for (let key = 0; key < sets.length; key++) {
        const group = sets[key]?.has(doc) ? table.find(groups[at] ?? 0, key) : -1;
        if (group >= 0) into.add(doc, group);
      }
    }
  };
}

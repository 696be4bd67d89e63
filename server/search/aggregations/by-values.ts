import type { Value } from '../../mapping/value.ts';
import { keyOf } from '../../segment/segment.ts';
import type { LeafMatches } from '../matches.ts';
import type { Assignments } from './assignments.ts';
import type { GroupFinder } from './group-table.ts';
import type { ValueGrouping } from './grouping.ts';
import type { LeafValues } from './leaf-values.ts';
import { OrdinalGroups } from './ordinal-groups.ts';

/** Puts each document into the groups that its keys have under the group that it is in. */
export type Assigner = (above: Assignments, into: Assignments) => void;

export function byValues(
  leaf: LeafMatches,
  values: LeafValues,
  grouping: ValueGrouping,
  table: GroupFinder,
): Assigner {
  if (grouping.keysOf) return byKeyLists(values, grouping.keysOf, table);
  const { column, missing, when } = values;
  const missingKey = missing === undefined ? undefined : (grouping.keyOf?.(missing) ?? missing);
  const keyAt = (code: number): Value => {
    const value = column?.valueOf(code) ?? code;
    return grouping.keyOf ? grouping.keyOf(value) : value;
  };
  const ordinals = column?.dictionary?.size ?? 0;
  const byOrdinal =
    ordinals > 0 && ordinals < 16 * leaf.count ? new OrdinalGroups(table, ordinals, keyAt) : undefined;
  const groupOf = byOrdinal
    ? byOrdinal.find.bind(byOrdinal)
    : groupFinder(leaf, values, grouping, table, keyAt);
  if (column?.isDense && !when) {
    const { codes } = column;
    if (byOrdinal) return (above, into) => byOrdinal.assign(codes, above, into);
    return ({ docs, groups, size }, into) => {
      for (let at = 0; at < size; at++) {
        const doc = docs[at] ?? 0;
        const group = groupOf(groups[at] ?? 0, codes[doc] ?? 0);
        if (group >= 0) into.add(doc, group);
      }
    };
  }
  // A document counts once in a group, however many of its values fall there.
  const taken = new Set<number>();
  return ({ docs, groups, size }, into) => {
    for (let at = 0; at < size; at++) {
      const doc = docs[at] ?? 0;
      const parent = groups[at] ?? 0;
      if (when && !when.has(doc)) continue;
      const start = column ? column.start(doc) : 0;
      const end = column ? column.end(doc) : 0;
      if (start === end && missingKey !== undefined) {
        const group = table.find(parent, missingKey);
        if (group >= 0) into.add(doc, group);
      }
      if (taken.size > 0) taken.clear();
      for (let next = start; next < end; next++) {
        const group = groupOf(parent, column?.codes[next] ?? 0);
        if (group >= 0 && (end - start === 1 || taken.size < taken.add(group).size)) into.add(doc, group);
      }
    }
  };
}

function byKeyLists(
  { column, missing, when }: LeafValues,
  keysOf: (value: Value) => readonly Value[],
  table: GroupFinder,
): Assigner {
  return ({ docs, groups, size }, into) => {
    for (let at = 0; at < size; at++) {
      const doc = docs[at] ?? 0;
      if (when && !when.has(doc)) continue;
      const values = column ? Array.from(column.codesOf(doc), (code) => column.valueOf(code)) : [];
      if (values.length === 0 && missing !== undefined) values.push(missing);
      for (const key of new Set(values.flatMap(keysOf))) {
        const group = table.find(groups[at] ?? 0, key);
        if (group >= 0) into.add(doc, group);
      }
    }
  };
}

/** Gives the group of a code under a parent. */
function groupFinder(
  { segment }: LeafMatches,
  { field, column }: LeafValues,
  { keyOfRange }: ValueGrouping,
  table: GroupFinder,
  keyAt: (code: number) => Value,
): (parent: number, code: number) => number {
  if (!keyOfRange || !field || segment.segment.sortedBy !== keyOf(field) || column?.dictionary)
    return (parent, code) => table.find(parent, keyAt(code));

  // The values ascend, so a key holds until the end of the coarsest accuracy bucket that has no other.
  let [from, to, key, lastParent, lastGroup]: [number, number, Value, number, number] = [0, 0, 0, -1, -1];
  let levels = field.levels.toReversed();
  return (parent, code) => {
    if (code < from || code >= to) {
      [from, to, key, lastParent] = [0, 0, keyAt(code), -1];
      for (const level of levels) {
        const bucket = level.bucketOf(code);
        const [start, end] = [level.startOf(bucket), level.startOf(bucket + 1)];
        if (keyOfRange(start, end) === undefined) continue;
        [from, to] = [Number(start), Number(end)];
        levels = levels.slice(Math.max(levels.indexOf(level) - 1, 0));
        break;
      }
      if (from === to) levels = levels.slice(1);
    }
    if (parent !== lastParent) lastGroup = table.find((lastParent = parent), key);
    return lastGroup;
  };
}

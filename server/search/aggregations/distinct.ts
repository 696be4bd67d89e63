import { lowerBound } from '../../segment/binary-search.ts';
import type { Column } from '../../segment/column.ts';
import { keyOf } from '../../segment/segment.ts';
import type { Matches } from '../index-reader.ts';
import type { LeafMatches } from '../matches.ts';
import { assignerFor } from './assign.ts';
import { forEachBlock } from './blocks.ts';
import { GroupTable, inPartitions, isIn } from './group-table.ts';
import type { ValueSource } from './grouping.ts';
import { valuesIn } from './leaf-values.ts';
import { type Level, type WayToValues, waysToValues } from './levels.ts';

/** Postings are used where a value has at least this many matches on average. */
const MATCHES_PER_VALUE = 8;

/** A group's distinct values are the groups that one more level would have under it. */
export async function countDistinct(
  sources: readonly Matches[],
  levels: readonly Level[],
  given: ValueSource,
): Promise<number[]> {
  const counts = new Array<number>(levels.at(-1)?.table.size ?? 1).fill(0);
  await inPartitions(async (partition) => {
    const table = new GroupTable((key) => isIn(partition, key));
    for await (const way of waysToValues(sources, levels, given)) {
      if (await addFromPostings(way, table)) continue;
      const { root, part, steps, leaf, source } = way;
      const last = await assignerFor(leaf, part, { kind: 'values', source }, table);
      await forEachBlock(root, [...steps, last], () => undefined);
    }
    for (const parent of table.parents) counts[parent] = (counts[parent] ?? 0) + 1;
  });
  return counts;
}

/**
 * Where all the matches are one group and a keyword has few values, it looks for one match of each value, and does not
 * visit every match. It returns false if that would not pay.
 */
async function addFromPostings(
  { steps, leaf, source, part }: WayToValues,
  table: GroupTable,
): Promise<boolean> {
  if (steps.length > 0 || source.cells[part]?.script) return false;
  const { field, column, missing, when } = await valuesIn(leaf, source, part);
  const size = column?.dictionary?.size ?? Infinity;
  if (!field || !column || when || missing !== undefined || size * MATCHES_PER_VALUE > leaf.count)
    return false;
  const [first, end] = spanOf(leaf);
  // A value with no match costs all its postings in the span.
  if (4 * leaf.count < end - first) return false;
  const { docs, starts } = await leaf.segment.invert(keyOf(field), (): Promise<Column> =>
    Promise.resolve(column),
  );
  for (let ordinal = 0; ordinal < size; ordinal++) {
    if (ordinal % 256 === 255 && leaf.pacer.isDue) await leaf.pacer.pause();
    const own = docs.subarray(starts[ordinal], starts[ordinal + 1]);
    let at = lowerBound(own, first);
    while ((own[at] ?? end) < end && !leaf.docs.has(own[at] ?? 0)) at++;
    if ((own[at] ?? end) < end) table.find(0, column.valueOf(ordinal));
  }
  return true;
}

/** Document numbers between which all the matches lie. */
function spanOf({ docs: { words } }: LeafMatches): [first: number, end: number] {
  let [first, end] = [0, words.length];
  while (words[first] === 0) first++;
  while (words[end - 1] === 0) end--;
  return [32 * first, 32 * end];
}

import { itemAt } from '../../common/collections.ts';
import type { Value } from '../../mapping/value.ts';
import type { InvertedColumn } from '../../segment/column.ts';
import type { DocSet } from '../../segment/doc-set.ts';
import { keyIn, type Matches } from '../index-reader.ts';
import { findMatches, type LeafMatches } from '../matches.ts';
import { Assignments } from './assignments.ts';
import { forEachBlock } from './blocks.ts';
import { type GroupFinder, GroupTable } from './group-table.ts';
import { type Grouping, groupsByScript, type KeyWindow, type TupleGrouping } from './grouping.ts';
import { ItemRoute } from './item-route.ts';
import { valuesIn } from './leaf-values.ts';
import { decodeKey, encodePart } from './tuple-keys.ts';
import { addMatching, forEachPosting, MIN_SHARE } from './tuple-postings.ts';
import { byTuples, isOutside } from './tuples.ts';

const BLOCK_SIZE = 2048;

export interface KeyScan {
  readonly sources: readonly Matches[];
  /** Each makes a single group. */
  readonly above: readonly Grouping[];
  readonly grouping: TupleGrouping;
  readonly after: string | undefined;
  readonly limit: number;
}

/** The lowest keys after one, ascending. It holds twice `limit` of them at most, however many there are. */
export async function firstKeys({ sources, above, grouping, after, limit }: KeyScan): Promise<string[]> {
  const lowest = new LowestKeys(after, limit);
  const windowed = { ...grouping, window: lowest };
  const levels = [
    ...above.map((single) => ({ grouping: single, table: new GroupTable(() => true) })),
    { grouping: windowed, table: lowest },
  ];
  const { descends } = itemAt(grouping.parts, 0);
  const isFlat = above.length === 0 && !grouping.nestings;
  for (const [part, matches] of sources.entries()) {
    const leaves = await findMatches(matches);
    for (const leaf of descends ? leaves.toReversed() : leaves) {
      if (!isFlat || !(await readFromPostings(leaf, part, windowed, lowest))) {
        const { steps } = await ItemRoute.through(leaf, part, levels);
        for (const docs of descends ? endFirst(leaf.docs) : [leaf.docs])
          await forEachBlock({ ...leaf, docs }, steps, () => undefined);
      }
      lowest.trim();
    }
  }
  return [...lowest.keys].sort();
}

/**
 * A set in runs that double in length, from its end back. Documents are in order of date, so going forwards each
 * would bring a lower key of a descending date, and none could be passed over.
 */
function* endFirst(docs: DocSet): Generator<DocSet> {
  for (let to = docs.extent()[1] + 1, length = BLOCK_SIZE; to > 0; to -= length, length *= 2)
    yield docs.copy().keepRun(Math.max(to - length, 0), Math.min(to, docs.capacity));
}

/** Takes the place of a table of groups. As a window, it closes in on the keys that it keeps. */
class LowestKeys implements GroupFinder, KeyWindow {
  readonly after: string | undefined;
  readonly limit: number;
  last: string | undefined;
  keys = new Set<string>();

  constructor(after: string | undefined, limit: number) {
    this.after = after;
    this.limit = limit;
  }

  find(_parent: number, key: Value): number {
    if (this.keys.add(String(key)).size >= 2 * this.limit) this.trim();
    return -1;
  }

  trim(): void {
    if (this.keys.size < this.limit + Number(this.last !== undefined)) return;
    const kept = [...this.keys].sort().slice(0, this.limit);
    this.keys = new Set(kept);
    this.last = kept.at(-1);
  }
}

/** Reads a segment in the order of its keys, or at least of their first part. It returns false if it cannot. */
async function readFromPostings(
  leaf: LeafMatches,
  part: number,
  grouping: TupleGrouping,
  lowest: LowestKeys,
): Promise<boolean> {
  if (leaf.count * MIN_SHARE < leaf.docs.capacity) return false;
  if (await forEachPosting(leaf, part, grouping, lowest, () => undefined)) return true;
  const inverted = await invertedFirstPart(leaf, part, grouping);
  if (inverted) await readInOrder(leaf, part, grouping, inverted, lowest);
  return inverted !== undefined;
}

/** The documents of each value of the first part, where those values are its keys and no document needs another. */
async function invertedFirstPart(
  leaf: LeafMatches,
  part: number,
  { parts }: TupleGrouping,
): Promise<InvertedColumn | undefined> {
  const { grouping, missingBucket } = itemAt(parts, 0);
  if (grouping.keyOf || groupsByScript(grouping)) return undefined;
  const { field, column, missing } = await valuesIn(leaf, grouping.source, part);
  if (!field || !column?.dictionary || (!column.isDense && (missingBucket ?? missing) !== undefined))
    return undefined;
  return leaf.segment.inverted(keyIn(leaf, field));
}

/** Starts at the window's first value and stops past its last, so a page costs as much as its own documents. */
async function readInOrder(
  leaf: LeafMatches,
  part: number,
  grouping: TupleGrouping,
  { dictionary, docs, starts }: InvertedColumn,
  lowest: LowestKeys,
): Promise<void> {
  if (!dictionary) return;
  const first = itemAt(grouping.parts, 0);
  const assign = await byTuples(leaf, part, grouping, lowest);
  const [block, none] = [new Assignments(), new Assignments()];
  block.reserve(BLOCK_SIZE);
  const start = lowest.after === undefined ? null : (decodeKey(lowest.after, grouping.parts)?.[0] ?? null);
  const [step, round, edge] = first.descends ? [-1, Math.floor, dictionary.size - 1] : [1, Math.ceil, 0];
  let ordinal = start === null ? edge : round(dictionary.locate(start));

  for (let untrimmed = 0; ordinal >= 0 && ordinal < dictionary.size; ordinal += step) {
    const end = starts[ordinal + 1] ?? 0;
    for (let from = starts[ordinal] ?? 0; from < end; from += BLOCK_SIZE) {
      block.size = 0;
      addMatching(docs, from, Math.min(from + BLOCK_SIZE, end), leaf.docs, 0, block);
      if (block.size === 0) continue;
      const prefix = encodePart(dictionary.valueAt(ordinal), first);
      if (isOutside(prefix, lowest)) return;
      if (leaf.pacer.isDue) await leaf.pacer.pause();
      assign(block, none);
      untrimmed += block.size;
    }
    // Trimming sorts the keys, so it waits for as many documents.
    if (untrimmed < lowest.limit) continue;
    lowest.trim();
    untrimmed = 0;
  }
}

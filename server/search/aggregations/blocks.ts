import { DocSet } from '../../segment/doc-set.ts';
import type { LeafMatches } from '../matches.ts';
import type { Assigner } from './assign.ts';
import { Assignments } from './assignments.ts';

/** Documents go through the groupings in blocks, so that the pairs stay in the processor's cache. */
const BLOCK_SIZE = 2048;
/** A block that comes to more pairs than this, or takes longer, is followed by smaller ones. */
const [MAX_PAIRS, MAX_BLOCK_MILLIS] = [65_536, 5];

/** Hands over a segment's matches, each paired with the groups that the last step gives it. */
export async function forEachBlock(
  leaf: LeafMatches,
  assigners: readonly Assigner[],
  take: (pairs: Assignments) => void,
): Promise<void> {
  const steps = assigners.map((assign) => ({ assign, pairs: new Assignments() }));
  const block = new Assignments();
  block.reserve(Math.min(leaf.count, BLOCK_SIZE));
  for (let next = 0, size = 32; next < leaf.docs.capacity;) {
    if (leaf.pacer.isDue) await leaf.pacer.pause();
    const startedAt = performance.now();
    block.size = leaf.docs.copyInto(block.docs.subarray(0, size), next);
    if (block.size === 0) return;
    next = (block.docs[block.size - 1] ?? 0) + 1;
    const last = steps.reduce((above, { assign, pairs }) => {
      pairs.size = 0;
      assign(above, pairs);
      return pairs;
    }, block);
    take(last);
    const most = Math.max(...steps.map(({ pairs }) => pairs.size));
    const isHeavy = most > MAX_PAIRS || performance.now() - startedAt > MAX_BLOCK_MILLIS;
    size = isHeavy ? Math.ceil(size / 4) : Math.min(2 * size, BLOCK_SIZE);
  }
}

/**
 * The members of `leaf` that some steps from `root` put into a group. A script runs only on those, since it may well
 * fail on a document that its bucket leaves out.
 */
export async function reachedBy(
  root: LeafMatches,
  steps: readonly Assigner[],
  leaf: LeafMatches = root,
): Promise<LeafMatches> {
  if (steps.length === 0) return leaf;
  const reached = DocSet.none(leaf.docs.capacity);
  await forEachBlock(root, steps, ({ docs, size }) => {
    for (let at = 0; at < size; at++) reached.add(docs[at] ?? 0);
  });
  return { ...leaf, docs: reached, count: reached.count() };
}

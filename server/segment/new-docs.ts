import { ascendingOrder } from './ascending-order.ts';

/** The number that each document gets in a new segment, or -1 if it was removed. Undefined if all keep theirs. */
export type NewDocs = Int32Array | undefined;

/** The positions in a list of documents that remain, in their new order. */
export function renumbered(docs: readonly number[], newDocs: Int32Array): Uint32Array {
  const moved = new Float64Array(docs.length);
  let removed = 0;
  for (let at = 0; at < docs.length; at++) if ((moved[at] = newDocs[docs[at] ?? 0] ?? -1) < 0) removed++;
  return ascendingOrder(moved).subarray(removed);
}

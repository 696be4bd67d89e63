import type { Database } from '../database.ts';
import { keysUnder } from '../segment-layout.ts';
import type { FollowFailureRow } from '../task-layout.ts';
import type { TransactionHook } from '../transaction.ts';

// The documents of a followed index that did not fit it, wholly or in part. Each index has a list of its own, so a
// new copy's list is swapped in with it.

export interface ListedFailure extends Omit<FollowFailureRow, '_id'> {
  readonly id: string;
}

/** Takes the documents with these ids off the list, and then puts those that `failed` on it. */
export function failureListHook(
  { followFailures }: Database,
  indexId: string,
  ids: readonly string[],
  failed: readonly ListedFailure[],
): TransactionHook {
  return async (session) => {
    if (ids.length > 0)
      await followFailures.deleteMany({ _id: { $in: ids.map((id) => `${indexId}:${id}`) } }, { session });
    const rows = failed.map(({ id, key, error }) => ({ _id: `${indexId}:${id}`, key, error }));
    if (rows.length > 0) await followFailures.insertMany(rows, { session });
  };
}

/** In order of id. */
export async function readFailureList(
  { primary, followFailures }: Database,
  indexId: string,
  { after = '', limit }: { readonly after?: string; readonly limit: number },
): Promise<ListedFailure[]> {
  const filter = { _id: { ...keysUnder(indexId), $gt: `${indexId}:${after}` } };
  const rows = await primary.acrossTerms(() =>
    followFailures.find(filter, { sort: { _id: 1 }, limit }).toArray(),
  );
  return rows.map(({ _id, key, error }) => ({ id: _id.slice(indexId.length + 1), key, error }));
}

export function countFailureList({ primary, followFailures }: Database, indexId: string): Promise<number> {
  return primary.acrossTerms(() => followFailures.countDocuments({ _id: keysUnder(indexId) }));
}

export async function dropFailureList({ followFailures }: Database, indexId: string): Promise<void> {
  await followFailures.deleteMany({ _id: keysUnder(indexId) });
}

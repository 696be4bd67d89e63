import { type CatalogWrite, writeCatalog } from './catalog.ts';
import type { Database } from './database.ts';
import type { EncodedChanges } from './encode.ts';
import { AlreadyStored, BatchTooLarge, Conflict, hasCode } from './failures.ts';
import { laneKey } from './layout.ts';
import { inTransaction, type TransactionHook } from './transaction.ts';

export interface Commit {
  readonly indexes: readonly EncodedChanges[];
  /** The mappings that the documents extended. */
  readonly catalog?: CatalogWrite;
  /** Such as a task's checkpoint. */
  readonly hook?: TransactionHook;
}

/** For each server, the end of the last commit that extends a mapping. */
const lastExtension = new WeakMap<Database, Promise<unknown>>();

/**
 * Writes rows, segments, sequence numbers and mappings in one transaction, or throws `Conflict`, `AlreadyStored` or
 * `BatchTooLarge`.
 */
export function writeCommit(database: Database, commit: Commit): Promise<void> {
  if (!commit.catalog) return transact(database, commit);
  // Run the commits that extend a mapping one after another. They all write the catalog's version, so side by side all
  // but one would conflict.
  const previous = lastExtension.get(database) ?? Promise.resolve();
  const committing = database.primary.unlessDown(previous).then(() => transact(database, commit));
  lastExtension.set(
    database,
    committing.catch(() => undefined),
  );
  return committing;
}

async function transact(database: Database, { indexes, catalog, hook }: Commit): Promise<void> {
  await inTransaction(database, async (session) => {
    await hook?.(session);
    for (const { index, lanes } of indexes) {
      for (const { lane, before, after } of lanes) {
        const { nextSeqNo, tombstonesExpire } = after;
        const { matchedCount } = await database.lanes.updateOne(
          { _id: laneKey(index, lane), revision: index.revision, nextSeqNo: before.nextSeqNo },
          { $set: { nextSeqNo }, $max: { tombstonesExpire } },
          { session },
        );
        if (matchedCount === 0) throw new Conflict();
      }
    }
    if (catalog) await writeCatalog(database, session, catalog);

    try {
      for (const write of indexes.flatMap(({ writes }) => writes)) await write.execute(session);
    } catch (error) {
      if (hasCode(error, 'duplicateKey')) throw new AlreadyStored(undefined, { cause: error });
      // The transaction holds the lanes, so no other writer has these rows. A write conflict here means that MongoDB's
      // cache is full.
      throw hasCode(error, 'writeConflict') ? new BatchTooLarge(undefined, { cause: error }) : error;
    }
  });
  countCommit(database, indexes);
}

function countCommit({ counters }: Database, indexes: readonly EncodedChanges[]): void {
  counters.commits++;
  for (const { changes } of indexes.flatMap(({ lanes }) => lanes)) {
    for (const { before, after } of changes) {
      if (after) counters.written++;
      else if (before) counters.deleted++;
    }
  }
}

import { setTimeout as sleep } from 'node:timers/promises';
import { type ClientSession, MongoError, MongoErrorLabel } from 'mongodb';
import { KalendsError } from '../errors.ts';
import type { Database } from './database.ts';
import { BatchTooLarge, Conflict, hasCode } from './failures.ts';

/** Longer than an election takes. */
const COMMIT_RETRY_MILLIS = 30_000;
const RETRY_PAUSE_MILLIS = 10;

/** A write that rides in another's transaction, so that both happen or neither. It throws to stop them. */
export type Rider = (session: ClientSession) => Promise<void>;

/**
 * Runs `work` once, in a transaction that a majority has on disk when this returns. Unlike the driver's
 * `withTransaction` it leaves a `Conflict` to the caller, who has to read again and wait for its turn.
 */
export async function inTransaction<Result>(
  database: Database,
  work: (session: ClientSession) => Promise<Result>,
): Promise<Result> {
  const session = database.client.startSession();
  try {
    session.startTransaction({ readConcern: { level: 'local' } });
    const result = await work(session);
    await commit(session);
    return result;
  } catch (error) {
    if (hasCode(error, 'temporarilyUnavailable', 'transactionTooLargeForCache'))
      throw new BatchTooLarge(undefined, { cause: error });
    if (hasLabel(error, MongoErrorLabel.TransientTransactionError))
      throw new Conflict(undefined, { cause: error });
    throw error;
  } finally {
    // This aborts a transaction that is still open.
    await session.endSession();
  }
}

/** For a rider that has nothing to go with. It read nothing, so after a conflict it simply runs again. */
export async function commitAlone(database: Database, rider: Rider): Promise<void> {
  for (;;) {
    try {
      await inTransaction(database, rider);
      return;
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      if (database.members.healthy === 0) throw error.cause;
      await sleep(RETRY_PAUSE_MILLIS);
    }
  }
}

/** A commit whose reply was lost is asked for again. Running the work again could apply it twice. */
async function commit(session: ClientSession): Promise<void> {
  const deadline = Date.now() + COMMIT_RETRY_MILLIS;
  for (;;) {
    try {
      await session.commitTransaction();
      return;
    } catch (error) {
      if (!hasLabel(error, MongoErrorLabel.UnknownTransactionCommitResult)) throw error;
      if (Date.now() < deadline) continue;
      const details = { hint: 'Read the documents to see whether it was, before you send it again.' };
      const message =
        'MongoDB became unavailable during the commit, so the write may or may not have been applied.';
      throw new KalendsError('UNAVAILABLE', message, details, { cause: error });
    }
  }
}

const hasLabel = (error: unknown, label: string): boolean =>
  error instanceof MongoError && error.hasErrorLabel(label);

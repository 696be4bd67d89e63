import { setTimeout as sleep } from 'node:timers/promises';
import type { ClientSession } from 'mongodb';
import type { Database } from './database.ts';
import { hasCode, SnapshotLost } from './failures.ts';

export interface ReadOptions {
  readonly session: ClientSession;
  readonly readConcern: { readonly level: 'snapshot' };
}

/**
 * The database at one moment: that of the first read. A sum of buckets and edges that were read at
 * different moments would be wrong under concurrent writes.
 */
export class Snapshot {
  readonly #database: Database;
  readonly #session: ClientSession;
  #lastRead: Promise<unknown> = Promise.resolve();

  constructor(database: Database) {
    this.#database = database;
    this.#session = database.client.startSession({ snapshot: true });
  }

  /** Reads run one after another, because a driver session serves one at a time. */
  read<Result>(work: (database: Database, options: ReadOptions) => Promise<Result>): Promise<Result> {
    const result = this.#lastRead.then(async () => {
      if (this.#session.hasEnded) throw new SnapshotLost();
      try {
        return await work(this.#database, { session: this.#session, readConcern: { level: 'snapshot' } });
      } catch (error) {
        if (!hasCode(error, 'snapshotUnavailable', 'snapshotTooOld', 'queryPlanKilled')) throw error;
        throw new SnapshotLost(undefined, { cause: error });
      }
    });
    this.#lastRead = result.catch(() => undefined);
    return result;
  }

  /** The reads that are waiting still run. */
  async close(): Promise<void> {
    await (this.#lastRead = this.#lastRead.then(() => this.#session.endSession()));
  }
}

const MAX_TRIES = 20;
const PAUSE_MILLIS = 10;

/** Runs `work` again while it loses its snapshot, as it does for a moment after an index build. */
export async function retryingLostSnapshots<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let tries = 1; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof SnapshotLost) || tries === MAX_TRIES) throw error;
      await sleep(tries * PAUSE_MILLIS);
    }
  }
}

export function withSnapshot<Result>(
  database: Database,
  work: (snapshot: Snapshot) => Promise<Result>,
): Promise<Result> {
  return retryingLostSnapshots(async () => {
    const snapshot = new Snapshot(database);
    try {
      return await work(snapshot);
    } finally {
      await snapshot.close();
    }
  });
}

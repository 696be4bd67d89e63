import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import { type ClientSession, type Document, Timestamp } from 'mongodb';
import { KalendsError } from '../common/errors.ts';
import type { Database } from './database.ts';
import { hasCode, PositionsMoved, SnapshotLost } from './failures.ts';
import {
  type Assumption,
  type AssumptionCheck,
  type PositionRow,
  readPositionRows,
} from './position-rows.ts';
import { commentFor, killReads, type ReadControl } from './read-control.ts';
import { readClusterTime } from './routers.ts';

const KILL_PAUSE_MILLIS = 100;
const LOST = [
  'snapshotUnavailable',
  'snapshotTooOld',
  'staleChunkHistory',
  'migrationConflict',
  'queryPlanKilled',
  'cursorNotFound',
] as const;
/** For a past moment, no second try can mend these. */
const LOST_FOR_GOOD = ['snapshotUnavailable', 'snapshotTooOld', 'staleChunkHistory'] as const;

export interface SnapshotOptions {
  readonly session: ClientSession;
  readonly readConcern: { readonly level: 'snapshot' };
  readonly maxTimeMS?: number;
  readonly comment?: Document;
}

type Read<Result> = (database: Database, options: SnapshotOptions) => Promise<Result>;

/**
 * The database at one moment: that of the first read. A sum of buckets and edges that were read at
 * different moments would be wrong under concurrent writes.
 *
 * Every read of a search passes through here, so this is also where its time limit and its cancelling reach MongoDB.
 */
export class Snapshot {
  /** Whether it was given its moment, as a point in time is. It may then be far older than what a server has cached. */
  readonly isPast: boolean;
  readonly #database: Database;
  readonly #session: ClientSession;
  readonly #control: ReadControl | undefined;
  #lastRead: Promise<unknown> = Promise.resolve();
  #mayAssume: boolean;
  #unchecked: AssumptionCheck | undefined;
  #hasMoved = false;

  /** With `mayAssume`, its owner must `confirmAssumption` before anything that it has worked out leaves the server. */
  constructor(
    database: Database,
    control?: ReadControl,
    { mayAssume = false, moment }: { mayAssume?: boolean; moment?: bigint } = {},
  ) {
    this.isPast = moment !== undefined;
    // Behind routers, one command over two collections costs more than two.
    this.#mayAssume = mayAssume && !database.hasRouters;
    this.#control = control;
    this.#database = database;
    this.#session = database.client.startSession({ snapshot: true });
    if (moment !== undefined) Object.assign(this.#session, { snapshotTime: new Timestamp(moment) });
  }

  /** Equal for two snapshots only if they see the same. Undefined before the first read. */
  get moment(): bigint | undefined {
    // The driver keeps this to itself. Without it a caller only loses a short cut.
    const time = 'snapshotTime' in this.#session ? this.#session.snapshotTime : undefined;
    return time instanceof Timestamp ? time.toBigInt() : undefined;
  }

  /**
   * Leaves an assumption for the first read to check, which throws `PositionsMoved` if it is wrong. Returns false if the
   * snapshot takes none, or no more.
   */
  assume(assumption: Assumption): boolean {
    if (!this.#mayAssume) return false;
    this.#mayAssume = false;
    const check = (rows: readonly PositionRow[]): void => {
      if ((this.#hasMoved = !assumption.holdsFor(rows))) throw new PositionsMoved();
      this.#unchecked = undefined;
    };
    this.#unchecked = { keys: assumption.keys, check };
    return true;
  }

  async confirmAssumption(): Promise<void> {
    this.#mayAssume = false;
    if (!this.#unchecked) return;
    // The request may be about to fetch a page, whose command can check it too.
    await nextTurn();
    await this.read(() => Promise.resolve());
  }

  read<Result>(work: Read<Result>): Promise<Result> {
    return this.readChecking(async (database, options, unchecked) => {
      unchecked?.check(await readPositionRows(database, unchecked.keys, options));
      return work(database, options);
    });
  }

  /** Reads run one after another, because a driver session serves one at a time. */
  readChecking<Result>(
    read: (database: Database, options: SnapshotOptions, unchecked?: AssumptionCheck) => Promise<Result>,
  ): Promise<Result> {
    this.#mayAssume = false;
    const work: Read<Result> = (database, options) => read(database, options, this.#unchecked);
    const result = this.#lastRead.then(async () => {
      this.throwIfStopped();
      if (this.#hasMoved) throw new PositionsMoved();
      if (this.#session.hasEnded) throw new SnapshotLost();
      const options = { session: this.#session, readConcern: { level: 'snapshot' } } as const;
      try {
        if (this.#database.hasRouters && this.moment === undefined) await this.#pin();
        return await this.#database.primary.withinTerm(() =>
          this.#control
            ? underControl(this.#database, this.#control, (limits) =>
                work(this.#database, { ...options, ...limits }),
              )
            : work(this.#database, options),
        );
      } catch (error) {
        if (this.isPast && hasCode(error, ...LOST_FOR_GOOD)) throw outOfHistory(error);
        if (!hasCode(error, ...LOST)) throw error;
        throw new SnapshotLost(undefined, { cause: error });
      }
    });
    this.#lastRead = result.catch(() => undefined);
    return result;
  }

  /** Aborts when the search is cancelled, or its time is up. */
  get signal(): AbortSignal | undefined {
    return this.#control?.signal;
  }

  /** For work that goes on for long between two commands. */
  throwIfStopped(): void {
    this.#control?.signal.throwIfAborted();
  }

  /** Ends the session, once the reads that are already queued have run. */
  async close(): Promise<void> {
    await (this.#lastRead = this.#lastRead.then(() => this.#session.endSession()));
  }

  /**
   * Sets the snapshot's time from the primary shard. A router would use its own clock, and miss what was written
   * through another.
   */
  async #pin(): Promise<void> {
    const database = this.#database;
    const snapshotTime = await database.primary.withinTerm(() => readClusterTime(database, this.#session));
    Object.assign(this.#session, { snapshotTime });
    this.throwIfStopped();
  }
}

/** Runs one read, and kills it in MongoDB as soon as the control stops. `maxTimeMS` holds even if this server dies. */
async function underControl<Result>(
  database: Database,
  control: ReadControl,
  read: (limits: Pick<SnapshotOptions, 'maxTimeMS' | 'comment'>) => Promise<Result>,
): Promise<Result> {
  const { signal, label } = control;
  let isReading = true;
  // The command may still be on its way when the first kill arrives.
  async function keepKilling(): Promise<void> {
    while (isReading) {
      await killReads(database, label.id);
      await sleep(KILL_PAUSE_MILLIS);
    }
  }
  const kill = (): void => {
    keepKilling().catch((error: unknown) => {
      if (isReading)
        database.log.warn({ err: error }, 'Cannot stop a search in MongoDB; waiting for it to end');
    });
  };

  signal.addEventListener('abort', kill);
  try {
    const result = await read({ maxTimeMS: control.remainingMillis, comment: commentFor(label) });
    signal.throwIfAborted();
    return result;
  } catch (error) {
    if (hasCode(error, 'maxTimeExpired')) control.timeOut();
    // An operator has killed the command.
    if (hasCode(error, 'interrupted')) control.cancel();
    signal.throwIfAborted();
    throw error;
  } finally {
    isReading = false;
    signal.removeEventListener('abort', kill);
  }
}

const MAX_TRIES = 20;
const PAUSE_MILLIS = 10;

/** Runs `work` again while it loses its snapshot, as it does for a moment after an index build. */
export async function retryingLostSnapshots<Result>(work: () => Promise<Result>): Promise<Result> {
  for (let tries = 1, hasBeenTooSlow = false; ; tries++) {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof SnapshotLost) || tries === MAX_TRIES) throw error;
      if (hasCode(error.cause, 'snapshotTooOld')) {
        if (hasBeenTooSlow) throw outlastsHistory();
        hasBeenTooSlow = true;
      }
      if (!(error instanceof PositionsMoved)) await sleep(tries * PAUSE_MILLIS);
    }
  }
}

function outlastsHistory(): KalendsError {
  return new KalendsError('LIMIT_EXCEEDED', 'The search takes longer than MongoDB keeps a snapshot.', {
    hint: "Narrow it, or raise MongoDB's minSnapshotHistoryWindowInSeconds, which is 300 by default.",
  });
}

function outOfHistory(cause: unknown): KalendsError {
  const message = "The point in time has expired: MongoDB's history no longer reaches back to it.";
  const hint =
    "Open a new one. For longer, use a scroll, or raise MongoDB's minSnapshotHistoryWindowInSeconds, which is 300 by default.";
  return new KalendsError('POINT_IN_TIME_NOT_FOUND', message, { hint }, { cause });
}

export function withSnapshot<Result>(
  database: Database,
  work: (snapshot: Snapshot) => Promise<Result>,
  control?: ReadControl,
): Promise<Result> {
  return retryingLostSnapshots(async () => {
    const snapshot = new Snapshot(database, control);
    try {
      return await work(snapshot);
    } finally {
      await snapshot.close();
    }
  });
}

/**
 * For a read that must see every acknowledged write, and every commit that the lanes have shown. On a replica set
 * a plain read does. Across shards, only a snapshot read waits for a commit that has not yet reached them all.
 */
export function readLatest<Result>(
  database: Database,
  read: (options?: SnapshotOptions) => Promise<Result>,
): Promise<Result> {
  if (!database.hasRouters) return read();
  return withSnapshot(database, (snapshot) => snapshot.read((_, options) => read(options)));
}

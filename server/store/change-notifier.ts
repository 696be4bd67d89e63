import { setTimeout as sleep } from 'node:timers/promises';
import { awaitEvent, closeStream, type FeedPosition, leaveMark, openStream } from './change-feed.ts';
import type { Database } from './database.ts';
import { readWriteStamp } from './lanes.ts';
import { documentsName } from './layout.ts';

/**
 * How many of the driver's 100 connections feeds may use at once. One write can wake every feed, and other requests
 * must not queue behind them.
 */
const MAX_READS_AT_ONCE = 16;
const WAIT_MILLIS = 250;

interface Event {
  _id: { _data: FeedPosition };
  ns: { coll: string };
}

/** What an open feed registers with the notifier. */
export interface Listener {
  readonly collection: string;
  /**
   * Called with the position of a change that may concern the feed, or with none if the notifier may have missed one.
   */
  notify(position?: FeedPosition): void;
}

/**
 * Watches the database with one change stream, and tells this server's feeds when they have something to read. A
 * waiting stream holds a connection, so the feeds do not wait themselves.
 */
export class ChangeNotifier {
  readonly database: Database;
  readonly #listeners = new Map<string, Set<Listener>>();
  readonly #queue: (() => void)[] = [];
  #reads = 0;
  #isRunning = false;
  #isMarking = false;

  constructor(database: Database) {
    this.database = database;
  }

  add(listener: Listener): void {
    const { collection } = listener;
    this.#listeners.set(collection, (this.#listeners.get(collection) ?? new Set()).add(listener));
    if (!this.#isRunning) void this.#run();
    if (this.database.hasRouters && !this.#isMarking) void this.#markWrites();
  }

  remove(listener: Listener): void {
    const others = this.#listeners.get(listener.collection);
    others?.delete(listener);
    if (others?.size === 0) this.#listeners.delete(listener.collection);
  }

  /** Runs a feed's read, with at most `MAX_READS_AT_ONCE` under way. */
  async throttled<Result>(read: () => Promise<Result>): Promise<Result> {
    if (this.#reads < MAX_READS_AT_ONCE) this.#reads++;
    else await new Promise<void>((resolve) => this.#queue.push(resolve));
    try {
      return await read();
    } finally {
      const next = this.#queue.shift();
      if (next) next();
      else this.#reads--;
    }
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    while (this.#listeners.size > 0) {
      await this.#listen().catch(async () => {
        // Each feed meets the failure itself, and reports it to its client.
        this.#notifyAll();
        await sleep(WAIT_MILLIS, undefined, { ref: false });
      });
    }
    this.#isRunning = false;
  }

  /**
   * Behind routers, writes a marker after each write. A router holds an event back while any shard is idle, and the
   * marker releases it.
   */
  async #markWrites(): Promise<void> {
    this.#isMarking = true;
    // A second mark covers a commit that was still on its way to some shard at the first.
    for (let last: string | undefined, marksDue = 0; this.#listeners.size > 0;) {
      try {
        const stamp = await readWriteStamp(this.database);
        if (stamp !== last) [last, marksDue] = [stamp, 2];
        if (marksDue > 0) {
          await leaveMark(this.database);
          marksDue--;
        }
      } catch (error) {
        this.database.log.debug({ err: error }, 'Cannot advance idle shards; changes may come late');
      }
      await sleep(WAIT_MILLIS, undefined, { ref: false });
    }
    this.#isMarking = false;
  }

  async #listen(): Promise<void> {
    const catalog = this.database.catalog.collectionName;
    const isDocuments = { $gt: documentsName({ id: '' }), $lt: documentsName({ id: '~' }) };
    const stream = openStream<Event>(
      this.database,
      [{ $match: { $or: [{ 'ns.coll': catalog }, { 'ns.coll': isDocuments }] } }, { $project: { ns: 1 } }],
      {},
      { maxAwaitTimeMS: WAIT_MILLIS },
    );
    try {
      for (let isNew = true; this.#listeners.size > 0; isNew = false) {
        const event = await awaitEvent(this.database, stream.tryNext());
        if (isNew) this.#notifyAll();
        if (!event) continue;
        if (event.ns.coll === catalog) this.#notifyAll(event._id._data);
        else
          for (const listener of this.#listeners.get(event.ns.coll) ?? []) listener.notify(event._id._data);
      }
    } finally {
      await closeStream(this.database, stream);
    }
  }

  #notifyAll(position?: FeedPosition): void {
    for (const listeners of this.#listeners.values())
      for (const listener of listeners) listener.notify(position);
  }
}

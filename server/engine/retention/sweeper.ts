import { setTimeout as sleep } from 'node:timers/promises';
import { every } from '../../common/every.ts';
import type { Log } from '../../log/log.ts';
import { RetentionLease } from '../../store/retention-lease.ts';
import type { CatalogServices } from '../catalog/cache.ts';

const SWEEP_MILLIS = 5000;
/** How long a sweep works before it renews its lease. */
const RENEWAL_MILLIS = 2000;
/** How long it keeps to the indexes that have a backlog before it looks at all of them again. */
const ROUND_MILLIS = 10_000;

export interface SweptBatch {
  readonly removed: number;
  readonly hasMore: boolean;
  readonly commitMillis: number;
}

/** Removes some of the documents of an index that have expired by `now`. */
type RemoveBatch = (index: string, now: number) => Promise<SweptBatch>;

/** Removes expired documents in the background. Every server has one, and the one that holds the lease does the work. */
export class Sweeper {
  /** What this server has done since it started, for its metrics. */
  readonly counters = { removed: 0, failures: 0 };
  readonly #services: CatalogServices;
  readonly #log: Log;
  readonly #removeBatch: RemoveBatch;
  readonly #lease: RetentionLease;
  readonly #stopping = new AbortController();
  /** The indexes whose last batch failed, so that a lasting fault is logged once. */
  readonly #failing = new Set<string | undefined>();
  #loop: Promise<void> | undefined;
  #startedAt: number | undefined;
  #renewal: { readonly at: number; readonly now: number } | undefined;

  constructor(services: CatalogServices, log: Log, removeBatch: RemoveBatch) {
    this.#services = services;
    this.#log = log;
    this.#removeBatch = removeBatch;
    this.#lease = new RetentionLease(services.database);
  }

  /** How long the sweep under way has been removing documents without catching up. 0 between sweeps. */
  get busyMillis(): number {
    return this.#startedAt === undefined ? 0 : performance.now() - this.#startedAt;
  }

  start(pauseMillis = SWEEP_MILLIS): void {
    this.#loop = every(pauseMillis, this.#stopping.signal, () => this.sweep());
  }

  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#services.database.primary.unlessDown(Promise.resolve(this.#loop)).catch(() => undefined);
    await this.#lease.release();
  }

  /** Removes all that has expired, unless another server holds the lease. Indexes take turns, a batch at a time. */
  async sweep(): Promise<void> {
    this.#renewal = undefined;
    try {
      let due = await this.#indexNames();
      for (let roundStart = performance.now(); due.length > 0;) {
        const unfinished: string[] = [];
        for (const name of due) {
          const now = await this.#timeUnderLease();
          if (now === undefined) return;
          this.#startedAt ??= performance.now();
          if (await this.#sweepBatch(name, now)) unfinished.push(name);
        }
        due = unfinished;
        if (due.length > 0 && performance.now() - roundStart > ROUND_MILLIS)
          [due, roundStart] = [await this.#indexNames(), performance.now()];
      }
    } finally {
      this.#startedAt = undefined;
    }
  }

  async #indexNames(): Promise<string[]> {
    const { indexes } = (await this.#services.catalog.current()).contents;
    return indexes.filter(({ settings }) => settings.retention !== undefined).map(({ name }) => name);
  }

  /**
   * The earlier of this server's time and MongoDB's, so that one clock that runs ahead removes nothing early.
   * Undefined if the sweep must end.
   */
  async #timeUnderLease(): Promise<number | undefined> {
    if (this.#stopping.signal.aborted) return undefined;
    const at = performance.now();
    if (!this.#renewal || at - this.#renewal.at > RENEWAL_MILLIS) {
      const now = await this.#lease.hold().catch((error: unknown) => this.#report(error));
      if (typeof now === 'number') this.#failing.delete(undefined);
      this.#renewal = typeof now === 'number' ? { at, now: Math.min(now, Date.now()) } : undefined;
    }
    return this.#renewal?.now;
  }

  /** Returns whether the index may have more. A failure leaves it for the next sweep, and holds up no other index. */
  async #sweepBatch(name: string, now: number): Promise<boolean> {
    try {
      const { removed, hasMore, commitMillis } = await this.#removeBatch(name, now);
      this.counters.removed += removed;
      this.#failing.delete(name);
      // Rest as long as the commit took, so that writers have the lanes at least half of the time.
      if (commitMillis > 0)
        await sleep(Math.min(commitMillis, RENEWAL_MILLIS), undefined, { signal: this.#stopping.signal });
      return hasMore;
    } catch (error) {
      this.#report(error, name);
      return false;
    }
  }

  /** With no index, it is the lease that failed. */
  #report(error: unknown, index?: string): void {
    if (this.#stopping.signal.aborted) return;
    this.counters.failures++;
    if (!this.#failing.has(index))
      this.#log.warn({ err: error, index }, 'Could not remove expired documents');
    this.#failing.add(index);
  }
}

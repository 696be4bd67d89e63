import { requireDeployment } from '../../store/follow/inspect.ts';
import { ChangeProbe, type Horizon } from '../../store/follow/probe.ts';
import type { StreamPosition } from '../../store/follow/stream.ts';
import type { CatalogServices } from '../catalog/cache.ts';
import type { Catalog, Followed } from '../catalog/catalog.ts';
import type { Following } from '../follow/following.ts';
import { type FollowState, readFollowState } from '../follow/state.ts';

/** By default a read does not wait for a follower that is further behind than this. */
export const MAX_LAG_MILLIS = 1000;
const MAX_PAUSE_MILLIS = 20;
/** How often a source that fails is asked again, and how long it then has to answer a read that need not wait. */
const RETRY_MILLIS = 100;
/** How old the position may be by which a read that does not wait reports its staleness. */
const RECENT_MILLIS = 1000;

export interface WatchServices extends CatalogServices {
  readonly following: Following;
}

/** Why a follower does not have the latest writes. */
export type Obstacle = 'behind' | 'paused' | 'unanswered';

/** Asks whether the index has the writes that were acknowledged before a moment. */
interface Question {
  readonly askedAt: number;
  /** Taken after that moment. */
  horizon?: Horizon;
}

interface Waiter extends Question {
  /** It waits however far behind the follower is. */
  readonly insists: boolean;
  readonly release: (isFresh: boolean) => void;
}

/**
 * What one server knows of how far one follower is, wherever that runs. It finds out in rounds, one at a time, and
 * all the reads that are waiting share each round.
 */
export class FollowerWatch {
  usedAt = Date.now();
  readonly #services: WatchServices;
  readonly #task: string;
  readonly #probe: ChangeProbe;
  readonly #waiters = new Set<Waiter>();
  /** The follower's resume token. */
  #token: string | undefined;
  /** The index is known to have every write from before this. */
  #completeAt: number | undefined;
  #refreshed: { readonly at: number; readonly done: Promise<unknown> } | undefined;
  #latestHorizon: Horizon | undefined;
  /** The oldest question that the source has left open. It outlasts the read that asked it. */
  #unanswered: Question | undefined;
  #isPaused = false;
  #roundAt = 0;
  #isRunning = false;
  #isClosed = false;
  #wake: (() => void) | undefined;

  constructor(services: WatchServices, followed: Followed) {
    this.#services = services;
    this.#task = followed.task;
    this.#probe = new ChangeProbe(services.following.source, followed);
  }

  /** The writes of at most this many of the last milliseconds may be missing. */
  get staleMillis(): number {
    const completeAt = Math.max(this.#completeAt ?? 0, this.#probe.oldestPending?.at ?? 0);
    return Math.max(1, Date.now() - completeAt);
  }

  get isWaitedFor(): boolean {
    return this.#waiters.size > 0;
  }

  get obstacle(): Obstacle {
    if (this.#isPaused) return 'paused';
    return this.#probe.oldestPending ? 'behind' : 'unanswered';
  }

  /** Resolves to true once the index has every write that was acknowledged before this call, and to false on giving up. */
  wait(insists: boolean, patience: number, signal?: AbortSignal): Promise<boolean> {
    const askedAt = Date.now();
    return new Promise((resolve) => {
      const release = (isFresh: boolean): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', giveUp);
        this.#waiters.delete(waiter);
        resolve(isFresh);
      };
      const giveUp = (): void => release(false);
      const timer = setTimeout(giveUp, insists ? patience : Math.min(patience, this.#timeForSource(askedAt)));
      const waiter: Waiter = { askedAt, insists, release };
      this.#waiters.add(waiter);
      signal?.addEventListener('abort', giveUp);
      if (this.#isClosed || signal?.aborted) giveUp();
      else this.#run();
    });
  }

  /** Brings `staleMillis` up to date without asking the source, with at most one command a second. */
  refresh(): Promise<unknown> {
    if (!this.#refreshed || Date.now() - this.#refreshed.at > RECENT_MILLIS)
      this.#refreshed = { at: Date.now(), done: this.#readPosition() };
    return this.#refreshed.done;
  }

  /** A follower that runs on this server tells its position, which then need not be read back. */
  notePosition({ token, at }: StreamPosition): void {
    this.#noteComplete(at);
    if (token === this.#token) return;
    this.#token = token;
    if (this.#probe.oldestPending) this.#wake?.();
  }

  /** Keeps the stream near the oplog's end, so that a read after a quiet spell has little to scan. */
  keepUp(quietMillis: number): void {
    if ((this.#probe.isOpen || this.#unanswered) && Date.now() - this.#roundAt >= quietMillis) this.#run();
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    for (const waiter of this.#waiters) waiter.release(false);
    await this.#probe.close();
  }

  /** A source that has been silent for a second gets only a moment to answer the present round. */
  #timeForSource(now: number): number {
    if (!this.#unanswered) return Infinity;
    const roundAt = this.#isRunning ? this.#roundAt : now;
    return Math.max(this.#unanswered.askedAt + MAX_LAG_MILLIS, roundAt + RETRY_MILLIS, now) - now;
  }

  #run(): void {
    if (this.#isRunning) return;
    this.#isRunning = true;
    void this.#runRounds();
  }

  async #runRounds(): Promise<void> {
    for (let idleRounds = 0, failures = 0; !this.#isClosed;) {
      const waiters = [...this.#waiters];
      try {
        await this.#round(waiters);
        failures = 0;
      } catch (error) {
        // The follower meets the same trouble, and reports it.
        this.#services.database.log.debug({ err: error }, 'Cannot tell how far a follower is');
        this.#token = undefined;
        await this.#probe.close();
        failures++;
      }
      await this.#releaseHopeless(waiters, failures > 0).catch(() => undefined);
      if (this.#waiters.size === 0) break;
      // A cursor that MongoDB has dropped is opened again at once, and a read that has just come is not kept waiting.
      if (failures > 1) await this.#pause(RETRY_MILLIS);
      else if ([...this.#waiters].some(({ horizon }) => !horizon)) idleRounds = 0;
      else await this.#pause(Math.min(++idleRounds, MAX_PAUSE_MILLIS));
    }
    this.#isRunning = false;
    if (this.#isClosed) await this.#probe.close();
  }

  async #pause(millis: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, millis);
    });
    clearTimeout(timer);
    this.#wake = undefined;
  }

  /** With nothing pending, it takes one command, or two if anything at all has been written in the deployment. */
  async #round(waiters: readonly Waiter[]): Promise<void> {
    const probe = this.#probe;
    this.#roundAt = Date.now();
    if (probe.isOpen) await this.#releaseFresh(waiters);

    const open = waiters.filter((waiter) => this.#waiters.has(waiter));
    if (open.length > 0) this.#unanswered ??= { askedAt: Date.now() };
    if (!probe.isOpen) await this.#open();
    const questions: Question[] = this.#unanswered ? [this.#unanswered, ...open] : [];
    if (questions.some(({ horizon }) => !horizon)) {
      this.#latestHorizon = await probe.horizon();
      for (const question of questions) question.horizon ??= this.#latestHorizon;
    }
    await probe.advance(questions.length > 0 ? this.#latestHorizon : undefined);
    const asked = this.#unanswered?.horizon;
    if (probe.oldestPending || (asked && probe.hasSeenThrough(asked))) this.#unanswered = undefined;

    await this.#releaseFresh(open);
    if (!probe.oldestPending || (waiters.length > 0 && this.#waiters.size === 0)) return;
    await this.#readPosition();
    await this.#releaseFresh(open);
  }

  /** On a server with another `KALENDS_FOLLOW_URI`, nothing would ever seem to be pending. */
  async #open(): Promise<void> {
    const state = await this.#readPosition();
    if (!state || this.#token === undefined) throw new Error('The follower has no position.');
    await requireDeployment(this.#services.following.source, state.request, state.checkpoint.deployment);
    await this.#probe.noteApplied(this.#token);
  }

  async #releaseFresh(waiters: readonly Waiter[]): Promise<void> {
    if (this.#token !== undefined) await this.#probe.noteApplied(this.#token);
    for (const { horizon, askedAt, release } of waiters) {
      if (!horizon || !this.#probe.isAppliedThrough(horizon)) continue;
      this.#noteComplete(askedAt);
      release(true);
    }
  }

  /** Ends the waits that a round has shown to be of no use. */
  async #releaseHopeless(asked: readonly Waiter[], hasFailed: boolean): Promise<void> {
    const waiters = asked.filter((waiter) => this.#waiters.has(waiter));
    if (waiters.length === 0) return;
    const { catalog } = this.#services;
    let followed = this.#markIn(await catalog.recent());
    if (!followed || followed.isPaused) followed = this.#markIn(await catalog.current());
    this.#isPaused = followed?.isPaused === true;
    const oldest = this.#probe.oldestPending;
    const behindSince = oldest?.at ?? (hasFailed ? this.#unanswered?.askedAt : undefined) ?? Infinity;
    const isHopeless = (oldest !== undefined && this.#isPaused) || Date.now() - behindSince > MAX_LAG_MILLIS;
    for (const { insists, release } of waiters) {
      // An index that no longer follows anything lacks nothing.
      if (!followed) release(true);
      else if (isHopeless && !insists) release(false);
    }
  }

  #markIn({ contents }: Catalog): Followed | undefined {
    return contents.indexes.find(({ followed }) => followed?.task === this.#task && !followed.isHidden)
      ?.followed;
  }

  async #readPosition(): Promise<FollowState | undefined> {
    const state = await readFollowState(this.#services.database, this.#task);
    if (state?.checkpoint.position) this.notePosition(state.checkpoint.position);
    return state;
  }

  #noteComplete(at: number): void {
    this.#completeAt = Math.max(this.#completeAt ?? 0, at);
  }
}

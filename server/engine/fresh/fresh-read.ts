import { getOrCreate } from '../../common/collections.ts';
import { attemptAsync, isFailure, KalendsError, orThrow } from '../../common/errors.ts';
import { SnapshotLost } from '../../store/failures.ts';
import type { ReadControl } from '../../store/read-control.ts';
import type { Snapshot } from '../../store/snapshot.ts';
import type { Access } from '../access/access.ts';
import type { CatalogServices } from '../catalog/cache.ts';
import type { Followed, IndexDefinition } from '../catalog/catalog.ts';
import { readFollowState } from '../follow/state.ts';
import type { Trace } from '../trace.ts';
import { MAX_LAG_MILLIS, type Obstacle } from './follower-watch.ts';
import type { Freshness } from './freshness.ts';

/** How long `fresh: true` waits where neither the read nor the server has a time-out. */
const DEFAULT_PATIENCE_MILLIS = 30_000;

export interface FreshOption {
  /**
   * Whether a read of a followed index waits for the writes that its collection has had. By default it waits unless
   * the follower is more than a second behind.
   */
  readonly fresh?: boolean;
}

export interface FreshContext extends CatalogServices {
  readonly access: Access;
  readonly trace: Trace;
  readonly freshness: Freshness;
}

const OBSTACLES: Record<Obstacle, { readonly cause: string; readonly hint: string }> = {
  behind: { cause: 'Its follower is behind', hint: 'Give it a longer timeout' },
  paused: { cause: 'Its follower is paused', hint: 'Resume the follower' },
  unanswered: {
    cause: "Its collection's changes cannot be read just now",
    hint: "Look at the follower's state and error",
  },
};

/** Has one read wait for each of its followed indexes, once, however often the read starts again. */
export class FreshRead {
  /** The writes of at most this many of the last milliseconds may be missing. 0 when none is. */
  staleMillis = 0;
  readonly fresh: boolean | undefined;
  readonly #context: FreshContext;
  readonly #control: ReadControl | undefined;
  /** By follower. */
  #waits: Map<string, Promise<void>> | undefined;
  #admitted: Set<string> | undefined;

  constructor(context: FreshContext, fresh: boolean | undefined, control?: ReadControl) {
    this.#context = context;
    this.fresh = fresh;
    this.#control = control;
  }

  /** Whether an index may be read as it is. One that follows nothing always may. */
  mayRead({ followed }: IndexDefinition): boolean {
    return !followed || (followed.isCopied && this.#admitted?.has(followed.task) === true);
  }

  /**
   * Waits until the indexes may be read. A snapshot that has been read from by then may be too old, so this throws
   * `SnapshotLost`, and the next try passes at once.
   */
  async admit(indexes: readonly IndexDefinition[], snapshot?: Snapshot): Promise<void> {
    for (const outcome of await this.admitEach(indexes, snapshot)) orThrow(outcome);
  }

  /** The same for a batch, in which an index that cannot be read is replaced by its failure. */
  async admitEach<Item extends IndexDefinition | KalendsError>(
    items: readonly Item[],
    snapshot?: Snapshot,
  ): Promise<(Item | KalendsError)[]> {
    const waiting = [...new Set<IndexDefinition | KalendsError>(items)].flatMap((index) =>
      isFailure(index) || !index.followed || this.mayRead(index) ? [] : { index, followed: index.followed },
    );
    const failures = new Map<unknown, KalendsError>();
    await Promise.all(
      waiting.map(async ({ index, followed }) => {
        const outcome = await attemptAsync(this.#admit(index, followed));
        if (isFailure(outcome)) failures.set(index, outcome);
      }),
    );
    if (waiting.length > failures.size && snapshot?.moment !== undefined) throw new SnapshotLost();
    return items.map((item) => failures.get(item) ?? item);
  }

  async #admit(index: IndexDefinition, followed: Followed): Promise<void> {
    if (!followed.isCopied) await this.#refuseFirstCopy(index, followed);
    this.#waits ??= new Map();
    await getOrCreate(this.#waits, followed.task, () => this.#wait(index, followed));
    (this.#admitted ??= new Set()).add(followed.task);
  }

  async #wait({ name }: IndexDefinition, followed: Followed): Promise<void> {
    const { freshness, trace } = this.#context;
    const watch = freshness.watchOf(followed);
    const insists = this.fresh === true;
    const signal = this.#control?.signal;
    if (this.fresh !== false && (await watch.wait(insists, this.#patience, signal))) return;
    if (isFailure(signal?.reason) && signal.reason.code !== 'TIMEOUT') throw signal.reason;
    await watch.refresh();
    if (insists) {
      const { cause, hint } = OBSTACLES[watch.obstacle];
      const message = `Index "${name}" did not get the latest writes to its collection in time. ${cause}.`;
      throw new KalendsError('TIMEOUT', message, {
        index: name,
        hint: `${hint}, or leave "fresh" out to read the index as it is.`,
      });
    }
    if (this.fresh === undefined) freshness.staleReads++;
    this.staleMillis = Math.max(this.staleMillis, watch.staleMillis);
    trace.staleMillis = Math.max(trace.staleMillis ?? 0, this.staleMillis);
  }

  /** A read that need not be fresh keeps half of a short time-out for its own work. */
  get #patience(): number {
    const remaining = this.#control?.remainingMillis;
    if (this.fresh !== true) return Math.min(MAX_LAG_MILLIS, (remaining ?? Infinity) / 2);
    const { defaultSearchTimeout = DEFAULT_PATIENCE_MILLIS } = this.#context.catalog.cached.settings;
    return remaining ?? Math.min(defaultSearchTimeout, DEFAULT_PATIENCE_MILLIS);
  }

  /** Returns if the copy has ended since the read's catalog was loaded. */
  async #refuseFirstCopy({ name }: IndexDefinition, { task }: Followed): Promise<void> {
    const { access, catalog, database } = this.#context;
    const current = (await catalog.current()).indexes.get(name)?.followed;
    if (current?.task !== task || current.isCopied) return;
    const { processed = 0, total = 0 } = (await readFollowState(database, task))?.progress ?? {};
    const percent = `${Math.min(99, Math.floor((100 * processed) / Math.max(1, total)))}%`;
    // The counts include documents that a key's filter hides.
    const done = access.key?.filter ? percent : `${processed} of about ${total} documents (${percent})`;
    const hint = current.isPaused ? 'Resume its follower.' : 'Send the request again later.';
    const message = `Index "${name}" is still being copied from its collection: ${done} so far.`;
    throw new KalendsError('COPYING', message, { index: name, hint });
  }
}

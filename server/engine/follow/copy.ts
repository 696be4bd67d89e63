import { decodeKey, encodeKey } from '../../store/follow/keys.ts';
import type { StreamPosition } from '../../store/follow/stream.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { applyChanges } from './changes.ts';
import type { FollowedCollection } from './collection.ts';
import { Mirror, type MirrorBatch } from './mirror.ts';
import type { FollowRun } from './run.ts';
import type { CopyCheckpoint, FollowCheckpoint } from './state.ts';

const PAGE_SIZE = 5000;
/** How long a copy reads pages before it catches up with the stream again. */
const CATCH_UP_MILLIS = 5000;

/**
 * Fills an index with a collection, page by page in order of `_id`. Between pages it applies the changes that have
 * come meanwhile, so its position stays within the oplog however long it takes.
 */
export class Copy {
  readonly #run: FollowRun;
  readonly #collection: FollowedCollection;
  readonly #mirror: Mirror;
  /**
   * The next page, which is read while the last is stored. No change may be applied while it waits, or it would
   * overwrite that change with an older state.
   */
  #next: Promise<MirrorBatch> | undefined;
  #caughtUpAt = -Infinity;

  constructor(run: FollowRun, collection: FollowedCollection, index: IndexDefinition) {
    this.#run = run;
    this.#collection = collection;
    this.#mirror = new Mirror(run, index);
  }

  /** Stores one page. It returns true when none is left, and the index has every change up to the last of them. */
  async step(): Promise<boolean> {
    const run = this.#run;
    const { isRead, after } = this.#copy;
    if (isRead) {
      await this.#catchUp({ isExact: true });
      return true;
    }
    if (!this.#next && this.#isCatchUpDue) await this.#catchUp({ isExact: false });
    const page = await (this.#next ??
      this.#read(after === undefined ? undefined : { key: decodeKey(after) }));
    const last = page.states.at(-1);
    this.#next = last && !this.#isCatchUpDue ? this.#read(last) : undefined;
    run.lookahead.expect(undefined);
    // A failure is met by the step that awaits the page.
    this.#next?.then(
      ({ writes }) => run.lookahead.expect(() => writes),
      () => undefined,
    );
    const processed = run.progress.processed + page.states.length;
    await this.#mirror.commit(page, {
      checkpoint: this.#with(last ? { after: encodeKey(last.key) } : { isRead: true }),
      progress: { processed, total: last ? Math.max(run.progress.total, processed) : processed },
    });
    return false;
  }

  async close(): Promise<void> {
    await this.#next?.catch(() => undefined);
    this.#run.lookahead.expect(undefined);
  }

  get #copy(): CopyCheckpoint {
    const { copy } = this.#run.checkpoint;
    if (!copy) throw new Error('No copy is under way.');
    return copy;
  }

  get #isCatchUpDue(): boolean {
    return Date.now() - this.#caughtUpAt > CATCH_UP_MILLIS;
  }

  #with(changes: Partial<CopyCheckpoint>): FollowCheckpoint {
    return { ...this.#run.checkpoint, copy: { ...this.#copy, ...changes }, error: undefined };
  }

  async #read(after: { readonly key: unknown } | undefined): Promise<MirrorBatch> {
    const run = this.#run;
    // A throttled copy takes a page each second, so that its load on the source is even.
    const limit = run.batchSize(Math.min(Math.ceil(run.requestsPerSecond ?? Infinity), PAGE_SIZE));
    return this.#mirror.prepare(await this.#collection.readPage(after, limit));
  }

  async #catchUp(options: { isExact: boolean }): Promise<void> {
    const run = this.#run;
    const at = (position: StreamPosition): FollowCheckpoint => this.#with({ position });
    let reached = this.#copy.position;
    for await (const batch of this.#collection.reader.changesSince(reached, options)) {
      run.signal.throwIfAborted();
      await applyChanges(run, this.#collection, this.#mirror, batch, at);
      reached = batch.position;
    }
    await run.save({ checkpoint: at(reached) });
    this.#caughtUpAt = Date.now();
  }
}

import { itemAt } from '../../common/collections.ts';
import { BatchTooLarge } from '../../store/failures.ts';
import { readFailureList } from '../../store/follow/failure-list.ts';
import { decodeKey } from '../../store/follow/keys.ts';
import { type ChangeBatch, SourceStream, type StreamPosition } from '../../store/follow/stream.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { FollowedCollection } from './collection.ts';
import { basisOf } from './hidden-index.ts';
import { Mirror } from './mirror.ts';
import type { FollowRun } from './run.ts';
import type { FollowCheckpoint } from './state.ts';

const BATCH_SIZE = 5000;
/** How often the position of an idle collection is saved, so that it does not age out of the oplog. */
const IDLE_SAVE_MILLIS = 1000;
/** A router passes a change on only when its reads from the idle shards have returned, so there the wait is short. */
const WAIT_MILLIS = { replicaSet: 250, sharded: 50 };

/**
 * Stores the present states of the documents that a batch names, with the position after them. So applying a change
 * twice, or late, does no harm. `at` says where the checkpoint keeps that position.
 */
export async function applyChanges(
  run: FollowRun,
  collection: FollowedCollection,
  mirror: Mirror,
  { changes, position }: ChangeBatch,
  at: (position: StreamPosition) => FollowCheckpoint,
): Promise<void> {
  for (let done = 0; done < changes.length;) {
    const taken = changes.slice(done, done + run.batchSize(Math.min(BATCH_SIZE, changes.length - done)));
    const last = itemAt(taken, taken.length - 1);
    collection.reader.advanceTo(last.time);
    try {
      const batch = await mirror.prepare(await collection.readStates(taken.map(({ key }) => key)));
      const isLast = done + taken.length === changes.length;
      await mirror.commit(batch, { checkpoint: at(isLast ? position : last.position) });
      done += taken.length;
    } catch (error) {
      if (!(error instanceof BatchTooLarge) || !run.halveBatch()) throw error;
    }
  }
}

/** Keeps the served index up to date, once its copy is complete. It must be closed. */
export class Changes {
  readonly #run: FollowRun;
  readonly #collection: FollowedCollection;
  readonly #mirror: Mirror;
  readonly #stream: SourceStream;

  constructor(run: FollowRun, collection: FollowedCollection, index: IndexDefinition) {
    const { position: after, deployment } = run.checkpoint;
    const waitMillis = deployment.setName === undefined ? WAIT_MILLIS.sharded : WAIT_MILLIS.replicaSet;
    this.#run = run;
    this.#collection = collection;
    this.#mirror = new Mirror(run, index);
    this.#stream = new SourceStream(run.context.following.source, run.request, { after, waitMillis });
  }

  /** Applies one batch of changes, or saves the position if none comes. */
  async step(index: IndexDefinition): Promise<void> {
    const run = this.#run;
    const isRetrying = await this.#retryFailures(index);
    const until = Date.now() + IDLE_SAVE_MILLIS;
    let batch = await this.#stream.read();
    while (batch.changes.length === 0 && !isRetrying && Date.now() < until && !run.signal.aborted)
      batch = await this.#stream.read();
    const at = (position: StreamPosition): FollowCheckpoint => ({
      ...run.checkpoint,
      position,
      error: undefined,
    });
    if (batch.changes.length === 0) await run.save({ checkpoint: at(batch.position) });
    else await applyChanges(run, this.#collection, this.#mirror, batch, at);
  }

  close(): Promise<void> {
    return this.#stream.close();
  }

  /** After a change to the mapping, a value that did not fit may do so. This indexes one page of them again. */
  async #retryFailures(index: IndexDefinition): Promise<boolean> {
    const run = this.#run;
    const basis = basisOf(index);
    const { retried } = run.checkpoint;
    if (retried?.basis === basis && retried.after === undefined) return false;
    const page = {
      after: retried?.basis === basis ? retried.after : undefined,
      limit: run.batchSize(BATCH_SIZE),
    };
    const failed = await readFailureList(run.context.database, index.id, page);
    const states = await this.#collection.readStates(failed.map(({ key }) => decodeKey(key)));
    const checkpoint = { ...run.checkpoint, retried: { basis, after: failed.at(-1)?.id } };
    await this.#mirror.commit(await this.#mirror.prepare(states), { checkpoint });
    return failed.length > 0;
  }
}

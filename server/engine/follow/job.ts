import { setTimeout as sleep } from 'node:timers/promises';
import { BatchTooLarge, LeaseLost } from '../../store/failures.ts';
import { StreamEnded } from '../../store/follow/failures.ts';
import {
  checkCollection,
  OtherDeployment,
  readDeployment,
  requireDeployment,
} from '../../store/follow/inspect.ts';
import type { Catalog } from '../catalog/catalog.ts';
import { changeCatalog } from '../catalog/change.ts';
import { publicError } from '../failures.ts';
import type { Job, Steps } from '../tasks/job.ts';
import { storeError } from '../tasks/task.ts';
import { Changes } from './changes.ts';
import { FollowedCollection } from './collection.ts';
import { Copy } from './copy.ts';
import { basisOf, createHidden, hiddenIn, isFieldChanging, serveCopy } from './hidden-index.ts';
import { type FollowRun, Overtaken, servedIn } from './run.ts';
import type { FollowCheckpoint, FollowedIndex, FollowRequest } from './state.ts';

/** How often a follower that is paused, or waits for a change of field, looks at the catalog. */
const POLL_MILLIS = 250;
const RETRY_MILLIS = 2000;

/** Runs a follower. It never fails: it records what holds it up, and tries again until it is stopped. */
export const followJob: Job<FollowRequest, FollowCheckpoint> = {
  open: (run) => new FollowSteps(run),
  async cleanUp({ context, lease }) {
    await changeCatalog(context, (catalog) => {
      const hidden = hiddenIn(catalog, lease.id);
      return hidden.length > 0 ? catalog.withoutIndexes(hidden) : catalog;
    });
  },
};

class FollowSteps implements Steps {
  readonly #run: FollowRun;
  // These hold what has been read and not yet stored, so they are dropped after any failure.
  #collection: FollowedCollection | undefined;
  #copy: Copy | undefined;
  #changes: Changes | undefined;

  constructor(run: FollowRun) {
    this.#run = run;
  }

  async step(): Promise<void> {
    const run = this.#run;
    const catalog = await run.context.catalog.current();
    const served = servedIn(catalog, run);
    if (!served) return run.save({ checkpoint: run.checkpoint, end: 'succeeded' });
    if (served.followed.isPaused) return this.#wait(POLL_MILLIS);
    try {
      await this.#advance(catalog, served).catch((error: unknown) => {
        if (!(error instanceof StreamEnded)) throw error;
        return this.#beginCopy(served, error.message);
      });
      run.context.following.events.emit('advanced', run.lease.id, run.checkpoint);
    } catch (error) {
      await this.close();
      if (error instanceof Overtaken || (error instanceof BatchTooLarge && run.halveBatch())) return;
      await this.#stall(error);
    }
  }

  async close(): Promise<void> {
    const open = [this.#copy, this.#changes];
    this.#collection = this.#copy = this.#changes = undefined;
    for (const part of open) await part?.close();
  }

  async #advance(catalog: Catalog, served: FollowedIndex): Promise<void> {
    const run = this.#run;
    const { copy, copies } = run.checkpoint;
    const [hidden] = hiddenIn(catalog, run.lease.id);
    if (copies !== served.followed.copies) return this.#beginCopy(served, 'a new copy was asked for');
    if (hidden && copy?.basis !== basisOf(served))
      return this.#beginCopy(served, "the index's definition changed during the copy");
    const collection = (this.#collection ??= await this.#connect());
    if (!copy) return (this.#changes ??= new Changes(run, collection, served)).step(served);

    this.#copy ??= new Copy(run, collection, hidden ?? served);
    if (!(await this.#copy.step())) return;
    if (hidden && (await isFieldChanging(run, served))) return this.#wait(POLL_MILLIS);
    await serveCopy(run);
    await this.close();
    run.context.log.info({ index: served.name, documents: run.progress.processed }, 'Copied a collection');
  }

  /** A server with another `KALENDS_FOLLOW_URI` would find no collection there, and swap in an empty index. */
  async #connect(): Promise<FollowedCollection> {
    const { context, request, checkpoint } = this.#run;
    const deployment = await requireDeployment(context.following.source, request, checkpoint.deployment);
    await this.#run.save({ checkpoint: { ...checkpoint, deployment } });
    const collection = new FollowedCollection(context, request);
    // From here on no read is older than what an earlier server may have stored.
    await collection.reader.present();
    return collection;
  }

  async #beginCopy(served: FollowedIndex, reason: string): Promise<void> {
    const run = this.#run;
    const { context, request } = run;
    await this.close();
    if (await isFieldChanging(run, served)) return this.#wait(POLL_MILLIS);
    const { copies } = served.followed;
    // Only a caller's request may move the follower to another deployment.
    if (copies === run.checkpoint.copies) await this.#connect();
    const deployment = await readDeployment(context.following.source, request);
    await checkCollection(context.following.source, request, { mustExist: false });
    const { reader } = new FollowedCollection(context, request);
    const copy = { position: await reader.presentPosition(), basis: basisOf(served) };
    await createHidden(run, served, {
      checkpoint: { ...run.checkpoint, copy, copies, deployment, error: undefined },
      progress: { processed: 0, total: await reader.estimateCount() },
    });
    context.log.warn({ index: served.name, reason }, 'Copying a followed collection again');
  }

  /** Records why the follower cannot get on, and waits. A failure of Kalends's own MongoDB is left to the runner. */
  async #stall(cause: unknown): Promise<void> {
    const run = this.#run;
    run.signal.throwIfAborted();
    if (cause instanceof LeaseLost) throw cause;
    const failure = publicError(run.context, cause);
    if (failure.status === 503 || failure.code === 'TIMEOUT') throw failure;
    if (failure.message !== run.checkpoint.error?.message) {
      run.context.log.warn({ err: failure.cause, hint: failure.details.hint }, failure.message);
      await run.save({ checkpoint: { ...run.checkpoint, error: storeError(failure) } });
    }
    await this.#wait(RETRY_MILLIS);
    // The lease is given up, since another server may have the right URI.
    if (cause instanceof OtherDeployment) throw new LeaseLost();
  }

  async #wait(millis: number): Promise<void> {
    await this.close();
    await sleep(millis, undefined, { signal: this.#run.signal }).catch(() => undefined);
  }
}

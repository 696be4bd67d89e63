import type { Collection, Timestamp } from 'mongodb';
import { ResumingStream } from '../resuming-stream.ts';
import type { FollowSource, Namespace } from './source.ts';
import { timeOfToken } from './stream.ts';

// Tells which changes to a collection lie between a follower's position and the present. An empty batch from a
// change stream proves nothing, so this compares the stream's token with the time of the deployment's last write.

/** Past this many, the follower is far behind, and the probe reads no further until it has caught up. */
const MAX_PENDING = 10_000;
const NEVER_WAIT = { maxAwaitTimeMS: 0 } as const;

/** A cluster time that no acknowledged write to the collection is later than. */
export interface Horizon {
  readonly time: bigint;
  /** Whether a majority had everything up to it. A change stream shows nothing else. */
  readonly isCommitted: boolean;
}

interface Change {
  readonly token: string;
  readonly time: bigint;
  /** When it was written, by this machine's clock. */
  readonly at: number;
}

interface Event {
  readonly _id: { readonly _data: string };
  readonly operationType: string;
  readonly wallTime?: Date;
}

interface Hello {
  readonly msg?: string;
  readonly localTime: Date;
  readonly lastWrite?: Record<'opTime' | 'majorityOpTime', { readonly ts: Timestamp }>;
}

/** A change stream that stays open, so that a check costs no more than one `hello` and one `getMore`. */
export class ChangeProbe {
  readonly #source: FollowSource;
  readonly #collection: Collection;
  #stream: ResumingStream<Event> | undefined;
  /** The token after which the stream was opened, and the one that it has reached. */
  #start = '';
  #reached = '';
  /** The latest horizon up to which every change has been seen. */
  #seenThrough = -1n;
  #pending: Change[] = [];
  #hasEnded = false;
  #hasRouters = false;
  /** How far this machine's clock is ahead of the source's. */
  #skew = 0;
  #nudgedTo = -1n;

  constructor(source: FollowSource, namespace: Namespace) {
    this.#source = source;
    this.#collection = source.collection(namespace);
  }

  get isOpen(): boolean {
    return this.#stream !== undefined;
  }

  /** The first change that the follower is not known to have applied. */
  get oldestPending(): Change | undefined {
    return this.#pending[0];
  }

  /** Whether the follower has applied every change up to a horizon. */
  isAppliedThrough({ time }: Horizon): boolean {
    const oldest = this.oldestPending;
    return oldest ? oldest.time > time : this.#seenThrough >= time;
  }

  hasSeenThrough({ time }: Horizon): boolean {
    return this.#seenThrough >= time;
  }

  /** One command. It counts a write that was acknowledged with `w: 1`. */
  async horizon(): Promise<Horizon> {
    if (!this.#hasRouters) {
      const hello = (await this.#source.client.db('admin').command({ hello: 1 })) as Hello;
      this.#skew = Date.now() - hello.localTime.getTime();
      this.#hasRouters = hello.msg === 'isdbgrid';
      if (hello.lastWrite) {
        const time = hello.lastWrite.opTime.ts.toBigInt();
        return { time, isCommitted: hello.lastWrite.majorityOpTime.ts.toBigInt() >= time };
      }
    }
    // A router's clock knows nothing of writes through other routers. This asks each shard that has the collection.
    const { dbName, collectionName: find } = this.#collection;
    const command = { find, projection: { _id: 1 }, limit: 1, singleBatch: true };
    const reply = await this.#source.client
      .db(dbName)
      .command({ ...command, readConcern: { level: 'local' } });
    return { time: (reply.operationTime as Timestamp).toBigInt(), isCommitted: false };
  }

  /** Takes the follower's position: what lies before it is no longer pending. It opens the stream if need be. */
  async noteApplied(token: string): Promise<void> {
    const next = this.#pending.findIndex((change) => change.token > token);
    const isStopped = this.#hasEnded || this.#pending.length >= MAX_PENDING;
    if (next < 0 && isStopped) await this.close();
    this.#pending.splice(0, next < 0 ? Infinity : next);
    if (this.#stream) return;
    this.#start = this.#reached = token;
    this.#stream = new ResumingStream(this.#source.memberLoss, token, (_data) =>
      this.#collection.watch([{ $project: { operationType: 1, wallTime: 1 } }], {
        ...NEVER_WAIT,
        startAfter: { _data },
        batchSize: 1000,
      }),
    );
  }

  /** Reads the changes that have come, as far as a horizon. It never waits for one. */
  async advance(horizon?: Horizon): Promise<void> {
    const stream = this.#stream;
    if (!stream || (horizon && this.hasSeenThrough(horizon))) return;
    while (!this.#hasEnded && this.#pending.length < MAX_PENDING) {
      const event = await stream.tryNext();
      this.#reached = event?._id._data ?? stream.token;
      const time = timeOfToken(this.#reached);
      // Several changes can share a time, and a token that is no change's sorts before them all.
      if (time - 1n > this.#seenThrough) this.#seenThrough = time - 1n;
      if (!event) return horizon && this.#settle(horizon, time);
      const at = event.wallTime ? event.wallTime.getTime() + this.#skew : Date.now();
      this.#pending.push({ token: this.#reached, time, at });
      this.#hasEnded = event.operationType === 'invalidate';
      if (horizon && time > horizon.time) return;
    }
  }

  /** Forgets all that it has seen. The next `noteApplied` starts again. */
  async close(): Promise<void> {
    const stream = this.#stream;
    this.#stream = undefined;
    this.#pending = [];
    this.#seenThrough = -1n;
    this.#hasEnded = false;
    await stream?.close();
  }

  /** The stream has nothing more just now, and its token has the time `reached`. */
  async #settle(horizon: Horizon, reached: bigint): Promise<void> {
    if (this.hasSeenThrough(horizon)) return;
    // A router's empty batch may only mean that a shard has not answered, so its token must pass the horizon.
    if (this.#hasRouters) return this.#nudgeShards(horizon);
    // A replica set has read its oplog to the end. But the token that opened the stream may name a time to come.
    if (reached === horizon.time && (horizon.isCommitted || this.#reached !== this.#start))
      this.#seenThrough = reached;
  }

  /**
   * A router holds its stream back until every shard's oplog has moved on, and an idle one moves only every ten
   * seconds. But it adds an empty entry at once if it is asked to read after a time that it has not reached.
   * If the cluster's time is the horizon itself, the first nudge moves the clock and a second passes it.
   */
  async #nudgeShards(horizon: Horizon): Promise<void> {
    if (this.#nudgedTo > horizon.time) return;
    const reply = await this.#source.client.db('admin').command({ ping: 1 });
    const { clusterTime } = reply.$clusterTime as { clusterTime: Timestamp };
    if (clusterTime.toBigInt() <= this.#nudgedTo) return;
    this.#nudgedTo = clusterTime.toBigInt();
    // The reply comes only when a majority has the entries, and the stream shows that as soon.
    this.#readAfter(clusterTime).catch(() => (this.#nudgedTo = -1n));
  }

  #readAfter(time: Timestamp): Promise<void> {
    return this.#source.client.withSession({ causalConsistency: true }, async (session) => {
      session.advanceOperationTime(time);
      const nothing = [{ $match: { operationType: 'invalidate' } }];
      const stream = this.#collection.watch(nothing, { ...NEVER_WAIT, session });
      await stream.tryNext().finally(() => stream.close());
    });
  }
}

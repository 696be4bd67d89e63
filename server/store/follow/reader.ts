import {
  type AbstractCursor,
  BSON,
  type ClientSession,
  type Document,
  MaxKey,
  type Timestamp,
} from 'mongodb';
import { KalendsError } from '../../common/errors.ts';
import type { SourceBytes } from './decode.ts';
import { fromSource, StreamEnded } from './failures.ts';
import type { FollowSource, Namespace } from './source.ts';
import { type ChangeBatch, SourceStream, type StreamPosition, timeOfToken } from './stream.ts';

const BY_ID = { _id: 1 } as const;
/** They can fail on a document, which would stop the follower, or give another answer without a write. */
const UNSTABLE = /"(\$expr|\$where|\$sampleRate)":/;

/** Reads a filter in Extended JSON. It refuses one that a stream of changes could not keep true. */
export function parseFilter(json: string): Document {
  const refuse = (problem: string, hint: string): KalendsError =>
    new KalendsError('INVALID_ARGUMENT', `The filter ${problem}.`, { field: 'filter', hint });
  const operator = UNSTABLE.exec(json)?.[1];
  if (operator) throw refuse(`cannot use ${operator}`, 'Compare fields with fixed values.');
  try {
    return BSON.EJSON.parse(json, { relaxed: false }) as Document;
  } catch (error) {
    const hint = 'Write a date as { "$date": "2024-01-01T00:00:00Z" }, and an ObjectId as { "$oid": "…" }.';
    throw refuse(`is not valid Extended JSON (${error instanceof Error ? error.message : ''})`, hint);
  }
}

/**
 * Reads the documents of a collection that match a filter. No read sees an earlier state than one before it did, or
 * than a change that it has been told of, even on another router or after an election.
 */
export class SourceReader {
  readonly #source: FollowSource;
  readonly #namespace: Namespace;
  readonly #filter: Document | undefined;
  #seen: Timestamp | undefined;

  constructor(source: FollowSource, namespace: Namespace, filter?: Document) {
    this.#source = source;
    this.#namespace = namespace;
    this.#filter = filter;
  }

  /** Later reads will see the state of this time, or a later one. */
  advanceTo(time: Timestamp | undefined): void {
    if (time && !this.#seen?.greaterThan(time)) this.#seen = time;
  }

  /** The time of the source's last write. Later reads will see that write. */
  async present(): Promise<bigint> {
    const hello = await fromSource(this.#namespace, this.#source.client.db('admin').command({ hello: 1 }));
    const { lastWrite, operationTime } = hello as {
      lastWrite?: { opTime: { ts: Timestamp } };
      operationTime?: Timestamp;
    };
    this.advanceTo(lastWrite?.opTime.ts ?? operationTime);
    return this.#seen?.toBigInt() ?? 0n;
  }

  /** A position from which a stream reports every change that later reads may lack. */
  async presentPosition(): Promise<StreamPosition> {
    for (;;) {
      const stream = new SourceStream(this.#source, this.#namespace, { waitMillis: 1 });
      try {
        const { position } = await stream.read();
        await this.present();
        return position;
      } catch (error) {
        // The collection has just been dropped or replaced, and the next stream starts after that.
        if (!(error instanceof StreamEnded)) throw error;
      } finally {
        await stream.close();
      }
    }
  }

  /**
   * The changes from a position up to the present. Behind a router an empty batch does not prove that there are no
   * more, so with `isExact` it reads on until every shard has reached the present.
   */
  async *changesSince(after: StreamPosition, { isExact }: { isExact: boolean }): AsyncGenerator<ChangeBatch> {
    const present = await this.present();
    // With the session, idle shards move their clocks on at once, and not after ten seconds.
    const options = { after, waitMillis: isExact ? 20 : 1, session: this.#startSession() };
    const stream = new SourceStream(this.#source, this.#namespace, options);
    try {
      for (let isDone = false; !isDone;) {
        const batch = await stream.read();
        const [time, isEmpty] = [timeOfToken(batch.position.token), batch.changes.length === 0];
        // The changes of one transaction share a time, so reaching it is not enough.
        isDone = time > present || (isEmpty && (!isExact || time === present));
        yield batch;
      }
    } finally {
      await stream.close();
    }
  }

  /** The next documents in order of `_id`: up to `limit`, and up to 16 MB. None are left when it returns none. */
  async readPage(after: { readonly key: unknown } | undefined, limit: number): Promise<SourceBytes[]> {
    if (after?.key instanceof MaxKey) return [];
    // `$gt` would match only ids of the same BSON type. A bound on the index runs through all types.
    const bound = after && { _id: after.key };
    const filter = this.#matching(after && { _id: { $ne: after.key } });
    const options = { sort: BY_ID, hint: BY_ID, ...(bound && { min: bound }), limit, batchSize: limit + 1 };
    const page = await this.#read((session) =>
      this.#source
        .collection(this.#namespace)
        .find(filter, { ...options, singleBatch: true, raw: true, session }),
    );
    // A scan with that bound ends just before the greatest of all values.
    if (!after || page.length > 0) return page;
    return (await this.readStates([new MaxKey()], Infinity)) ?? [];
  }

  /** The present states of those that exist and match. Undefined if they have more than `maxBytes` together. */
  async readStates(keys: readonly unknown[], maxBytes: number): Promise<SourceBytes[] | undefined> {
    if (keys.length === 0) return [];
    const filter = this.#matching({ _id: { $in: keys } });
    const options = { hint: BY_ID, batchSize: keys.length + 1, raw: true };
    const found = await this.#read(
      (session) => this.#source.collection(this.#namespace).find(filter, { ...options, session }),
      maxBytes,
    );
    return found.reduce((sum, { length }) => sum + length, 0) > maxBytes ? undefined : found;
  }

  /** Up to `size` documents from all over the collection, or its first ones if few of those match. */
  async readSample(size: number, maxBytes: number): Promise<SourceBytes[]> {
    const pipeline = [{ $sample: { size } }, { $match: this.#matching() }];
    const sample = await this.#read(
      (session) =>
        this.#source
          .collection(this.#namespace)
          .aggregate(pipeline, { allowDiskUse: true, raw: true, session }),
      maxBytes,
    );
    return this.#filter && sample.length < size / 2 ? this.readPage(undefined, size) : sample;
  }

  /** How many documents a copy will read. If those that match take long to count, it counts all. */
  estimateCount(): Promise<number> {
    const collection = this.#source.collection(this.#namespace);
    const options = { readConcern: { level: 'local' }, maxTimeMS: 2000, useBigInt64: false } as const;
    const all = (): Promise<number> => collection.estimatedDocumentCount(options);
    const counting = this.#filter ? collection.countDocuments(this.#filter, options).catch(all) : all();
    return fromSource(this.#namespace, counting);
  }

  #matching(condition?: Document): Document {
    return this.#filter && condition
      ? { $and: [condition, this.#filter] }
      : (condition ?? this.#filter ?? {});
  }

  #startSession(): ClientSession {
    const session = this.#source.client.startSession({ causalConsistency: true });
    if (this.#seen) session.advanceOperationTime(this.#seen);
    return session;
  }

  /** It stops once it has more than `maxBytes`. */
  async #read(open: (session: ClientSession) => AbstractCursor, maxBytes = Infinity): Promise<SourceBytes[]> {
    const session = this.#startSession();
    const cursor = open(session);
    const found: SourceBytes[] = [];
    try {
      for (let bytes = 0; bytes <= maxBytes && (await fromSource(this.#namespace, cursor.hasNext()));) {
        for (const document of cursor.readBufferedDocuments() as SourceBytes[]) {
          found.push(document);
          bytes += document.length;
        }
      }
      this.advanceTo(session.operationTime);
      return found;
    } finally {
      await cursor.close().catch(() => undefined);
      await session.endSession();
    }
  }
}

import { type ClientSession, MongoServerError, type Timestamp } from 'mongodb';
import { hasCode } from '../failures.ts';
import { ResumingStream } from '../resuming-stream.ts';
import type { SourceBytes } from './decode.ts';
import { explainSourceFailure, StreamEnded } from './failures.ts';
import { keyOf } from './keys.ts';
import type { FollowSource, Namespace } from './source.ts';

const BATCH_SIZE = 5000;
const DOCUMENT_EVENTS = new Set(['insert', 'update', 'replace', 'delete']);
const INVALID_RESUME_TOKEN = 260;

/** A place in a collection's changes. This shape is part of the storage format. */
export interface StreamPosition {
  /** The resume token's `_data`. It is hexadecimal, and a later token is a greater string. */
  readonly token: string;
  /** In milliseconds since the epoch: the changes up to about this time lie before it. */
  readonly at: number;
}

export interface SourceChange {
  /** The document's `_id`. */
  readonly key: unknown;
  readonly time: Timestamp;
  /** Just after this change. */
  readonly position: StreamPosition;
}

export interface ChangeBatch {
  readonly changes: readonly SourceChange[];
  /** How far MongoDB has looked, which may be well past the last change. */
  readonly position: StreamPosition;
}

interface Event {
  _id: { _data: string };
  operationType: string;
  clusterTime: Timestamp;
  wallTime: Date;
  /** A document with the `_id`. The driver leaves it as bytes only if it is in a list. */
  key: [SourceBytes];
}

export interface StreamOptions {
  /** By default it starts at the present. */
  readonly after?: StreamPosition;
  /** How long a read waits for a change. */
  readonly waitMillis: number;
  /** The stream ends it when it is closed. */
  readonly session?: ClientSession;
}

/** A token starts with one byte for the type, and then the eight of its cluster time. */
export const timeOfToken = (token: string): bigint => BigInt(`0x${token.slice(2, 18)}`);

/** Says which documents of a collection have changed, in the order of their commits. It must be closed. */
export class SourceStream {
  readonly #namespace: Namespace;
  readonly #stream: ResumingStream<Event>;
  readonly #session: ClientSession | undefined;

  constructor(source: FollowSource, namespace: Namespace, { after, waitMillis, session }: StreamOptions) {
    this.#namespace = namespace;
    this.#session = session;
    // Without the document and the description of its update, no event comes near MongoDB's 16 MB.
    const $project = { operationType: 1, clusterTime: 1, wallTime: 1, key: ['$documentKey'] };
    this.#stream = new ResumingStream(source.memberLoss, after?.token, (token) =>
      source.collection(namespace).watch([{ $project }], {
        ...(token !== undefined && { resumeAfter: { _data: token } }),
        maxAwaitTimeMS: waitMillis,
        batchSize: BATCH_SIZE,
        fieldsAsRaw: { key: true },
        session,
      }),
    );
  }

  /** Reads one of MongoDB's batches, which is empty if the wait ran out. It throws `StreamEnded`. */
  async read(): Promise<ChangeBatch> {
    const askedAt = Date.now();
    const changes: SourceChange[] = [];
    do {
      const event = await this.#next();
      if (!event) break;
      if (!DOCUMENT_EVENTS.has(event.operationType))
        throw new StreamEnded(`the collection had the event "${event.operationType}"`);
      const position = { token: event._id._data, at: event.wallTime.getTime() };
      changes.push({ key: keyOf(event.key[0]), time: event.clusterTime, position });
    } while (this.#stream.hasBuffered);
    const { token } = this.#stream;
    return { changes, position: { token, at: changes.at(-1)?.position.at ?? askedAt } };
  }

  async close(): Promise<void> {
    await this.#stream.close();
    await this.#session?.endSession().catch(() => undefined);
  }

  async #next(): Promise<Event | null> {
    try {
      return await this.#stream.tryNext();
    } catch (error) {
      const isLost =
        hasCode(error, 'changeStreamHistoryLost', 'changeStreamFatalError', 'cappedPositionLost') ||
        (error instanceof MongoServerError && error.code === INVALID_RESUME_TOKEN);
      if (isLost) throw new StreamEnded("MongoDB's oplog no longer holds the follower's position");
      // Before 6.0.7, an event is measured before it is cut down.
      if (hasCode(error, 'objectTooLarge')) throw new StreamEnded('a change was too large to be read');
      throw explainSourceFailure(error, this.#namespace);
    }
  }
}

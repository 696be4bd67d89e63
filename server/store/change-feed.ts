import { randomUUID } from 'node:crypto';
import type { ChangeStream, ChangeStreamOptions, Document } from 'mongodb';
import { KalendsError } from '../common/errors.ts';
import type { Database } from './database.ts';
import { hasCode } from './failures.ts';
import type { DocumentRow, IndexStorage } from './layout.ts';
import { ResumingStream } from './resuming-stream.ts';
import { advanceIdleShards, awaitCommitsAcrossShards, spansShards, startAtPresent } from './routers.ts';
import { StoredDocument } from './rows.ts';

/** A position in MongoDB's order of commits. Any server can read on from it, while the oplog reaches back that far. */
export type FeedPosition = string;

export interface FeedChange {
  readonly id: string;
  /** The document before the change. Undefined for a new one, and unless the feed was asked for it. */
  readonly before: StoredDocument | undefined;
  /** Just after this change. */
  readonly position: FeedPosition;
}

export interface FeedPage {
  readonly changes: readonly FeedChange[];
  readonly position: FeedPosition;
  /** Whether the feed has now delivered all that was committed before the call. */
  readonly isCaughtUp: boolean;
}

interface Event {
  _id: { _data: string };
  operationType: string;
  ns: { coll: string };
  documentKey: { _id: string };
  fullDocumentBeforeChange?: DocumentRow | null;
}

/** Matches the events that change a document. An update that leaves `seq` alone only changes how it is stored. */
export const CHANGES_DOCUMENT = {
  $or: [
    { operationType: { $in: ['insert', 'replace', 'delete'] } },
    { operationType: 'update', 'updateDescription.updatedFields.seq': { $exists: true } },
  ],
};

type Source = Pick<IndexStorage, 'id'>;

/** The changes to one index's documents, in the order of their commits. It must be closed. */
export class ChangeFeed {
  readonly #database: Database;
  readonly #index: Source;
  readonly #withBefore: boolean;
  readonly #stream: ResumingStream<Event>;

  constructor(database: Database, index: Source, after: FeedPosition, withBefore: boolean) {
    this.#database = database;
    this.#index = index;
    this.#withBefore = withBefore;
    this.#stream = watch(
      database,
      index,
      { resumeAfter: { _data: after } },
      {
        fullDocumentBeforeChange: withBefore ? 'whenAvailable' : undefined,
      },
    );
  }

  /** Reads up to the present, or until it has `limit` changes or old sources of `maxLength`. It waits for no write. */
  async read(limit: number, maxLength: number): Promise<FeedPage> {
    if (await spansShards(this.#database, this.#index)) await awaitCommitsAcrossShards(this.#database);
    const mark = await leaveMark(this.#database);
    const changes: FeedChange[] = [];
    for (let length = 0; ;) {
      const event = await awaitEvent(this.#database, this.#stream.next());
      const [id, position] = [event.documentKey._id, event._id._data];
      if (event.ns.coll === this.#database.marks.collectionName) {
        if (id === mark) return { changes, position, isCaughtUp: true };
        continue;
      }
      const row = event.fullDocumentBeforeChange;
      if (this.#withBefore && !row && event.operationType !== 'insert') throw historyLost();
      changes.push({ id, before: row ? new StoredDocument(row) : undefined, position });
      length += row?.src.length ?? 0;
      if (changes.length >= limit || length > maxLength) return { changes, position, isCaughtUp: false };
    }
  }

  close(): Promise<void> {
    return closeStream(this.#database, this.#stream);
  }
}

/** A feed that starts here misses nothing that is committed after this returns. */
export async function presentPosition(database: Database, index: Source): Promise<FeedPosition> {
  // It cannot start at a write's time: a mongod that has just started may leave that out of its replies.
  const stream = watch(database, index, await startAtPresent(database), { maxAwaitTimeMS: 1 });
  try {
    const early = await awaitEvent(database, stream.tryNext());
    if (early) return early._id._data;
    await leaveMark(database);
    return (await awaitEvent(database, stream.next()))._id._data;
  } finally {
    await closeStream(database, stream);
  }
}

function watch(
  database: Database,
  index: Source,
  start: ChangeStreamOptions,
  options: ChangeStreamOptions,
): ResumingStream<Event> {
  const wanted = [
    { 'ns.coll': database.documents(index).collectionName, ...CHANGES_DOCUMENT },
    { 'ns.coll': database.marks.collectionName, operationType: 'insert' },
  ];
  // An event with both states of a large document would pass 16 MiB, and end the stream.
  const before = { _id: 1, ver: 1, seq: 1, born: 1, routing: 1, src: 1 };
  const kept = { operationType: 1, ns: 1, documentKey: 1, fullDocumentBeforeChange: before };
  return openStream(database, [{ $match: { $or: wanted } }, { $project: kept }], start, options);
}

/** A stream of the database's changes. `start` has the options that say where it begins. */
export function openStream<Change extends Document>(
  { db, memberLoss }: Database,
  pipeline: Document[],
  start: ChangeStreamOptions,
  options: ChangeStreamOptions,
): ResumingStream<Change> {
  return new ResumingStream(memberLoss, undefined, (_data) =>
    db.watch(pipeline, { ...options, ...(_data === undefined ? start : { resumeAfter: { _data } }) }),
  );
}

/**
 * Writes a marker row and returns its id. An idle stream does not say how far it has read, but one that delivers the
 * marker has caught up.
 */
export async function leaveMark(database: Database): Promise<string> {
  const _id = randomUUID();
  const { client, marks, primary } = database;
  await primary.unlessDown(marks.insertOne({ _id, expires: new Date() }));
  if (!database.hasRouters) return _id;
  await primary.unlessDown(
    client.withSession(async (session) => {
      // The shards must pass the mark, and not just reach it. This write gives the session a later time.
      await marks.deleteOne({ _id }, { session });
      await advanceIdleShards(database, session);
    }),
  );
  return _id;
}

/**
 * Waits for a read from a change stream, and reports a position that has left the oplog as HISTORY_LOST. The stream
 * itself resumes after an election.
 */
export function awaitEvent<Event>({ primary }: Database, reading: Promise<Event>): Promise<Event> {
  return primary.unlessDown(reading).catch((error: unknown) => {
    const isLost = hasCode(error, 'changeStreamHistoryLost', 'changeStreamFatalError', 'cappedPositionLost');
    throw isLost ? historyLost() : error;
  });
}

/** Closes a stream and ignores any failure, since MongoDB drops an unused cursor by itself. */
export async function closeStream({ primary }: Database, stream: Pick<ChangeStream, 'close'>): Promise<void> {
  await primary.unlessDown(stream.close()).catch(() => undefined);
}

export function historyLost(): KalendsError {
  return new KalendsError(
    'HISTORY_LOST',
    "MongoDB's oplog no longer holds the changes that were to be read.",
    {
      hint: 'Give MongoDB a larger oplog, and start again.',
    },
  );
}

import type { Document, Timestamp } from 'mongodb';
import {
  awaitEvent,
  CHANGES_DOCUMENT,
  closeStream,
  type FeedPosition,
  historyLost,
  openStream,
} from './change-feed.ts';
import type { ChangeNotifier, Listener } from './change-notifier.ts';
import type { Database } from './database.ts';
import { isBefore, resumingAt } from './feed-position.ts';
import type { CatalogRow, DocumentRow, IndexStorage } from './layout.ts';
import type { ResumingStream } from './resuming-stream.ts';
import { startAtPresent } from './routers.ts';
import { StoredDocument } from './rows.ts';

/** A feed that nothing wakes still reads this often, which moves its position on. */
const IDLE_MILLIS = 5000;
const BATCH_SIZE = 100;
/** An event that passed 16 MiB would end the stream. */
const MAX_EVENT_BYTES = 16_000_000;
const [BEFORE, AFTER] = ['$fullDocumentBeforeChange', '$fullDocument'];

export type FeedEvent =
  | {
      readonly kind: 'document';
      readonly id: string;
      readonly isNew: boolean;
      /** Undefined for a new document, and unless the feed was asked for it. */
      readonly before: StoredDocument | undefined;
      /** As this change left it. Undefined when it is gone. */
      readonly after: StoredDocument | undefined;
    }
  | { readonly kind: 'catalog'; readonly entry: CatalogRow | undefined }
  | { readonly kind: 'idle' };

interface Event {
  ns: { coll: string };
  documentKey: { _id: string };
  operationType: string;
  clusterTime: Timestamp;
  before?: DocumentRow;
  after?: DocumentRow;
  /** As a change to the catalog left it. */
  entry?: CatalogRow;
}

/** The changes to the documents of an index and to the catalog, as they come. It must be closed. */
export class LiveFeed {
  readonly #notifier: ChangeNotifier;
  readonly #database: Database;
  readonly #index: IndexStorage;
  readonly #withBefore: boolean;
  readonly #open: () => Promise<ResumingStream<Event>>;
  readonly #listener: Listener;
  #stream: ResumingStream<Event> | undefined;
  /** The latest change that the notifier has announced. */
  #notified: FeedPosition = '';
  #mayHaveMore = true;
  #wake: (() => void) | undefined;

  /** Without `after` it starts at its first read. */
  constructor(
    notifier: ChangeNotifier,
    index: IndexStorage,
    withBefore: boolean,
    after: FeedPosition | undefined,
  ) {
    const { database } = notifier;
    this.#notifier = notifier;
    this.#database = database;
    this.#index = index;
    this.#withBefore = withBefore;
    this.#open = async (): Promise<ResumingStream<Event>> =>
      openStream(
        database,
        pipelineFor(database, index, withBefore),
        after === undefined ? await startAtPresent(database) : resumingAt(after),
        {
          // Looking a document up would give a later state.
          fullDocument: 'whenAvailable',
          fullDocumentBeforeChange: 'whenAvailable',
          // Return at once, since the notifier does the waiting.
          maxAwaitTimeMS: 1,
          batchSize: BATCH_SIZE,
        },
      );
    this.#listener = {
      collection: database.documents(index).collectionName,
      notify: (position) => {
        this.#notified = position ?? this.#notified;
        this.#mayHaveMore = true;
        this.#wake?.();
      },
    };
    notifier.add(this.#listener);
  }

  /** Just after what `next` last returned. It moves on while the feed is idle, too. */
  get position(): FeedPosition {
    return this.#stream?.token ?? '';
  }

  /** The signal only ends the wait for a write. */
  async next(signal: AbortSignal): Promise<FeedEvent> {
    if (!this.#mayHaveMore) await this.#sleep(signal);
    this.#mayHaveMore = false;
    const stream = (this.#stream ??= await this.#open());
    const event = await this.#notifier.throttled(() => awaitEvent(this.#database, stream.tryNext()));
    if (event || isBefore(this.position, this.#notified)) this.#mayHaveMore = true;
    if (!event) return { kind: 'idle' };
    if (event.ns.coll === this.#database.catalog.collectionName)
      return { kind: 'catalog', entry: event.entry };
    const { documentKey, operationType, after } = event;
    const isNew = operationType === 'insert';
    const before =
      event.before ??
      (this.#withBefore && !isNew ? await readBefore(this.#database, this.#index, event) : undefined);
    const [old, current] = [before, after].map((row) => row && new StoredDocument(row));
    return { kind: 'document', id: documentKey._id, isNew, before: old, after: current };
  }

  async close(): Promise<void> {
    this.#notifier.remove(this.#listener);
    if (this.#stream) await closeStream(this.#database, this.#stream);
  }

  #sleep(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#wake = undefined;
        clearTimeout(timer);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      const timer = setTimeout(wake, IDLE_MILLIS);
      signal.addEventListener('abort', wake);
      this.#wake = wake;
    });
  }
}

function pipelineFor(database: Database, index: IndexStorage, withBefore: boolean): Document[] {
  const { collectionName: documents } = database.documents(index);
  const isDocument = { $eq: ['$ns.coll', documents] };
  // Spares each feed the definitions of all other indexes.
  const mentionsIndex = { $gte: [{ $indexOfBytes: [`${AFTER}.json`, index.id] }, 0] };
  const bytesOf = (row: string): Document => ({ $strLenBytes: { $ifNull: [`${row}.src`, ''] } });
  const fits = { $lt: [{ $add: [bytesOf(BEFORE), bytesOf(AFTER)] }, MAX_EVENT_BYTES] };
  return [
    {
      $match: {
        $or: [
          { 'ns.coll': documents, ...CHANGES_DOCUMENT },
          {
            'ns.coll': database.catalog.collectionName,
            operationType: { $in: ['insert', 'replace', 'update', 'delete'] },
          },
        ],
        // A row that is rewritten with its sequence number is the same document as before.
        $expr: { $not: [{ $and: [isDocument, BEFORE, { $eq: [`${BEFORE}.seq`, `${AFTER}.seq`] }] }] },
      },
    },
    {
      $project: {
        ns: 1,
        documentKey: 1,
        operationType: 1,
        clusterTime: 1,
        before: { $cond: [{ $and: [withBefore, isDocument, BEFORE, fits] }, rowOf(BEFORE), '$$REMOVE'] },
        after: { $cond: [{ $and: [isDocument, AFTER] }, rowOf(AFTER), '$$REMOVE'] },
        entry: { $cond: [{ $and: [{ $not: [isDocument] }, AFTER, mentionsIndex] }, AFTER, '$$REMOVE'] },
      },
    },
  ];
}

/** The oplog may reach back to rows of an earlier format, which had more. */
const rowOf = (image: string): Document =>
  Object.fromEntries(['_id', 'ver', 'seq', 'born', 'routing', 'src'].map((key) => [key, `${image}.${key}`]));

/** Reads an event again for its old row alone. */
async function readBefore(
  database: Database,
  index: IndexStorage,
  { documentKey, clusterTime }: Event,
): Promise<DocumentRow> {
  const pipeline = [
    { $match: { 'documentKey._id': documentKey._id } },
    { $project: { before: { $cond: [BEFORE, rowOf(BEFORE), '$$REMOVE'] } } },
  ];
  const options = { startAtOperationTime: clusterTime, fullDocumentBeforeChange: 'whenAvailable' };
  const stream = database.documents(index).watch<DocumentRow, Pick<Event, 'before'>>(pipeline, options);
  try {
    const { before } = await awaitEvent(database, stream.next());
    if (!before) throw historyLost();
    return before;
  } finally {
    await closeStream(database, stream);
  }
}

import type { Collection, Db, MongoClient } from 'mongodb';
import { KalendsError } from '../common/errors.ts';
import type { Log } from '../log/log.ts';
import { connectClient, createClient, databaseIn } from './client.ts';
import { describeConnectionFailure } from './failures.ts';
import {
  type CatalogRow,
  type CatalogVersionRow,
  type DocumentRow,
  documentsName,
  type DropRow,
  type IndexStorage,
  type KeyRow,
  type LaneRow,
  type LeaseRow,
  type ReceiptRow,
  type RootRow,
  type TombstoneRow,
  type WaiterRow,
} from './layout.ts';
import { MemberLoss } from './member-loss.ts';
import { type MemberCounts, Primary } from './primary.ts';
import type {
  LongSearchesRow,
  PointInTimeRow,
  ScrollChunkRow,
  ScrollRow,
  SearchStatsRow,
} from './search-layout.ts';
import type { ChunkRow, HeaderRow, MergeRow } from './segment-layout.ts';
import type { FollowFailureRow, MarkRow, TaskListRow, TaskRow } from './task-layout.ts';

// The store is all that speaks to MongoDB. Its functions take a `Database`, or a `Snapshot` (snapshot.ts) when several
// reads must agree, and the layout files give the shape of each row.
//
// - A commit is encoded by encode.ts and written by commit.ts, in a transaction (transaction.ts). fair-lock.ts orders
//   writers that conflict.
// - primary.ts follows elections and outages, and failures.ts sorts the driver's errors. routers.ts has what only a
//   sharded cluster needs.
// - change-feed.ts and live-feed.ts read change streams (resuming-stream.ts), for live reindexes and subscriptions.
// - follow/ reads the application's own collections, on a connection of its own.
// - Most other files read and write one kind of row, such as documents, segments, tasks or scrolls.

const DEFAULT_DATABASE = 'kalends';
/** With MongoDB's default settings, an election is over within about twelve seconds of the failure. */
const DEFAULT_MONGODB_TIMEOUT = 15_000;
/** The wire version of MongoDB 6.0. */
const MIN_WIRE_VERSION = 17;

export interface DatabaseOptions {
  readonly uri: string;
  /** By default the one that the URI names, or else "kalends". */
  readonly database?: string;
  /** How long requests wait for a MongoDB that has no working primary, in milliseconds. */
  readonly mongodbTimeout?: number;
  readonly log: Log;
}

/** A connection to MongoDB, and the collections in it. */
export class Database {
  readonly client: MongoClient;
  readonly primary: Primary;
  readonly memberLoss: MemberLoss;
  readonly db: Db;
  readonly log: Log;
  readonly root: Collection<RootRow>;
  readonly catalog: Collection<CatalogRow>;
  readonly drops: Collection<DropRow>;
  readonly lanes: Collection<LaneRow>;
  readonly catalogVersion: Collection<CatalogVersionRow>;
  readonly merges: Collection<MergeRow>;
  readonly headers: Collection<HeaderRow>;
  readonly waiters: Collection<WaiterRow>;
  readonly tombstones: Collection<TombstoneRow>;
  readonly receipts: Collection<ReceiptRow>;
  readonly tasks: Collection<TaskRow>;
  readonly scrolls: Collection<ScrollRow>;
  readonly scrollChunks: Collection<ScrollChunkRow>;
  readonly pointsInTime: Collection<PointInTimeRow>;
  readonly searchStats: Collection<SearchStatsRow>;
  readonly longSearches: Collection<LongSearchesRow>;
  readonly taskLists: Collection<TaskListRow>;
  readonly followFailures: Collection<FollowFailureRow>;
  readonly keys: Collection<KeyRow>;
  readonly leases: Collection<LeaseRow>;
  readonly marks: Collection<MarkRow>;
  /** What this server has written since it started, for its metrics. */
  readonly counters = { commits: 0, conflicts: 0, written: 0, deleted: 0, merges: 0 };
  #hasRouters = false;

  private constructor({ uri, database, mongodbTimeout = DEFAULT_MONGODB_TIMEOUT, log }: DatabaseOptions) {
    const name = database ?? databaseIn(uri) ?? DEFAULT_DATABASE;
    this.client = createClient(uri, name, mongodbTimeout);
    this.primary = new Primary(this.client, mongodbTimeout, log);
    this.memberLoss = new MemberLoss(this.client);
    this.db = this.client.db(name);
    this.log = log;
    this.root = this.db.collection('root');
    this.catalog = this.db.collection('catalog');
    this.drops = this.db.collection('drops');
    this.lanes = this.db.collection('lanes');
    this.catalogVersion = this.db.collection('lanes');
    this.merges = this.db.collection('lanes');
    this.headers = this.db.collection('segments');
    this.waiters = this.db.collection('waiters');
    this.tombstones = this.db.collection('tombstones');
    this.receipts = this.db.collection('receipts');
    this.scrolls = this.db.collection('scrolls');
    this.scrollChunks = this.db.collection('scrollChunks');
    this.pointsInTime = this.db.collection('pointsInTime');
    this.searchStats = this.db.collection('searchStats');
    this.longSearches = this.db.collection('longSearches');
    this.tasks = this.db.collection('tasks');
    this.taskLists = this.db.collection('taskLists');
    this.followFailures = this.db.collection('followFailures');
    this.keys = this.db.collection('keys');
    this.leases = this.db.collection('leases');
    this.marks = this.db.collection('marks');
  }

  static async connect(options: DatabaseOptions): Promise<Database> {
    let database: Database | undefined;
    try {
      database = new Database(options);
      await connectClient(database.client);
      await database.#checkServer();
      return database;
    } catch (error) {
      await database?.close();
      throw describeConnectionFailure(error);
    }
  }

  documents(index: Pick<IndexStorage, 'id'>): Collection<DocumentRow> {
    return this.db.collection(documentsName(index));
  }

  chunks(index: Pick<IndexStorage, 'id'>): Collection<ChunkRow> {
    return this.db.collection(`parts.${index.id}`);
  }

  /** Whether MongoDB is a sharded cluster, which is reached through `mongos`. */
  get hasRouters(): boolean {
    return this.#hasRouters;
  }

  get members(): MemberCounts {
    return this.primary.members;
  }

  async close(): Promise<void> {
    await this.client.close();
    this.primary.close();
  }

  async #checkServer(): Promise<void> {
    const hello = await this.db.command({ hello: 1 });
    this.#hasRouters = hello.msg === 'isdbgrid';
    if (!('setName' in hello) && !this.#hasRouters) {
      throw new KalendsError(
        'UNAVAILABLE',
        'This MongoDB is a standalone server, and Kalends needs a replica set.',
        {
          hint: 'One member will do: restart mongod with --replSet rs0, then run rs.initiate() in mongosh once.',
        },
      );
    }
    if (hello.maxWireVersion < MIN_WIRE_VERSION) {
      throw new KalendsError('UNAVAILABLE', 'This MongoDB is older than 6.0.', {
        hint: 'Upgrade it to 6.0 or later.',
      });
    }
  }
}

/** The password in a URI, with its escapes left in. Stored credentials are encrypted with exactly this text. */
export function passwordIn(uri: string): string | undefined {
  return /^[^/]+\/\/[^/:@]+:([^/@]+)@/.exec(uri)?.[1];
}

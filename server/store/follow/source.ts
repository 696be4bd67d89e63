import { setTimeout as sleep } from 'node:timers/promises';
import { type Collection, MongoClient } from 'mongodb';
import { KalendsError } from '../../common/errors.ts';
import { MemberLoss } from '../member-loss.ts';
import { HEARTBEAT_MILLIS } from '../primary.ts';

// The application's own MongoDB, which a follower only reads. This file holds the connection.
//
// - inspect.ts checks that a collection can be followed, and failures.ts explains what MongoDB refuses.
// - reader.ts reads its documents, which decode.ts decodes, and keys.ts keeps their ids exact. stream.ts reads its
//   changes, and probe.ts tells a search whether any are pending.
// - failure-list.ts alone is about Kalends's own database: it keeps the documents that did not fit.

const DEFAULT_TIMEOUT_MILLIS = 15_000;
const CLOSE_MILLIS = 1000;

export interface Namespace {
  readonly database: string;
  readonly collection: string;
}

export const nameOf = ({ database, collection }: Namespace): string => `${database}.${collection}`;

export interface SourceOptions {
  /** Kalends's own MongoDB. */
  readonly uri: string;
  /** `KALENDS_FOLLOW_URI`: the deployment whose collections are followed. By default Kalends's own. */
  readonly followUri?: string;
  readonly mongodbTimeout?: number;
}

/** The connection to the deployment whose collections are followed. It is opened by its first use. */
export class FollowSource {
  /** Whether it is the deployment that holds Kalends's data, because no other was named. */
  readonly isOwn: boolean;
  readonly client: MongoClient;
  readonly memberLoss: MemberLoss;

  constructor({ uri, followUri = uri, mongodbTimeout = DEFAULT_TIMEOUT_MILLIS }: SourceOptions) {
    this.isOwn = followUri === uri;
    this.client = createClient(followUri, mongodbTimeout);
    this.memberLoss = new MemberLoss(this.client);
  }

  collection({ database, collection }: Namespace): Collection {
    return this.client.db(database).collection(collection);
  }

  /** The driver first ends its cursors and sessions, so a source that is silent would hold up a server's stop. */
  async close(): Promise<void> {
    await Promise.race([this.client.close(), sleep(CLOSE_MILLIS, undefined, { ref: false })]);
  }
}

function createClient(uri: string, timeout: number): MongoClient {
  try {
    return new MongoClient(uri, {
      appName: 'kalends-follower',
      // Whatever the URI says: a secondary may lack a change that the stream has already reported.
      readPreference: 'primary',
      readConcern: { level: 'majority' },
      // Each follower keeps one connection waiting for changes, so the driver's default of 100 could run out.
      ...(!/[?&]maxPoolSize=/i.test(uri) && { maxPoolSize: 0 }),
      heartbeatFrequencyMS: HEARTBEAT_MILLIS,
      serverSelectionTimeoutMS: timeout,
      connectTimeoutMS: Math.ceil(timeout / 2),
      useBigInt64: true,
      enableUtf8Validation: false,
    });
  } catch (error) {
    // Some of the parser's messages quote the whole URI, with its password.
    const reason = error instanceof Error && !error.message.includes('//') ? ` ${error.message}` : '';
    throw new KalendsError('INVALID_ARGUMENT', `KALENDS_FOLLOW_URI is invalid.${reason}`, {
      hint: 'Write it as mongodb://user:password@host:27017/?replicaSet=rs0. A follower reads from the primary, so leave out readPreferenceTags and maxStalenessSeconds.',
    });
  }
}

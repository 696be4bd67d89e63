import { type Collection, type Document, MongoClient } from 'mongodb';
import { HEARTBEAT_MILLIS } from '../primary.ts';

// The application's own MongoDB, which a follower only reads. This file holds the connection.
//
// - inspect.ts checks that a collection can be followed, and failures.ts explains what MongoDB refuses.
// - reader.ts reads its documents, which decode.ts decodes. stream.ts reads its changes, and probe.ts tells a search
//   whether any are pending.
// - failure-list.ts alone is about Kalends's own database: it keeps the documents that did not fit.

const DEFAULT_TIMEOUT_MILLIS = 15_000;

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

  constructor({ uri, followUri = uri, mongodbTimeout = DEFAULT_TIMEOUT_MILLIS }: SourceOptions) {
    this.isOwn = followUri === uri;
    this.client = new MongoClient(followUri, {
      appName: 'kalends-follower',
      // Whatever the URI says: a secondary may lack a change that the stream has already reported.
      readPreference: 'primary',
      readConcern: { level: 'majority' },
      heartbeatFrequencyMS: HEARTBEAT_MILLIS,
      serverSelectionTimeoutMS: mongodbTimeout,
      connectTimeoutMS: Math.ceil(mongodbTimeout / 2),
      useBigInt64: true,
      enableUtf8Validation: false,
    });
  }

  collection({ database, collection }: Namespace): Collection<Document> {
    return this.client.db(database).collection(collection);
  }

  close(): Promise<void> {
    return this.client.close();
  }
}

import { type Document, MongoClient } from 'mongodb';
import type { FollowOptions } from '../../sdk/index.ts';
import { afterFile } from './after-file.ts';
import { freshDatabaseName, mongoUri } from './mongo.ts';
import { newName, type TestServer } from './server.ts';

/** An application with a database of its own, whose collections a server may follow. */
export function startApplication(uri = mongoUri(), database = freshDatabaseName()) {
  const mongo = new MongoClient(uri);
  afterFile(() => mongo.close());
  const db = mongo.db(database);
  return {
    mongo,
    db,
    followAllow: [`${database}.*`],

    /** Makes a collection, and an index of the same name that follows it. */
    async follow(server: TestServer, documents: Document[] = [], options: Partial<FollowOptions> = {}) {
      const name = newName();
      const collection = await db.createCollection<any>(name);
      if (documents.length > 0) await collection.insertMany(documents);
      await server.client.followers.follow({ database, collection: name, ...options });
      return { name, collection, index: server.client.index<any>(name) };
    },
  };
}

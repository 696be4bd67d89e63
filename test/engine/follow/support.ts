import { type Collection, type Document, MongoClient } from 'mongodb';
import { expect, vi } from 'vitest';
import { afterFile } from '../../support/after-file.ts';
import { freshDatabaseName, mongoUri } from '../../support/mongo.ts';
import { newName, startServer } from '../../support/server.ts';

export const PATIENCE = { timeout: 60_000, interval: 25 };
export const FOLLOWER = `index state lagMillis progress copied total omittedFields failureCount
  error { code message hint } failures { id error { code field } }`;

/** Sends an operation, and returns its one root field. An error is thrown with its code and hint. */
export async function send(
  url: string,
  query: string,
  variables: object = {},
  apiKey?: string,
): Promise<any> {
  const headers = {
    'content-type': 'application/json',
    ...(apiKey && { authorization: `Bearer ${apiKey}` }),
  };
  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers,
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = (await response.json()) as any;
  if (errors) throw Object.assign(new Error(errors[0].message), errors[0].extensions);
  return Object.values(data)[0];
}

/** An application's database, with a client of its own. */
export function applicationOn(uri = mongoUri(), database = freshDatabaseName()) {
  const client = new MongoClient(uri, { writeConcern: { w: 'majority' } });
  afterFile(() => client.close());
  const db = client.db(database);
  return {
    client,
    db,
    async newCollection(documents: Document[] = [], options: object = {}): Promise<Collection<any>> {
      const collection = await db.createCollection(newName(), options);
      if (documents.length > 0) await collection.insertMany(documents);
      return collection;
    },
  };
}

/** The follower of a collection, as GraphQL shows it. Its index has the collection's name. */
export function followerOf(server: { url: string }, collection: Collection<any>, apiKey?: string) {
  const index = collection.collectionName;
  const call = (query: string, variables: object = { index }) => send(server.url, query, variables, apiKey);
  const mutate = (name: string, selection: string) =>
    call(`mutation($index: String!) { ${name}(input: { index: $index }) { ${selection} } }`);
  const steer = async (name: string) => (await mutate(name, `follower { ${FOLLOWER} }`)).follower;
  const follower = {
    index,
    start: async (input: object = {}) =>
      (
        await call(
          `mutation($input: FollowCollectionInput!) { followCollection(input: $input) { follower { ${FOLLOWER} } } }`,
          {
            input: { database: collection.dbName, collection: index, ...input },
          },
        )
      ).follower,
    read: () => call(`query($index: String!) { follower(index: $index) { ${FOLLOWER} } }`),
    pause: () => steer('pauseFollower'),
    resume: () => steer('resumeFollower'),
    copyAgain: () => steer('copyAgain'),
    stop: () => mutate('stopFollowing', 'index isIndexDeleted'),
    verify: async () =>
      (
        await mutate(
          'verifyFollower',
          'task { status processed failed error { code message } failures { id error { message } } }',
        )
      ).task,

    /** Waits until the follower looks like this. */
    reaches: (expected: object) =>
      vi.waitFor(async () => {
        const found = await follower.read();
        expect(found).toMatchObject(expected);
        return found;
      }, PATIENCE),

    settled: () => follower.reaches({ state: 'FOLLOWING', lagMillis: 0 }),

    /** Every source that a search finds, by id. */
    async sources(): Promise<Record<string, any>> {
      const found: Record<string, any> = {};
      const query = `query($index: [String!]!, $after: String) { search(index: $index, first: 1000, after: $after) {
        nodes { id source } pageInfo { hasNextPage endCursor } } }`;
      for (let after, hasMore = true; hasMore;) {
        const { nodes, pageInfo } = await call(query, { index, after });
        for (const { id, source } of nodes) found[id] = source;
        ({ hasNextPage: hasMore, endCursor: after } = pageInfo);
      }
      return found;
    },

    /** Waits until the index has exactly the documents that MongoDB finds. Their ids and values must be plain. */
    equals: (filter: object = {}) =>
      vi.waitFor(
        async () => {
          const documents = await collection.find(filter).toArray();
          const expected = Object.fromEntries(documents.map(({ _id, ...source }) => [String(_id), source]));
          expect(await follower.sources()).toEqual(expected);
        },
        { ...PATIENCE, interval: 100 },
      ),
  };
  return follower;
}

export const numbered = (count: number, from = 0) =>
  Array.from({ length: count }, (_, at) => ({ _id: from + at, n: from + at }));

export type Setup = Awaited<ReturnType<typeof setUp>>;

/** A server, and an application whose collections it may follow. */
export async function setUp() {
  const app = applicationOn();
  const server = await startServer(undefined, { followAllow: [`${app.db.databaseName}.*`] });
  return {
    app,
    server,
    /** A new collection, with a follower that has copied it. */
    following: async (documents: object[], input?: object, options?: object) => {
      const collection = await app.newCollection(documents, options);
      const follower = followerOf(server, collection);
      await follower.start(input);
      await follower.settled();
      return { collection, follower, index: server.client.index<any>(follower.index) };
    },
    indexIdOf: async (name: string) => (await server.engine.catalog.current()).indexes.get(name)?.id,
  };
}

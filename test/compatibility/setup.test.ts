import { Collection, MongoClient } from 'mongodb';
import { expect, onTestFinished, test, vi } from 'vitest';
import { freshDatabaseName, mongoUri } from '../support/mongo.ts';
import { startServer } from '../support/server.ts';

test('a start gives an existing database the collections and indexes that it lacks', async () => {
  const { engine, database } = await startServer();
  const { db } = engine.database;
  const layout = async () => {
    const names = (await db.listCollections().toArray()).map(({ name }) => name).sort();
    const indexes = await Promise.all(names.map((name) => db.collection(name).indexes()));
    return names.map((name, place) => [name, new Set(indexes[place])]);
  };
  const before = await layout();
  await db.collection('tasks').dropIndexes();
  await db.collection('receipts').dropIndex('key_1');
  await Promise.all(['scrolls', 'recounts'].map((name) => db.dropCollection(name)));

  await startServer(database);
  expect(await layout()).toEqual(before);
});

async function freshDatabase() {
  const client = await MongoClient.connect(mongoUri());
  onTestFinished(() => client.close());
  return client.db(freshDatabaseName());
}

test.each([
  ['tasks', { expires: new Date(0) }],
  ['root', { _id: 'root', owner: 'another' }],
])("another application's database, with a row in %s, is refused and left as it was", async (name, row) => {
  const db = await freshDatabase();
  await db.collection<any>(name).insertOne(row);
  await expect(startServer(db.databaseName)).rejects.toMatchObject({
    message: expect.stringMatching(`"${db.databaseName}".* in "${name}"\\.$`),
    details: { hint: expect.stringContaining('MONGODB_URI') },
  });
  expect(await db.listCollections().toArray()).toMatchObject([{ name }]);
  expect(await db.collection(name).indexes()).toMatchObject([{ name: '_id_' }]);
});

test('two servers at once finish a set-up that a crash cut short, beside a collection of no concern', async () => {
  const db = await freshDatabase();
  await db.collection('tasks').createIndex({ expires: 1 }, { expireAfterSeconds: 0 });
  await db.collection('notes').insertOne({});
  const [one, other] = await Promise.all([startServer(db.databaseName), startServer(db.databaseName)]);
  const { name } = await one.newIndex();
  expect(await other.client.index(name).count()).toBe(0);
});

test('a start goes on when another server has set up and written since it looked for the root', async () => {
  const first = await startServer();
  const { name } = await first.newIndex();
  await first.stop();
  const { findOne } = Collection.prototype;
  let looks = 0;
  const spy = vi.spyOn(Collection.prototype, 'findOne').mockImplementation(function (
    this: Collection,
    ...call
  ) {
    const isTooEarly = this.namespace === `${first.database}.root` && ++looks === 1;
    return isTooEarly ? Promise.resolve(null) : findOne.apply(this, call);
  });
  onTestFinished(() => spy.mockRestore());
  expect(await (await startServer(first.database)).client.index(name).count()).toBe(0);
});

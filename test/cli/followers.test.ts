import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { ObjectId } from 'mongodb';
import { expect, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { startApplication } from '../support/followed.ts';
import { databaseUri } from '../support/mongo.ts';
import { freshDatabaseUri, serve, spawnKalends, temporaryFolder, until } from '../support/process.ts';
import { refusal, startServer } from '../support/server.ts';

test('--follow makes an index of each collection, names the secrets, and is harmless on a restart', async () => {
  const { db } = startApplication();
  await db.collection('Users').insertOne({ name: 'Ada', password: 'hunter2' });
  await db.collection('orders').insertMany([{ total: 1 }, { total: 2 }]);
  const flags = ['Users', 'orders'].flatMap((name) => ['--follow', `${db.databaseName}.${name}`]);
  const environment = { MONGODB_URI: freshDatabaseUri() };

  for (const orders of [2, 3]) {
    const kalends = await serve(flags, environment);
    await until(() => kalends.stdout.includes('/graphql/orders\n'));
    expect(kalends.stdout).toContain(`.Users: search its 1 document at ${kalends.url}/graphql/users\n`);
    expect(kalends.stderr).toContain('look like secrets, and are left out: password.');
    const client = createClient({ url: kalends.url });
    expect(await client.index('orders').count(undefined, { fresh: true })).toBe(orders);
    expect(await client.tasks.list()).toHaveLength(2);
    expect(await kalends.stop()).toEqual({ code: 0, signal: null });
    await db.collection('orders').insertOne({ total: 3 });
  }
});

test('--follow leaves an ordinary index of the same name alone, and refuses two collections of one name', async () => {
  const [{ db }, { db: other }] = [startApplication(), startApplication()];
  for (const one of [db, other]) await one.createCollection('orders');
  const flags = [db, other].map(({ databaseName }) => ['--follow', `${databaseName}.orders`]);
  const server = await startServer();
  const environment = { MONGODB_URI: databaseUri(server.database) };
  await server.client.index('orders').createIndex();
  const kalends = await serve(flags[0], environment);
  await until(() => kalends.stderr.includes('an ordinary index has its name'));
  expect(await server.client.followers.list()).toEqual([]);
  await kalends.stop();

  await server.client.index('orders').deleteIndex();
  const both = await spawnKalends(['serve', '--port', '0', ...flags.flat()], environment);
  expect((await both.exited).code).toBe(1);
  expect(both.stderr).toContain(`index "orders" follows ${db.databaseName}.orders. To use another name`);
});

test.for([
  ['orders', 'database.collection'],
  ['nowhere.orders', 'nowhere.orders'],
])('--follow %s ends the start with a sentence', async ([name, words]) => {
  const kalends = await spawnKalends(['serve', '--port', '0', '--follow', name], {
    MONGODB_URI: freshDatabaseUri(),
  });
  expect((await kalends.exited).code).toBe(1);
  expect(kalends.stderr).toMatch(RegExp(`^kalends: .*${words}`, 'm'));
});

test('an operator adds a follower, looks after it and stops it', async () => {
  const { db, followAllow } = startApplication();
  const server = await startServer(undefined, { followAllow });
  const source = `${db.databaseName}.orders`;
  await db.collection<any>('orders').insertMany([
    { _id: 1, total: 5, note: 'a' },
    { _id: 2, total: 'five' },
    { _id: 3, isDraft: true },
  ]);
  const mappings = join(temporaryFolder(), 'mappings.json');
  await writeFile(mappings, '{ "properties": { "total": { "type": "integer" } } }');
  async function followers(...args: string[]) {
    const run = await spawnKalends(['followers', ...args, '--url', server.url]);
    return `${(await run.exited).code}: ${run.stdout}${run.stderr}`;
  }

  const choices = ['--filter', '{"isDraft":{"$ne":true}}', '--exclude', 'note', '--mappings', mappings];
  expect(await followers('add', source, '--index', 'sales', ...choices)).toMatch(
    RegExp(`^0: Index "sales" follows ${source}.\nA value did not fit its field in 1 document.`),
  );
  const { hits } = await server.client.index('sales').search();
  expect(hits.map(({ source }) => source)).toEqual([{ total: 5 }, { total: 'five' }]);
  expect(await followers('failures', 'sales')).toMatch(/^0: "2": .*five.*\n$/);
  expect(await followers('pause', 'sales')).toMatch(/^0: Paused/);
  expect(await followers('list')).toMatch(RegExp(`\nsales +${source} +paused +0.0 s +1\n$`));
  expect(await followers('resume', 'sales')).toMatch(/^0: Resumed/);

  const { catalog, database } = server.engine;
  await database.documents((await catalog.current()).indexes.get('sales')!).deleteOne({ _id: '1' });
  expect(await followers('verify', 'sales')).toMatch(/^2: "1": .*missing.*\n.*copy-again sales/);
  expect(await followers('copy-again', 'sales')).toMatch(/^0: Index "sales" follows/);
  expect(await followers('verify', 'sales')).toBe('0: Index "sales" equals its collection.\n');
  expect(await followers('stop', 'sales')).toMatch(/^0: .*stays, and takes writes/);
  expect(await followers('pause', 'sales')).toMatch(/^1: kalends: Index "sales" follows no collection/);
});

test("the SDK keeps the BSON types of a follower's filter, and refuses one that lost a value", async () => {
  const app = startApplication();
  const server = await startServer(undefined, { followAllow: app.followAllow });
  const [shop, at] = [new ObjectId(), new Date('2024-05-01')];
  const documents = [
    { _id: 1, shop, at, name: 'Ada' },
    { _id: 2, shop, at: new Date(0), name: 'Ada' },
    { _id: 3, shop: new ObjectId(), at, name: 'Ada' },
    { _id: 4, shop, at, name: 'Bob' },
  ];
  const { index } = await app.follow(server, documents, { filter: { shop, at: { $gte: at }, name: /^a/i } });
  expect((await index.search()).hits.map(({ id }) => id)).toEqual(['1']);
  for (const lost of [
    { filter: { shop: undefined } },
    { filter: { shop: new Map() } },
    { include: undefined },
  ])
    expect((await refusal(app.follow(server, [], lost))).code).toBe('INVALID_REQUEST');
});

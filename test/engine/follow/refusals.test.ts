import { once } from 'node:events';
import { createServer } from 'node:net';
import getPort from 'get-port';
import { MongoClient } from 'mongodb';
import { ConnectionString } from 'mongodb-connection-string-url';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { createLog } from '../../../server/log/log.ts';
import { findMongod } from '../../../server/mongod/binary.ts';
import { startEmbeddedMongo } from '../../../server/mongod/start.ts';
import { dataFolder } from '../../support/process.ts';
import { Member } from '../../support/replica-set.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';
import { silentLog } from '../../support/startup.ts';
import { applicationOn, followerOf, numbered, send } from './support.ts';

let server: TestServer;
let app: ReturnType<typeof applicationOn>;

beforeAll(async () => {
  app = applicationOn();
  server = await startServer(undefined, { followAllow: ['*'] });
});

describe('a direct write to a followed index', () => {
  const REFUSED = { code: 'INDEX_FOLLOWED', hint: expect.stringContaining('Write to kalends_test') };
  let name: string, alias: string, other: string;

  beforeAll(async () => {
    const follower = followerOf(server, await app.newCollection(numbered(2)));
    await follower.start();
    await follower.settled();
    [name, alias, other] = [follower.index, newName(), newName()];
    await server.client.updateAliases([{ add: { index: [name], alias: { name: alias } } }]);
    await server.client.index(other).index({ n: 9 });
    return () => follower.equals();
  });

  test.each<{ call: string; write: (index: any) => Promise<unknown> }>([
    { call: 'index', write: (index) => index.index({ n: 5 }) },
    { call: 'update', write: (index) => index.update('0', { doc: { n: 5 } }) },
    { call: 'delete', write: (index) => index.delete('0') },
    { call: 'updateByQuery', write: (index) => index.updateByQuery({ all: true }) },
    { call: 'deleteByQuery', write: (index) => index.deleteByQuery({ all: true, dryRun: true }) },
    {
      call: 'reindex',
      write: (index) =>
        server.client.reindex({ source: { index: [other] }, destination: { index: index.name } }),
    },
  ])('is refused by $call, also through an alias', async ({ write }) => {
    for (const target of [name, alias])
      expect(await refusal(write(server.client.index(target)))).toMatchObject(REFUSED);
  });

  test('fails alone in a bulk over REST', async () => {
    const lines = [{ delete: { _index: name, _id: '0' } }, { index: { _index: other } }, { n: 1 }];
    const { items } = (await server.rest('POST', '/_bulk', lines)).body;
    expect(items).toMatchObject([{ delete: { status: 409 } }, { index: { status: 201 } }]);
  });

  test('is refused to a script that chooses the destination of a reindex', async () => {
    const body = {
      source: { index: other },
      dest: { index: newName() },
      script: { source: `ctx._index = '${name}'` },
    };
    expect(JSON.stringify((await server.rest('POST', '/_reindex', body)).body)).toContain(
      'takes no direct writes',
    );
  });
});

describe('followCollection', () => {
  const start = (input: object) =>
    followerOf(server, app.db.collection('plain')).start({ index: newName(), ...input });

  beforeAll(async () => {
    await app.db.collection('plain').insertOne({ n: 1 });
    await app.db.createCollection('view', { viewOn: 'plain', pipeline: [] });
    await app.db.createCollection('series', { timeseries: { timeField: 'at' } });
  });

  test.each([
    { input: { collection: 'view' }, code: 'CANNOT_FOLLOW', says: 'beneath it' },
    { input: { collection: 'series' }, code: 'CANNOT_FOLLOW', says: 'time-series' },
    { input: { collection: 'plian' }, code: 'CANNOT_FOLLOW', says: 'no such collection' },
    { input: { collection: '' }, code: 'CANNOT_FOLLOW', says: 'that name' },
    { input: { database: 'a.b' }, code: 'CANNOT_FOLLOW', says: 'that name' },
    {
      input: { database: 'admin', collection: 'system.users' },
      code: 'CANNOT_FOLLOW',
      says: "MongoDB's own",
    },
    { input: { filter: [] }, code: 'INVALID_ARGUMENT', says: 'an object' },
    { input: { filter: { $where: 'true' } }, code: 'INVALID_ARGUMENT', says: '$where' },
    {
      input: { filter: { $expr: { $lt: ['$at', '$$NOW'] } } },
      code: 'INVALID_ARGUMENT',
      says: 'fixed values',
    },
    { input: { filter: { $or: [{ $expr: { $toInt: '$n' } }] } }, code: 'INVALID_ARGUMENT', says: '$expr' },
    { input: { filter: { _id: { $oid: 'x' } } }, code: 'INVALID_ARGUMENT', says: 'Extended JSON' },
    { input: { filter: { n: { $above: 1 } } }, code: 'CANNOT_FOLLOW', says: '$above' },
    { input: { include: [] }, code: 'INVALID_ARGUMENT', says: 'include' },
    { input: { index: 'Plain' }, code: 'INVALID_INDEX_NAME', says: 'capital' },
    { input: { mappings: { _routing: { required: true } } }, code: 'INVALID_MAPPING', says: 'routing' },
    { input: { requestsPerSecond: 0 }, code: 'INVALID_ARGUMENT', says: 'above 0' },
  ])('refuses $input, and stores nothing', async ({ input, code, says }) => {
    const stored = async () => (await server.engine.database.db.listCollections().toArray()).length;
    const before = await stored();
    const error = await start(input).catch((thrown) => thrown);
    expect(error).toMatchObject({ code });
    expect(`${error.message} ${error.hint}`).toContain(says);
    expect(await stored()).toBe(before);
  });

  test("refuses Kalends's own database", async () => {
    await expect(start({ database: server.database, collection: 'keys' })).rejects.toThrow("Kalends's own");
  });

  test('returns the same follower when asked again, and refuses to change it', async () => {
    const index = newName();
    const twice = await Promise.all([start({ index }), start({ index })]);
    expect(twice).toMatchObject([{ index }, { index }]);
    await expect(start({ index, exclude: ['n'] })).rejects.toMatchObject({ code: 'INDEX_ALREADY_EXISTS' });
  });

  test('takes only what --follow-allow names, and by default nothing', async () => {
    for (const followAllow of [undefined, [`${app.db.databaseName}.other*`]]) {
      const strict = await startServer(undefined, { followAllow });
      await expect(followerOf(strict, app.db.collection('plain')).start()).rejects.toMatchObject({
        code: 'FOLLOW_NOT_ALLOWED',
        hint: expect.stringContaining('--follow-allow'),
      });
      await strict.stop();
    }
  });

  test('outlives the key that called it', async () => {
    const root = 'a-root-secret-of-thirty-two-bytes';
    const keyed = await startServer(undefined, { followAllow: ['*'], apiKey: root });
    const collection = await app.newCollection(numbered(1));
    const create =
      'mutation { createApiKey(input: { name: "k", admin: ["index-*"] }) { secret key { id } } }';
    const { secret, key } = await send(keyed.url, create, {}, root);
    await followerOf(keyed, collection, secret).start();
    await send(keyed.url, `mutation { revokeApiKey(input: { id: "${key.id}" }) { key { id } } }`, {}, root);
    await collection.insertOne({ _id: 5 });
    await followerOf(keyed, collection, root).equals();
    await keyed.stop();
  });
});

describe('another deployment', () => {
  const serverFor = async (followUri: string, database?: string, log = silentLog) => {
    const own = await startServer(database, { followUri, followAllow: ['*'], log, mongodbTimeout: 2000 });
    onTestFinished(own.stop);
    return own;
  };

  test.each([
    'mongodb://ann:hunter2@',
    'mongodb://ann:hunter2@127.0.0.1:1/?nonsense=1',
    'mongodb://ann:hun@ter2@a:b',
  ])('with the URI %s stops the start, and the error has no password', async (uri) => {
    const error = await serverFor(uri).catch((thrown) => thrown);
    expect(error.message).toContain('KALENDS_FOLLOW_URI is invalid');
    expect(error.message).not.toContain('ter2');
  });

  test('that is standalone is refused with the fix', async () => {
    const { path } = await findMongod(undefined, silentLog);
    const member = new Member(path, await getPort({ host: '127.0.0.1' }), ['--dbpath', dataFolder()]);
    await member.start();
    onTestFinished(() => member.kill());
    const own = await serverFor(`mongodb://${member.host}`);
    await expect(followerOf(own, app.db.collection('plain')).start()).rejects.toMatchObject({
      code: 'CANNOT_FOLLOW',
      hint: expect.stringContaining('--replSet'),
    });
  });

  test('that does not answer is reported without its address', async () => {
    const silent = createServer((socket) => socket.destroy()).listen(0, '127.0.0.1');
    await once(silent, 'listening');
    onTestFinished(() => void silent.close());
    const own = await serverFor(`mongodb://ann:hunter2@127.0.0.1:${(silent.address() as any).port}`);
    const error = await followerOf(own, app.db.collection('plain'))
      .start()
      .catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'SOURCE_UNAVAILABLE' });
    expect(JSON.stringify([error, error.message])).not.toMatch(/hunter2|127\.0/);
  });

  test('needs two rights on one collection, whose loss only stalls the follower', async () => {
    const mongo = await startEmbeddedMongo({ dataDir: dataFolder(), log: silentLog });
    const root = new MongoClient(mongo.uri);
    onTestFinished(() => root.close().then(() => mongo.stop()));
    const [admin, orders] = [root.db('admin'), root.db('shop').collection<any>('orders')];
    const allow = (...actions: string[]) =>
      admin.command({
        updateRole: 'follow',
        privileges: [{ resource: { db: 'shop', collection: 'orders' }, actions }],
      });
    await orders.insertMany(numbered(3));
    await admin.command({ createRole: 'follow', privileges: [], roles: [] });
    await admin.command({ createUser: 'reader', pwd: 'hunter2', roles: ['follow'] });
    const uri = Object.assign(new ConnectionString(mongo.uri), {
      username: 'reader',
      password: 'hunter2',
    }).toString();
    let logged = '';
    const log = createLog('debug', { format: 'json', stream: { write: (line: string) => (logged += line) } });
    const own = await serverFor(uri, undefined, log);
    const follower = followerOf(own, orders);

    const lacksRights = { code: 'CANNOT_FOLLOW', hint: expect.stringContaining('"changeStream"') };
    await expect(follower.start()).rejects.toMatchObject(lacksRights);
    await allow('find');
    await expect(follower.start()).rejects.toMatchObject(lacksRights);
    await allow('find', 'changeStream');
    await follower.start();
    await follower.settled();
    await allow('changeStream');
    await orders.deleteOne({ _id: 0 });
    await follower.reaches({ state: 'STALLED', error: lacksRights });
    await allow('find', 'changeStream');
    await follower.equals();

    const { db } = own.engine.database;
    for (const { name } of await db.listCollections().toArray())
      logged += (await db.collection(name).find({}, { useBigInt64: false }).toArray())
        .map((row) => JSON.stringify(row))
        .join();
    expect(logged).toContain('orders');
    expect(logged).not.toContain('hunter2');

    // A server that has lost its KALENDS_FOLLOW_URI must not take the collection for dropped.
    await own.stop();
    const astray = await startServer(own.database, { log: silentLog });
    onTestFinished(astray.stop);
    await followerOf(astray, orders).reaches({
      state: 'STALLED',
      error: { hint: expect.stringContaining('the same KALENDS_FOLLOW_URI') },
    });
    expect(
      (await send(astray.url, '{ search(index: "orders", fresh: false) { totalCount } }')).totalCount,
    ).toBe(2);
  });
});

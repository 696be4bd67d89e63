import { Binary, Decimal128, Long, MaxKey, MinKey, ObjectId, Timestamp, UUID } from 'mongodb';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { createLog } from '../../../server/log/log.ts';
import { decodeDocument, decodeKey, encodeKey, SourceReader } from '../../../server/store/follow/reader.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';
import { applicationOn, followerOf, numbered, PATIENCE, send } from './support.ts';

let server: TestServer;
let app: ReturnType<typeof applicationOn>;

beforeAll(async () => {
  app = applicationOn();
  server = await startServer(undefined, {
    followAllow: [`${app.db.databaseName}.*`],
    log: createLog('error'),
  });
});

async function following(documents: object[], input?: object, options?: object) {
  const collection = await app.newCollection(documents, options);
  const follower = followerOf(server, collection);
  await follower.start(input);
  await follower.settled();
  return { collection, follower, index: server.client.index<any>(follower.index) };
}

const indexIdOf = async (name: string) => (await server.engine.catalog.current()).indexes.get(name)?.id;

describe('the first copy', () => {
  test('takes ids of every type, with a page ending at each', async () => {
    const ids = [
      new MinKey(),
      null,
      -1.5,
      1,
      Long.fromString('9007199254740993'),
      Decimal128.fromString('1e30'),
      '',
      '1',
      'a',
      { a: 1 },
      { a: 2 },
      new Binary(Buffer.from('x')),
      new UUID(),
      new ObjectId(),
      false,
      true,
      new Date(5),
      new Timestamp({ t: 1, i: 1 }),
    ];
    const collection = await app.newCollection();
    // The driver would replace an id of null.
    await app.db.command({ insert: collection.collectionName, documents: ids.map((_id, n) => ({ _id, n })) });
    const follower = followerOf(server, collection);
    const namespace = { database: collection.dbName, collection: follower.index };
    const reader = new SourceReader(server.engine.following.source, namespace);
    const read: number[] = [];
    for (let after, page; (page = await reader.readPage(after, 1)).length > 0;) {
      const { _id, n } = decodeDocument(page[0]!);
      read.push(n);
      after = { key: decodeKey(encodeKey(_id)) };
    }
    expect(read.toSorted((left, right) => left - right)).toEqual(ids.map((_, n) => n));

    await follower.start();
    expect(await follower.settled()).toMatchObject({ copied: ids.length, total: ids.length, progress: 1 });
    const found = Object.values(await follower.sources()).map(({ n }) => n);
    expect(found.sort((left, right) => left - right)).toEqual(ids.map((_, n) => n));
    await collection.deleteMany({});
    await follower.equals();
  });

  test('keeps up with writes behind and ahead of it', async () => {
    const collection = await app.newCollection(numbered(7000));
    const follower = followerOf(server, collection);
    await follower.start();
    for (let round = 0; round < 3 || (await follower.read()).state === 'COPYING'; round++) {
      await collection.updateMany({ _id: { $mod: [97, round % 97] } }, { $inc: { n: 1 } });
      await collection.deleteMany({ _id: { $in: [round, 6999 - round] } });
      await collection.insertOne({ _id: -1 - round, n: round });
    }
    await follower.equals();
  });

  test.each([
    { kind: 'a collation', options: { collation: { locale: 'en', strength: 2 } } },
    { kind: 'a clustered index', options: { clusteredIndex: { key: { _id: 1 }, unique: true } } },
    { kind: 'a cap', options: { capped: true, size: 1e6, max: 700 } },
  ])('reads a collection with $kind', async ({ options }) => {
    const documents = numbered(700).map(({ n }) => ({ _id: `${n % 2 ? 'a' : 'B'}${n}`, n }));
    const { collection, follower } = await following(documents, {}, options);
    await collection.deleteOne({ _id: 'a1' });
    await collection.insertMany([
      { _id: 'A1', n: -1 },
      { _id: 'z', n: -2 },
    ]);
    await follower.equals();
  });
});

describe('the stream', () => {
  test('applies every kind of write, and writes nothing back', async () => {
    const { collection, follower } = await following(numbered(4));
    await collection.insertOne({ _id: 9, later: 'field' });
    await collection.updateOne({ _id: 0 }, { $inc: { n: 5 } });
    await collection.replaceOne({ _id: 1 }, { other: true });
    await collection.deleteOne({ _id: 2 });
    await app.client.withSession((session) =>
      session.withTransaction(async () => {
        await collection.deleteOne({ _id: 3 }, { session });
        await collection.insertOne({ _id: 3, n: 33 }, { session });
      }),
    );
    await follower.settled();
    expect(await follower.sources()).toEqual({
      0: { n: 5 },
      1: { other: true },
      3: { n: 33 },
      9: { later: 'field' },
    });

    await app.db.command({ profile: 2 });
    await follower.copyAgain();
    await follower.settled();
    await follower.verify();
    await app.db.command({ profile: 0 });
    const seen = await app.db.collection('system.profile').find({ appName: 'kalends-follower' }).toArray();
    const commands = new Set(seen.map(({ command }) => Object.keys(command)[0]));
    expect(commands).toContain('find');
    expect(['aggregate', 'count', 'find', 'getMore', 'killCursors', 'listCollections']).toEqual(
      expect.arrayContaining([...commands]),
    );
  });

  test('documents enter and leave the filter', async () => {
    const filter = { n: { $gte: 2 }, at: { $not: { $lt: { $date: '2020-01-01T00:00:00Z' } } } };
    const { collection, follower } = await following(numbered(5), { filter });
    await collection.updateOne({ _id: 0 }, { $set: { n: 7 } });
    await collection.updateOne({ _id: 2 }, { $set: { n: 0 } });
    await collection.updateOne({ _id: 3 }, { $set: { at: new Date(0) } });
    await follower.settled();
    expect(await follower.sources()).toEqual({ 0: { n: 7 }, 4: { n: 4 } });
  });

  test('an event of over 16 MB is no obstacle, nor are large documents together', async () => {
    const { collection, follower } = await following(numbered(3), { exclude: ['blob', 'k*'] });
    const before = await indexIdOf(follower.index);
    const key = (letter: string) => `k${letter.repeat(9e6)}`;
    await collection.updateOne({ _id: 0 }, { $set: { [key('a')]: 1 } });
    // The event names the field that went, and the one that came.
    await collection.updateOne({ _id: 0 }, [{ $replaceWith: { _id: 0, n: 10, [key('b')]: 1 } }]);
    await collection.updateMany({ _id: { $gt: 0 } }, { $set: { blob: 'x'.repeat(9e6), n: -1 } });
    await follower.settled();
    expect(await follower.sources()).toEqual({ 0: { n: 10 }, 1: { n: -1 }, 2: { n: -1 } });
    expect(await indexIdOf(follower.index)).toBe(before);
    await collection.drop();
  });

  test('the position of an idle collection moves on', async () => {
    const { follower } = await following(numbered(1));
    const { followed } = (await server.engine.catalog.current()).indexes.get(follower.index)!;
    const token = async () =>
      JSON.parse((await server.engine.database.tasks.findOne({ _id: followed!.task }))!.checkpoint).position
        .token;
    const first = await token();
    await vi.waitUntil(async () => (await token()) > first, PATIENCE);
  });

  test('another server carries a follower on', async () => {
    const options = { followAllow: ['*'] };
    const first = await startServer(undefined, options);
    const collection = await app.newCollection(numbered(3));
    await followerOf(first, collection).start();
    await followerOf(first, collection).settled();
    await first.stop();
    await collection.deleteOne({ _id: 1 });
    const second = await startServer(first.database);
    await followerOf(second, collection).equals();
    await second.stop();
  });
});

describe('a new copy', () => {
  test.each<{ after: string; change: (collection: any) => Promise<unknown> }>([
    { after: 'a drop', change: (collection) => collection.drop() },
    {
      after: 'a drop and new writes',
      change: async (collection) => (await collection.drop()) && collection.insertMany(numbered(2, 2)),
    },
    { after: 'a rename', change: (collection) => collection.rename(newName()) },
    {
      after: 'a rename over it',
      change: async ({ collectionName }) =>
        (await app.newCollection(numbered(2, 7))).rename(collectionName, { dropTarget: true }),
    },
    {
      after: '$out',
      change: (collection) =>
        collection.aggregate([{ $match: { n: 1 } }, { $out: collection.collectionName }]).toArray(),
    },
  ])('follows $after', async ({ change }) => {
    const { collection, follower } = await following(numbered(3));
    await change(collection);
    await follower.equals();
    await collection.insertOne({ _id: 100, n: 100 });
    await follower.equals();
  });

  test('follows a collection that comes back by a rename', async () => {
    const { collection, follower } = await following(numbered(3));
    const away = await collection.rename(newName());
    await follower.equals();
    await follower.settled();
    await away.rename(collection.collectionName);
    await follower.equals();
  });

  test('is hidden while the old one is searched, and keeps aliases and new fields', async () => {
    const { collection, follower, index } = await following(numbered(3));
    const alias = newName();
    await server.client.updateAliases([{ add: { index: [index.name], alias: { name: alias } } }]);
    const names = () => send(server.url, '{ indexes { name } }');
    const before = { names: await names(), id: await indexIdOf(index.name) };
    const { task } = (await server.engine.catalog.current()).indexes.get(index.name)!.followed!;
    await follower.pause();
    await collection.deleteOne({ _id: 0 });
    await follower.copyAgain();
    await server.client.tasks.rethrottle(task, 1);
    await follower.resume();
    await follower.reaches({ state: 'COPYING_AGAIN', copied: 1 });

    const hidden = [...(await server.engine.catalog.current()).indexes.values()].find(
      ({ followed }) => followed?.isHidden,
    )!;
    expect(await names()).toEqual(before.names);
    expect(Object.keys(await follower.sources())).toHaveLength(3);
    expect(await refusal(server.client.index(hidden.name).search())).toMatchObject({
      code: 'INDEX_NOT_FOUND',
    });
    await server.rest('PUT', `/${index.name}/_mapping`, { properties: { added: { type: 'ip' } } });
    await server.client.tasks.rethrottle(task, null);
    await follower.settled();
    await follower.equals();
    expect(await indexIdOf(index.name)).not.toBe(before.id);
    expect(await server.client.index(alias).count()).toBe(2);
    expect(
      (await send(server.url, `{ index(name: "${alias}") { mappings } }`)).mappings.properties.added,
    ).toEqual({ type: 'ip' });
    await vi.waitFor(async () => {
      const kept = (await server.engine.database.db.listCollections().toArray()).map(({ name }) => name);
      expect(kept.filter((name) => name.endsWith(before.id!) || name.endsWith(hidden.id))).toEqual([]);
    }, PATIENCE);
  });
});

describe('failures', () => {
  const mappings = { properties: { n: { type: 'integer' } } };

  test('a value that does not fit is listed until it is corrected or deleted', async () => {
    const documents = [
      { _id: 1, n: 'many', tag: 'a' },
      { _id: 2, n: 2 },
      { _id: 3, n: {} },
    ];
    const { collection, follower, index } = await following(documents, { mappings });
    const listed = async () => (await follower.settled()).failures.map(({ id }: any) => id);
    expect(await follower.read()).toMatchObject({
      failureCount: 2,
      failures: [{ id: '1', error: { field: 'n' } }, { id: '3' }],
    });
    expect(await index.count({ exists: { field: 'tag' } })).toBe(1);
    await collection.updateOne({ _id: 2 }, { $set: { n: 'few' } });
    await collection.updateOne({ _id: 1 }, { $set: { n: 1 } });
    await collection.deleteOne({ _id: 3 });
    expect(await listed()).toEqual(['2']);
    await follower.copyAgain();
    expect(await listed()).toEqual(['2']);
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED' });
  });

  test('a change of field keeps the follower going, and clears the failures that it mends', async () => {
    const { collection, follower, index } = await following(
      [
        { _id: 1, n: 'many' },
        { _id: 2, n: 2 },
      ],
      { mappings },
    );
    const changing = index.changeField('n', { type: 'keyword' });
    await collection.insertOne({ _id: 3, n: 'many' });
    await changing;
    await follower.reaches({ failureCount: 0, lagMillis: 0 });
    expect(await index.count({ term: { field: 'n', value: 'many' } })).toBe(2);
  });
});

describe('steering', () => {
  test('a paused follower takes no change, and says how far behind it is', async () => {
    const { collection, follower } = await following(numbered(2));
    expect(await follower.pause()).toMatchObject({ state: 'PAUSED', lagMillis: 0 });
    await collection.deleteOne({ _id: 0 });
    await vi.waitUntil(async () => (await follower.read()).lagMillis > 400, PATIENCE);
    expect(Object.keys(await follower.sources())).toHaveLength(2);
    await expect(follower.verify()).rejects.toThrow('is paused');
    await follower.resume();
    await follower.equals();
  });

  test('verify names what is missing, different and left over, and a new copy mends it', async () => {
    const { follower } = await following(numbered(5));
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED', processed: 5, failed: 0 });
    const rows = server.engine.database.documents({ id: (await indexIdOf(follower.index))! });
    const gone = (await rows.findOneAndDelete({ _id: '1' }))!;
    await rows.insertOne({ ...gone, _id: '77' });
    await rows.updateOne({ _id: '2' }, { $set: { src: '{}' } });
    const report = await follower.verify();
    expect(report).toMatchObject({ status: 'FAILED', failed: 3, error: { code: 'FOLLOWER_DIFFERS' } });
    expect(report.failures.map(({ error }: any) => error.message)).toEqual([
      expect.stringContaining('"1" is missing'),
      expect.stringContaining('"2" differs'),
      expect.stringContaining('"77" is not in'),
    ]);
    await follower.copyAgain();
    await follower.settled();
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED' });
  });

  test('verify finds no difference in a collection that is being written', async () => {
    const { collection, follower } = await following(numbered(2500));
    let report: unknown;
    const verifying = follower.verify().then((task) => (report = task));
    for (let round = 0; !report; round++) {
      await collection.updateMany({ _id: { $mod: [50, round % 50] } }, { $inc: { n: 1 } });
      await collection.deleteOne({ _id: 2499 - round });
      await collection.insertOne({ _id: -1 - round });
    }
    expect(await verifying).toMatchObject({ status: 'SUCCEEDED', failed: 0 });
  });

  const hasEnded = (name: string) =>
    vi.waitFor(async () => {
      const tasks = await send(server.url, '{ tasks(status: RUNNING) { description } }');
      expect(JSON.stringify(tasks)).not.toContain(name);
    }, PATIENCE);

  test('stopping leaves an ordinary index', async () => {
    const { collection, follower, index } = await following(numbered(2));
    expect(await follower.stop()).toEqual({ index: index.name, isIndexDeleted: false });
    await collection.deleteMany({});
    await index.index({ n: 5 });
    await hasEnded(index.name);
    expect(await index.count()).toBe(3);
    expect(await follower.read()).toBeNull();
    await expect(follower.pause()).rejects.toMatchObject({ code: 'FOLLOWER_NOT_FOUND' });
  });

  test('stopping a first copy deletes its index', async () => {
    const follower = followerOf(server, await app.newCollection(numbered(50)));
    await follower.start({ requestsPerSecond: 1 });
    expect(await follower.stop()).toMatchObject({ isIndexDeleted: true });
    expect(await indexIdOf(follower.index)).toBeUndefined();
  });

  test('deleting the index ends the follower, which leaves a new index of that name alone', async () => {
    const { collection, index } = await following([{ _id: 1, n: 'x' }], {
      mappings: { properties: { n: { type: 'byte' } } },
    });
    const id = await indexIdOf(index.name);
    await index.deleteIndex();
    await index.createIndex();
    await collection.insertOne({ _id: 2 });
    await hasEnded(index.name);
    expect([await index.count(), await collection.countDocuments()]).toEqual([0, 2]);
    expect(await server.engine.database.followFailures.countDocuments({ _id: `${id}:1` })).toBe(0);
  });

  test('its task cannot be cancelled', async () => {
    const { index } = await following(numbered(1));
    const { task } = (await server.engine.catalog.current()).indexes.get(index.name)!.followed!;
    expect(await refusal(server.client.tasks.cancel(task))).toMatchObject({ code: 'TASK_NOT_CANCELLABLE' });
  });
});

describe('retention', () => {
  const daysAgo = (days: number) => new Date(Date.now() - days * 86_400_000);

  test('limits the index, through writes, verify and a new copy, and never the collection', async () => {
    const documents = [
      { _id: 1, at: daysAgo(40) },
      { _id: 2, at: daysAgo(20) },
      { _id: 3, at: daysAgo(1) },
      { _id: 4, n: 1 },
    ];
    const { collection, follower, index } = await following(documents, { settings: { retention: '30d' } });
    const ids = async () => (await follower.settled()) && Object.keys(await follower.sources());
    const retain = (retention: string | null) =>
      server.rest('PUT', `/${index.name}/_settings`, { retention });
    expect(await ids()).toEqual(['2', '3', '4']);
    await collection.updateOne({ _id: 1 }, { $set: { touched: true } });
    await collection.updateOne({ _id: 3 }, { $set: { at: daysAgo(50) } });
    await collection.updateOne({ _id: 2 }, { $set: { n: 'unfit' } });
    expect(await ids()).toEqual(['2', '4']);
    expect(await follower.read()).toMatchObject({ failureCount: 1 });

    await retain('10d');
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED' });
    await vi.waitFor(async () => expect(await ids()).toEqual(['4']), PATIENCE);
    expect(await follower.read()).toMatchObject({ failureCount: 0 });
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED' });
    await follower.copyAgain();
    expect(await ids()).toEqual(['4']);

    // What a longer retention keeps must come back.
    await retain('45d');
    expect(await ids()).toEqual(['1', '2', '4']);
    await retain(null);
    expect(await ids()).toEqual(['1', '2', '3', '4']);
    expect(await collection.countDocuments()).toBe(4);
  });
});

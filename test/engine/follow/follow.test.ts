import { Binary, DBRef, Decimal128, Long, MaxKey, MinKey, ObjectId, Timestamp, UUID } from 'mongodb';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { decodeDocument } from '../../../server/store/follow/decode.ts';
import { decodeKey, encodeKey, keyOf } from '../../../server/store/follow/keys.ts';
import { SourceReader } from '../../../server/store/follow/reader.ts';
import { startServer } from '../../support/server.ts';
import { followerOf, numbered, PATIENCE, type Setup, setUp } from './support.ts';

let server: Setup['server'], app: Setup['app'], following: Setup['following'], indexIdOf: Setup['indexIdOf'];

beforeAll(async () => {
  ({ server, app, following, indexIdOf } = await setUp());
});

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
      // An object would have these members in another order.
      new Map<string, unknown>([
        ['b', 1],
        [
          '2024',
          [
            new Map([
              ['c', 1],
              ['7', 1],
            ]),
          ],
        ],
      ]),
      new DBRef('other', new ObjectId()),
      new Binary(Buffer.from('x')),
      new UUID(),
      new ObjectId(),
      false,
      true,
      new Date(5),
      new Timestamp({ t: 1, i: 1 }),
      new MaxKey(),
    ];
    const collection = await app.newCollection();
    // The driver would replace an id of null.
    await app.db.command({ insert: collection.collectionName, documents: ids.map((_id, n) => ({ _id, n })) });
    const follower = followerOf(server, collection);
    const namespace = { database: collection.dbName, collection: follower.index };
    const reader = new SourceReader(server.engine.following.source, namespace);
    const read: number[] = [];
    for (let after, page; (page = await reader.readPage(after, 1)).length > 0;) {
      read.push(decodeDocument(page[0]!).n);
      after = { key: decodeKey(encodeKey(keyOf(page[0]!))) };
    }
    expect(read.toSorted((left, right) => left - right)).toEqual(ids.map((_, n) => n));

    await follower.start();
    expect(await follower.settled()).toMatchObject({ copied: ids.length, total: ids.length, progress: 1 });
    const found = Object.values(await follower.sources()).map(({ n }) => n);
    expect(found.sort((left, right) => left - right)).toEqual(ids.map((_, n) => n));
    await collection.updateMany({}, { $set: { n: -1 } });
    await follower.settled();
    expect(Object.values(await follower.sources()).map(({ n }) => n)).toEqual(ids.map(() => -1));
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

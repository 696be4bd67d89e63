import { describe, expect, test, vi } from 'vitest';
import { startCluster } from '../../support/cluster.ts';
import { startApplication } from '../../support/followed.ts';
import { type Member, startReplicaSet } from '../../support/replica-set.ts';
import { refusal, startServer } from '../../support/server.ts';
import { followerOf } from '../follow/support.ts';

const fresh = true;

describe('behind two routers', () => {
  test('a read has the write before it, though another shard is idle and another router took the write', async () => {
    const cluster = await startCluster();
    const [writing, reading] = cluster.routers;
    const app = startApplication(`mongodb://${writing.host}`, await cluster.newDatabase());
    const options = { followUri: `mongodb://${reading.host}`, followAllow: app.followAllow };
    const server = await startServer(undefined, options);
    // Without these, a shard that is not nudged never passes the time of a write.
    for (const shard of cluster.shards) await shard.command({ setParameter: 1, writePeriodicNoops: false });

    for (const isSharded of [false, true]) {
      const { collection, index } = await app.follow(server);
      if (isSharded) {
        await collection.createIndex({ _id: 'hashed' });
        await writing.command({ shardCollection: collection.namespace, key: { _id: 'hashed' } });
      }
      for (let n = 1; n <= 12; n++) {
        await collection.insertOne({ _id: n }, { writeConcern: { w: n % 3 === 0 ? 1 : 'majority' } });
        expect(await index.count(undefined, { fresh })).toBe(n);
        expect(await index.count(undefined, { fresh })).toBe(n);
      }
      const many = Array.from({ length: 1500 }, (_, at) => ({ _id: 100 + at }));
      await app.mongo.withSession((session) =>
        session.withTransaction(() => collection.insertMany(many, { session })),
      );
      expect(await index.count(undefined, { fresh })).toBe(1512);
    }
  });

  test('a server may use another router, but not another cluster', { timeout: 240_000 }, async () => {
    const [own, other] = [await startCluster(), await startCluster()];
    const app = startApplication(own.uri, await own.newDatabase());
    const through = ({ host }: Member) => ({ followUri: `mongodb://${host}`, followAllow: app.followAllow });
    const first = await startServer(undefined, through(own.routers[0]));
    const { name, collection } = await app.follow(first, [{ _id: 0 }]);
    await first.stop();

    const astray = await startServer(first.database, through(other.routers[0]));
    await followerOf(astray, collection).reaches({
      state: 'STALLED',
      error: { message: expect.stringContaining('another MongoDB') },
    });
    expect((await astray.client.index(name).search()).staleMillis).toBeGreaterThan(0);
    await astray.stop();

    const second = await startServer(first.database, through(own.routers[1]));
    await collection.insertOne({ _id: 1 });
    expect(await second.client.index(name).count(undefined, { fresh, timeout: '60s' })).toBe(2);
    await app.db.dropDatabase();
    await followerOf(second, collection).equals();
  });
});

describe('with the source in another deployment', () => {
  async function start(size: number, options = {}) {
    const set = await startReplicaSet(size);
    const app = startApplication(set.uri);
    const server = await startServer(undefined, {
      followUri: set.uri,
      followAllow: app.followAllow,
      ...options,
    });
    return { set, app, server, ...(await app.follow(server, [{ _id: 0 }])) };
  }

  test.for(['kill', 'freeze'] as const)(
    'after a %s of it, reads are served as stale until it is back',
    async (how) => {
      const { set, server, name, index, collection } = await start(1);
      expect(await index.search({ fresh })).toMatchObject({ totalCount: 1, staleMillis: 0 });
      await set.members[0][how]();

      const { totalCount, staleMillis } = await index.search();
      expect(totalCount).toBe(1);
      expect(staleMillis).toBeGreaterThan(0);
      expect((await index.search()).staleMillis).toBeGreaterThanOrEqual(staleMillis);
      expect(await refusal(index.count(undefined, { fresh, timeout: '200ms' }))).toMatchObject({
        code: 'TIMEOUT',
        message: expect.stringContaining('cannot be read just now'),
      });
      expect(await (await fetch(`${server.url}/_metrics`)).text()).toMatch(
        RegExp(`lag_seconds{index="${name}"} [1-9]`),
      );

      await set.heal();
      await collection.insertOne({ _id: 1 });
      expect(await index.count(undefined, { fresh, timeout: '60s' })).toBe(2);
      await vi.waitFor(async () => expect((await index.search()).staleMillis).toBe(0), 30_000);
    },
  );

  test('a read after an election has the write before it', async () => {
    // A stream that waited for the old primary to come back would outlast the read.
    const { set, index, collection } = await start(3, { mongodbTimeout: 600_000 });
    expect(await index.count(undefined, { fresh })).toBe(1);
    await (await set.roles()).primary.kill();
    await set.roles();
    await collection.insertOne({ _id: 1 });
    expect(await index.count(undefined, { fresh, timeout: '60s' })).toBe(2);
  });

  test('a server stops though its source is silent', { timeout: 60_000 }, async () => {
    const set = await startReplicaSet(1);
    const app = startApplication(set.uri);
    // Without an end to the wait, the stop would outlast this test.
    const options = { followUri: set.uri, followAllow: app.followAllow, mongodbTimeout: 600_000 };
    const server = await startServer(undefined, options);
    const { index } = await app.follow(server, [{ _id: 0 }]);
    expect(await index.count(undefined, { fresh })).toBe(1);
    await set.members[0]!.freeze();
    await expect(server.stop()).resolves.toBeUndefined();
    await set.heal();
  });

  test('a server that is aimed at another MongoDB calls no read fresh', async () => {
    const { server, name } = await start(1);
    const astray = await startServer(server.database);
    expect((await astray.client.index(name).search()).staleMillis).toBeGreaterThan(0);
  });
});

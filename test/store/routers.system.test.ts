import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createLog } from '../../server/log/log.ts';
import { ChangeFeed, presentPosition } from '../../server/store/change-feed.ts';
import { behind, check } from '../engine/check/support.ts';
import { runModel } from '../engine/search/model-run.ts';
import { MAPPINGS } from '../engine/search/model.ts';
import { aliased, COUNTER, fill, idOf, INCREMENT, keepWriting, sourcesIn } from '../engine/tasks/support.ts';
import { type Cluster, startCluster } from '../support/cluster.ts';
import { refusal, startServer, type TestServer } from '../support/server.ts';

let cluster: Cluster;
/** Each knows one router, and so hears nothing through the other. */
let left: TestServer, right: TestServer;
/** It knows both, and the driver picks one for each command. */
let both: TestServer;

beforeAll(async () => {
  cluster = await startCluster();
  const database = await cluster.newDatabase();
  const start = (uri: string) => startServer(database, { uri, log: createLog('silent') });
  left = await start(`mongodb://${cluster.routers[0].host}`);
  right = await start(`mongodb://${cluster.routers[1].host}`);
  both = await start(cluster.uri);
  return () => Promise.all([left, right, both].map((server) => server.stop()));
});

/** Turns a fail point of some shards on, until the test ends. */
async function failOn(shards: Cluster['shards'], name: string, data?: object) {
  const off = () => Promise.all(shards.map((shard) => shard.failPoint(name, 'off')));
  onTestFinished(async () => void (await off()));
  await Promise.all(shards.map((shard) => shard.failPoint(name, 'alwaysOn', data)));
  return off;
}

/** An idle shard or config server then writes nothing by itself, so whatever waits for it waits for good. */
async function silenceShards() {
  const write = (writePeriodicNoops: boolean) =>
    Promise.all(
      [...cluster.shards, cluster.configServer].map((member) =>
        member.command({ setParameter: 1, writePeriodicNoops }),
      ),
    );
  onTestFinished(async () => void (await write(true)));
  await write(false);
}

describe.each([
  { layout: 'nothing sharded', isSharded: false },
  { layout: 'sharded rows and parts', isSharded: true },
])('behind two routers, with $layout', ({ isSharded }) => {
  async function counters(count: number) {
    const index = await both.newIndex(COUNTER);
    if (isSharded) await cluster.shardDocuments(both, index.name);
    return count > 0 ? fill(index, count) : index;
  }

  test('no acknowledged increment is lost', async () => {
    const index = await counters(4);
    const writers = [both, both, left, right].map(async ({ client }) => {
      for (let n = 0; n < 12; n++) await client.index(index.name).update(idOf(n % 4), { script: INCREMENT });
    });
    await Promise.all(writers);
    expect(Object.values(await sourcesIn(index))).toEqual(Array(4).fill({ n: 12 }));
  });

  test('a read through one router sees what was written through the other', async () => {
    const { name } = await counters(0);
    const [writer, reader] = [left.client.index(name), right.client.index<any>(name)];
    for (let n = 0; n < 9; n++) {
      await writer.index({ n, [`new${n}`]: true }, { id: n });
      // Only the first read after a write can find its router's clock behind.
      if (n % 3 === 0) expect((await reader.get(n))?.source.n).toBe(n);
      if (n % 3 === 1) expect(await reader.count()).toBe(n + 1);
      if (n % 3 === 2) expect(await reader.count({ term: { field: `new${n}`, value: true } })).toBe(1);
    }
    const { db, documents } = await behind(both, writer);
    const holders = cluster.shards.map((shard) =>
      shard.db(db.databaseName).collection(documents.collectionName).findOne(),
    );
    expect((await Promise.all(holders)).map(Boolean)).toEqual([true, isSharded]);
  });

  test('a write through one router builds on what was written through the other', async () => {
    const { name } = await counters(0);
    const [one, other] = [left.client.index(name), right.client.index(name)];
    for (const id of ['a', 'b', 'c']) {
      await one.create({ n: 0 }, { id });
      expect((await refusal(other.create({ n: 1 }, { id }))).code).toBe('VERSION_CONFLICT');
      await other.delete(id);
      expect((await one.create({ n: 2 }, { id })).version).toBe(3);
    }
  });

  test('a change of field and a rebuild keep the writes that come meanwhile', async () => {
    const index = await counters(20);
    await silenceShards();
    const writers = keepWriting([left.client.index(index.name)], await sourcesIn(index));
    await right.client.index(index.name).changeField('n', { type: 'double' });
    await check(right, index, true);
    const { expected } = await writers.stop();
    expect(await sourcesIn(index)).toEqual(expected);
    expect(await check(both, index)).toMatchObject({ found: 0, differences: [] });
  });

  test('a live reindex does not wait for an idle shard, and misses no write', async () => {
    const [source, copy] = [await counters(20), await counters(0)];
    const alias = await aliased(both.client, source);
    await silenceShards();
    const writers = keepWriting([left.client.index(alias.name)], await sourcesIn(source));
    const task = await right.client.reindex({
      source: { index: [source.name] },
      destination: { index: copy.name },
      live: { alias: alias.name },
    });
    await writers.reach(copy.name);
    const { expected } = await writers.stop();
    expect(task).toMatchObject({ status: 'SUCCEEDED', failed: 0 });
    expect(await sourcesIn(copy)).toEqual(expected);
  });

  test('a subscription starts at the present, and does not wait for an idle shard', async () => {
    const { name } = await counters(0);
    await silenceShards();
    await left.client.index(name).index({ n: 0 }, { id: 'before' });
    const changes = right.client.index(name).changes();
    onTestFinished(async () => void (await changes.return(undefined)));
    await changes.next();
    for (const id of ['a', 'b', 'c']) {
      await left.client.index(name).index({ n: 0 }, { id });
      expect((await changes.next()).value).toMatchObject({ kind: 'ADDED', id });
    }
  });

  test('a search is explained', async () => {
    const index = await counters(4);
    const search = { query: { term: { field: 'n', value: 0 } }, sort: [{ field: 'n' }] };
    expect(JSON.stringify(await index.explain(search))).toContain(index.name);
  });

  test('a search is listed and cancelled through the other router', async () => {
    const index = await counters(4);
    await failOn(cluster.shards, 'failCommand', {
      failCommands: ['find', 'aggregate'],
      namespace: (await behind(both, index)).documents.namespace,
      failInternalCommands: true,
      blockConnection: true,
      blockTimeMS: 60_000,
    });
    const searching = refusal(left.client.index(index.name).search());
    const { id } = await vi.waitUntil(async () => (await right.client.listRunningSearches())[0], 30_000);
    expect(await right.client.cancelSearch(id)).toBe(true);
    expect((await searching).code).toBe('CANCELLED');
  });
});

test('with rows and parts sharded, random writes, merges and rebuilds leave the answers of a naive search', async () => {
  const { name } = await both.newIndex(MAPPINGS, { number_of_shards: 2 });
  await cluster.shardDocuments(both, name);
  const start = (position: number) =>
    startServer(both.database, { uri: `mongodb://${cluster.routers[position]!.host}`, cacheSize: 200_000 });
  const servers = [await start(0), await start(1)];
  onTestFinished(async () => void (await Promise.all(servers.map((server) => server.stop()))));
  await runModel({ servers, start, name, seed: 4, steps: 10 });
}, 400_000);

describe('while a commit has reached one shard and not the other', () => {
  async function sharded() {
    const index = await both.newIndex(COUNTER);
    await cluster.shardDocuments(both, index.name);
    await fill(index, 20);
    const { db, documents } = await behind(both, index);
    const stored = (await both.engine.catalog.current()).indexes.get(index.name)!;
    const onShard = (place: number, name: string) =>
      cluster.shards[place]!.db(db.databaseName).collection<any>(name);
    const { _id: id } = await onShard(1, documents.collectionName).findOne();

    /** Deletes a document of the second shard, and returns once the first shard alone has committed. */
    async function deleteByHalf() {
      const readLanes = () =>
        onShard(0, 'lanes')
          .find({ _id: { $regex: stored.id } })
          .toArray();
      const before = await readLanes();
      await failOn(cluster.shards.slice(1), 'failCommand', {
        failCommands: ['commitTransaction'],
        failInternalCommands: true,
        blockConnection: true,
        blockTimeMS: 4000,
      });
      const deleting = left.client.index(index.name).delete(id);
      onTestFinished(async () => void (await deleting));
      await vi.waitFor(async () => expect(await readLanes()).not.toEqual(before), 30_000);
    }
    return { index, stored, id, deleteByHalf };
  }

  test('the feed of a live reindex is not caught up without it', async () => {
    const { stored, id, deleteByHalf } = await sharded();
    const { database } = right.engine;
    const feed = new ChangeFeed(database, stored, await presentPosition(database, stored), false);
    onTestFinished(() => feed.close());
    await deleteByHalf();
    expect(await feed.read(10, Infinity)).toMatchObject({ changes: [{ id }], isCaughtUp: true });
  });

  test('a write through the other router builds on it', async () => {
    const { index, id, deleteByHalf } = await sharded();
    await deleteByHalf();
    expect((await right.client.index(index.name).create({ n: 7 }, { id })).version).toBe(3);
  });

  test('a search through the other router has it in both its count and its hits', async () => {
    const { index, id, deleteByHalf } = await sharded();
    await deleteByHalf();
    const { totalCount, hits } = await right.client.index(index.name).search({ first: 20 });
    expect([totalCount, hits.length, hits.some((hit) => hit.id === id)]).toEqual([19, 19, false]);
  });
});

test('a transaction that a killed server has left open on one router is ended through the other', async () => {
  const index = await fill(await right.newIndex(COUNTER), 1);
  const { client, lanes } = left.engine.database;
  const session = client.startSession();
  session.startTransaction();
  await lanes.updateMany({}, { $inc: { nextSeqNo: 1 } }, { session });
  expect(await index.delete(idOf(0), { timeout: '30s' })).toMatchObject({ result: 'DELETED' });
});

test('a point in time that is opened through one router is searched through the other', async () => {
  const index = await left.newIndex();
  await index.index({ n: 1 }, { id: 'a' });
  const { id: pointInTime } = await right.client.index(index.name).openPointInTime();
  await index.index({ n: 2 }, { id: 'a' });
  const { hits } = await index.search({ pointInTime });
  expect(hits.map(({ source }) => source)).toEqual([{ n: 1 }]);
});

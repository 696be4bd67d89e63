import { beforeAll, describe, expect, test, vi } from 'vitest';
import { refusal } from '../../support/server.ts';
import { followerOf, numbered, PATIENCE, send, type Setup, setUp } from './support.ts';

let server: Setup['server'], app: Setup['app'], following: Setup['following'], indexIdOf: Setup['indexIdOf'];

beforeAll(async () => {
  ({ server, app, following, indexIdOf } = await setUp());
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

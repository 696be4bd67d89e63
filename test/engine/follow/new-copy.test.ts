import { beforeAll, describe, expect, test, vi } from 'vitest';
import { newName, refusal } from '../../support/server.ts';
import { numbered, PATIENCE, send, type Setup, setUp } from './support.ts';

let server: Setup['server'], app: Setup['app'], following: Setup['following'], indexIdOf: Setup['indexIdOf'];

beforeAll(async () => {
  ({ server, app, following, indexIdOf } = await setUp());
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

  test.each(['deleted', 'stopped'])('is removed when its index is %s', async (how) => {
    const { follower, index } = await following(numbered(50));
    const hidden = async () =>
      (await server.engine.catalog.current()).contents.indexes.filter(({ followed }) => followed?.isHidden);
    const { task } = (await server.engine.catalog.current()).indexes.get(index.name)!.followed!;
    await server.client.tasks.rethrottle(task, 25);
    await follower.copyAgain();
    await vi.waitUntil(async () => (await hidden()).length === 1, PATIENCE);
    await (how === 'deleted' ? index.deleteIndex() : follower.stop());
    await vi.waitUntil(async () => (await hidden()).length === 0, PATIENCE);
    if (how === 'stopped') expect(await index.count()).toBe(50);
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

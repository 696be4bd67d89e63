import { expect, test } from 'vitest';
import { idsOf } from '../../engine/fields/support.ts';
import { startApplication } from '../../support/followed.ts';
import { mongoUri } from '../../support/mongo.ts';
import { refusal } from '../../support/server.ts';
import { testDump } from '../dump-tests.ts';
import { COMPONENT, COMPOSABLE, DIGESTS, FOLLOWED, ORDERS, SHOPS } from './data.ts';

const { client, notes } = testDump({
  format: 2,
  indexes: 14,
  followAllow: [`${FOLLOWED.database}.*`],
  changing: [
    ['checking', 'keyword'],
    ['filling', 'keyword'],
  ],
});

test('a segment in chunks is read, less what later ones have deleted or replaced', async () => {
  const index = client().index('digests');
  const values = DIGESTS.map(({ source }) => source.digests[4]);
  expect(await idsOf(index, { terms: { field: 'digests', values } })).toEqual(
    DIGESTS.slice(2)
      .map(({ id }) => id)
      .sort(),
  );
  expect(await idsOf(index, { range: { field: 'n', lt: 3 } })).toEqual(['d1', 'd2']);
});

const term = (field: string, value: unknown) => ({ term: { field, value } });
const goods = (query: object) => ({ nested: { path: 'shelves.goods', query } });

test.each<[object, number[]]>([
  [term('label', 'New Shop 3'), [3]],
  [{ match: { field: 'words', text: 'old' } }, [0, 2, 4]],
  [{ queryString: { text: 'Handtuch' } }, [0, 1]],
  [{ match: { field: 'note', text: 'closing' } }, [4]],
  [{ wildcard: { field: 'code', value: '*-5-*' } }, [5]],
  [term('chain', 'north'), [0, 1, 2, 3, 4, 5]],
  [term('rent', 100.75), [3]],
  [term('staff', 2), [1, 2]],
  [term('serials', 20), [2]],
  [term('widths', 4.25), [4]],
  [term('prices', 1.1), [0, 1]],
  [term('lease', '2023-06-30T12:00:00Z'), [3]],
  [term('network', '10.2.3.4'), [2]],
  [{ geoDistance: { field: 'place', origin: { lat: 51, lon: -1 }, distance: '10km' } }, [1]],
  [{ knn: { field: 'taste', vector: [0, 1], k: 2 } }, [4, 5]],
  [goods({ bool: { filter: [term('shelves.goods.sku', 'mug'), term('shelves.goods.stock', 2)] } }), [2]],
  [goods({ bool: { filter: [term('shelves.goods.sku', 'mug'), term('shelves.goods.stock', 9)] } }), []],
])('the query %o finds its shops', async (query, expected) => {
  expect(await idsOf(client().index('shops'), query)).toEqual(expected.map((n) => `s${n}`));
});

test("a mapping's fielddata, hidden field and required field hold", async () => {
  const shops = client().index<any>('shops');
  const { words } = await shops.aggregate({
    aggregations: { words: { terms: { field: 'words', size: 3 } } },
  });
  expect(words.map(({ key, count }: any) => `${key} ${count}`)).toEqual(['shop 6', 'new 3', 'old 3']);
  const { note: _, ...shown } = SHOPS[4]!.source;
  expect((await shops.get('s4'))?.source).toEqual(shown);
  expect(await refusal(shops.index({ about: 'x' }))).toMatchObject({
    code: 'INVALID_DOCUMENT',
    field: 'name',
  });
});

test('a key keeps its fields and its limits', async () => {
  const shops = client().with({ apiKey: notes().keys.names }).index('shops');
  expect((await shops.get('s0'))?.source).toEqual({ name: 'Old Shop 0' });
  expect(await client().listApiKeys()).toContainEqual(
    expect.objectContaining({ name: 'names', limits: expect.objectContaining({ openScrolls: 3 }) }),
  );
});

test('a composable template and the retention that it gave are there', async () => {
  expect(await client().listComponentTemplates()).toMatchObject([COMPONENT]);
  expect(await client().listTemplates(COMPOSABLE.name)).toMatchObject([COMPOSABLE]);
  expect((await client().index('visits-new').previewIndex()).mappings).toMatchObject(COMPONENT.mappings);
  expect((await client().index('visits-old').getIndex())?.settings).toMatchObject(COMPOSABLE.settings);
});

test('a paused follower keeps its documents and failures, and follows again', async () => {
  const { followers, tasks } = client();
  const { database, collection: name } = FOLLOWED;
  const orders = client().index(name);
  expect(await followers.get(name)).toMatchObject({ state: 'PAUSED', ...FOLLOWED });
  expect(await orders.count(undefined, { fresh: false })).toBe(ORDERS.length);
  expect(await followers.failures(name)).toMatchObject([{ id: '3', error: { field: 'total' } }]);
  expect(await tasks.cancel(notes().tasks.verify!)).toMatchObject({ kind: 'VERIFY_FOLLOWER', processed: 3 });

  const { db } = startApplication(mongoUri(), database);
  await db.dropDatabase();
  await db.collection<any>(name).insertMany(ORDERS);
  await followers.resume(name);
  // The dump's position is in the oplog of another MongoDB.
  await followers.copyAgain(name);
  await db.collection<any>(name).insertOne({ _id: 4, total: 40 });
  expect(await orders.count({ range: { field: 'total', gte: 20 } }, { fresh: true, timeout: '60s' })).toBe(2);
});

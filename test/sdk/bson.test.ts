import { build } from 'esbuild';
import { BSON, MongoClient } from 'mongodb';
import { afterAll, expect, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { parseJson } from '../../server/json/parse.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { EVERYTHING, EVERYTHING_AS_SOURCE, OID } from '../bson/samples.ts';
import { freshDatabaseName, mongoUri } from '../support/mongo.ts';
import { newName, startServer } from '../support/server.ts';

const server = await startServer();
const mongo = new MongoClient(mongoUri());
const shop = mongo.db(freshDatabaseName());
afterAll(() => mongo.close());

const exactClient = createClient({ url: server.url, json: { parse: parseJson, stringify: stringifyJson } });
const storedText = async (index: string, id: string) =>
  stringifyJson((await exactClient.index(index).get(id))?.source);

test.each([
  ['its own JSON', server.client],
  ["the caller's JSON", exactClient],
])('with %s, load takes a cursor over every BSON type', async (_, client) => {
  const name = newName();
  await shop.collection(name).insertOne(EVERYTHING);
  await client.index(name).createIndex({ mappings: { properties: { list: { enabled: false } } } });
  expect(await client.index(name).load(shop.collection(name).find())).toMatchObject({ failures: [] });
  expect(await storedText(name, OID)).toBe(EVERYTHING_AS_SOURCE);
});

test('ids of different types stay apart, and a second load replaces the first', async () => {
  const index = await server.newIndex();
  const ids = [1, '1', new BSON.ObjectId(OID), OID, { day: 1 }, 'x'.repeat(600)];
  const orders = shop.collection<any>(index.name);
  await orders.insertMany(ids.map((_id, n) => ({ _id, n })));
  await index.load(orders.find({ n: { $lt: 5 } }));
  await index.load(orders.find({ n: { $lt: 5 } }));
  expect(await index.count()).toBe(5);
  expect((await index.get('1'))?.source).toEqual({ n: 0 });
  expect((await index.get('String(1)'))?.source).toEqual({ n: 1 });
  expect((await index.get('{"day":1}'))?.source).toEqual({ _id_: { day: 1 }, n: 4 });

  const other = await server.newIndex();
  const { id } = await other.index(await orders.findOne({ n: 5 }));
  expect((await other.get(id))?.source).toEqual({ _id_: ids[5], n: 5 });
});

const UUID = '3b241101-e2bb-4255-8caf-4136c566a962';
const idsIn = async (index: { search(options: object): Promise<{ hits: { id: string }[] }> }) =>
  (await index.search({ sort: { field: 'n' } })).hits.map(({ id }) => id);

test.each([
  { of: 'strings', ids: ['90210', OID, UUID, 'ada'], texts: ['90210', OID, UUID, 'ada'] },
  { of: 'numbers', ids: [90210, 1.5], texts: ['90210', '1.5'] },
  { of: 'UUIDs', ids: [new BSON.UUID(UUID)], texts: [UUID] },
  { of: 'ObjectIds and a few strings', ids: ['7', new BSON.ObjectId(OID)], texts: ['7', OID] },
])('the ids of a collection of $of have no tag, however they are written', async ({ ids, texts }) => {
  const index = await server.newIndex();
  const documents = ids.map((_id, n) => ({ _id, n }));
  await shop.collection<any>(index.name).insertMany(documents);
  await index.load(shop.collection(index.name).find(), { flushCount: 1 });
  await index.bulk(documents.map((document) => ({ index: { document } })));
  for (const document of documents) await index.index(document);
  expect(await idsIn(index)).toEqual(texts);
  expect(await index.get(texts[0]!)).toMatchObject({ version: 3, source: { n: 0 } });
});

test.each([
  { ids: ['1', 1, '2'], flushCount: 3, texts: ['String(1)', '1', 'String(2)'] },
  { ids: ['1', 1, '2'], flushCount: 1, texts: ['1', 'Number(1)', '2'] },
  { ids: [1, '1', 2], flushCount: 1, texts: ['1', 'String(1)', '2'] },
  { ids: [1, 2, '1', '2'], flushCount: 2, texts: ['1', '2', 'String(1)', 'String(2)'] },
  { ids: [OID, new BSON.ObjectId(OID)], flushCount: 1, texts: [OID, `ObjectId(${OID})`] },
  { ids: [new BSON.UUID(UUID), UUID], flushCount: 1, texts: [UUID, `String(${UUID})`] },
  { ids: ['1', 1, 'Number(1)'], flushCount: 1, texts: ['1', 'Number(1)', 'String(Number(1))'] },
])('in batches of $flushCount, a load keeps $texts apart', async ({ ids, flushCount, texts }) => {
  const index = await server.newIndex();
  await index.load(
    ids.map((_id, n) => ({ _id, n })),
    { flushCount },
  );
  expect(await idsIn(index)).toEqual(texts);
});

test('so does a bulk', async () => {
  const index = await server.newIndex();
  await index.bulk(['1', 1].map((_id, n) => ({ create: { document: { _id, n } } })));
  expect(await idsIn(index)).toEqual(['String(1)', '1']);
});

test('`_id` is the id of a create too, and an ordinary field if an id is given', async () => {
  const index = await server.newIndex({ dynamic: false });
  const document = { _id: new BSON.ObjectId(OID), n: 1 };
  await index.bulk([{ create: { document } }, { index: { id: 'tides', document } }]);
  expect((await index.get(OID))?.source).toEqual({ n: 1 });
  expect((await index.get('tides'))?.source).toEqual({ _id: OID, n: 1 });
});

test('any write converts what JSON would lose', async () => {
  const index = await server.newIndex({ dynamic: false });
  const shared = { n: 1 };
  await index.index({ map: new Map([['a', new Set([1n])]]), both: [shared, shared] }, { id: 1 });
  const doc = {
    long: BSON.Long.fromString('9007199254740993'),
    price: new BSON.Decimal128('1.50'),
    bytes: Buffer.from('hi'),
    floats: Float32Array.of(0.5),
    link: new URL('https://example.com/'),
  };
  await index.update(1, { doc });
  expect(await storedText(index.name, '1')).toBe(
    '{"map":{"a":[1]},"both":[{"n":1},{"n":1}],"long":9007199254740993,"price":1.50,"bytes":"aGk=","floats":[0.5],"link":"https://example.com/"}',
  );
  expect(doc.bytes).toBeInstanceOf(Buffer);
});

const loop: any = {};
loop.self = loop;

test.each([
  ['a promise', Promise.resolve(1)],
  ['an error', new Error('no')],
  ['a WeakMap', new WeakMap()],
  ['an iterator', [1].values()],
  ['a Map with objects as keys', new Map([[{}, 1]])],
  ['a Map whose keys would merge', new Map<unknown, number>().set(1, 1).set('1', 2)],
  ['NaN', NaN],
  ['a decimal that is NaN', new BSON.Decimal128('NaN')],
  ['an invalid date', new Date(NaN)],
  ['a loop', loop],
])('%s is refused with its path', async (_, value) => {
  await expect(server.client.index(newName()).index({ lines: [{ value }] })).rejects.toThrow(
    /JSON cannot hold .*document\.lines\.0\.value/,
  );
});

test('a RegExp is no pattern of a query', async () => {
  const query: any = { regexp: { field: 'a', value: /a/ } };
  await expect(server.client.index(newName()).count({ query })).rejects.toThrow(/RegExp/);
});

test("a browser's bundle converts JavaScript's values, and refuses the BSON that JSON would lose", async () => {
  const { outputFiles } = await build({
    entryPoints: ['sdk/index.ts'],
    bundle: true,
    format: 'iife',
    globalName: 'sdk',
    platform: 'browser',
    write: false,
  });
  const sdk = new Function(`${outputFiles[0]!.text}; return sdk;`)();
  const index = sdk.createClient({ url: server.url }).index(newName());
  await index.index({ at: new Date(0), tags: new Set(['a']), by: new BSON.ObjectId(OID) }, { id: 1 });
  expect((await index.get(1)).source).toEqual({ at: '1970-01-01T00:00:00.000Z', tags: ['a'], by: OID });
  for (const n of [BSON.Long.fromNumber(1), new BSON.Decimal128('1'), Buffer.from('a')])
    await expect(index.index({ n })).rejects.toThrow(/JSON cannot hold .*document\.n/);
});

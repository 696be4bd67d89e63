import { BSON, MongoClient } from 'mongodb';
import { afterAll, expect, test } from 'vitest';
import { idText, type IdType } from '../../sdk/bson.ts';
import { freshDatabaseName, mongoUri } from '../support/mongo.ts';
import { OID, UUID } from './samples.ts';

const mongo = new MongoClient(mongoUri());
afterAll(() => mongo.close());

const decimal = (text: string) => new BSON.Decimal128(text);

test.each<[unknown, IdType | undefined, string]>([
  [new BSON.ObjectId(OID), undefined, OID],
  [42, undefined, '42'],
  [decimal('4.20E+1'), undefined, '42'],
  ['ada@example.com', undefined, 'ada@example.com'],
  ['00501', undefined, '00501'],
  [UUID, undefined, UUID],
  ['42', undefined, 'String(42)'],
  ['42', 'String', '42'],
  [42, 'String', 'Number(42)'],
  [new BSON.UUID(UUID), 'UUID', UUID],
  [new Date(0), undefined, 'Date(1970-01-01T00:00:00.000Z)'],
  [{ shop: 'a', day: 7 }, undefined, '{"shop":"a","day":7}'],
])('%o, where ids are %s, is %s', (id, usual, text) => expect(idText(id, usual)).toBe(text));

const SCALARS = [
  ...[0, -0, 1, 0.5, 0.1, 1e-7, 2 ** -30, 2 ** 60, 1e23, 1e300, NaN, Infinity].map((n) => new BSON.Double(n)),
  ...[1, -1, 2n ** 60n, 2n ** 60n + 1n, 1152921504606847000n],
  ...['0E+3', '-0.0', '1.00', '0.50', '0.1', '0.10', '1E-7', '9.31322574615478515625E-10'].map(decimal),
  ...['1152921504606846976', '1E+23', '1E+300', '1E+6000', '1E-6000', 'NaN', 'Infinity'].map(decimal),
  decimal('1'.repeat(24)),
  new BSON.ObjectId('1'.repeat(24)),
  new BSON.ObjectId(OID),
  new BSON.UUID(UUID),
  new BSON.Binary(new BSON.UUID(UUID).buffer, 3),
  new BSON.Binary(new BSON.UUID(UUID).buffer, 0),
  new Date(0),
  new BSON.Timestamp({ t: 1, i: 1 }),
  new BSON.BSONSymbol('a'),
  new BSON.Code('a'),
  new BSON.MinKey(),
  new BSON.MaxKey(),
  ...[true, false, null, '', 'a', 'null', 'true', 'NaN', '-0', '1.0', OID, UUID],
  ...['é'.repeat(256), 'é'.repeat(257), `${'é'.repeat(257)}a`],
];
const COMPOUND = [
  {},
  { a: 1, b: 2 },
  { b: 2, a: 1 },
  { t: 1, i: 1 },
  { a: [1] },
  { a: { 0: 1 } },
  { a: '1' },
];

test.each([undefined, 'String', 'UUID'] as const)(
  'where ids are %s, two share a text only if MongoDB takes them for the same',
  async (usual) => {
    const plain = [...SCALARS, ...COMPOUND, ...SCALARS.map((a) => ({ a }))];
    // Strings that spell the texts of other ids are the likeliest to clash with them.
    const ids = [...plain, ...plain.map((id) => idText(id, usual))];
    const collection = mongo.db(freshDatabaseName()).collection<any>('ids');
    const operations = ids.map((_id, at) => ({
      updateOne: { filter: { _id: { $eq: _id } }, update: { $push: { at } as any }, upsert: true },
    }));
    await collection.bulkWrite(operations);
    const groups = await collection.find({}, { useBigInt64: true }).toArray();

    for (const { _id, at } of groups)
      for (const position of at) expect(idText(ids[position], usual)).toBe(idText(_id, usual));
    const texts = groups.map(({ _id }) => idText(_id, usual));
    expect(texts.filter((text, at) => texts.indexOf(text) !== at)).toEqual([]);
    expect(texts.filter((text) => text === '' || Buffer.byteLength(text) > 512)).toEqual([]);
  },
);

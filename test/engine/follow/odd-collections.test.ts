import { BSON } from 'mongodb';
import { beforeAll, expect, test } from 'vitest';
import { decodeDocument } from '../../../server/store/follow/decode.ts';
import { decodeKey, encodeKey, keyOf } from '../../../server/store/follow/keys.ts';
import { SourceReader } from '../../../server/store/follow/reader.ts';
import { numbered, type Setup, setUp } from './support.ts';

let server: Setup['server'], following: Setup['following'];

beforeAll(async () => {
  ({ server, following } = await setUp());
});

const collation = { locale: 'en', strength: 2 };
const clusteredIndex = { key: { _id: 1 }, unique: true };

test.each([
  { collation },
  { clusteredIndex },
  { clusteredIndex, collation },
  { capped: true, size: 1e6, max: 600 },
])('a collection with %j is followed', async (options) => {
  const documents = numbered(600).map(({ n }) => ({ _id: `${n % 2 ? 'K' : 'k'}${n}`, n }));
  const { collection, follower } = await following(documents, {}, options);
  await collection.deleteOne({ _id: 'K1' });
  await collection.insertMany([{ _id: 'k1', n: -1 }, { _id: 'z' }]);
  await follower.equals();
});

/** The key whose BSON is that of `_id`, with some bytes replaced. */
function keyWith(_id: unknown, from: string, to: string): unknown {
  const hex = Buffer.from(BSON.serialize({ _id })).toString('hex');
  expect(hex).toContain(from);
  return keyOf(Buffer.from(hex.replace(from, to), 'hex'));
}

const ordered = (...names: string[]) => new Map(names.map((name) => [name, 1]));

test('ids that JavaScript cannot hold are told apart, paged through and found again', async () => {
  const ids = [
    // Latin-1, whose bytes lie on both sides of the character that would replace them.
    ...['e8', 'e9', 'ff'].map((byte) => keyWith('caf?', '3f', byte)),
    'caf\uFFFD',
    'caf\uE000',
    ...['e8', 'e9'].map((byte) => keyWith({ '?': 1 }, '3f', byte)),
    ...['ffffffffffffff7f', 'feffffffffffff7f'].map((time) => keyWith(new Date(-1), 'ff'.repeat(8), time)),
    new Date(0),
    ordered('b', '7'),
    ordered('7', 'b'),
    { $ref: 'fs.files', $id: 1 },
    { $ref: 'files', $id: 1, $db: 'fs' },
    ordered('_bsontype'),
  ];
  const { collection, follower, index } = await following([]);
  const found = async () => Object.values(await follower.sources()).map(({ n }) => n);
  await collection.insertMany(ids.map((_id, n) => ({ _id, n })));
  await index.count(undefined, { fresh: true });
  expect(new Set(await found())).toEqual(new Set(ids.keys()));
  expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED', processed: ids.length });

  const namespace = { database: collection.dbName, collection: follower.index };
  const reader = new SourceReader(server.engine.following.source, namespace);
  const paged: number[] = [];
  for (let after, page; paged.length < 99 && (page = await reader.readPage(after, 1)).length > 0;) {
    paged.push(decodeDocument(page[0]!).n);
    after = { key: decodeKey(encodeKey(keyOf(page[0]!))) };
  }
  expect(paged.toSorted((left, right) => left - right)).toEqual([...ids.keys()]);

  await collection.deleteMany({ n: { $mod: [2, 0] } });
  await index.count(undefined, { fresh: true });
  expect(new Set(await found())).toEqual(new Set([...ids.keys()].filter((n) => n % 2)));
});

test('the typed schema has a new field as soon as MongoDB has', async () => {
  const { collection, follower } = await following([]);
  const ask = async (field: string) => {
    const query = `{ found: ${follower.index.replace('-', '_x2d_')}(where: { ${field}: { gt: 0 } }) { totalCount } }`;
    const response = await fetch(`${server.url}/graphql/${follower.index}`, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify({ query }),
    });
    return response.json();
  };
  for (const field of ['price', 'weight', 'width']) {
    await collection.insertOne({ [field]: 1 });
    expect(await ask(field)).toMatchObject({ data: { found: { totalCount: 1 } } });
  }
  expect(await ask('height')).toMatchObject({ errors: [{ extensions: { code: 'INVALID_REQUEST' } }] });
});

test('a scroll that a new copy has ended says so', async () => {
  const { follower } = await following(numbered(3));
  const { body } = await server.rest('GET', `/${follower.index}/_search?scroll=1m&size=1`);
  await follower.copyAgain();
  await follower.settled();
  const next = await server.rest('POST', '/_search/scroll', { scroll_id: body._scroll_id });
  expect(next.body.error.reason).toContain('replaced by a new copy');
});

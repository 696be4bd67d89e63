import { BSON } from 'mongodb';
import { expect, test } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { parseJson } from '../../server/json/parse.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { startApplication } from '../support/followed.ts';
import { startServer } from '../support/server.ts';
import { EVERYTHING, EVERYTHING_AS_SOURCE, OID } from './samples.ts';

const application = startApplication();
const server = await startServer(undefined, { followAllow: application.followAllow });
const { followers } = server.client;
const exactClient = createClient({ url: server.url, json: { parse: parseJson, stringify: stringifyJson } });

test('every BSON type and odd name is followed, and the typed schema reads them', async () => {
  const { name, index } = await application.follow(server, [{ ...EVERYTHING, list: [] }]);
  expect(stringifyJson((await exactClient.index(name).get(OID))?.source)).toBe(
    EVERYTHING_AS_SOURCE.replace(/"list":.*?\]\]/, '"list":[]'),
  );
  expect(await followers.failures(name)).toEqual([]);
  for (const field of ['__proto__', '$price', '_', 'c._.d', '_source_', 'inner._value_', 'largeDecimal'])
    expect([field, await index.count({ range: { field, gte: 0 } })]).toEqual([field, 1]);

  const query = `{ ${name.replace('-', '_x2d_')} { nodes { _id constructor_ _x24_price a { b } inner { _x5f_id } } } }`;
  const response = await fetch(`${server.url}/graphql/${name}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query }),
  });
  expect(Object.values(((await response.json()) as any).data)).toEqual([
    { nodes: [{ _id: OID, constructor_: 1, _x24_price: 3, a: { b: 4 }, inner: { _x5f_id: 1 } }] },
  ]);
});

test('a change reaches only the document with its id', async () => {
  const ids = [1, '1', new BSON.Decimal128('1.1'), 1.1, { a: 1 }, 'x'.repeat(900), `${'x'.repeat(900)}y`];
  const documents = ids.map((_id, n) => ({ _id, n }));
  const { name, collection, index } = await application.follow(server, documents);
  await collection.deleteMany({ n: { $in: [0, 2, 5] } });
  await collection.insertOne({ _id: new BSON.Double(1), n: 7 });
  const { hits } = await index.search({ sort: [{ field: 'n' }], fresh: true });
  expect(hits.map(({ source }) => source.n)).toEqual([1, 3, 4, 6, 7]);
  expect(hits.at(-1)?.id).toBe('1');
  await followers.verify(name);
});

test('what did not fit survives a rebuild and the end of following, and is no damage', async () => {
  const documents = [
    { _id: 'a', n: 1, lines: [{ q: 1 }] },
    { _id: 'b', n: 2, lines: [{ q: 1 }, { q: 2 }, { q: 3 }] },
    { _id: 'c', n: 'many', lines: [{ q: 1 }] },
  ];
  const settings = { 'mapping.nested_objects.limit': 2 };
  const { name, index } = await application.follow(server, documents, { settings });
  expect((await followers.failures(name)).map(({ id, error }) => [id, error.code])).toEqual([
    ['b', 'LIMIT_EXCEEDED'],
    ['c', 'INVALID_DOCUMENT'],
  ]);
  await followers.stop(name);
  // A new multi-field has every stored source read again.
  await index.updateMapping({ properties: { n: { type: 'long', fields: { raw: { type: 'keyword' } } } } });
  const query = { term: { field: 'lines.q', value: 1 } };
  expect(await index.count({ term: { field: 'n.raw', value: 'many' } })).toBe(1);
  expect([await index.count(query), await index.count({ nested: { path: 'lines', query } })]).toEqual([3, 2]);
  expect((await server.client.checkIndexes({ index: [name] })).check?.differences).toEqual([]);
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { BSON } from 'mongodb';
import { afterEach, expect, test, vi } from 'vitest';
import { createClient } from '../../sdk/index.ts';
import { exportCommand, importCommand } from '../../server/cli/file-commands.ts';
import { parseJson } from '../../server/json/parse.ts';
import { stringifyJson } from '../../server/json/stringify.ts';
import { EVERYTHING, EVERYTHING_AS_SOURCE, OID, UUID } from '../bson/samples.ts';
import { temporaryFolder } from '../support/process.ts';
import { newName, startServer } from '../support/server.ts';
import { read } from './read.ts';

const server = await startServer();
const client = createClient({ url: server.url, json: { parse: parseJson, stringify: stringifyJson } });
const folder = temporaryFolder();
afterEach(() => vi.restoreAllMocks());

async function run(command: typeof importCommand, file: string, index: string, ...flags: string[]) {
  vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const args = [join(folder, file), '--index', index, '--url', server.url, ...flags];
  await command().parseAsync(args, { from: 'user' });
  return client.index<any>(index);
}

function imported(text: string) {
  const name = newName();
  writeFileSync(join(folder, `${name}.json`), text);
  return run(importCommand, `${name}.json`, name, '--rejects', join(folder, 'rejects'));
}

test('a canonical file gives the same source as a follower and the SDK do', async () => {
  const { list: _list, ...document } = EVERYTHING;
  // The driver's writer drops a field of this name, so it is put in as text.
  const text = BSON.EJSON.stringify(document, { relaxed: false }).replace(
    /("__proto__":\{.*?\},)?"constructor"/,
    '"__proto__":0,"constructor"',
  );
  const index = await imported(text);
  expect(stringifyJson((await index.get(OID))?.source)).toBe(
    EVERYTHING_AS_SOURCE.replace(/"list":.*?\]\],/, ''),
  );
});

const relaxedOrder = (id: string, price: string) =>
  `{"_id":${id},"price":{"$numberDecimal":"${price}"},"views":9007199254740993,"weight":2.0,"password":"x",` +
  `"at":{"$date":"2024-02-29T10:15:00Z"},"by":{"$oid":"111111111111111111111111"},` +
  `"scan":{"$binary":{"base64":"aGk=","subType":"00"}},"place":{"type":"Point","coordinates":[13.4,52.5]},` +
  `"stops":[{"spot":{"type":"Point","coordinates":[2.3,48.8],"name":"Paris"}}]}`;

test.each([
  ['lines', (rows: string[]) => rows.join('\n')],
  ['an array', (rows: string[]) => `[${rows.join()}]`],
])('a relaxed file of %s is mapped by its BSON types', async (_, layOut) => {
  const index = await imported(layOut([relaxedOrder('1', '10'), relaxedOrder('"1"', '30')]));
  expect((await index.getIndex())?.mappings).toMatchObject({
    properties: {
      price: { type: 'double' },
      views: { type: 'long' },
      weight: { type: 'double' },
      at: { type: 'date' },
      by: { type: 'keyword' },
      scan: { type: 'binary' },
      place: { type: 'geo_point' },
      stops: { type: 'nested', properties: { spot: { properties: { coordinates: { type: 'geo_point' } } } } },
    },
  });
  expect((await index.get('1'))?.source).toMatchObject({ views: 9007199254740993n, password: 'x' });
  const { hits } = await index.search({ query: { range: { field: 'price', gt: 19.99 } } });
  expect(hits.map(({ id }) => id)).toEqual(['String(1)']);
});

test('ids that are all strings or all UUIDs stay as they are', async () => {
  const idsOf = async (text: string) => (await read(text)).operations.map(({ index }) => index.id);
  expect(await idsOf('{"_id":"90210","at":{"$date":"2024-01-01T00:00:00Z"}}')).toEqual(['90210']);
  expect(await idsOf(`{"_id":{"$uuid":"${UUID}"}}`)).toEqual([UUID]);
});

test.each([
  '{"$oid":"short"}',
  '{"$numberInt":"many"}',
  '{"$numberLong":"9223372036854775808"}',
  '{"$numberDouble":""}',
  '{"$numberDecimal":"1.2.3"}',
  '{"$date":"soon"}',
  '{"$date":{"$numberLong":"9223372036854775807"}}',
])('a row with %s is rejected', async (value) => {
  const { documents, rejected } = await read(`{"_id":1,"a":${value}}\n{"_id":2,"b":1}`);
  expect(documents).toEqual([{ b: 1 }]);
  expect(rejected).toEqual([
    { line: 1, reason: expect.stringMatching(/Extended JSON|date that is invalid/) },
  ]);
});

test('the flags settle what a file is', async () => {
  const row = '{"n":{"$numberInt":"1"}}';
  expect((await read(row)).documents).toEqual([{ n: { $numberInt: '1' } }]);
  expect((await read(row, { extendedJson: true })).operations).toEqual([{ index: { document: { n: 1 } } }]);
  const withId = '{"_id":"a","n":{"$numberInt":"1"}}';
  expect((await read(withId, { extendedJson: false })).documents).toEqual([{ n: { $numberInt: '1' } }]);
});

test("Kalends's own export comes back unchanged", async () => {
  const [original, source] = [await server.newIndex(), { by: { $oid: OID } }];
  await original.index(source, { id: 'a' });
  await run(exportCommand, 'own.ndjson', original.name);
  expect((await (await run(importCommand, 'own.ndjson', newName())).get('a'))?.source).toEqual(source);
});

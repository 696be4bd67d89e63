import { beforeAll, describe, expect, test } from 'vitest';
import type { IndexClient } from '../../sdk/index.ts';
import { expectAsIfNew, idsOf, indexWith, storageOf } from '../fields/support.ts';
import { spawnKalends } from '../support/process.ts';
import { refusal, startServer, type TestServer } from '../support/server.ts';
import { behind, check } from './support.ts';

const PROPERTIES = {
  at: { type: 'date' },
  tag: { type: 'keyword', _weight: [2, 1] },
  body: { type: 'text' },
  n: { type: 'long', _accuracy: [10], ignore_malformed: true },
  due: { type: 'date_nanos' },
};
const SOURCES = {
  a: {
    at: '2001-01-01',
    tag: ['x', 'y'],
    body: 'tide and tide',
    n: 5,
    due: '2020-01-01T00:00:00.000000001Z',
  },
  b: { at: '2001-01-02', tag: 'x', body: 'half \ud800 a pair', n: 'many' },
  c: { at: '1969-03-04', body: '', n: [15, 25] },
};

let server: TestServer;
let index: IndexClient<any>;
let store: Awaited<ReturnType<typeof behind>>;

beforeAll(async () => {
  server = await startServer();
  index = await indexWith(server, PROPERTIES, SOURCES);
  await index.index({ tag: 'z' }, { id: 'd', routing: 'east' });
  store = await behind(server, index);
});

const edit = (_id: string, update: object) => () => store.documents.updateOne({ _id }, update);
const editLane = (update: object) => () => store.lanes.updateOne(store.lane(0), update);
// 1 January 2001 is day 11,323: place 59 of page 44.
const DAYS = { _id: { level: '0:day', page: 44, lane: 0 } };
const heads = () =>
  store.documents
    .find({}, { projection: { ver: 1, seq: 1, born: 1, routing: 1, src: 1 }, sort: { _id: 1 } })
    .toArray();

test('a sound index has no differences, and a rebuild writes nothing', async () => {
  const clean = { indexes: 1, documents: 4, outdated: 0, found: 0, repaired: 0, differences: [] };
  expect(await check(server, index)).toEqual(clean);
  expect(await server.client.checkIndexes({ rebuild: true })).toMatchObject({
    updated: 0,
    total: 8,
    check: clean,
  });
  expect(await store.db.collection('recounts').countDocuments()).toBe(0);
});

test.each<[string, () => Promise<unknown>, string[]]>([
  ['a lost term', edit('a', { $pull: { t: '1:y' } }), ['TERMS_AND_VALUES a tag']],
  ['a term too many', edit('b', { $push: { t: '1:q' } }), ['TERMS_AND_VALUES b tag']],
  ['a position', edit('a', { $set: { 'p.1': 7 } }), ['TERMS_AND_VALUES a body']],
  ['a weight', edit('a', { $set: { 'w.f1': [1, 1] } }), ['TERMS_AND_VALUES a tag']],
  ['a value', edit('a', { $set: { 'v.f3': 6 } }), ['TERMS_AND_VALUES a n']],
  ['the mark of an ignored value', edit('b', { $unset: { ignored: 1 } }), ['TERMS_AND_VALUES b n']],
  ['the term of a routing', edit('d', { $pull: { t: 'r:east' } }), ['TERMS_AND_VALUES d']],
  ['a slot of no field', edit('c', { $set: { 'v.f99': 1 } }), ['TERMS_AND_VALUES c']],
  ['the main date', edit('a', { $inc: { at: 3_600_000 } }), ['TERMS_AND_VALUES a at', 'ACCURACY_COUNTS at']],
  [
    "a text's count of terms",
    edit('a', { $set: { 'n.f2': [9, 2] } }),
    ['TERMS_AND_VALUES a body', 'FIELD_TOTALS body'],
  ],
  [
    'all that a row has of a field',
    edit('a', { $unset: { 'v.f3': 1 } }),
    ['ACCURACY_COUNTS n', 'FIELD_TOTALS n'],
  ],
  [
    'keys of the wrong type',
    edit('a', { $set: { t: 5, w: null, 'v.f4': 0.5, 'v.f3': 'x' } }),
    [
      'TERMS_AND_VALUES a',
      'TERMS_AND_VALUES a tag',
      'TERMS_AND_VALUES a body',
      'ACCURACY_COUNTS n',
      'ACCURACY_COUNTS due',
      'FIELD_TOTALS n',
      'FIELD_TOTALS due',
    ],
  ],
  ['a count', () => store.counts.updateOne(DAYS, { $inc: { 'n.59': 2 } }), ['ACCURACY_COUNTS at']],
  [
    'a count that is no number',
    () => store.counts.updateOne(DAYS, { $set: { 'n.59': 'x' } }),
    ['ACCURACY_COUNTS at'],
  ],
  [
    'a count row of no field',
    () => store.counts.insertOne({ _id: { level: '77:day', page: 1, lane: 0 }, n: { 3: 1 } }),
    ['ACCURACY_COUNTS'],
  ],
  [
    'the loss of all counts',
    () => store.counts.drop(),
    ['ACCURACY_COUNTS at', 'ACCURACY_COUNTS n', 'ACCURACY_COUNTS due'],
  ],
  ['the count of documents', editLane({ $inc: { documents: -1 } }), ['DOCUMENT_COUNT']],
  [
    'totals',
    editLane({ $inc: { 'totals.f2.repeats': 1, 'totals.f9.terms': 1 } }),
    ['FIELD_TOTALS body', 'FIELD_TOTALS'],
  ],
  ["a lane's revision", editLane({ $inc: { revision: -1 } }), ['STRUCTURE']],
  ['a next sequence number that is text', editLane({ $set: { nextSeqNo: '4' } }), ['STRUCTURE']],
  ['a next sequence number that is missing', editLane({ $unset: { nextSeqNo: true } }), ['STRUCTURE']],
  [
    'the loss of a lane',
    () => store.lanes.deleteOne(store.lane(0)),
    ['STRUCTURE', 'DOCUMENT_COUNT', ...Object.keys(PROPERTIES).map((field) => `FIELD_TOTALS ${field}`)],
  ],
  ['the loss of all MongoDB indexes', () => store.documents.dropIndexes(), ['STRUCTURE']],
  [
    'a hidden MongoDB index',
    () => store.db.command({ collMod: store.documents.collectionName, index: { name: 'at', hidden: true } }),
    ['STRUCTURE'],
  ],
  [
    'the loss of old images',
    () =>
      store.db.command({
        collMod: store.documents.collectionName,
        changeStreamPreAndPostImages: { enabled: false },
      }),
    ['STRUCTURE'],
  ],
])('%s is found and repaired', async (_damage, damage, expected) => {
  const before = [await storageOf(server, index.name), await heads()];
  await damage();
  const damaged = await store.documents.find().toArray();

  const { differences, found, repaired } = await check(server, index);
  const places = differences.map(({ kind, id, field }) => [kind, id, field].filter(Boolean).join(' '));
  expect(new Set(places)).toEqual(new Set(expected));
  expect([found, repaired]).toEqual([differences.length, 0]);
  expect(await store.documents.find().toArray()).toEqual(damaged);

  expect(await check(server, index, true)).toMatchObject({ found, repaired: found });
  expect([await storageOf(server, index.name), await heads()]).toEqual(before);
  expect(await check(server, index)).toMatchObject({ found: 0, outdated: 0 });
});

test('a source that cannot be read is reported and left, and rows that were changed or removed are counted anew', async () => {
  const own = await indexWith(server, PROPERTIES, { ...SOURCES, d: { n: 1 } });
  const { documents } = await behind(server, own);
  await documents.updateOne({ _id: 'a' }, { $set: { src: '{"at":' } });
  await documents.updateOne({ _id: 'b' }, { $set: { src: '{"at":"soon","tag":"new"}' } });
  await documents.deleteOne({ _id: 'c' });
  await check(server, own, true);
  expect((await check(server, own, true)).differences).toMatchObject([
    { kind: 'SOURCE', id: 'a', field: null, isRepaired: false },
    { kind: 'SOURCE', id: 'b', field: 'at', isRepaired: false },
  ]);
  expect(await idsOf(own, { term: { field: 'tag', value: 'new' } })).toEqual(['b']);
  expect(await own.count()).toBe(3);
});

test('a lane that is behind its documents is reported once, and moved past them so that a task sees them all', async () => {
  const own = await server.newIndex({ properties: { n: { type: 'long' } } }, { number_of_shards: 2 });
  // By their CRC-32, the ids 4 to 7 are in lane 0, and 1 to 3 in lane 1.
  for (const id of [1, 2, 3, 7, 6, 5, 4]) await own.index({ n: id }, { id });
  const { lanes, lane } = await behind(server, own);
  await lanes.updateOne(lane(0), { $set: { nextSeqNo: 1 } });
  // Its number is now in order, but not that of its creation.
  await own.index({ n: 0 }, { id: 4 });
  const nextSeqNos = () =>
    Promise.all([0, 1].map(async (number) => (await lanes.findOne(lane(number))).nextSeqNo));
  const message = 'Lane 0 has yet to give out sequence number 3, which a document has.';

  const inBatches = await server.client.checkIndexes({ index: [own.name], requestsPerSecond: 4 });
  expect(inBatches.check?.differences).toMatchObject([{ kind: 'STRUCTURE', message, isRepaired: false }]);
  expect(await nextSeqNos()).toEqual([2, 3]);

  expect((await check(server, own, true)).differences).toMatchObject([{ message, isRepaired: true }]);
  expect(await nextSeqNos()).toEqual([4, 3]);
  expect((await check(server, own)).found).toBe(0);
  expect((await server.rest('POST', `/${own.name}/_update_by_query`)).body.updated).toBe(7);
});

test('more count rows than one page holds are all compared', async () => {
  const years = Array.from({ length: 450 }, (_, at) => [at, { at: `${1600 + at}-06-01` }]);
  const own = await indexWith(
    server,
    { at: { type: 'date', _accuracy: ['day'] } },
    Object.fromEntries(years),
  );
  const { counts } = await behind(server, own);
  const before = await storageOf(server, own.name);
  const keys = (await counts.find().sort({ _id: 1 }).toArray()).map(({ _id }) => _id);
  await counts.deleteMany({ _id: { $in: keys.slice(100, 350) } });
  await counts.updateMany({}, { $inc: { 'n.0': 1 } });
  expect(await check(server, own, true)).toMatchObject({ found: 450, repaired: 450 });
  expect(await storageOf(server, own.name)).toEqual(before);
});

describe('a row that was written under an earlier mapping', () => {
  const keyword = { type: 'keyword' };
  test.each<[string, object, object, object, number]>([
    ['a new multi-field', { type: 'text' }, { type: 'text', fields: { raw: keyword } }, ['b', 'a'], 1],
    ['a lower ignore_above', keyword, { ...keyword, ignore_above: 2 }, ['a', 'long'], 1],
    [
      'a higher ignore_above',
      { ...keyword, ignore_above: 2 },
      { ...keyword, ignore_above: 9 },
      ['a', 'long'],
      1,
    ],
    [
      'coerce turned on',
      { type: 'long', coerce: false, ignore_malformed: true },
      { type: 'long', coerce: true, ignore_malformed: true },
      [1, '2'],
      1,
    ],
    ['coerce turned off', { type: 'long' }, { type: 'long', coerce: false }, ['2'], 0],
    [
      'ignore_malformed turned off',
      { type: 'ip', ignore_malformed: true },
      { type: 'ip', ignore_malformed: false },
      ['::1', 'x'],
      0,
    ],
  ])('is no difference after %s', async (_change, before, after, value, outdated) => {
    const own = await indexWith(server, { f: before }, { 1: { f: value }, 2: {} });
    await own.updateMapping({ properties: { f: after } });
    expect(await check(server, own)).toMatchObject({ found: 0, outdated });
    expect(await check(server, own, true)).toMatchObject({ found: 0, outdated });
    expect(await check(server, own)).toMatchObject({ found: 0, outdated: 0 });
    if (outdated > 0) await expectAsIfNew(server, own, { f: after });
  });

  test('is no difference where its multi-field rests on the time of the write', async () => {
    const properties = {
      f: { ...keyword, fields: { when: { type: 'date' } } },
      g: { type: 'date', ignore_malformed: true, fields: { raw: keyword } },
    };
    const own = await indexWith(server, properties, { 1: { f: 'now-1d', g: ['2001-01-01', 'now+1x'] } });
    expect(await check(server, own, true)).toMatchObject({ found: 0, outdated: 0 });
  });
});

test.each(['nothing', 'nothing-*'])('the name %s, which matches no index, is refused', async (name) => {
  expect(await refusal(server.client.checkIndexes({ index: [name] }))).toMatchObject({
    code: 'INDEX_NOT_FOUND',
  });
});

test('the command prints a report, and exits with 2 while a difference remains', async () => {
  const run = async (...args: string[]) => {
    const kalends = await spawnKalends(['check', '--url', server.url, ...args]);
    const { code } = await kalends.exited;
    return { code, lines: kalends.stdout.replace(/[\d.]+ s:/, '… s:').split('\n'), stderr: kalends.stderr };
  };
  await store.counts.updateOne(DAYS, { $inc: { 'n.59': 2 } });
  const line = `${index.name}, field "at": ACCURACY_COUNTS: In lane 0, day bucket 11323 has 3, and the documents give 1.`;
  expect(await run(index.name)).toMatchObject({
    code: 2,
    lines: [
      line,
      'Checked 4 documents in 1 index in … s: 1 difference.',
      expect.stringContaining('--rebuild'),
      '',
    ],
  });
  expect(await run(index.name, '--rebuild')).toMatchObject({
    code: 0,
    lines: [`${line} Repaired.`, 'Checked 4 documents in 1 index in … s: 1 difference, 1 repaired.', ''],
  });
  expect(await run('nothing')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('"nothing" does not exist'),
  });
});

import { afterEach, beforeAll, describe, expect, test } from 'vitest';
import { createClient } from '../../../sdk/index.ts';
import { freshDatabaseUri, serve } from '../../support/process.ts';
import { callRest, type RestBody } from '../../support/rest.ts';
import { refusal } from '../../support/server.ts';

let url: string;
let client: ReturnType<typeof createClient>;

beforeAll(async () => {
  ({ url } = await serve([], { MONGODB_URI: freshDatabaseUri(), NODE_OPTIONS: '--max-old-space-size=512' }));
  client = createClient({ url, retries: 0 });
  await client.index('notes').index({ text: 'still here' }, { id: 1 });
});

afterEach(async () => {
  expect((await client.index('notes').get(1))?.source).toEqual({ text: 'still here' });
});

const rest = (path: string, body: RestBody) => callRest(url, 'POST', path, body);
const listOf = <Item>(length: number, make: (n: number) => Item) => Array.from({ length }, (_, n) => make(n));
/** A word for each five characters. */
const prose = (length: number) => 'Some more text that goes '.repeat(length / 25);

async function expectRefused(call: Promise<unknown>, status: number, limit: string) {
  const { status: got, message } = await refusal(call);
  expect([got, message]).toEqual([status, expect.stringContaining(limit)]);
}

async function expectRestRefused(path: string, body: RestBody, status: number, limit: string) {
  const reply = await rest(path, body);
  expect([reply.status, reply.body.error.reason]).toEqual([status, expect.stringContaining(limit)]);
}

describe('a long text', () => {
  test('of 90 MB is refused wherever it stands', async () => {
    const text = prose(90_000_000);
    await expectRefused(client.index('notes').index({ text }), 413, 'may have 32000000 bytes');
    await expectRestRefused('/_analyze', { text }, 413, 'may have 32000000 bytes');
  });

  test('of 90 MB in several strings is refused before it is analyzed', async () => {
    const text = listOf(90, () => `’${prose(1_000_000)}`);
    await expectRefused(client.index('notes').index({ text }), 413, 'maxDocumentSize');
    await expectRestRefused('/notes/_update/1', { doc: { text } }, 413, 'An update');
  });

  test('of 30 MB fails alone in a bulk, and is refused by all else that analyzes', async () => {
    const [notes, text] = [client.index('notes'), prose(30_000_000)];
    const { items } = await notes.bulk([{ index: { document: { text } } }, { index: { document: {} } }]);
    expect(items.map(({ status }) => status)).toEqual([413, 201]);
    await expectRefused(notes.update(1, { doc: { text } }), 413, 'maxDocumentSize');
    await expectRefused(notes.termVectorsOf({ text }), 413, 'maxDocumentSize');
    await expectRefused(notes.analyze(text), 400, '1000000 characters');
    await expectRefused(
      notes.search({ query: { match: { field: 'text', text } } }),
      400,
      '100000 characters',
    );
  });

  test.each([
    ['one value', () => ({ text: 'A '.repeat(7_000_000) })],
    ['many values', () => ({ text: listOf(70, () => 'A '.repeat(100_000)) })],
    ['many fields', () => Object.fromEntries(listOf(70, (n) => [`text${n}`, 'A '.repeat(100_000)]))],
  ])('that fits a document, with too many tokens in %s, is refused', async (_, document) => {
    await expectRefused(client.index('notes').index(document()), 413, '1000000 tokens');
  });
});

test('200 percentiles in each of 60,000 buckets are refused, and 7 are given', async () => {
  const readings = client.index('readings');
  const all = listOf(60_000, (n) => n);
  await readings.load(all, { operation: (n) => ({ index: { document: { n } } }) });
  const chart = (percents: number[]) =>
    readings.aggregate({
      aggregations: {
        steps: {
          histogram: { field: 'n', interval: 1 },
          aggregations: { spread: { percentiles: { field: 'n', percents } } },
        },
      },
    });
  await expectRefused(chart(listOf(200, (n) => n / 2)), 413, 'maxReplySize');
  const { steps } = await chart(listOf(7, (n) => n));
  expect(steps.map(({ spread }) => spread[6]?.value)).toEqual(all);
});

test('term vectors of 200 documents of 50 kB are refused, and those of 20 are given', async () => {
  const [books, ids] = [client.index('books'), listOf(200, (n) => n)];
  await books.load(ids, { operation: (id) => ({ index: { id, document: { text: prose(50_000) } } }) });
  await expectRefused(books.multiTermVectors(ids), 413, 'maxReplySize');
  await expectRestRefused('/books/_mtermvectors?fields=text', { ids }, 413, 'maxReplySize');

  const some = await books.multiTermVectors(ids.slice(0, 20));
  const counts = some.map(({ termVectors }) => termVectors?.fields[0]?.terms.map((own) => own.tokens.length));
  expect(counts).toEqual(listOf(20, () => [2000, 2000, 2000, 2000, 2000]));
});

describe('a bulk', () => {
  const flight = (n: number) => ({ n, delay: 5, distance: 337, origin: 'SFO', destination: 'LAX' });

  test.each([
    ['maxJsonValues', flight],
    ['maxBulkOperations', (n: number) => ({ n })],
  ])('of 450,000 small documents is refused by %s, and writes nothing', async (limit, documentOf) => {
    const flights = client.index('flights');
    await expectRefused(
      flights.bulk(listOf(450_000, (n) => ({ index: { document: documentOf(n) } }))),
      413,
      limit,
    );
    expect(await flights.getIndex()).toBeNull();
  });

  test('is refused in REST by the same limits', async () => {
    const lines = (count: number, document: object) =>
      `{"index":{}}\n${JSON.stringify(document)}\n`.repeat(count);
    await expectRestRefused('/flights/_bulk', lines(450_000, flight(1)), 413, 'maxBulkOperations');
    await expectRestRefused(
      '/flights/_bulk',
      lines(31, { n: listOf(100_000, () => 0) }),
      413,
      'maxJsonValues',
    );
    expect(await client.index('flights').getIndex()).toBeNull();
  });

  test('of the most operations is applied', async () => {
    const operations = listOf(100_000, (n) => ({ index: { document: { n } } }));
    const { items } = await client.index('counters').bulk(operations);
    expect(items.filter(({ status }) => status === 201)).toHaveLength(100_000);
  });

  test('from load() stays below the lowest limit, whatever its options say', async () => {
    const batches: number[] = [];
    await client.index('counters').load(
      listOf(10_001, () => ({})),
      {
        flushCount: Infinity,
        flushMillis: 600_000,
        concurrency: 1,
        onProgress: ({ succeeded }) => void batches.push(succeeded),
      },
    );
    expect(batches).toEqual([10_000, 10_001]);
  });

  test('has a long reply filtered as a short one is', async () => {
    const lines = listOf(2500, (n) => [{ index: { _id: n } }, { n: n % 1200 ? n : 'none' }]).flat();
    const { body } = await rest('/counters/_bulk?filter_path=errors,items.*.error.code', lines);
    expect(body).toEqual({
      errors: true,
      items: listOf(3, () => ({ index: { error: { code: 'INVALID_DOCUMENT' } } })),
    });
  });
});

test('a body of 30 million empty objects is refused before it is parsed', async () => {
  await expectRestRefused('/notes/_doc', `{"list":[${'{},'.repeat(30_000_000)}{}]}`, 413, 'maxJsonValues');
});

test('a document with a list of 2,900,000 numbers is refused', async () => {
  await expectRefused(
    client.index('notes').index({ list: listOf(2_900_000, () => 1) }),
    413,
    '1000000 values',
  );
});

test('a multi-search has 10,000 searches at most', async () => {
  await expectRestRefused('/notes/_msearch', '{}\n{}\n'.repeat(10_001), 400, '10000 searches');
});

test('3,000 alias actions are applied, and more than 10,000 are refused', async () => {
  const actions = (count: number) =>
    listOf(count, (n) => ({ add: { index: ['notes'], alias: { name: `notes-${n}` } } }));
  await expectRefused(client.updateAliases(actions(10_001)), 400, '10000 changes');
  expect(await client.updateAliases(actions(3000))).toHaveLength(3000);
});

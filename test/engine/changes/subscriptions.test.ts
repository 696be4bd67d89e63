import { once } from 'node:events';
import { request } from 'node:http';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { type ChangesOptions, createClient, type IndexClient } from '../../../sdk/index.ts';
import { LiveFeed } from '../../../server/store/live-feed.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const PATIENCE = { timeout: 60_000 };
const MAPPINGS = { properties: { tenant: { type: 'keyword' }, note: { type: 'text' } } };
const OURS = { term: { field: 'tenant', value: 'ours' } };

/** Subscribes, and returns a way to take the next changes. */
async function watch(index: IndexClient<any>, options?: ChangesOptions) {
  const stream = index.changes(options);
  onTestFinished(async () => void (await stream.return(undefined)));
  return {
    start: options?.after ?? (await stream.next()).value.cursor,
    async take(count: number) {
      const taken = [];
      while (taken.length < count) {
        const { value } = await stream.next();
        if (value.kind !== 'CHECKPOINT') taken.push(value);
      }
      return taken;
    },
  };
}

const summary = (changes: any[]) => changes.map(({ kind, id, document }) => [kind, id, document?.source.n]);

test('a filter reports documents as they enter it, change within it and leave it, and nothing else', async () => {
  const index = await server.newIndex(MAPPINGS);
  const { take } = await watch(index, { query: OURS });
  await index.index({ tenant: 'theirs', n: 0 }, { id: 'a' });
  await index.update('a', { doc: { tenant: 'ours', n: 1 } });
  await index.update('a', { doc: { n: 9007199254740993n } });
  await index.update('a', { doc: { tenant: 'theirs', n: 3 } });
  await index.delete('a');
  await index.index({ tenant: 'ours', n: 4 }, { id: 'b' });
  await index.delete('b');

  expect(summary(await take(5))).toEqual([
    ['ADDED', 'a', 1],
    ['UPDATED', 'a', 9007199254740993n],
    ['REMOVED', 'a', undefined],
    ['ADDED', 'b', 4],
    ['REMOVED', 'b', undefined],
  ]);
});

test('a filter follows the mapping as it grows', async () => {
  const index = await server.newIndex();
  const should = [{ range: { field: 'n', gte: 10 } }, { matchPhrase: { field: 'note', text: 'red fox' } }];
  const { take } = await watch(index, { query: { bool: { should } } });
  await index.index({ n: 10 }, { id: 'new field' });
  await index.index({ note: 'fox red' }, { id: 'no match' });
  await index.index({ n: [1, 11] }, { id: 'first list' });
  await index.index({ note: 'A red fox.' }, { id: 'phrase' });
  expect((await take(3)).map(({ id }) => id)).toEqual(['new field', 'first list', 'phrase']);
});

test('a cursor resumes on another server without a gap, also from the middle of a batch', async () => {
  const [index, other] = [await server.newIndex(MAPPINGS), await startServer(server.database)];
  const { start, take } = await watch(index);
  await index.bulk([1, 2, 3, 4].map((n) => ({ index: { id: n, document: { n } } })));
  const [, second] = await take(2);

  const idsAfter = async (after: string, count: number) =>
    (await (await watch(other.client.index(index.name), { after })).take(count)).map(({ id }) => id);
  expect(await idsAfter(second.cursor, 2)).toEqual(['3', '4']);
  expect(await idsAfter(start, 4)).toEqual(['1', '2', '3', '4']);
});

test('the SDK resumes by itself when its server stops', async () => {
  const [index, leaving] = [await server.newIndex(MAPPINGS), await startServer(server.database)];
  let current = leaving;
  const client = createClient({
    url: leaving.url,
    fetch: (_url, init) => fetch(`${current.url}/graphql`, init),
  });
  const { take } = await watch(client.index(index.name));
  await leaving.stop();
  current = server;
  await index.index({ n: 1 }, { id: 'meanwhile' });
  expect(summary(await take(1))).toEqual([['ADDED', 'meanwhile', 1]]);
});

test("an alias's filter binds it, and a change of a field's type is no change of a document", async () => {
  const index = await server.newIndex(MAPPINGS);
  await server.client.updateAliases([
    { add: { index: [index.name], alias: { name: 'ours', filter: OURS } } },
  ]);
  await index.index({ tenant: 'ours', n: 1 }, { id: 'old' });
  const { take } = await watch(server.client.index('ours'));
  await index.changeField('n', { type: 'double' });
  await index.bulk(
    ['theirs', 'ours'].map((tenant) => ({ index: { id: tenant, document: { tenant, n: 2 } } })),
  );
  expect(summary(await take(1))).toEqual([['ADDED', 'ours', 2]]);
});

test.each([
  ['term', { bool: { filter: [{ term: { field: 'tenant', value: '7' } }] } }],
  ['range', { range: { field: 'tenant', gte: '7' } }],
  ['prefix', { prefix: { field: 'tenant', value: '7' } }],
])(
  'a change of the field of a %s query is a RESET, for a reader that is behind too',
  async (_kind, query) => {
    const index = await server.newIndex(MAPPINGS);
    const { start, take } = await watch(index, { query });
    await index.index({ tenant: '7' }, { id: 'earlier' });
    expect(await take(1)).toMatchObject([{ id: 'earlier' }]);
    await index.changeField('tenant', { type: 'keyword', ignore_above: 100 });
    await index.index({ tenant: '7' }, { id: 'later' });

    for (const reader of [{ take }, await watch(index, { query, after: start })]) {
      const seen: string[] = [];
      while (!seen.includes('later')) seen.push(...(await reader.take(1)).map(({ id, kind }) => id ?? kind));
      expect(seen.slice(-2)).toEqual(['RESET', 'later']);
    }
  },
);

test('a large document that is replaced does not end the stream', async () => {
  const index = await server.newIndex({ dynamic: false });
  const { take } = await watch(index, { source: { includes: ['n'] } });
  for (const n of [1, 2]) await index.index({ n, blob: String(n).repeat(9_000_000) }, { id: 'big' });
  expect(summary(await take(2))).toEqual([
    ['ADDED', 'big', 1],
    ['UPDATED', 'big', 2],
  ]);
});

test('bad input and a deleted index end it with an error', async () => {
  const [index, other] = [await server.newIndex(MAPPINGS), await server.newIndex()];
  const { start, take } = await watch(index);
  const codeOf = async (watched: IndexClient<any>, options: ChangesOptions) =>
    (await refusal(watched.changes(options).next())).code;
  expect(await codeOf(server.client.index('nowhere'), {})).toBe('INDEX_NOT_FOUND');
  expect(await codeOf(server.client.index('index-*'), {})).toBe('INDEX_NOT_FOUND');
  expect(await codeOf(index, { query: { range: { field: 'tenant', gt: 1, gte: 1 } } })).toBe('INVALID_QUERY');
  expect(await codeOf(other, { after: start })).toBe('INVALID_CURSOR');
  expect(await codeOf(index, { after: start.slice(0, -1) })).toBe('INVALID_CURSOR');

  await index.deleteIndex();
  expect((await refusal(take(1))).code).toBe('INDEX_NOT_FOUND');
});

test('a reader that stalls is not read ahead for, and one that leaves is forgotten', async () => {
  const own = await startServer();
  const index = await own.newIndex({ properties: { blob: { enabled: false } } });
  const query = `subscription { changes(index: "${index.name}") { document { source } } }`;
  const headers = { 'content-type': 'application/json', accept: 'text/event-stream' };
  const [response] = await once(
    request(`${own.url}/graphql`, { method: 'POST', headers }).end(JSON.stringify({ query })),
    'response',
  );
  await vi.waitUntil(() => String(response.read()).includes('changes'), PATIENCE);

  // The server reads a change only to send it, so this counts what it has taken from MongoDB.
  const reads = vi.spyOn(LiveFeed.prototype, 'next');
  onTestFinished(() => reads.mockRestore());
  const WRITTEN = 600;
  const readByStalled = () =>
    reads.mock.settledResults.filter(
      ({ value }, call) => reads.mock.contexts[call] === reads.mock.contexts[0] && value?.kind === 'document',
    ).length;
  await vi.waitUntil(() => reads.mock.calls.length > 0, PATIENCE);

  // Once a second reader has had every change, the stalled one has had the time to.
  const eager = await watch(index, { source: { enabled: false } });
  await index.load(Array(WRITTEN).fill({ blob: 'x'.repeat(100_000) }));
  await eager.take(WRITTEN);
  expect(readByStalled()).toBeGreaterThan(0);
  expect(readByStalled()).toBeLessThan(WRITTEN / 2);

  response.resume();
  await vi.waitUntil(() => readByStalled() === WRITTEN, PATIENCE);
  const open = own.engine.subscriptions.size;
  response.destroy();
  await vi.waitUntil(() => own.engine.subscriptions.size === open - 1, PATIENCE);
});

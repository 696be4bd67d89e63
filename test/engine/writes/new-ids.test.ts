import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { commandsOf } from '../../support/profile.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});

/** An index that has had only a new document, so that its next write is taken for new too. */
async function growingIndex() {
  const index = await server.newIndex({ properties: { n: { type: 'integer' } } });
  await index.index({ n: 1 }, { id: 1, idempotencyKey: index.name });
  return index;
}

const opsOf = async (call: () => Promise<unknown>) => (await commandsOf(server, call)).map(({ op }) => op);

test('new documents that follow each other are stored without a lookup, in rows with no empty member', async () => {
  const index = await growingIndex();
  expect(await opsOf(() => index.index({ n: 2 }, { id: 2 }))).toEqual(['insert']);
  const { database, catalog } = server.engine;
  const row = await database.documents(catalog.cached.indexes.get(index.name)!).findOne({ _id: '2' });
  expect(row).toEqual({ _id: '2', ver: 1, seq: 1, born: 1, src: '{"n":2}' });
});

test('a wrong guess replaces the document all the same, without waiting for a turn', async () => {
  const index = await growingIndex();
  expect(await index.index({ n: 2 }, { id: 1, timeout: '0ms' })).toMatchObject({
    result: 'UPDATED',
    version: 2,
    seqNo: 1,
  });
  expect(await index.count()).toBe(1);
  expect(await index.count({ term: { field: 'n', value: 2 } })).toBe(1);
});

test('after a wrong guess, ids are looked up until the index has been quiet', async () => {
  let now = performance.now();
  const clock = vi.spyOn(performance, 'now').mockImplementation(() => now);
  onTestFinished(() => clock.mockRestore());
  const index = await growingIndex();
  await index.index({ n: 2 }, { id: 1 });
  expect(await opsOf(() => index.index({ n: 3 }, { id: 3 }))).toEqual(['query', 'insert']);
  now += 6000;
  expect(await opsOf(() => index.index({ n: 4 }, { id: 4 }))).toEqual(['insert']);
});

test('a create of a stored id is still refused', async () => {
  const index = await growingIndex();
  expect((await refusal(index.index({ n: 2 }, { id: 1, createOnly: true }))).code).toBe('VERSION_CONFLICT');
  expect((await index.get(1))?.source).toEqual({ n: 1 });
});

test.each([{ version: 1 }, { ifSeqNo: 0 }])('a write with %o finds its document', async (condition) => {
  const index = await growingIndex();
  expect((await index.index({ n: 2 }, { id: 1, ...condition })).result).toBe('UPDATED');
});

test('a repeated request still returns the stored document', async () => {
  const index = await growingIndex();
  const input = `{ index: "${index.name}", id: 1, document: { n: 1 }, idempotencyKey: "${index.name}" }`;
  const query = `mutation { indexDocument(input: ${input}) { result document { source } } }`;
  const { data } = JSON.parse((await server.post(JSON.stringify({ query }))).text);
  expect(data.indexDocument).toEqual({ result: 'CREATED', document: { source: { n: 1 } } });
});

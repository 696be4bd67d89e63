import { beforeAll, expect, test, vi } from 'vitest';
import { BatchTooLarge, SnapshotLost } from '../../server/store/failures.ts';
import { newName, startServer, type TestServer } from '../support/server.ts';
import { aliased, COUNTER, fill, HELD, INCREMENT, progressed, release, sourcesIn } from './support.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const countersIn = async (index: any) => Object.values(await sourcesIn(index)).map(({ n }) => n);

async function liveReindex(count: number) {
  const source = await fill(await server.newIndex(COUNTER), count);
  const alias = await aliased(server.client, source);
  const copy = server.client.index<any>(newName());
  const start = (options: object) =>
    server.client.reindex({
      source: { index: [source.name] },
      destination: { index: copy.name },
      live: { alias: alias.name },
      copyMapping: true,
      ...options,
    });
  return { source, alias, copy, start };
}

test('a live reindex keeps the alias in place until an update by query has ended', async () => {
  const { alias, copy, start } = await liveReindex(4);
  const update = await alias.updateByQuery({ all: true, script: INCREMENT, batchSize: 2, ...HELD });
  await progressed(server.client, update);
  const reindex = await start({ wait: false });
  await vi.waitUntil(async () => (await copy.count()) === 4, { timeout: 60_000 });
  await server.rest('GET', `/_tasks/${reindex.id}?wait_for_completion=true&timeout=1s`);

  expect(await release(server.client, update)).toMatchObject({ status: 'SUCCEEDED', updated: 4 });
  expect(await server.client.tasks.wait(reindex.id)).toMatchObject({ status: 'SUCCEEDED' });
  expect((await alias.getIndex())?.name).toBe(copy.name);
  expect(await countersIn(alias)).toEqual([1, 1, 1, 1]);
});

test('a field change in the middle of an update by query and a live reindex disturbs neither', async () => {
  const { source, alias, start } = await liveReindex(4);
  const update = await alias.updateByQuery({ all: true, script: INCREMENT, batchSize: 2, ...HELD });
  await progressed(server.client, update);
  const reindex = await start({ batchSize: 1, ...HELD });
  await progressed(server.client, reindex, 0);
  const change = await source.changeField('n', { type: 'double' });
  expect(change).toMatchObject({ status: 'SUCCEEDED' });

  expect(await release(server.client, update)).toMatchObject({ status: 'SUCCEEDED', updated: 4 });
  expect(await release(server.client, reindex)).toMatchObject({ status: 'SUCCEEDED' });
  expect(await countersIn(alias)).toEqual([1, 1, 1, 1]);
});

test('a delete by query leaves alone the index that has taken the name of its own', async () => {
  const index = await fill(await server.newIndex(COUNTER), 2);
  // The task has planned its batch, and is about to commit it.
  const { lanes } = server.engine.database;
  vi.spyOn(lanes, 'updateOne').mockImplementationOnce(async (...update) => {
    await index.deleteIndex();
    await fill(index, 2);
    return lanes.updateOne(...update);
  });
  const task = await index.deleteByQuery({ all: true });
  expect(await index.count()).toBe(2);
  expect(task).toMatchObject({ status: 'FAILED', error: { code: 'INDEX_NOT_FOUND' } });
});

test('the second half of a batch does not overtake a first half that was lost', async () => {
  const index = await fill(await server.newIndex(COUNTER), 1);
  vi.spyOn(server.engine.database.lanes, 'updateOne')
    .mockRejectedValueOnce(new BatchTooLarge())
    .mockRejectedValueOnce(new SnapshotLost());
  const operations = [1, 2].map((n) => ({ index: { id: 'one', document: { n } } }));
  const { hasErrors } = await index.with({ retries: 1 }).bulk(operations);
  expect([hasErrors, (await index.get('one'))?.source]).toEqual([false, { n: 2 }]);
});

test('a write that MongoDB turns back once is not taken for too large', async () => {
  const index = await fill(await server.newIndex(COUNTER), 1);
  const turnBack = () =>
    vi.spyOn(server.engine.database.lanes, 'updateOne').mockRejectedValueOnce(new BatchTooLarge());
  turnBack();
  expect.soft(await index.updateByQuery({ all: true, script: INCREMENT })).toMatchObject({ updated: 1 });
  turnBack();
  expect(await index.index({ n: 1 })).toMatchObject({ result: 'CREATED' });
});

test.each([true, false])(
  'a reindex fails when its destination is deleted (copyMapping: %s)',
  async (copyMapping) => {
    const { copy, start } = await liveReindex(4);
    const task = await start({ live: undefined, copyMapping, batchSize: 2, ...HELD });
    await progressed(server.client, task);
    await copy.deleteIndex();
    expect(await release(server.client, task)).toMatchObject({
      status: 'FAILED',
      error: { code: 'INDEX_NOT_FOUND' },
    });
    expect(await copy.getIndex()).toBeNull();
  },
);

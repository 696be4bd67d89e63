import { beforeAll, expect, test } from 'vitest';
import { type IndexClient } from '../../../sdk/index.ts';
import { until } from '../../support/process.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';
import { ended } from '../../support/tasks.ts';
import { dayOf, documents, OLD, SIZE, UK } from './days.ts';
import { expectAsIfNew, idsOf, indexWith, propertiesOf, storageOf } from './support.ts';

let server: TestServer;

beforeAll(async () => {
  server = await startServer();
});

/** Starts a slow change, and holds it once it has processed so many documents. */
async function heldAt(processed: number, index: IndexClient<any>, field: string, mapping: object) {
  const { id } = await index.changeField(field, mapping, { wait: false, requestsPerSecond: 1000 });
  await until(async () => (await server.client.tasks.get(id))!.processed >= processed);
  await server.client.tasks.rethrottle(id, 0.001);
  return id;
}

async function finish(id: string) {
  await server.client.tasks.rethrottle(id, null);
  return ended(server.client.tasks.wait(id));
}

const FILLING = SIZE + 1;

test('two changes at once end exact, under a writer on another server and a reader', async () => {
  const index = await indexWith(server, OLD, documents(1500), { number_of_shards: 2 });
  const remote = (await startServer(server.database)).client.index<any>(index.name);
  const dated = () => remote.count({ range: { field: 'day', gte: '01/01/2021' } });
  let isRunning = true;

  async function write() {
    for (let turn = 0; isRunning; turn++) {
      // The number of documents is the same after each of these.
      const { failures } = await remote.bulk(
        [
          { delete: { id: `d${turn}` } },
          {
            index: { id: `${turn % 2 ? 'a' : 'z'}${turn}`, document: { day: dayOf(turn), n: String(turn) } },
          },
          { update: { id: `d${1499 - ((turn * 37) % 500)}`, doc: { day: dayOf(turn * 5), n: ['1', '2'] } } },
        ],
        { atomic: true },
      );
      expect(failures).toEqual([]);
      if (turn === 999) return;
    }
  }
  async function read() {
    while (isRunning) expect(await dated()).toBe(1500);
  }
  const changes = Promise.all([
    index.changeField('day', UK),
    index.changeField('n', { type: 'long', _accuracy: [100] }),
  ]);
  const [tasks] = await Promise.all([changes.finally(() => (isRunning = false)), write(), read()]);

  expect(tasks).toMatchObject([{ status: 'SUCCEEDED' }, { status: 'SUCCEEDED' }]);
  const { hits } = await index.search({ first: 2000 });
  const inMarch = hits.filter(({ source }) => source.day.endsWith('/03/2021')).length;
  const march = await index.search({
    query: { range: { field: 'day', gte: '01/03/2021', lt: '01/04/2021' } },
  });
  expect(march.totalCount).toBe(inMarch);
  await expectAsIfNew(server, index, { day: UK, n: { type: 'long', _accuracy: [100] } });
}, 120_000);

test('until it takes effect the old mapping answers, writes must fit both, and cancelling leaves no trace', async () => {
  const index = await indexWith(server, OLD, documents(SIZE));
  const stored = await storageOf(server, index.name);
  const id = await heldAt(FILLING, index, 'n', { type: 'long', _accuracy: [10], _slot: 7 });

  expect(await propertiesOf(index)).toEqual(OLD);
  expect(await idsOf(index, { range: { field: 'n', gt: '997' } })).toEqual(['d998', 'd999']);
  expect(await refusal(index.index({ n: 'many' }))).toMatchObject({
    code: 'INVALID_DOCUMENT',
    field: 'n',
    hint: expect.stringContaining(id),
  });
  for (const rival of [
    () => index.changeField('n', { type: 'double' }),
    () => index.updateMapping({ properties: { n: { type: 'keyword', ignore_above: 2 } } }),
    () => index.updateMapping({ properties: { n: { type: 'keyword', fields: { more: { type: 'text' } } } } }),
    () => index.updateMapping({ properties: { other: { type: 'long', _slot: 7 } } }),
  ])
    expect(await refusal(rival())).toMatchObject({ code: 'MAPPING_CONFLICT' });

  expect(await server.client.tasks.cancel(id)).toMatchObject({ status: 'CANCELLED' });
  expect(await storageOf(server, index.name)).toEqual(stored);
  expect(await index.index({ n: 'many' })).toMatchObject({ result: 'CREATED' });
});

test('a misfit that is written behind the check fails the task, and it leaves no trace', async () => {
  const index = await indexWith(server, OLD, documents(SIZE));
  const id = await heldAt(1, index, 'n', { type: 'long' });
  await index.index({ n: 'late' }, { id: 'd1' });
  expect(await finish(id)).toMatchObject({ status: 'FAILED', failures: [{ id: 'd1' }] });
  await until(async () => (await storageOf(server, index.name)).changes.length === 0);
  await expectAsIfNew(server, index, OLD);
});

test('the main date stays the main date throughout, and no new date takes its place', async () => {
  const index = await indexWith(server, OLD, documents(SIZE));
  const id = await heldAt(FILLING, index, 'day', UK);
  await index.index({ day: '12/12/2021', sent: '2021-01-01' });
  expect((await storageOf(server, index.name)).mainDate).toBe('day');

  expect(await finish(id)).toMatchObject({ status: 'SUCCEEDED' });
  await expectAsIfNew(server, index, { ...OLD, day: UK, sent: { type: 'date' } });
});

test('it fails if its index is deleted', async () => {
  const index = await indexWith(server, OLD, documents(SIZE));
  const id = await heldAt(FILLING, index, 'n', { type: 'long' });
  await index.deleteIndex();
  expect(await finish(id)).toMatchObject({ status: 'FAILED', error: { code: 'INDEX_NOT_FOUND' } });
});

import { beforeAll, expect, test, vi } from 'vitest';
import type { IndexClient, Task } from '../../sdk/index.ts';
import { TaskRun } from '../../server/engine/tasks/run.ts';
import { getTask, rethrottleTask } from '../../server/engine/tasks/tasks.ts';
import { expectAsIfNew } from '../fields/support.ts';
import { freshDatabaseUri, serve, until } from '../support/process.ts';
import { startServer, type TestServer } from '../support/server.ts';
import { fill, HELD, idOf, keepWriting, release, sourcesIn } from '../tasks/support.ts';
import { behind, check } from './support.ts';

const PROPERTIES = { n: { type: 'long', _accuracy: [1] }, at: { type: 'date' } };
const documentAt = (position: number) => ({ n: position, at: 1e12 + position * 4e7 });

let server: TestServer;

/** By a task's description: it is held, once, when its checkpoint matches. */
const stops = new Map<string, RegExp>();

beforeAll(async () => {
  server = await startServer();
  const { batchSize, pace } = TaskRun.prototype;
  // Small strides give a small index many snapshots.
  vi.spyOn(TaskRun.prototype, 'batchSize').mockImplementation(function (this: TaskRun, wanted) {
    return batchSize.call(this, Math.min(wanted, 50));
  });
  vi.spyOn(TaskRun.prototype, 'pace').mockImplementation(async function (this: TaskRun) {
    const { description } = await getTask(this.engine, this.lease.id);
    if (stops.get(description)?.test(JSON.stringify(this.checkpoint))) {
      await rethrottleTask(this.engine, this.lease.id, HELD.requestsPerSecond);
      stops.delete(description);
    }
    return pace.call(this);
  });
});

async function heldAt(checkpoint: RegExp, description: string, run: () => Promise<Task>) {
  stops.set(description, checkpoint);
  const task = await run();
  await until(() => !stops.has(description));
  return task;
}

const filled = async (count: number, own = server) =>
  fill(await own.newIndex({ properties: PROPERTIES }, { number_of_shards: 3 }), count, documentAt);

/** A check that has counted some of the rows, and waits. */
const heldInRecount = ({ name }: IndexClient<any>, rebuild = false, { client } = server) =>
  heldAt(/^(?=.*"position")(?=.*"after")/, `${rebuild ? 'rebuild' : 'check'} [${name}]`, () =>
    client.checkIndexes({ index: [name], rebuild, wait: false }),
  );

test('under writes a check raises no alarm, and two rebuilds at once lose no write and correct each count once', async () => {
  const index = await filled(300);
  const { documents, counts, lanes, lane } = await behind(server, index);
  const writing = keepWriting([index, index, index], await sourcesIn(index));
  expect(await check(server, index)).toMatchObject({ found: 0, outdated: 0 });

  await documents.updateMany({ _id: { $regex: '7$' } }, { $inc: { 'v.f0': 3 } });
  await counts.updateMany({ '_id.level': '0:1' }, { $inc: { 'n.9': 4 } });
  await lanes.updateOne(lane(1), { $inc: { documents: 5 } });
  const rebuilds = await Promise.all([check(server, index, true), check(server, index, true)]);
  expect(
    rebuilds.flatMap(({ differences }) => differences).filter(({ kind }) => kind === 'DOCUMENT_COUNT'),
  ).toHaveLength(1);

  const { expected } = await writing.stop();
  expect(await sourcesIn(index)).toEqual(expected);
  await expectAsIfNew(server, index, PROPERTIES);
});

test('a rebuild moves a lane past its documents beside live writers, and loses no write', async () => {
  const index = await filled(300);
  const { documents } = await behind(server, index);
  // No writer touches this row, so the lane cannot catch up with it unaided.
  await index.index({ n: 0 }, { id: 'ahead' });
  await documents.updateOne({ _id: 'ahead' }, { $set: { seq: 1e6, born: 1e6 } });
  const writing = keepWriting([index, index, index], await sourcesIn(index));
  expect((await check(server, index, true)).differences).toMatchObject([
    { kind: 'STRUCTURE', message: expect.stringContaining('sequence number 1000000'), isRepaired: true },
  ]);
  await until(async () => (await documents.countDocuments({ seq: { $gt: 1e6 } })) > 0);

  const { expected } = await writing.stop();
  expect(await sourcesIn(index)).toEqual(expected);
  expect(await check(server, index)).toMatchObject({ found: 0 });
});

test('a rebuild wakes no subscriber', async () => {
  const index = await filled(3);
  const { documents, lanes, lane } = await behind(server, index);
  await documents.updateMany({}, { $inc: { 'v.f0': 3 } });
  await lanes.updateOne(lane(0), { $inc: { documents: 1 } });
  const changes = index.changes();
  await changes.next();
  expect((await check(server, index, true)).repaired).toBeGreaterThan(3);
  await index.index({ n: 1 }, { id: 'later' });
  for await (const change of changes) {
    if (change.kind === 'CHECKPOINT') continue;
    expect(change).toMatchObject({ kind: 'ADDED', id: 'later' });
    break;
  }
});

test('writes on both sides of a recount, and a field change that passes the main date on, raise no alarm', async () => {
  const index = await filled(150);
  const task = await heldInRecount(index);
  await index.bulk(
    [0, 149].flatMap((at) => [
      { delete: { id: idOf(at) } },
      { index: { id: `${idOf(at)}+`, document: { n: -1, added: 'x' } } },
    ]),
  );
  expect((await release(server.client, task)).check).toMatchObject({ found: 0 });

  const second = await heldInRecount(index);
  expect(await index.changeField('at', { type: 'date', _accuracy: ['day'] })).toMatchObject({
    status: 'SUCCEEDED',
  });
  expect(await release(server.client, second)).toMatchObject({ status: 'SUCCEEDED', check: { found: 0 } });
});

test('a field change raises no alarm at any of its stages, and a rebuild does not disturb it', async () => {
  const index = await filled(60);
  const changed = { type: 'date', _accuracy: ['month'] };
  const description = `change field [at] of [${index.name}]`;
  const change = await heldAt(/fill.*after/, description, () =>
    index.changeField('at', changed, { wait: false }),
  );
  // The main date takes two rounds.
  for (const next of [/clear.*after/, /sweep/, /fill.*after/, /clear.*after/]) {
    expect(await check(server, index, true)).toMatchObject({ found: 0, outdated: 0 });
    await heldAt(next, description, () => server.client.tasks.rethrottle(change.id, null));
  }
  expect(await check(server, index, true)).toMatchObject({ found: 0, outdated: 0 });
  await release(server.client, change);
  await expectAsIfNew(server, index, { ...PROPERTIES, at: changed });
});

test('an index that is deleted meanwhile is passed over, and a cancelled check leaves nothing behind', async () => {
  const [first, second] = [await filled(150), await filled(150)];
  const [overtaken, cancelled] = await Promise.all([heldInRecount(first), heldInRecount(second)]);
  await first.deleteIndex();
  expect(await release(server.client, overtaken)).toMatchObject({
    status: 'SUCCEEDED',
    check: { indexes: 0, found: 0 },
    warnings: [expect.stringContaining('was deleted')],
  });
  await server.client.tasks.cancel(cancelled.id);
  expect(await server.engine.database.recounts.countDocuments()).toBe(0);
});

test('a rebuild goes on after a handover, and after its server is killed', async () => {
  const uri = freshDatabaseUri();
  const first = await startServer(/\/(kalends_test_\w+)/.exec(uri)![1]);
  const damaged = await filled(150, first);
  const { documents, counts } = await behind(first, damaged);
  await documents.updateMany({}, { $inc: { 'v.f0': 3 } });
  await counts.deleteMany({});
  const task = await heldInRecount(damaged, true, first);
  await first.stop();

  const doomed = await serve([], { MONGODB_URI: uri });
  await until(() => doomed.stderr.includes('Resuming a task'));
  await doomed.stop('SIGKILL');

  const last = await startServer(first.database);
  const index = last.client.index(damaged.name);
  await index.delete(idOf(0));
  const { check: report } = await release(last.client, task);
  expect(report).toMatchObject({ documents: 150, repaired: report!.found });
  await expectAsIfNew(last, index, PROPERTIES);
});

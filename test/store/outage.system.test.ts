import { beforeAll, describe, expect, test, vi } from 'vitest';
import { type Client, createClient } from '../../sdk/index.ts';
import { bearer, ROOT_SECRET } from '../engine/access/vault.ts';
import { fill, INCREMENT, release } from '../engine/tasks/support.ts';
import { freshDatabaseName } from '../support/mongo.ts';
import { serve, until } from '../support/process.ts';
import { type Member, type ReplicaSet, startReplicaSet } from '../support/replica-set.ts';
import { callRest } from '../support/rest.ts';
import { newName, refusal, startServer } from '../support/server.ts';
import { healthOf, outcomeOf } from '../support/workload.ts';

/** Ten times the server's time-out, and half of the minute for which a write would wait for its turn. */
const HANG_MILLIS = 30_000;

let set: ReplicaSet;
let mongod: Member;
let server: Awaited<ReturnType<typeof serve>>;
let client: Client;

beforeAll(async () => {
  // The smallest oplog, which each checkpoint may trim.
  set = await startReplicaSet(1, ['--oplogSize', '1', '--syncdelay', '1']);
  mongod = set.members[0]!;
  server = await serve(['--mongodb-timeout', '3s'], { MONGODB_URI: set.uri });
  client = createClient({ url: server.url, retries: 20 });
});

const rest = (method: string, path: string, body?: object) => callRest(server.url, method, path, body);
const impatient = (name: string) => client.index(name).with({ retries: 0, timeoutMillis: HANG_MILLIS });

/** Sends every kind of request at once. */
async function expectRefusals(name: string) {
  const replies = await Promise.all([
    rest('GET', `/${name}/_doc/00000`),
    rest('POST', `/${name}/_search`, {}),
    rest('PUT', `/${name}/_doc/refused`, { n: 1 }),
    rest('POST', `/${name}/_bulk`, [{ index: { _id: 'refused' } }, { n: 1 }]),
    rest('PUT', `/${name}-refused`),
    rest('GET', '/_tasks'),
    rest('POST', '/graphql', { query: `{ document(index: "${name}", id: "00000") { id } }` }),
    rest('POST', '/graphql', {
      query: `mutation { indexDocument(input: { index: "${name}", id: "refused", document: {} }) { id } }`,
    }),
  ]);
  const summaries = replies.map(({ status, headers, body }) => [
    status,
    headers['retry-after'],
    body.error?.code ?? body.errors?.[0].extensions.code,
  ]);
  expect(summaries).toEqual(replies.map(() => [503, '1', 'UNAVAILABLE']));
}

describe.each(['kill', 'freeze'] as const)('after a %s of MongoDB', (fault) => {
  test('requests get 503, the health check fails, and all resumes when it is back', async () => {
    await set.heal();
    const index = await fill(client.index(newName()), 10);
    const changes = impatient(index.name).changes({ query: { ids: { values: ['none'] } } });
    await changes.next();
    const query = { script: INCREMENT };
    const waiting = rest(
      'POST',
      `/${index.name}/_update_by_query?scroll_size=5&requests_per_second=0.001`,
      query,
    );
    await until(async () => (await client.tasks.list({ status: 'RUNNING' }))[0]?.updated);

    await mongod[fault]();
    const listening = outcomeOf(drain(changes));
    // The first are waiting when MongoDB comes to count as down, and the second arrive after that.
    await expectRefusals(index.name);
    await expectRefusals(index.name);
    expect(await listening).toBe('UNAVAILABLE');
    expect(await rest('GET', '/_health')).toMatchObject({ status: 503, body: { status: 'unavailable' } });
    expect((await rest('GET', '/_metrics')).status).toBe(200);
    const { status, body } = await waiting;
    expect([status, body.error.code]).toEqual([424, 'WAIT_INTERRUPTED']);

    await mongod.start();
    await until(async () => (await healthOf(server.url)) === 200);
    const task = await client.tasks.get(body.error.task);
    expect(await release(client, task!)).toMatchObject({ status: 'SUCCEEDED', updated: 10 });
    expect([await index.count(), await index.count({ term: { field: 'n', value: 1 } })]).toEqual([10, 10]);
  });

  test('a commit under way is reported as in doubt, and the writes queued behind it as not applied', async () => {
    await set.heal();
    const index = await fill(client.index(newName()), 1);
    const { count } = await mongod.failPoint('hangBeforeCommitingTxn', 'alwaysOn');
    const first = outcomeOf(
      impatient(index.name).update('00000', { script: INCREMENT, idempotencyKey: index.name }),
    );
    await mongod.command({
      waitForFailPoint: 'hangBeforeCommitingTxn',
      timesEntered: count + 1,
      maxTimeMS: 60_000,
    });
    const queued = [1, 2, 3].map((id) => outcomeOf(impatient(index.name).index({ n: 0 }, { id })));
    await until(async () => /^kalends_write_queue_depth 3$/m.test((await rest('GET', '/_metrics')).text));

    await mongod[fault]();
    expect(await first).toBe('OUTCOME_UNKNOWN');
    expect(await Promise.all(queued)).toEqual(Array(3).fill('UNAVAILABLE'));

    await mongod.start();
    await mongod.failPoint('hangBeforeCommitingTxn', 'off');
    await index.update('00000', { script: INCREMENT, idempotencyKey: index.name });
    expect((await index.search({})).hits.map(({ source }) => source)).toEqual([{ n: 1 }]);
  });
});

test('while MongoDB is down nobody is let in, with keys or without, but for monitoring', async () => {
  await set.heal();
  const start = (apiKey?: string) =>
    startServer(freshDatabaseName(), { uri: set.uri, mongodbTimeout: 3000, apiKey });
  const [open, keyed] = await Promise.all([start(), start(ROOT_SECRET)]);
  const [known, unknown] = [bearer(ROOT_SECRET), bearer(`kalends_${'k'.repeat(20)}_${'0'.repeat(48)}`)];
  // It needs nothing of MongoDB, so only the check of its key can refuse it.
  const ask = (target: typeof open, headers = {}) =>
    target.rest('POST', '/graphql', { query: '{ __typename }' }, headers);
  const scrape = (target: typeof open, headers = {}) => target.rest('GET', '/_metrics', undefined, headers);
  const statuses = async (...replies: ReturnType<typeof ask>[]) =>
    (await Promise.all(replies)).map(({ status }) => status);
  expect(await statuses(ask(open), ask(keyed, known))).toEqual([200, 200]);

  await mongod.kill();
  // A look at the keys holds for a moment.
  for (const [target, headers] of [[open], [keyed, known]] as const)
    await vi.waitFor(async () => expect((await ask(target, headers)).status).toBe(503), HANG_MILLIS);
  expect(await statuses(ask(open), ask(keyed), ask(keyed, known), ask(keyed, unknown))).toEqual([
    503, 503, 503, 503,
  ]);
  expect(await statuses(scrape(open), scrape(keyed, known), scrape(keyed), scrape(keyed, unknown))).toEqual([
    200, 200, 401, 503,
  ]);
  expect((await keyed.rest('GET', '/_health')).body.status).toBe('unavailable');

  await mongod.start();
  await until(async () => (await ask(keyed, known)).status === 200);
  await Promise.all([open.stop(), keyed.stop()]);
});

async function drain(changes: AsyncIterable<unknown>) {
  for await (const change of changes) expect(change).toMatchObject({ kind: 'CHECKPOINT' });
}

test('a cursor that the oplog has left behind gives HISTORY_LOST', async () => {
  await set.heal();
  const [index, filler] = [await fill(client.index(newName()), 1), mongod.db('other').collection('filler')];
  const changes = index.changes();
  const { cursor } = (await changes.next()).value!;
  await changes.return(undefined);

  const oldestEntry = async () => (await mongod.db('local').collection('oplog.rs').findOne())!.ts;
  const { operationTime } = await mongod.command({ appendOplogNote: 1, data: { after: 'the cursor' } });
  await vi.waitFor(
    async () => {
      await filler.insertOne({ text: 'x'.repeat(300_000) });
      expect((await oldestEntry()).greaterThan(operationTime)).toBe(true);
    },
    { timeout: 100_000, interval: 200 },
  );
  expect(await refusal(index.changes({ after: cursor }).next())).toMatchObject({
    code: 'HISTORY_LOST',
    status: 410,
  });
});

test('a server stops cleanly while MongoDB is frozen', async () => {
  await set.heal();
  await fill(client.index(newName()), 1);
  await mongod.freeze();
  expect(await server.stop()).toEqual({ code: 0, signal: null });
});

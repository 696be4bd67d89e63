import { randomUUID } from 'node:crypto';
import { pino } from 'pino';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { countMatches, withSearch } from '../../server/engine/search/search.ts';
import { LaneMemory } from '../../server/engine/writes/lane-memory.ts';
import { createLog } from '../../server/log/log.ts';
import { Conflict } from '../../server/store/failures.ts';
import { COUNTER, fill, INCREMENT } from '../engine/tasks/support.ts';
import { failCommands } from '../support/fail-point.ts';
import { freshDatabaseName, mongoUri } from '../support/mongo.ts';
import { definitionOf } from '../support/segments.ts';
import { refusal, startServer, type TestServer } from '../support/server.ts';
import { outcomeOf } from '../support/workload.ts';

// MongoDB's documented errors, each injected by its code, and its limits, each reached for real.

let server: TestServer;
beforeAll(async () => {
  server = await startServer(undefined, { log: createLog('silent') });
});

const counters = async (count = 1) => fill(await server.newIndex(COUNTER), count);
const uriWith = (options: string) => `${mongoUri()}${mongoUri().includes('?') ? '&' : '?'}${options}`;
const TRANSIENT = ['TransientTransactionError'];

test.each([
  { fault: 'a lost connection within it', command: 'update', times: 2, closeConnection: true },
  { fault: 'a step-down within it', command: 'update', times: 2, errorCode: 11_602 },
  { fault: 'its expiry', command: 'update', times: 1, errorCode: 290 },
  { fault: 'lost connections at its commit', command: 'commitTransaction', times: 4, closeConnection: true },
  {
    fault: 'an abort at its commit',
    command: 'commitTransaction',
    times: 1,
    errorCode: 251,
    errorLabels: TRANSIENT,
  },
  { fault: 'an interrupted commit', command: 'commitTransaction', times: 1, errorCode: 11_601 },
])('a transaction is applied once after $fault', async ({ fault: _, command, times, ...failure }) => {
  const index = await counters();
  await failCommands(server, { times }, { failCommands: [command], ...failure });
  // REST adds no idempotency key, which would hide a second application.
  const { status } = await server.rest('POST', `/${index.name}/_update/00000`, { script: INCREMENT });
  expect([status, (await index.get('00000'))?.source]).toEqual([200, { n: 1 }]);
});

test('a commit that is never confirmed is not reported as refused', async () => {
  const hasty = await startServer(server.database, { mongodbTimeout: 4000, log: createLog('silent') });
  const index = await counters();
  const writeConcernError = { code: 100, errmsg: 'Not enough data-bearing nodes' };
  await failCommands(server, 'alwaysOn', { failCommands: ['commitTransaction'], writeConcernError });
  expect(await outcomeOf(hasty.client.index(index.name).update('00000', { script: INCREMENT }))).toBe(
    'OUTCOME_UNKNOWN',
  );
  expect((await index.get('00000'))?.source).toEqual({ n: 1 });
  await hasty.stop();
});

test('a lost connection is an outage when a bulk write reports it, too', async () => {
  const index = await counters();
  const namespace = `${server.database}.searchStats`;
  await failCommands(server, { times: 2 }, { failCommands: ['update'], namespace, closeConnection: true });
  expect(await outcomeOf(index.search({ stats: ['group'] }))).toBe('UNAVAILABLE');
});

test.each(['EPIPE', 'ECONNRESET'])(
  "a lost connection is an outage when the driver lets Node's %s through",
  async (code) => {
    const hungUp = Object.assign(new Error('The other party has hung up'), { code });
    const find = vi.spyOn(server.engine.database.tasks, 'find').mockImplementation(() => {
      throw hungUp;
    });
    onTestFinished(() => find.mockRestore());
    expect(await outcomeOf(server.client.tasks.list())).toBe('UNAVAILABLE');
  },
);

test('no part of a halved batch overtakes one that ran out of time', async () => {
  const index = await counters();
  // The whole proves too large, once its time has passed. Its first half then has to wait for a turn.
  const { namespace } = server.engine.database.documents(await definitionOf(server, index.name));
  await failCommands(server, { times: 1 }, { failCommands: ['insert'], namespace, errorCode: 388 });
  const lanes = LaneMemory.prototype;
  const asUsual = lanes.sourceFor;
  const source = vi
    .spyOn(lanes, 'sourceFor')
    .mockImplementationOnce(asUsual)
    .mockReturnValueOnce(() => Promise.reject(new Conflict()));
  onTestFinished(() => source.mockRestore());
  const { items } = await index.bulk(
    [1, 2].map((n) => ({ index: { id: 'new', document: { n } } })),
    { timeout: '0ms' },
  );
  expect(items.map(({ error }) => error?.code)).toEqual(['TIMEOUT', 'TIMEOUT']);
  expect(await index.get('new')).toBeNull();
});

describe('a read', () => {
  test.each([
    { fault: 'its cursor has timed out', times: 1, errorCode: 43, outcome: 1 },
    { fault: 'its snapshot has expired', times: 1, errorCode: 239, outcome: 1 },
    { fault: 'it outlasts every snapshot', times: 2, errorCode: 239, outcome: 'LIMIT_EXCEEDED' },
    { fault: 'it needs too much memory', times: 1, errorCode: 146, outcome: 'LIMIT_EXCEEDED' },
    { fault: 'a shard cannot be reached', times: 2, errorCode: 6, outcome: 'UNAVAILABLE' },
  ])('gives $outcome when $fault', async ({ times, errorCode, outcome }) => {
    const index = await counters();
    const { namespace } = server.engine.database.documents(await definitionOf(server, index.name));
    await failCommands(server, { times }, { failCommands: ['find', 'aggregate'], namespace, errorCode });
    expect(await outcomeOf(index.search().then(({ hits }) => hits.length))).toBe(outcome);
  });

  test('whose index is deleted after its snapshot was taken does not find it empty', async () => {
    const index = await counters(3);
    const query = { kind: 'term', field: 'n', value: 0 } as const;
    const counting = withSearch(server.context, { index: [index.name], query }, async (search) => {
      await search.confirmCatalog();
      await index.deleteIndex();
      return countMatches(search);
    });
    // From 7.0 on, MongoDB can still read a dropped collection in an older snapshot.
    expect([3, 'INDEX_NOT_FOUND']).toContain(await counting.catch(({ code }) => code));
  });

  test('that finds every connection busy gives UNAVAILABLE', async () => {
    const uri = uriWith('maxPoolSize=1&waitQueueTimeoutMS=500');
    const index = await counters();
    const narrow = await startServer(server.database, { uri, log: createLog('silent') });
    const admin = narrow.engine.database.client.db('admin');
    admin.command({ sleep: 1, lock: 'none', secs: 60 }).catch(() => undefined);
    expect(await outcomeOf(narrow.client.index(index.name).get('00000'))).toBe('UNAVAILABLE');
    await narrow.stop();
  });
});

test.each([
  'w=1',
  'W=0',
  'journal=false',
  'readPreference=secondary',
  'readConcernLevel=local',
  'timeoutMS=100',
])('a URI with %s is refused', async (option) => {
  await expect(startServer(undefined, { uri: uriWith(option) })).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringMatching(new RegExp(`cannot set "${option.split('=')[0]}"`, 'i')),
  });
});

test('a subscription that needs an old state which MongoDB has dropped gives HISTORY_LOST', async () => {
  const index = await counters();
  const { database, catalog } = server.engine;
  const { collectionName } = database.documents((await catalog.current()).indexes.get(index.name)!);
  const changes = index.changes({ query: { term: { field: 'n', value: 0 } } });
  await changes.next();
  await database.db.command({ collMod: collectionName, changeStreamPreAndPostImages: { enabled: false } });
  await index.delete('00000');
  expect((await refusal(changes.next())).code).toBe('HISTORY_LOST');
});

test('a command that would pass 16 MB is no fault of the server', async () => {
  const index = await counters();
  const ids = ['a', 'b', 'c'].map((letter) => letter.repeat(6_000_000));
  const { status, body } = await server.rest('POST', `/${index.name}/_mget`, { ids });
  expect([status, body.error?.code]).toEqual([400, 'LIMIT_EXCEEDED']);
});

test('a user with only the readWrite role, and the URI that Atlas gives, can do everything', async () => {
  const [database, pwd] = [freshDatabaseName(), randomUUID()];
  const admin = server.engine.database.client.db('admin');
  await admin.command({ createUser: database, pwd, roles: [{ role: 'readWrite', db: database }] });
  const uri = uriWith('retryWrites=true&w=majority').replace(/\/\/(?:[^@/]*@)?/, `//${database}:${pwd}@`);
  const warnings: string[] = [];
  const log = pino({ level: 'warn' }, { write: (line) => void warnings.push(line) });
  const modest = await startServer(database, { uri, log });
  onTestFinished(async () => {
    await modest.stop();
    await admin.command({ dropUser: database });
  });

  const index = await fill(await modest.newIndex(COUNTER), 3);
  const { id: pointInTime, endsAt } = await index.openPointInTime({ keepAlive: '1h' });
  const before = (await index.search()).hits;
  const changes = index.changes();
  await changes.next();
  expect(await index.updateByQuery({ all: true, script: INCREMENT })).toMatchObject({ updated: 3 });
  expect([(await index.search({ pointInTime })).hits, endsAt]).toEqual([before, null]);
  expect(await modest.client.closePointsInTime([pointInTime])).toBe(1);
  expect((await changes.next()).value).toMatchObject({ kind: 'UPDATED' });
  await changes.return(undefined);
  for (const path of ['/_cat/indices', '/_cluster/health', '/_tasks'])
    expect((await modest.rest('GET', path)).status).toBe(200);

  // As a killed server leaves it.
  const session = modest.engine.database.client.startSession();
  session.startTransaction();
  await modest.engine.database.lanes.updateMany({}, { $inc: { nextSeqNo: 1 } }, { session });
  await index.delete('00000', { timeout: '40s' });

  // Only this role lets it tell when a point in time ends.
  await admin.command({ grantRolesToUser: database, roles: ['clusterMonitor'] });
  expect((await index.openPointInTime()).endsAt).toBeInstanceOf(Date);
  await index.deleteIndex();
  expect(warnings.map((line) => JSON.parse(line).msg)).toEqual([
    'Ended transactions that a stopped server had left open',
  ]);
});

import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { pino } from 'pino';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import type { IndexClient, ReindexOptions } from '../../../sdk/index.ts';
import { AllowList } from '../../../server/engine/tasks/remote/allow-list.ts';
import { callRest } from '../../support/rest.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';
import { ended } from '../../support/tasks.ts';
import { documentsIn, fill, HELD, idOf, progressed, release, sourcesIn } from './support.ts';

// Every host here is a server or a mock that this file starts on loopback.

const LOGIN = { username: 'reader', password: 'hunter2-secret' };
const TOKEN = Buffer.from('reader:hunter2-secret').toString('base64');
const LOOPBACK = { reindexAllow: '127.0.0.1:*' };

let logged = '';
let remote: TestServer;
let server: TestServer;
let events: IndexClient<any>;

beforeAll(async () => {
  const log = pino({ level: 'trace' }, { write: (line) => (logged += line) });
  [remote, server] = await Promise.all([startServer(), startServer(undefined, { ...LOOPBACK, log })]);
  events = await remote.newIndex({ properties: { on: { type: 'date', format: 'dd/MM/yyyy' } } });
  await fill(events, 6, (at) => ({ on: `0${at + 1}/04/2024`, n: 9007199254740993n + BigInt(at) }));
});

type Intercept = (request: IncomingMessage, response: ServerResponse) => unknown;

/** Stands in front of the remote Kalends. It passes on each request that `intercept` does not take. */
async function mock(intercept: Intercept = () => false) {
  const requests: IncomingMessage[] = [];
  const listener = createServer(async (request, response) => {
    requests.push(request);
    const body = await text(request);
    if (intercept(request, response)) return;
    const reply = await callRest(remote.url, request.method!, request.url!, body || undefined);
    response.writeHead(reply.status!).end(reply.text);
  });
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void listener.close().closeAllConnections());
  const { port } = listener.address() as AddressInfo;
  return { host: `http://127.0.0.1:${port}`, port, requests };
}

async function pull(
  from: object,
  { source, ...options }: Partial<Omit<ReindexOptions, 'source'>> & { source?: object } = {},
  on = server,
) {
  const index = on.client.index<any>(newName());
  const task = await ended(
    on.client.reindex({
      source: { index: [events.name], remote: { host: remote.url, ...from }, ...source },
      ...options,
      destination: { ...options.destination, index: index.name },
    }),
  );
  return { task, index };
}

test("a remote's integer fields widen, since its sources may hold fractions", async () => {
  const prices = await remote.newIndex();
  await prices.index({ n: 10 });
  const { index } = await pull({}, { source: { index: [prices.name] } });
  await index.index({ n: 0.5 });
  expect(await index.count({ term: { field: 'n', value: 0.5 } })).toBe(1);
});

test("warns that the fields which a remote's _source hides were not copied", async () => {
  const hiding = await remote.newIndex({ _source: { excludes: ['n'] } });
  await hiding.index({ n: 1 });
  const { task } = await pull({}, { source: { index: [hiding.name] } });
  expect(task.warnings).toEqual([expect.stringContaining('lack any field')]);
});

test('copies exact numbers, versions, routing and the mapping', async () => {
  await events.index(
    { on: '09/04/2024', n: 1 },
    { id: 'z', routing: 'r', version: 2n ** 60n + 1n, versionType: 'EXTERNAL' },
  );
  const { task, index } = await pull(
    {},
    { copyMapping: true, batchSize: 4, destination: { index: '', versionType: 'EXTERNAL' } },
  );
  expect(task).toMatchObject({ status: 'SUCCEEDED', total: 7, created: 7, batches: 2, warnings: [] });
  expect(await sourcesIn(index)).toEqual(await sourcesIn(events));
  expect(await index.get('z')).toMatchObject({ routing: 'r', version: 2n ** 60n + 1n });
  expect((await index.getIndex())!.mappings).toEqual((await events.getIndex())!.mappings);
  await events.delete('z');
});

test("takes a query in the remote's DSL, a sort and a filter", async () => {
  const source = { sort: [{ field: 'on', direction: 'DESC' }], source: { excludes: ['n'] } };
  const { task, index } = await pull(
    { query: { range: { on: { lt: '05/04/2024' } } } },
    { source, maxDocs: 2, copyMapping: false },
  );
  expect(await sourcesIn(index)).toEqual({
    [idOf(2)]: { on: '03/04/2024' },
    [idOf(3)]: { on: '04/04/2024' },
  });
  expect(task.warnings).toEqual([expect.stringContaining('guessed')]);
});

test('passes over a document that has stopped matching since it was listed', async () => {
  const from = await fill(await remote.newIndex(), 4);
  const { task, index } = await pull(
    { query: { range: { n: { lt: 10 } } } },
    { source: { index: [from.name] }, batchSize: 1, ...HELD },
  );
  await progressed(server.client, task);
  await from.update(idOf(1), { doc: { n: 10 } });
  await from.update(idOf(2), { doc: { n: 9 } });
  await release(server.client, task);
  expect(await sourcesIn(index)).toEqual({ [idOf(0)]: { n: 0 }, [idOf(2)]: { n: 9 }, [idOf(3)]: { n: 0 } });
});

test('shrinks a batch whose reply is too large, and fails only a document that is too large alone', async () => {
  const large = await remote.newIndex({ dynamic: false });
  await fill(large, 20, () => ({ padding: 'x'.repeat(1_000_000) }));
  const { task } = await pull({}, { source: { index: [large.name] }, copyMapping: true });
  expect(task).toMatchObject({ status: 'SUCCEEDED', created: 20, batches: 2 });

  const { host } = await mock(
    ({ url }, response) => url === '/_mget' && response.end(' '.repeat(18_000_000)),
  );
  expect((await pull({ host }, { maxDocs: 1 })).task.failures).toMatchObject([
    { id: idOf(0), error: { code: 'TOO_LARGE' } },
  ]);
});

describe('the allow-list', () => {
  test('is empty by default, and a host that it lacks gets no request', async () => {
    const [allowed, refused] = [await mock(), await mock()];
    const strict = await startServer(undefined, { reindexAllow: `127.0.0.1:${allowed.port}` });
    for (const on of [remote, strict])
      expect((await refusal(pull({ host: refused.host }, { copyMapping: true }, on))).code).toBe(
        'REMOTE_NOT_ALLOWED',
      );
    expect((await pull({ host: allowed.host }, {}, strict)).task.status).toBe('SUCCEEDED');
    expect(refused.requests).toEqual([]);
  });

  test.each([
    ['*.example.test:9200', 'http://a.example.test:9200', true],
    ['*.example.test:9200', 'http://a.example.test:9201', false],
    ['*.example.test:9200', 'http://a.example.test.other.test:9200', false],
    ['a.test:1, B.test:443', 'https://b.test', true],
    ['127.0.*:*', 'http://127.0.0.1', true],
    ['127.0.*:*', 'http://127.0.example.test', false],
    ['[::1]:*', 'http://[::1]:9200', true],
  ])('as text, %s against %s is %s', (patterns, url, isAllowed) => {
    const check = expect(() => new AllowList(patterns).check(new URL(url)));
    if (isAllowed) check.not.toThrow();
    else check.toThrow('may not read');
  });

  test('refuses an entry with no port', () => {
    expect(() => new AllowList('example.test')).toThrow('KALENDS_REINDEX_ALLOW');
  });

  test('a redirect is not followed, even to an allowed host', async () => {
    const target = await mock();
    const { host } = await mock(({ url }, response) =>
      response.writeHead(307, { location: target.host + url }).end(),
    );
    expect((await pull({ host })).task.error).toMatchObject({
      code: 'REMOTE_FAILED',
      message: expect.stringContaining('redirect'),
    });
    expect(target.requests).toEqual([]);
  });
});

describe('a remote that misbehaves', () => {
  test('is asked again after a refusal, a cut and a silence, and no document is missed', async () => {
    const faults: [string, (response: ServerResponse) => unknown][] = [
      ['/_search/scroll', (response) => response.destroy()],
      ['/_mget', (response) => response.writeHead(429).end()],
      ['/_mget', (response) => response.write('{"docs":')],
    ];
    const { host } = await mock(
      ({ url }, response) => url === faults[0]?.[0] && [faults.shift()![1](response)],
    );
    const { task } = await pull({ host, socketTimeout: '1s' });
    expect([task.status, task.created, faults]).toEqual(['SUCCEEDED', 6, []]);
    expect(await server.engine.database.taskLists.countDocuments()).toBe(0);
  });

  test('can be cancelled while it is silent', async () => {
    const { host, requests } = await mock(() => true);
    const { task } = await pull({ host }, { wait: false });
    await expect.poll(() => requests.length).toBe(1);
    expect((await server.client.tasks.cancel(task.id)).status).toBe('CANCELLED');
  });

  test('fails the task if it is no Elasticsearch, or has no such index', async () => {
    const { host } = await mock((_request, response) => response.end('<html>'));
    expect((await pull({ host })).task.error!.code).toBe('REMOTE_FAILED');
    expect((await pull({}, { source: { index: ['missing'] } })).task.error!.code).toBe('INDEX_NOT_FOUND');
  });
});

describe('credentials', () => {
  const guarded = () =>
    mock(
      ({ headers }, response) => headers.authorization !== `Basic ${TOKEN}` && response.writeHead(401).end(),
    );
  const expectNoSecret = (value: unknown) =>
    expect(JSON.stringify(value)).not.toMatch(new RegExp(`hunter2|${TOKEN}`));

  test.each([
    ['the same secret resumes the task', 'shared', { status: 'SUCCEEDED', created: 6 }],
    [
      'another secret fails it, and says why',
      'other',
      { status: 'FAILED', error: { hint: expect.stringContaining('KALENDS_ENCRYPTION_KEY') } },
    ],
  ])('are stored encrypted: a server with %s', async (_case, secret, outcome) => {
    const { host } = await guarded();
    const first = await startServer(undefined, { ...LOOPBACK, encryptionKey: 'shared' });
    const { task, index } = await pull({ host, ...LOGIN }, { batchSize: 2, ...HELD }, first);
    await progressed(first.client, task);
    const row = await first.engine.database.tasks.findOne();
    expect(row!.secret).toBeTypeOf('string');
    expectNoSecret(row);
    await first.stop();

    const second = await startServer(first.database, { ...LOOPBACK, encryptionKey: secret });
    expect(await release(second.client, task)).toMatchObject(outcome);
    expect((await documentsIn(second.client.index(index.name))).every(({ version }) => version === 1)).toBe(
      true,
    );
    await expect.poll(async () => (await second.engine.database.tasks.findOne())!.secret).toBeUndefined();
  });

  test('appear in no reply and no log, whatever goes wrong', async () => {
    const echo = await mock(({ headers }, response) =>
      response
        .writeHead(500)
        .end(JSON.stringify({ error: { reason: `${headers.authorization} is ${LOGIN.password}` } })),
    );
    const { host } = await guarded();
    const outcomes = [
      (await pull({ host: echo.host, ...LOGIN })).task,
      (await pull({ host, ...LOGIN, username: 'wrong' })).task,
    ];
    expect(outcomes.map(({ error }) => error!.code)).toEqual(['REMOTE_FAILED', 'REMOTE_FAILED']);
    expectNoSecret(outcomes);

    for (const given of [
      { host: host.replace('//', '//reader:hunter2-secret@') },
      { host: host.replace('//', '//reader:hunter2-secret@'), junk: 1 },
      { host, ...LOGIN, junk: 1 },
      { host: undefined, ...LOGIN },
      { host, password: LOGIN.password },
      { host, username: 'reader', password: [LOGIN.password] },
      { host, headers: { authorization: `Basic ${TOKEN}\n` } },
      { host, headers: { authorization: `Basic ${TOKEN}` }, junk: 1 },
    ]) {
      const error = await refusal(pull(given));
      expectNoSecret({ ...error, message: error.message });
      const reply = await server.rest('POST', '/_reindex', {
        source: { index: 'a', remote: given },
        dest: { index: 'b' },
      });
      expect(reply.status).toBe(400);
      expectNoSecret(reply.text);
    }
    expectNoSecret(logged);
  });
});

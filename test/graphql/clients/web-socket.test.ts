import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { json } from 'node:stream/consumers';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { WebSocket } from 'ws';
import { KalendsError } from '../../../server/common/errors.ts';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { createLog } from '../../../server/log/log.ts';
import { LiveFeed } from '../../../server/store/live-feed.ts';
import { embed } from '../../support/embed.ts';
import { failCommands } from '../../support/fail-point.ts';
import { until } from '../../support/process.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import { bareSocket, bearer, changesOf, record, socketClient, socketUrl } from './support.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer(undefined, {
    allowedOrigins: ['https://app.example.com'],
    log: createLog('fatal'),
  });
});

const ask = async (client: ReturnType<typeof socketClient>, query: string, variables?: any) =>
  (await client.iterate({ query, variables }).next()).value;

function failNextRead(error: Error) {
  const reads = vi.spyOn(LiveFeed.prototype, 'next');
  onTestFinished(() => reads.mockRestore());
  reads.mockRejectedValueOnce(error);
}

describe('operations', () => {
  test('one socket carries many subscriptions, and each ends by itself', async () => {
    const index = await server.newIndex();
    const client = socketClient(socketUrl(server.url));
    const all = Array.from({ length: 12 }, () => record(client, changesOf(index.name)));
    await Promise.all(all.map(({ saw }) => saw('RESET')));
    all[0]!.stop();
    await until(() => server.engine.subscriptions.size === 11);
    await index.index({}, { id: 'a' });
    await Promise.all(all.slice(1).map(({ saw }) => saw('a')));
    expect(all[0]!.seen).toEqual(['RESET', 'complete']);
    expect(client.closes).toEqual([]);

    await client.dispose();
    await until(() => server.engine.subscriptions.size === 0 && server.engine.load.waiting === 0);
    expect(server.engine.load).toMatchObject({ requests: 0, bytes: 0 });
  });

  test('a typed endpoint answers queries and mutations', async () => {
    const index = await server.newIndex({ properties: { n: { type: 'integer' } } });
    const client = socketClient(socketUrl(server.url, `/graphql/${index.name}`));
    await ask(client, 'mutation { indexDocument(input: { id: "a", document: { n: 1 } }) { id } }');
    expect(await ask(client, `{ found: ${graphqlName(index.name)} { nodes { _id n } } }`)).toEqual({
      data: { found: { nodes: [{ _id: 'a', n: 1 }] } },
    });
    await expect(
      ask(socketClient(socketUrl(server.url, '/graphql/absent')), '{ __typename }'),
    ).rejects.toMatchObject([{ extensions: { code: 'INDEX_NOT_FOUND' } }]);
  });

  test('wide integers, trailing zeros and the order of keys survive in both directions', async () => {
    const { name } = await server.newIndex();
    const source = '{"z":9007199254740993,"2":1.0,"1":true}';
    const { init, send, next } = await bareSocket(socketUrl(server.url));
    await init();
    const changes = `subscription { changes(index: "${name}") { document { source } } }`;
    send({ id: 'live', type: 'subscribe', payload: { query: changes } });
    await next();
    const query = `mutation ($d: JSON!) { indexDocument(input: { index: "${name}", document: $d }) { result } }`;
    send(
      `{"id":"w","type":"subscribe","payload":{"query":${JSON.stringify(query)},"variables":{"d":${source}}}}`,
    );
    let text = '';
    while (!text.includes('"source"')) text = await next();
    expect(text).toContain(`"source":${source}`);
  });

  test.each([
    '{ nonsense }',
    '{ unclosed',
    '{ document(index: "absent", id: "1") { id } }',
    'query ($n: Int!) { search(index: "a", first: $n) { totalCount } }',
    `{ ${Array.from({ length: 1001 }, (_, n) => `a${n}: __typename`).join(' ')} }`,
  ])('error %# is the same as over HTTP', async (query) => {
    const { errors } = JSON.parse((await server.post(JSON.stringify({ query }))).text);
    const result = await ask(socketClient(socketUrl(server.url)), query).catch((errors) => ({ errors }));
    expect(errors).toHaveLength(1);
    expect(result.errors).toEqual(errors);
  });

  test('an unforeseen failure is masked, and ends only its subscription', async () => {
    const index = await server.newIndex();
    const client = socketClient(socketUrl(server.url), { lazy: false });
    failNextRead(new Error('mongodb://secret'));
    const errors = await ask(client, changesOf(index.name)).catch((error) => error);
    expect(errors).toMatchObject([{ extensions: { code: 'INTERNAL' } }]);
    expect(JSON.stringify(errors)).not.toContain('secret');
    await record(client, changesOf(index.name)).saw('RESET');
    expect(client.closes).toEqual([]);
  });

  test('each is counted in the metrics', async () => {
    await ask(socketClient(socketUrl(server.url)), '{ health { status } }');
    const metrics = await (await fetch(`${server.url}/_metrics`)).text();
    expect(metrics).toContain('requests_total{api="websocket",operation="health",status="200"} 1');
  });
});

describe('resuming', () => {
  test('when a server stops, clients go on with another, or are told to search again', async () => {
    const leaving = await startServer(server.database);
    const index = await server.newIndex();
    let url = leaving.url;
    const clients = [true, false].map((resumes) => socketClient(() => socketUrl(url), {}, resumes));
    const [resumed, forgetful] = clients.map((client) => record(client, changesOf(index.name)));
    await Promise.all([resumed!.saw('RESET'), forgetful!.saw('RESET')]);
    await index.index({}, { id: 'before' });
    await Promise.all([resumed!.saw('before'), forgetful!.saw('before')]);
    await leaving.stop();
    await index.index({}, { id: 'between' });
    url = server.url;
    await until(() => resumed!.seen.length === 3 && forgetful!.seen.length === 3);
    expect(resumed!.seen).toEqual(['RESET', 'before', 'between']);
    expect(forgetful!.seen).toEqual(['RESET', 'before', 'RESET']);
    expect(clients[0]!.closes[0]).toEqual({ code: 1012, reason: 'This server is stopping.' });
  });

  test('a stopping server answers the mutation under way, so that it is not sent twice', async () => {
    const leaving = await startServer(server.database);
    const index = await leaving.newIndex();
    const idle = await bareSocket(socketUrl(leaving.url));
    const client = socketClient(socketUrl(leaving.url), {
      lazy: false,
      retryAttempts: 0,
      onNonLazyError() {},
    });
    await failCommands(server, 'alwaysOn', {
      failCommands: ['commitTransaction'],
      blockConnection: true,
      blockTimeMS: 500,
    });
    const written = ask(
      client,
      `mutation { indexDocument(input: { index: "${index.name}", document: {} }) { result } }`,
    );
    await until(() => leaving.engine.load.requests === 1);
    await leaving.stop();
    expect(await written).toEqual({ data: { indexDocument: { result: 'CREATED' } } });
    expect((await idle.closed).code).toBe(1012);
  });

  test('a subscriber that has stopped reading does not hold up a stopping server', async () => {
    const leaving = await startServer(server.database, { drainTimeout: 3_600_000 });
    const index = await server.newIndex({ dynamic: false });
    const { init, send, next, socket } = await bareSocket(socketUrl(leaving.url));
    await init();
    const query = `subscription { changes(index: "${index.name}") { document { a: source b: source c: source } } }`;
    send({ id: '1', type: 'subscribe', payload: { query } });
    await next();
    socket.pause();
    const sends = vi.spyOn(WebSocket.prototype, 'send');
    onTestFinished(() => sends.mockRestore());
    await index.index({ text: 'x'.repeat(8_000_000) });
    await until(() => sends.mock.contexts.some((sender: any) => sender.bufferedAmount > 0));
    await leaving.stop();
    expect(leaving.engine.load).toMatchObject({ waiting: 0, bytes: 0 });
  });

  test('after an outage of MongoDB, nothing is missed', async () => {
    const index = await server.newIndex();
    const client = socketClient(socketUrl(server.url));
    const { seen, saw } = record(client, changesOf(index.name));
    await saw('RESET');
    failNextRead(new KalendsError('UNAVAILABLE', 'MongoDB is down.'));
    for (const id of ['a', 'b']) await index.index({}, { id });
    await saw('b');
    expect(seen).toEqual(['RESET', 'a', 'b']);
    expect(client.closes).toEqual([{ code: 1013, reason: 'MongoDB is down.' }]);
  });

  test('a typed subscription keeps its filter, and resumes when its connection breaks', async () => {
    const index = await server.newIndex({ properties: { n: { type: 'integer' } } });
    let reconnect = () => {};
    const mayReconnect = new Promise<void>((resolve) => (reconnect = resolve));
    const client = socketClient(socketUrl(server.url, `/graphql/${index.name}`), {
      retryWait: () => mayReconnect,
    });
    const opened = new Promise<any>((resolve) => client.on('opened', resolve));
    const { seen, saw } = record(client, 'subscription { changes(where: { n: { gt: 1 } }) { kind id } }');
    await saw('RESET');
    (await opened).terminate();
    await until(() => server.engine.subscriptions.size === 0);
    for (const n of [1, 2, 3]) await index.index({ n }, { id: String(n) });
    reconnect();
    await saw('3');
    expect(seen).toEqual(['RESET', '2', '3']);
  });

  test('an error that will not pass ends the subscription', async () => {
    const index = await server.newIndex();
    const { seen, saw } = record(socketClient(socketUrl(server.url)), changesOf(index.name));
    await saw('RESET');
    await index.deleteIndex();
    await saw('INDEX_NOT_FOUND');
    expect(seen).toEqual(['RESET', 'INDEX_NOT_FOUND']);
  });
});

describe('keys', () => {
  let locked: TestServer, admin: TestServer['client'], url: string;
  const newKey = (more = {}) => admin.createApiKey({ name: 'page', read: ['notes'], ...more });
  beforeAll(async () => {
    locked = await startServer(undefined, { allowedOrigins: ['https://app.example.com'] });
    const { secret } = await locked.client.createApiKey({ name: 'admin', admin: ['*'] });
    [admin, url] = [locked.client.with({ apiKey: secret }), socketUrl(locked.url)];
    await admin.index('notes').createIndex({ mappings: { properties: { tenant: { type: 'keyword' } } } });
  });

  test.each([undefined, bearer('wrong')])('a socket with the key %j is closed', async (payload) => {
    const { send, closed } = await bareSocket(url);
    send({ type: 'connection_init', payload });
    expect(await closed).toMatchObject({ code: 4403, reason: expect.stringContaining('API key') });
  });

  test("a key's rights and filter bind its operations", async () => {
    const { secret } = await newKey({ filter: { term: { field: 'tenant', value: 'a' } } });
    const client = socketClient(url, {
      connectionParams: { headers: { Authorization: `Bearer ${secret}` } },
    });
    const { seen, saw } = record(client, changesOf('notes'));
    await saw('RESET');
    for (const tenant of ['b', 'a']) await admin.index('notes').index({ tenant }, { id: tenant });
    await saw('a');
    expect(seen).toEqual(['RESET', 'a']);
    const { errors } = await ask(
      client,
      'mutation { deleteDocument(input: { index: "notes", id: "a" }) { id } }',
    );
    expect(errors).toMatchObject([{ extensions: { code: 'FORBIDDEN' } }]);
  });

  test('a revoked key gets no further change, and no further answer', async () => {
    const { id, secret } = await newKey();
    const options = { connectionParams: bearer(secret), retryAttempts: 0 };
    const { seen, saw } = record(socketClient(url, options), changesOf('notes'));
    const idle = socketClient(url, { ...options, lazy: false, onNonLazyError() {} });
    await Promise.all([saw('RESET'), ask(idle, '{ __typename }')]);
    await admin.revokeApiKey(id);
    await admin.index('notes').index({}, { id: 'later' });
    await saw('closed 4403');
    expect(seen).toEqual(['RESET', 'closed 4403']);
    await expect(ask(idle, '{ __typename }')).rejects.toMatchObject({ code: 4403 });
  });

  test('when a key expires, the client brings a new one and misses nothing', async () => {
    const expiresAt = Date.now() + 3_600_000;
    const keys = [await newKey({ expiresAt: new Date(expiresAt) }), await newKey()];
    const client = socketClient(url, { connectionParams: () => bearer(keys.shift()!.secret) });
    const { seen, saw } = record(client, changesOf('notes'));
    await saw('RESET');
    vi.useFakeTimers({ toFake: ['Date'], now: expiresAt, shouldAdvanceTime: true });
    onTestFinished(() => void vi.useRealTimers());
    await admin.index('notes').index({}, { id: 'after expiry' });
    await saw('after expiry');
    expect(seen).toEqual(['RESET', 'after expiry']);
    expect(client.closes).toMatchObject([{ code: 4403, reason: expect.stringContaining('expired') }]);
  });

  test("the handshake's key counts, unless a browser may have added it for another site's page", async () => {
    const header = bearer((await newKey()).secret);
    for (const headers of [header, { ...header, origin: locked.url }])
      expect(await (await bareSocket(url, headers)).init()).toBe('connection_ack');
    const { send, closed } = await bareSocket(url, { ...header, origin: 'https://app.example.com' });
    send({ type: 'connection_init' });
    expect((await closed).code).toBe(4403);
  });
});

describe('the handshake', () => {
  test.each([
    { code: 'ORIGIN_NOT_ALLOWED', headers: { origin: 'https://other.example.com' } },
    { code: 'HOST_NOT_ALLOWED', headers: { host: 'other.example.com' } },
    { code: 'INVALID_REQUEST', protocol: 'graphql-ws' },
    { code: 'INVALID_REQUEST', path: '/notes/_search' },
  ])('is refused with $code', async ({ code, headers, protocol = 'graphql-transport-ws', path }) => {
    const socket = new WebSocket(socketUrl(server.url, path), protocol, { headers });
    const [, response] = await once(socket, 'unexpected-response');
    expect(await json(response)).toMatchObject({
      errors: [{ extensions: { code, status: response.statusCode } }],
    });
  });

  test.each(['https://app.example.com', 'http://localhost:5173'])('is taken from %s', async (origin) => {
    expect(await (await bareSocket(socketUrl(server.url), { origin })).init()).toBe('connection_ack');
  });

  test('a request that offers another upgrade is answered as usual', async () => {
    const headers = { connection: 'Upgrade', upgrade: 'h2c', 'content-type': 'application/json' };
    const sent = request(`${server.url}/graphql`, { method: 'POST', headers }).end(
      '{"query":"{ __typename }"}',
    );
    expect(await json((await once(sent, 'response'))[0])).toEqual({ data: { __typename: 'Query' } });
  });

  test('a host program can pass it on', async () => {
    const kalends = await embed();
    const host = createServer(kalends.handler).on('upgrade', kalends.upgrade).listen(0, '127.0.0.1');
    onTestFinished(() => void host.close());
    await once(host, 'listening');
    const client = socketClient(`ws://127.0.0.1:${(host.address() as any).port}/graphql`);
    expect(await ask(client, '{ __typename }')).toEqual({ data: { __typename: 'Query' } });
  });
});

describe('limits', () => {
  let small: TestServer;
  beforeAll(async () => {
    const limits = { maxBodySize: '300kb', maxSubscriptions: 2, maxJsonDepth: 16, maxTransferTime: '2s' };
    small = await startServer(undefined, { limits });
  });
  const subscribe = (payload: object, id = '1') => ({ id, type: 'subscribe', payload });

  test('one subscription too many is refused, and the others go on', async () => {
    const index = await small.newIndex();
    const client = socketClient(socketUrl(small.url));
    const open = [1, 2].map(() => record(client, changesOf(index.name)));
    await Promise.all(open.map(({ saw }) => saw('RESET')));
    await record(client, changesOf(index.name)).saw('LIMIT_EXCEEDED');
    await index.index({}, { id: 'a' });
    await Promise.all(open.map(({ saw }) => saw('a')));
    expect(client.closes).toEqual([]);
  });

  test.each([
    { what: 'is not JSON', code: 4400, messages: ['{'] },
    { what: 'has no id', code: 4400, messages: [{ type: 'subscribe', payload: {} }] },
    { what: 'nests too deeply', code: 4400, messages: [`${'['.repeat(20)}${']'.repeat(20)}`] },
    { what: 'is too large', code: 1009, messages: [subscribe({ query: ' '.repeat(400_000) })] },
    { what: 'signs in again', code: 4429, messages: [{ type: 'connection_init' }] },
  ])('a message that $what closes the socket', async ({ code, messages }) => {
    const { init, send, closed } = await bareSocket(socketUrl(small.url));
    await init();
    messages.forEach(send);
    expect((await closed).code).toBe(code);
  });

  test('an id cannot be used twice at once', async () => {
    const { init, send, closed } = await bareSocket(socketUrl(server.url));
    const message = subscribe({ query: changesOf((await server.newIndex()).name) });
    await init();
    [message, message].forEach(send);
    expect((await closed).code).toBe(4409);
  });

  test('before connection_init, neither an operation nor a large message is taken', async () => {
    const [early, large] = [await bareSocket(socketUrl(small.url)), await bareSocket(socketUrl(small.url))];
    early.send(subscribe({ query: '{ __typename }' }));
    large.send({ type: 'connection_init', payload: { padding: ' '.repeat(200_000) } });
    expect([(await early.closed).code, (await large.closed).code]).toEqual([4401, 1006]);
  });

  test('a large message counts while it arrives, and may not take for ever', async () => {
    const { init, socket, send, next, closed } = await bareSocket(socketUrl(small.url));
    await init();
    send(subscribe({ query: `{ __typename }${' '.repeat(200_000)}` }));
    expect(JSON.parse(await next()).payload).toEqual({ data: { __typename: 'Query' } });
    socket.send(' '.repeat(250_000), { fin: false });
    await until(() => small.engine.load.bytes >= 250_000);
    await closed;
    await until(() => small.engine.load.bytes === 0);
  });
});

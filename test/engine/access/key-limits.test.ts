import { createClient as createSocketClient } from 'graphql-ws';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { createClient } from '../../../sdk/index.ts';
import { DEFAULT_LIMITS, resolveLimits } from '../../../server/common/limits.ts';
import { Access } from '../../../server/engine/access/access.ts';
import { KeyRates } from '../../../server/engine/access/key-limits.ts';
import { AdmissionPermit, Load } from '../../../server/engine/admission.ts';
import { until } from '../../support/process.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';
import { ACME, bearer, clientOf, type NewKey, ROOT_SECRET } from './vault.ts';

type Client = TestServer['client'];

let server: TestServer;
let root: Client;

beforeAll(async () => {
  const limits = resolveLimits({ maxOpenScrolls: 20, maxSubscriptions: 20, maxKeyRate: 1 });
  server = await startServer(undefined, { apiKey: ROOT_SECRET, limits });
  root = clientOf(server, ROOT_SECRET);
  await root.index('logs').load([{ tenant: 'acme' }, { tenant: 'acme' }]);
});

async function newKey(more: NewKey = {}) {
  const key = await root.createApiKey({ name: 'tenant', read: ['logs'], ...more });
  return { ...key, client: clientOf(server, key.secret) };
}

const accessOf = (id: string, more = {}) =>
  new Access({ id, name: id, read: ['logs'], write: [], admin: [], createdAt: 0, ...more });

const scroll = (client: Client) => client.index('logs').openScroll({ size: 1 });

async function subscribe(client: Client) {
  const changes = client.index('logs').changes();
  const close = async () => void (await changes.return(undefined));
  onTestFinished(close);
  await changes.next();
  return close;
}

test("a key has a tenth of the server's scrolls, and leaves the others theirs", async () => {
  const [one, other] = [await newKey(), await newKey({ limits: { openScrolls: 3 } })];
  const [{ id }] = [await scroll(one.client), await scroll(one.client)];
  expect((await refusal(scroll(one.client))).message).toContain('its limit openScrolls is 2');
  for (const client of [other.client, root]) for (let count = 0; count < 3; count++) await scroll(client);
  await one.client.graphql(`mutation { clearScrolls(input: { ids: ["${id}"] }) { cleared } }`);
  await scroll(one.client);
});

test('scrolls that are opened at once do not pass the limit together', async () => {
  const { id, client } = await newKey();
  const outcomes = await Promise.allSettled(Array.from({ length: 8 }, () => scroll(client)));
  const opened = outcomes.filter(({ status }) => status === 'fulfilled').length;
  expect(opened).toBeLessThanOrEqual(2);
  expect(await server.engine.database.scrolls.countDocuments({ owner: id })).toBe(opened);
});

test('the same holds for subscriptions, which do not count as requests in flight', async () => {
  const [one, other] = [await newKey({ limits: { requestsInFlight: 1 } }), await newKey()];
  const [close] = [await subscribe(one.client), await subscribe(one.client)];
  expect((await refusal(subscribe(one.client))).message).toContain('its limit subscriptions is 2');
  await subscribe(other.client);
  await close();
  await until(() => server.engine.subscriptions.size === 2);
  await subscribe(one.client);
});

test("a socket's subscriptions count too, and wait for the key's rate without closing it", async () => {
  const { secret } = await newKey({ limits: { subscriptions: 6, requestsPerSecond: 4 } });
  const socket = createSocketClient({
    url: `${server.url.replace('http', 'ws')}/graphql`,
    webSocketImpl: WebSocket,
    connectionParams: bearer(secret),
    retryAttempts: 0,
  });
  onTestFinished(() => socket.dispose());
  const first = async (query: string) => (await socket.iterate({ query }).next()).value;
  const open = () => first('subscription { changes(index: "logs") { kind } }');
  const reset = { data: { changes: { kind: 'RESET' } } };
  expect(await Promise.all(Array.from({ length: 6 }, open))).toMatchObject(Array(6).fill(reset));
  await expect(open()).rejects.toMatchObject([{ message: expect.stringContaining('subscriptions is 6') }]);

  const burst = await Promise.allSettled(Array.from({ length: 20 }, () => first('{ __typename }')));
  expect(JSON.stringify(burst)).toContain('its limit requestsPerSecond is 4');
});

test('a limit of 0 allows none', async () => {
  const { client } = await newKey({ limits: { openScrolls: 0, subscriptions: 0 } });
  for (const open of [scroll, subscribe]) expect((await refusal(open(client))).code).toBe('LIMIT_EXCEEDED');
});

test.each([
  [{ filter: ACME }, true],
  [{ fields: ['tenant'] }, true],
  [{ limits: { requestsPerSecond: 1 } }, true],
  [{ filter: ACME, limits: { requestsPerSecond: 1000 } }, false],
  [{}, false],
])('whether a burst of a key with %j is slowed down', async (more, isSlowed) => {
  const { secret } = await newKey(more);
  const replies = await Promise.all(
    Array.from({ length: 20 }, () => server.rest('GET', '/', undefined, bearer(secret))),
  );
  const kinds = new Set(replies.map(({ status, headers }) => `${status} ${headers['retry-after']}`));
  expect([...kinds].sort()).toEqual(isSlowed ? ['200 undefined', '429 1'] : ['200 undefined']);
});

test('the SDK waits for its turn', async () => {
  const logs = createClient({ url: server.url, apiKey: (await newKey({ filter: ACME })).secret }).index(
    'logs',
  );
  expect(await Promise.all([logs.count(), logs.count()])).toEqual([2, 2]);
});

test("a key's allowance refills at its rate, up to one second's", () => {
  const [rates, access] = [new KeyRates(), accessOf('one', { limits: { requestsPerSecond: 10 } })];
  function admittedAt(now: number) {
    let count = 0;
    expect(() => {
      for (; count < 100; count++) rates.take(access, DEFAULT_LIMITS, now);
    }).toThrow('its limit requestsPerSecond is 10');
    return count;
  }
  expect([0, 50, 100, 600, 60_000].map(admittedAt)).toEqual([10, 0, 1, 5, 10]);
});

test("a key has a quarter of the server's requests in flight", () => {
  const load = new Load(resolveLimits({ maxRequestsInFlight: 8 }));
  function admit(id: string) {
    const permit = new AdmissionPermit(load);
    permit.countFor(accessOf(id));
    return permit;
  }
  const [first] = [admit('one'), admit('one'), admit('other')];
  expect(() => admit('one')).toThrow('its limit requestsInFlight is 2');
  first.markWaiting();
  first.release();
  admit('one');
  expect(() => admit('one')).toThrow('its limit requestsInFlight is 2');
});

test('an admin of some indexes passes its limits on, and cannot give more', async () => {
  const { client } = await newKey({ admin: ['logs'], limits: { openScrolls: 1 } });
  const make = (limits: NewKey['limits']) => client.createApiKey({ name: 'made', read: ['logs'], limits });
  expect((await make({ subscriptions: 1 })).limits).toEqual({
    requestsPerSecond: null,
    requestsInFlight: null,
    openScrolls: 1,
    subscriptions: 1,
  });
  expect((await refusal(make({ openScrolls: 2 }))).code).toBe('FORBIDDEN');
  expect((await refusal(make({ subscriptions: 3 }))).code).toBe('FORBIDDEN');
  expect((await refusal(make({ requestsPerSecond: 0 }))).field).toBe('limits.requestsPerSecond');
});

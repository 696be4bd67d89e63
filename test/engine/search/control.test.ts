import { once } from 'node:events';
import { beforeAll, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { readAsSearch } from '../../../server/engine/search/running.ts';
import { failCommands } from '../../support/fail-point.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const PATIENCE = { timeout: 20_000 };
/** Longer than any wait here, so a command that leaves MongoDB has been stopped. */
const HANG_MILLIS = 100_000;

let server: TestServer;
let other: TestServer;
let index: IndexClient<any>;
beforeAll(async () => {
  server = await startServer();
  other = await startServer(server.database);
  // A merge would run into the fail points, and nothing would cancel it.
  for (const { engine } of [server, other]) await engine.maintenance.stop();
  index = await server.newIndex({ properties: { user: { type: 'keyword' } } });
  await server.rest('PUT', `/${index.name}/_doc/1`, { user: 'kimchy' });
});

const documentsOf = ({ engine }: TestServer) =>
  engine.database.documents(engine.catalog.cached.indexes.get(index.name)!);

/** Makes the reads of the index's documents hang, or those of another collection. */
const hang = (blockTimeMS = HANG_MILLIS, { namespace }: { namespace: string } = documentsOf(server)) =>
  failCommands(server, 'alwaysOn', {
    failCommands: ['find', 'aggregate'],
    namespace,
    blockConnection: true,
    blockTimeMS,
  });

/** The commands that MongoDB is running for the searches of this database. */
async function inMongo() {
  const own = {
    appName: server.engine.database.client.options.appName,
    'command.comment.search': { $exists: true },
  };
  const admin = server.engine.database.client.db('admin');
  return admin
    .aggregate([{ $currentOp: {} }, { $match: own }], { readConcern: { level: 'local' } })
    .toArray();
}

const untilInMongo = (count: number) =>
  vi.waitFor(async () => expect(await inMongo()).toHaveLength(count), PATIENCE);

const untilListed = ({ client }: TestServer, count: number) =>
  vi.waitUntil(async () => {
    const running = await client.listRunningSearches();
    return running.length === count && running;
  }, PATIENCE);

async function expectStopped() {
  await untilInMongo(0);
  await vi.waitFor(async () => expect(await server.client.listRunningSearches()).toEqual([]), PATIENCE);
}

describe('a timeout', () => {
  const query = { term: { field: 'user', value: 'kimchy' } };

  test.each([
    ['a search', () => index.search({ timeout: '200ms' })],
    ['a count', () => index.count(query, { timeout: '200ms' })],
    ['the opening of a scroll', () => index.openScroll({ timeout: '200ms' })],
    [
      'an aggregation',
      () => index.aggregate({ timeout: '200ms', aggregations: { users: { terms: { field: 'user' } } } }),
    ],
  ])('stops %s, in MongoDB too', async (_what, call) => {
    server.engine.segments.cache.clear();
    await hang(HANG_MILLIS, server.engine.database.headers);
    expect(await refusal(call())).toMatchObject({ code: 'TIMEOUT', status: 504 });
    await expectStopped();
  });

  test('is an error over REST, where Elasticsearch would return a part', async () => {
    await hang();
    const { status, body } = await server.rest('POST', `/${index.name}/_search`, { timeout: '200ms' });
    expect([status, body.error.type]).toEqual([504, 'timeout_exception']);
    await expectStopped();
  });

  test('reaches MongoDB with each command, so that it holds if the server dies', async () => {
    await hang();
    const searching = refusal(index.search({ timeout: '1m' }));
    await untilInMongo(1);
    expect((await inMongo())[0]?.command.maxTimeMS).toSatisfy(
      (millis: number) => millis > 0 && millis <= 60_000,
    );
    await server.client.cancelSearch((await server.client.listRunningSearches())[0]!.id);
    await searching;
  });

  test('has a server-wide default, which a request overrides and -1 removes', async () => {
    const setting = (value: string) =>
      other.rest('PUT', '/_cluster/settings', { transient: { 'search.default_search_timeout': value } });
    onTestFinished(async () => void (await setting('-1')));
    await setting('200ms');
    await hang(600);
    expect(await server.client.getServerSettings()).toMatchObject({ defaultSearchTimeout: '200ms' });
    expect(await refusal(index.search({ query }))).toMatchObject({ code: 'TIMEOUT' });
    expect((await index.search({ query, timeout: '1m' })).hits).toHaveLength(1);
    expect((await server.rest('GET', `/${index.name}/_search?timeout=-1`)).status).toBe(200);
    await setting('-1');
    expect((await index.search({ query })).hits).toHaveLength(1);
  });

  test('default is set and removed through the SDK, and shows over REST', async () => {
    const shown = async () =>
      (await server.rest('GET', '/_cluster/settings?flat_settings&include_defaults')).body;
    await server.client.updateServerSettings({ defaultSearchTimeout: '90s' });
    await server.client.updateServerSettings({ autoCreateIndex: true });
    expect((await shown()).persistent).toEqual({ 'search.default_search_timeout': '90s' });
    await server.client.updateServerSettings({ defaultSearchTimeout: null });
    expect((await shown()).defaults).toMatchObject({ 'search.default_search_timeout': '-1' });
  });
});

describe('a search stops in MongoDB', () => {
  test.each([
    [
      'GraphQL',
      () => ['/graphql', { query: `{ search(index: "${index.name}") { nodes { id } } }` }] as const,
    ],
    ['REST', () => [`/${index.name}/_search`, {}] as const],
  ])('when its %s client has gone', async (_api, request) => {
    await hang();
    const [path, body] = request();
    const leaving = new AbortController();
    const reply = fetch(server.url + path, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(body),
      signal: leaving.signal,
    });
    await untilInMongo(1);
    leaving.abort();
    await expect(reply).rejects.toThrow();
    await expectStopped();
  });

  test.each([
    ['its own server', () => server],
    ['another server', () => other],
  ])('when %s cancels it, and the others go on', async (_which, canceller) => {
    await hang();
    const { client } = canceller();
    const first = refusal(index.search());
    await untilInMongo(1);
    const second = refusal(server.client.index(`${index.name},none*`).search());
    await untilInMongo(2);
    const running = await untilListed(canceller(), 2);
    expect(running).toMatchObject([
      { index: [index.name], startedAt: expect.any(Date) },
      { index: [index.name, 'none*'] },
    ]);

    expect(await client.cancelSearch(running[0]!.id)).toBe(true);
    expect(await first).toMatchObject({ code: 'CANCELLED' });
    await untilInMongo(1);
    await client.cancelSearch(running[1]!.id);
    await second;
    await expectStopped();
    expect(await client.cancelSearch(running[0]!.id)).toBe(false);
  });

  test('when it is cancelled as a task over REST', async () => {
    await hang();
    const searching = server.rest('GET', `/${index.name}/_search`);
    await untilInMongo(1);
    await untilListed(other, 1);
    const { tasks } = (await other.rest('GET', '/_tasks?actions=*search&group_by=none&detailed')).body;
    expect(tasks).toMatchObject([{ action: 'indices:data/read/search', cancellable: true }]);
    const path = `/_tasks/${tasks[0].node}:${tasks[0].id}`;
    expect((await other.rest('GET', path)).body).toMatchObject({ completed: false });
    expect((await other.rest('POST', `${path}/_cancel`)).status).toBe(200);
    expect((await searching).body.error.type).toBe('task_cancelled_exception');
    await expectStopped();
    expect((await other.rest('GET', path)).status).toBe(404);
  });

  test('and a scroll whose call is cancelled does not lose the page', async () => {
    await server.rest('PUT', `/${index.name}/_doc/2`, {});
    const { id } = await index.openScroll({ size: 1 });
    await failCommands(
      server,
      { times: 1 },
      {
        failCommands: ['find'],
        namespace: documentsOf(server).namespace,
        blockConnection: true,
        blockTimeMS: HANG_MILLIS,
      },
    );
    const cancelled = refusal(index.continueScroll(id));
    await untilInMongo(1);
    await server.client.cancelSearch((await server.client.listRunningSearches())[0]!.id);
    expect(await cancelled).toMatchObject({ code: 'CANCELLED' });
    expect((await index.continueScroll(id)).hits).toMatchObject([{ id: '2' }]);
  });
});

describe('a search that has no command in MongoDB', () => {
  const inNode = ({ context }: TestServer) =>
    readAsSearch(context, [index.name], {}, async (_catalog, _snapshot, { control: { signal } }) => {
      await once(signal, 'abort');
      signal.throwIfAborted();
    }).catch((error: unknown) => error);
  const rows = () => server.engine.database.longSearches;
  // Another server lists a search until its own has next published the list.
  beforeEach(() => untilListed(other, 0).then(() => undefined));

  test('is listed and cancelled by another server, and leaves no row', async () => {
    const searching = inNode(server);
    const [running] = await untilListed(other, 1);
    expect(running).toMatchObject({ index: [index.name] });
    expect(await other.client.cancelSearch(running!.id)).toBe(true);
    expect(await searching).toMatchObject({ code: 'CANCELLED' });
    expect(await other.client.listRunningSearches()).toEqual([]);
    expect(await rows().countDocuments({}, { readConcern: { level: 'local' } })).toBe(0);
  });

  test('can be cancelled anywhere as soon as its own server has listed it', async () => {
    const searching = inNode(server);
    const [running] = await server.client.listRunningSearches();
    expect(await other.client.cancelSearch(running!.id)).toBe(true);
    expect(await searching).toMatchObject({ code: 'CANCELLED' });
  });

  test('is not listed once its server has died', async () => {
    const searches = [{ id: 'search:1', index: 'gone', startedAt: 0 }];
    await rows().insertOne({ _id: 'dead', searches, cancelled: [], expires: new Date(Date.now() - 1000) });
    expect(await other.client.listRunningSearches()).toEqual([]);
    expect(await other.client.cancelSearch('search:1')).toBe(false);
  });

  test('costs no command while it is short', async () => {
    const own = await startServer(server.database);
    const sent = [
      vi.spyOn(own.engine.database.longSearches, 'findOneAndUpdate'),
      vi.spyOn(own.engine.database.longSearches, 'deleteOne'),
    ];
    // With the clock stopped, no search grows old, however busy the machine is.
    vi.useFakeTimers({ toFake: ['Date'] });
    onTestFinished(() => void vi.useRealTimers());
    await readAsSearch(
      own.context,
      [index.name],
      {},
      () => new Promise((resolve) => setTimeout(resolve, 600)),
    );
    for (const spy of sent) expect(spy).not.toHaveBeenCalled();
  });
});

describe('stats groups', () => {
  test('count searches in each index, over all servers, until the index is deleted', async () => {
    const second = await server.newIndex();
    const names = `${index.name},${second.name}`;
    await index.search({ stats: ['home', '$a.b', 'home'] });
    await other.client.index(names).count(undefined, { stats: ['home'] });
    await server.rest('GET', `/${second.name}/_search?stats=api`);

    expect(await other.client.getSearchStats({ index: names })).toMatchObject([
      {
        index: index.name,
        groups: [
          { name: '$a.b', searches: 1 },
          { name: 'home', searches: 2 },
        ],
      },
      {
        index: second.name,
        groups: [
          { name: 'api', searches: 1 },
          { name: 'home', searches: 1 },
        ],
      },
    ]);
    const { body } = await server.rest('GET', '/_stats/search?groups=h*');
    expect(body._all.total.search.groups).toEqual({
      home: { query_total: 3, query_time_in_millis: expect.any(Number) },
    });
    expect(body.indices[second.name].primaries.search.groups.home.query_total).toBe(1);

    await server.rest('DELETE', `/${second.name}`);
    expect(await server.engine.database.searchStats.countDocuments({ '_id.group': 'api' })).toBe(0);
  });

  test('add up the time that their searches took', async () => {
    await hang(300);
    await server.rest('GET', `/${index.name}/_search?stats=slow`);
    const [stats] = await server.client.getSearchStats({ index: index.name, groups: ['slow'] });
    expect(stats?.groups[0]?.millis).toBeGreaterThanOrEqual(300);
  });

  test('cost a search that names none no write', async () => {
    const failCommandNames = ['insert', 'update', 'delete', 'findAndModify'];
    await failCommands(server, 'alwaysOn', { failCommands: failCommandNames, errorCode: 50 });
    expect((await server.rest('GET', `/${index.name}/_search`)).status).toBe(200);
    expect((await server.rest('GET', `/${index.name}/_search?stats=any`)).status).toBe(504);
  });

  test.each([[['']], [Array.from({ length: 33 }, (_, n) => `g${n}`)]])(
    'refuse bad names: %#',
    async (stats) => {
      expect(await refusal(index.search({ stats }))).toMatchObject({ status: 400, field: 'stats' });
    },
  );
});

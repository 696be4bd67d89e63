import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test, vi } from 'vitest';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { startApplication } from '../../support/followed.ts';
import { mongoUri } from '../../support/mongo.ts';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';

const MAPPINGS = { properties: { n: { type: 'integer' }, note: { type: 'text', term_vector: 'yes' } } };
/** A busy machine can put a follower a second behind, so tests of what a read sees insist. */
const fresh = true;

let app: ReturnType<typeof startApplication>;
/** It runs the followers. */
let server: TestServer;
/** It runs none, and counts its commands. */
let reader: TestServer;

beforeAll(async () => {
  app = startApplication();
  server = await startServer(undefined, { followAllow: app.followAllow });
  const uri = `${mongoUri()}${mongoUri().includes('?') ? '&' : '?'}monitorCommands=true`;
  reader = await startServer(server.database, { uri });
  await reader.engine.tasks.stop();
});

const follow = (options = {}) =>
  app.follow(server, [{ _id: 0, n: 0, note: 'first' }], { mappings: MAPPINGS, ...options });

async function typed(on: TestServer, index: string, query: string) {
  const init = { method: 'POST', headers: { 'content-type': 'application/json' } };
  const response = await fetch(`${on.url}/graphql/${index}`, { ...init, body: JSON.stringify({ query }) });
  return response.json() as Promise<any>;
}

type Read = (on: TestServer, index: string, n: number, fresh?: boolean) => Promise<boolean>;
const is = (n: number) => ({ term: { field: 'n', value: n } });
const url = (path: string, fresh?: boolean) => (fresh === undefined ? path : `${path}?fresh=${fresh}`);
const argument = (fresh?: boolean) => (fresh === undefined ? '' : `, fresh: ${fresh}`);

/** Each says whether it finds the document `n`, whose note is `word<n>`. */
const READS: Record<string, Read> = {
  search: async ({ client }, index, n, fresh) =>
    (await client.index(index).search({ query: is(n), fresh })).hits.length === 1,
  count: async ({ client }, index, n, fresh) => (await client.index(index).count(is(n), { fresh })) === 1,
  pattern: async ({ client }, index, n, fresh) =>
    (await client.index(`${index}*`).count(is(n), { fresh })) === 1,
  aggregation: async ({ client }, index, n, fresh) =>
    (await client.index(index).aggregate({ fresh, aggregations: { top: { max: { field: 'n' } } } })).top ===
    n,
  get: async ({ client }, index, n, fresh) => (await client.index(index).get(n, { fresh })) !== null,
  exists: ({ client }, index, n, fresh) => client.index(index).exists(n, { fresh }),
  'multi-get': async ({ client }, index, n, fresh) =>
    (await client.getMany([{ index, id: n }], { fresh }))[0].found,
  scroll: async ({ client }, index, n, fresh) =>
    (await client.index(index).openScroll({ query: is(n), fresh })).hits.length === 1,
  suggestion: async ({ client }, index, n, fresh) =>
    (await client.index(index).suggestTerms('note', `word${n}x`, { fresh }))[0].options.some(
      ({ text }) => text === `word${n}`,
    ),
  'term vectors': async ({ client }, index, n, fresh) =>
    (await client.index(index).termVectors(n, { fresh })) !== null,
  async 'terms lookup'({ client }, index, n, fresh) {
    const other = client.index(`lookup-${index}-${n}`);
    await other.index({ n }, { id: n });
    return (await other.count({ termsLookup: { field: 'n', index, id: n, path: 'n' } }, { fresh })) === 1;
  },
  async 'typed search'(on, index, n, fresh) {
    const query = `{ found: ${graphqlName(index)}(where: { n: { eq: ${n} } }${argument(fresh)}) { totalCount } }`;
    return (await typed(on, index, query)).data.found.totalCount === 1;
  },
  async 'typed get'(on, index, n, fresh) {
    const query = `{ found: ${graphqlName(index)}ById(id: ${n}${argument(fresh)}) { n } }`;
    return (await typed(on, index, query)).data.found !== null;
  },
  'REST search': async ({ rest }, index, n, fresh) =>
    (await rest('POST', url(`/${index}/_search`, fresh), { query: { term: { n } } })).body.hits.total
      .value === 1,
  'REST count': async ({ rest }, index, n, fresh) =>
    (await rest('POST', url(`/${index}/_count`, fresh), { query: { term: { n } } })).body.count === 1,
  'REST multi-search': async ({ rest }, index, n, fresh) =>
    (await rest('POST', '/_msearch', [{ index, fresh }, { query: { term: { n } } }])).body.responses[0].hits
      .hits.length === 1,
  'REST get': async ({ rest }, index, n, fresh) =>
    (await rest('GET', url(`/${index}/_doc/${n}`, fresh))).body.found,
  'REST multi-get': async ({ rest }, index, n, fresh) =>
    (await rest('POST', url(`/${index}/_mget`, fresh), { ids: [n] })).body.docs[0].found,
  'REST term vectors': async ({ rest }, index, n, fresh) =>
    (await rest('GET', url(`/${index}/_termvectors/${n}`, fresh))).body.found,
};

describe('each kind of read', () => {
  let followed: Awaited<ReturnType<typeof follow>>;
  let n = 0;
  beforeAll(async () => void (followed = await follow()));
  const insert = () => followed.collection.insertOne({ _id: ++n, n, note: `word${n}` });

  test.for(Object.keys(READS))('%s waits for a paused follower only when told to', async (kind) => {
    const { name } = followed;
    await server.client.followers.pause(name);
    await insert();
    expect(await READS[kind](reader, name, n)).toBe(false);
    expect(await READS[kind](reader, name, n, false)).toBe(false);
    const [found] = await Promise.all([
      READS[kind](reader, name, n, true),
      server.client.followers.resume(name),
    ]);
    expect(found).toBe(true);
  });
});

test('by default a read has the write before it, on any server, or says that it is stale', async () => {
  const { name, collection } = await follow();
  let freshReads = 0;
  for (let n = 1; n <= 40; n++) {
    await collection.insertOne({ _id: n, n }, { writeConcern: { w: n % 10 === 0 ? 1 : 'majority' } });
    const { totalCount, staleMillis } = await [server, reader][n % 2].client.index(name).search();
    if (staleMillis > 0) continue;
    expect(totalCount).toBe(n + 1);
    freshReads++;
  }
  expect(freshReads).toBeGreaterThan(30);
});

test('a write with w: 1 counts, and so do all the changes of a transaction', async () => {
  const { name, collection } = await follow();
  const index = reader.client.index(name);
  await collection.updateOne({ _id: 0 }, { $set: { n: 7 } }, { writeConcern: { w: 1 } });
  expect((await index.get(0, { fresh }))?.source).toMatchObject({ n: 7 });
  const many = Array.from({ length: 2500 }, (_, at) => ({ _id: at + 1, n: at }));
  await app.mongo.withSession((session) =>
    session.withTransaction(() => collection.insertMany(many, { session })),
  );
  expect(await index.count(undefined, { fresh })).toBe(2501);
});

test('a read through a new alias waits, though its server has not seen the alias yet', async () => {
  const { name, collection } = await follow();
  const alias = newName();
  await server.client.followers.pause(name);
  await collection.insertOne({ _id: 1, n: 1 });
  await server.rest('PUT', `/${name}/_alias/${alias}`);
  const index = reader.client.index(alias);
  const reads = Promise.all([
    index.count(undefined, { fresh }),
    index.get(1, { fresh }),
    index.get(1, { fresh }),
  ]);
  await server.client.followers.resume(name);
  expect(await reads).toMatchObject([2, { id: '1' }, { id: '1' }]);
});

test("a scroll's later pages are fresh too", async () => {
  const { index, collection } = await follow();
  await collection.insertOne({ _id: 1, n: 1 });
  const { id } = await index.openScroll({ size: 1, sort: [{ field: 'n' }], fresh });
  await collection.updateOne({ _id: 1 }, { $set: { note: 'later' } }, { writeConcern: { w: 1 } });
  expect((await index.continueScroll(id)).hits).toMatchObject([{ source: { note: 'later' } }]);
});

test('a reindex waits for its source, unless it is told not to', async () => {
  const { name, collection } = await follow();
  const copy = (fresh?: boolean) =>
    reader.client.reindex({ source: { index: [name], fresh }, destination: { index: newName() } });
  await server.client.followers.pause(name);
  await collection.insertOne({ _id: 1, n: 1 });
  expect(await copy(false)).toMatchObject({ created: 1 });
  const [task] = await Promise.all([copy(), server.client.followers.resume(name)]);
  expect(task).toMatchObject({ created: 2 });
});

test('a read after a drop gets the new copy', async () => {
  const { name, collection } = await follow();
  const index = reader.client.index(name);
  expect(await index.count()).toBe(1);
  await collection.drop();
  await collection.insertMany([{ n: 1 }, { n: 2 }]);
  expect(await index.count(undefined, { fresh })).toBe(2);
});

describe('with a paused follower', () => {
  test('a read is fresh while the collection does not change', async () => {
    const { name, index } = await follow();
    await server.client.followers.pause(name);
    expect(await index.search({ fresh })).toMatchObject({ totalCount: 1, staleMillis: 0 });
  });

  test('every reply says how stale it is', async () => {
    const { name, index, collection } = await follow();
    await server.client.followers.pause(name);
    await collection.insertOne({ n: 1 });
    await sleep(60);
    const stale = expect.toSatisfy((millis: unknown) => Number(millis) >= 50);
    expect(await index.search()).toMatchObject({ totalCount: 1, staleMillis: stale });
    const onStale = vi.fn();
    await index.with({ onStale }).get(0);
    expect(onStale).toHaveBeenCalledExactlyOnceWith(stale);
    expect(await typed(server, name, `{ ${graphqlName(name)} { staleMillis } }`)).toEqual({
      data: { [graphqlName(name)]: { staleMillis: stale } },
      extensions: { staleMillis: stale },
    });
    for (const path of ['_search', '_count'])
      expect((await server.rest('GET', `/${name}/${path}`)).body.stale_millis).toEqual(stale);
    expect((await fetch(`${server.url}/${name}/_doc/0`)).headers.get('x-stale-millis')).toEqual(stale);
    const metrics = await (await fetch(`${reader.url}/_metrics`)).text();
    expect(metrics).toContain(`kalends_follower_state{index="${name}",state="paused"} 1`);
    expect(metrics).toContain(`kalends_follower_failures{index="${name}"} 0`);
    expect(Number(new RegExp(`lag_seconds{index="${name}"} (.*)`).exec(metrics)?.[1]) * 1000).toEqual(stale);
  });

  test('a read that insists fails at its time-out, and says why', async () => {
    const { name, index, collection } = await follow();
    await server.client.followers.pause(name);
    await collection.insertOne({ n: 1 });
    await index.count();
    expect(await refusal(index.count(undefined, { fresh, timeout: '100ms' }))).toMatchObject({
      code: 'TIMEOUT',
      message: expect.stringContaining('follower is paused'),
    });
  });

  test('a read that insists ends when the follower is stopped', async () => {
    const { name, collection } = await follow();
    await server.client.followers.pause(name);
    await collection.insertOne({ n: 1 });
    const count = reader.client.index(name).count(undefined, { fresh });
    await server.client.followers.stop(name);
    expect(await count).toBe(1);
  });
});

test('reads stop waiting for a follower that is over a second behind', async () => {
  const lone = await startServer(undefined, { followAllow: app.followAllow });
  const { index, collection } = await app.follow(lone, [{ _id: 0 }]);
  await lone.engine.tasks.stop();
  await collection.insertOne({ _id: 1 });
  const { totalCount, staleMillis } = await index.search();
  expect(totalCount).toBe(1);
  expect(staleMillis).toBeGreaterThan(900);
  expect(await refusal(index.count(undefined, { fresh, timeout: '100ms' }))).toMatchObject({
    message: expect.stringContaining('follower is behind'),
  });
  expect(await (await fetch(`${lone.url}/_metrics`)).text()).toContain('kalends_stale_reads_total 1\n');
});

test("a subscription's changes are not called stale", async () => {
  const { index, collection } = await follow();
  const onStale = vi.fn();
  const changes = index.with({ onStale }).changes();
  const writing = setInterval(() => void collection.insertOne({ n: 1 }), 50);
  const { value } = await changes.next().finally(() => clearInterval(writing));
  await changes.return(undefined);
  expect(value).toBeDefined();
  expect(onStale).not.toHaveBeenCalled();
});

test('until the first copy is complete, every read is an error with the progress', async () => {
  const lone = await startServer(undefined, { followAllow: app.followAllow });
  await lone.engine.tasks.stop();
  const { name, index } = await app.follow(lone, [{ _id: 0 }, { _id: 1 }], { wait: false });
  const copying = { code: 'COPYING', message: expect.stringContaining('0 of about 2 documents') };
  for (const kind of ['search', 'count', 'aggregation', 'get', 'exists', 'scroll', 'term vectors'])
    for (const fresh of [undefined, false])
      expect(await refusal(READS[kind](lone, name, 0, fresh))).toMatchObject(copying);
  expect(await index.getMany([0])).toMatchObject([{ error: copying }]);
  expect((await lone.rest('GET', '/_search')).status).toBe(503);

  const admin = lone.client.with({
    apiKey: (await lone.client.createApiKey({ name: 'a', admin: ['*'] })).secret,
  });
  const filter = { ids: { values: ['0'] } };
  const { secret } = await admin.createApiKey({ name: 'tenant', read: [name], filter });
  expect((await refusal(index.with({ apiKey: secret }).count())).message).toMatch(/collection: 0% so far/);
});

describe('the cost', () => {
  /** The commands that the reader sends, to its own MongoDB and to the source, without those of its background work. */
  async function commandsDuring(read: () => Promise<unknown>) {
    const names: string[] = [];
    const note = ({ commandName, command }: any) => names.push(`${commandName} ${command[commandName]}`);
    const clients = [reader.engine.database.client, reader.engine.following.source.client];
    for (const client of clients) client.on('commandStarted', note);
    await read();
    for (const client of clients) client.off('commandStarted', note);
    return names;
  }

  /** Timers send commands too, so this takes the least of several tries. */
  async function leastCommands(read: () => Promise<unknown>) {
    const counts = [];
    for (let tries = 0; tries < 10; tries++) {
      await app.db.collection('other').insertOne({});
      counts.push((await commandsDuring(read)).length);
    }
    return Math.min(...counts);
  }

  test('of a fresh read of an idle collection in a busy deployment is two commands', async () => {
    const { name } = await follow();
    const plain = await server.newIndex(MAPPINGS);
    await plain.index({ n: 0 }, { id: 0 });
    const count = (index: string, fresh?: boolean) => () =>
      reader.client.index(index).count(undefined, { fresh });
    const base = await leastCommands(count(plain.name));
    expect(base).toBe(1);
    expect(await leastCommands(count(name))).toBe(base + 2);
    expect(await leastCommands(count(name, false))).toBe(base);
  });

  test('is shared by reads that arrive together', async () => {
    const { name } = await follow();
    const { context } = reader;
    const watch = context.freshness.watchOf((await context.catalog.current()).indexes.get(name)!.followed!);
    await watch.wait(true, 30_000);
    const sent = await commandsDuring(() =>
      Promise.all(Array.from({ length: 50 }, () => watch.wait(true, 30_000))),
    );
    expect(sent.filter((command) => command.startsWith('hello')).length).toBeLessThanOrEqual(2);
  });
});

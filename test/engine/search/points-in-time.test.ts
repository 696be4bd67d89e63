import { describe, expect, test } from 'vitest';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { failCommands } from '../../support/fail-point.ts';
import { startApplication } from '../../support/followed.ts';
import { fillerOf, raiseEpoch } from '../../support/segments.ts';
import { newName, refusal, startServer } from '../../support/server.ts';
import { ACME, bearer, startVault } from '../access/vault.ts';

const server = await startServer();
const MAPPINGS = {
  properties: {
    n: { type: 'integer' },
    title: { type: 'text' },
    tag: { type: 'keyword' },
    filler: { type: 'keyword' },
  },
};
const bookOf = (n: number) => ({
  n,
  title: `tide ${'moon '.repeat(n % 4)}`,
  tag: `t${n % 3}`,
  filler: fillerOf(n),
});

async function newBooks(count = 6, lanes = 1) {
  const index = await server.newIndex(MAPPINGS, { number_of_shards: lanes });
  await index.bulk(
    Array.from({ length: count }, (_, n) => ({ index: { id: `b${n}`, document: bookOf(n) } })),
  );
  return index;
}

const rows = server.engine.database.pointsInTime;
const PAST = new Date(0);

test('hits, scores, counts and buckets stay as they were, through writes, merges and changes, on any server', async () => {
  const books = await newBooks(120, 2);
  await books.delete('b7');
  const options = {
    query: { match: { field: 'title', text: 'moon tide' } },
    first: 200,
    highlight: {},
    aggregations: { tags: { terms: { field: 'tag' }, aggregations: { sum: { sum: { field: 'n' } } } } },
  } as const;
  const before = await books.search(options);
  const { id: pointInTime } = await books.openPointInTime();

  await books.deleteByQuery({ query: { term: { field: 'tag', value: 't1' } } });
  await books.update('b0', { doc: { title: 'moon moon', added: true } });
  await books.index(bookOf(500));
  await books.changeField('n', { type: 'keyword' });
  expect((await server.rest('POST', `/${books.name}/_forcemerge`)).status).toBe(200);
  const present = { ...options, aggregations: undefined };
  const after = await books.search(present);
  expect([before.totalCount, after.totalCount]).toEqual([119, 81]);

  const other = (await startServer(server.database)).client.index(books.name);
  for (const index of [books, other, books, other]) {
    expect(await index.search({ ...options, pointInTime })).toEqual(before);
    expect(await index.search(present)).toEqual(after);
  }
  expect(await books.count(undefined, { pointInTime })).toBe(119);
  expect(await books.aggregate({ aggregations: options.aggregations, pointInTime })).toEqual(
    before.aggregations,
  );
  const typed = await server.rest('POST', `/graphql/${books.name}`, {
    query: `{ search: ${graphqlName(books.name)}(pointInTime: "${pointInTime}") { totalCount } }`,
  });
  expect(typed.body).toEqual({ data: { search: { totalCount: 119 } } });
});

test('a loop over the hits meets each once, while they move in the order', async () => {
  const books = await newBooks();
  const { id } = await books.openPointInTime();
  const seen = [];
  for await (const hit of books.hits({ sort: [{ field: 'n' }], first: 2, pointInTime: id })) {
    seen.push(hit.source.n);
    await books.update(hit.id, { doc: { n: hit.source.n + 100 } });
  }
  expect(seen).toEqual([0, 1, 2, 3, 4, 5]);
});

test('now is the moment of its opening', async () => {
  const index = await server.newIndex({ properties: { at: { type: 'date' } } });
  await index.index({ at: '2001-01-01' });
  const { id } = await index.openPointInTime();
  const query = { range: { field: 'at', gt: 'now' } };
  expect(await index.count(query, { pointInTime: id })).toBe(0);
  await rows.updateOne({ _id: id }, { $set: { openedAt: PAST } });
  expect(await index.count(query, { pointInTime: id })).toBe(1);
});

test('an alias and a wildcard keep their indexes and filters', async () => {
  const [books, alias] = [await newBooks(), newName()];
  await server.rest('PUT', `/${books.name}/_alias/${alias}`, { filter: { term: { tag: 't0' } } });
  const { id } = await server.client.index(`${alias}*`).openPointInTime();
  await server.rest('DELETE', `/${books.name}/_alias/${alias}`);
  await server.client.index(`${alias}-later`).index({ n: 1 });
  expect(await server.client.index(`${alias}*`).count(undefined, { pointInTime: id })).toBe(2);
  expect((await server.rest('POST', '/_search', { pit: { id } })).body.hits.total.value).toBe(2);
});

test('it has the writes that a followed collection had when it was opened, and no later one', async () => {
  const application = startApplication();
  const own = await startServer(undefined, { followAllow: application.followAllow });
  const { collection, index } = await application.follow(own, [{ n: 1 }]);
  await collection.insertOne({ n: 2 });
  const { id: pointInTime } = await index.openPointInTime({ fresh: true });
  await collection.insertOne({ n: 3 });
  expect(await index.count(undefined, { fresh: true })).toBe(3);
  expect(await index.count(undefined, { pointInTime })).toBe(2);
});

describe('what it cannot serve is an error that names the cause', () => {
  test('another index, a wait for later writes, and an index that has gone', async () => {
    const [books, others] = [await newBooks(), await newBooks()];
    const { id: pointInTime } = await books.openPointInTime();
    expect((await refusal(others.search({ pointInTime }))).message).toContain('was not opened on');
    expect((await refusal(books.search({ pointInTime, fresh: true }))).field).toBe('fresh');
    await books.deleteIndex();
    await books.createIndex();
    expect((await refusal(books.search({ pointInTime }))).message).toContain('deleted or replaced');
  });

  test('a close, and a keep-alive that has lapsed', async () => {
    const books = await newBooks();
    const [closed, lapsed] = [await books.openPointInTime(), await books.openPointInTime()];
    expect(await server.client.listPointsInTime()).toContainEqual(closed);
    for (const count of [1, 0]) expect(await server.client.closePointsInTime([closed.id])).toBe(count);
    await rows.updateOne({ _id: lapsed.id }, { $set: { expires: PAST } });
    for (const { id } of [closed, lapsed, { id: 'nonsense' }])
      expect((await refusal(books.search({ pointInTime: id }))).code).toBe('POINT_IN_TIME_NOT_FOUND');
  });

  test("the end of MongoDB's history, which no renewal moves", async () => {
    const books = await newBooks();
    expect((await refusal(books.openPointInTime({ keepAlive: '6m' }))).message).toContain('300s of history');
    const { id, openedAt, endsAt } = await books.openPointInTime({ keepAlive: '5m' });
    expect(+endsAt! - +openedAt).toBe(300_000);
    const soon = new Date(+openedAt + 200_000);
    await rows.updateOne({ _id: id }, { $set: { expires: soon } });
    await books.search({ pointInTime: id });
    const renewed = await rows.findOne({ _id: id });
    expect([renewed!.expires > soon, renewed!.ends]).toEqual([true, endsAt]);

    for (const $set of [{ moment: String(2n ** 32n) }, { ends: PAST }]) {
      await rows.updateOne({ _id: id }, { $set });
      expect(await refusal(books.search({ pointInTime: id }))).toMatchObject({
        code: 'POINT_IN_TIME_NOT_FOUND',
        hint: expect.stringContaining('minSnapshotHistoryWindowInSeconds'),
      });
    }
  });

  test('a field whose rebuild had not ended', async () => {
    const own = await startServer();
    const index = await own.newIndex(MAPPINGS);
    await index.index(bookOf(1));
    await own.engine.maintenance.stop();
    await raiseEpoch(own, index.name, 'tag');
    const { id: pointInTime } = await index.openPointInTime();
    const { message } = await refusal(index.count({ term: { field: 'tag', value: 't1' } }, { pointInTime }));
    expect(message).toContain('opened during a rebuild');
    expect(await index.count({ term: { field: 'n', value: 1 } }, { pointInTime })).toBe(1);
  });

  test('too many of them', async () => {
    const vault = await startVault();
    const { client } = await vault.newKey({ read: ['vault'], limits: { openScrolls: 1 } });
    const index = client.index('vault');
    const { id } = await index.openPointInTime();
    expect((await refusal(index.openPointInTime())).code).toBe('LIMIT_EXCEEDED');
    await client.closePointsInTime('all');
    expect((await index.openPointInTime()).id).not.toBe(id);
  });
});

test('where MongoDB does not tell how much history it keeps, the end is unknown', async () => {
  const books = await newBooks();
  await failCommands(server, { times: 1 }, { failCommands: ['getParameter'], errorCode: 13 });
  const { id, endsAt } = await books.openPointInTime({ keepAlive: '1h' });
  expect([endsAt, await books.count(undefined, { pointInTime: id })]).toEqual([null, 6]);
});

test("the id grants nothing: each caller's own key binds each use", async () => {
  const vault = await startVault();
  const { id } = await vault.root.index('vault').openPointInTime();
  const seenBy = async (key: object) => {
    const { secret } = await vault.newKey(key);
    return vault.server.rest('POST', '/_search', { pit: { id } }, bearer(secret));
  };
  expect((await seenBy({ read: ['vault'] })).text).toContain('classified');
  const filtered = await seenBy({ read: ['vault'], filter: ACME });
  expect(filtered.body.hits.hits.map((hit: any) => hit._source.tenant)).toEqual(['acme']);
  const named = await seenBy({ read: ['vault'], fields: ['amount'] });
  expect(named.body.hits.hits.map((hit: any) => Object.keys(hit._source))).toEqual([['amount'], ['amount']]);
  const stranger = await seenBy({ read: ['elsewhere'] });
  expect([stranger.status, stranger.text.includes('vault')]).toEqual([403, false]);

  // A key's filter is about the present, however old the point in time is.
  await vault.server.engine.database.pointsInTime.updateOne({ _id: id }, { $set: { openedAt: PAST } });
  const upcoming = await seenBy({ read: ['vault'], filter: { range: { field: 'at', gt: 'now' } } });
  expect(upcoming.body.hits.total.value).toBe(0);
});

describe('REST', () => {
  const search = async (body: object) => (await server.rest('POST', '/_search', body)).body;

  test.each([[['tag']], [['_score']], [[{ _shard_doc: 'desc' }]], [['tag', '_shard_doc']]])(
    'search_after by %j loses no tie, over lanes and indexes',
    async (sort) => {
      const [one, other] = [await newBooks(9, 3), await newBooks(5)];
      const { id } = (await server.rest('POST', `/${one.name},${other.name}/_pit?keep_alive=1m`)).body;
      const seen = [];
      for (let after; ;) {
        const { hits, pit_id } = await search({
          pit: { id, keep_alive: '5m' },
          sort,
          size: 2,
          search_after: after,
        });
        expect([pit_id, hits.total.value]).toEqual([id, 14]);
        if (hits.hits.length === 0) break;
        seen.push(...hits.hits.map((hit: any) => `${hit._index}/${hit._id}`));
        after = hits.hits.at(-1).sort;
        expect(after.at(-1)).toBeTypeOf('number');
        await one.index(bookOf(0));
      }
      expect([seen.length, new Set(seen).size]).toEqual([14, 14]);
      expect((await server.rest('DELETE', '/_pit', { id })).body).toEqual({ succeeded: true, num_freed: 1 });
      expect((await server.rest('DELETE', '/_pit', { id })).status).toBe(404);
      expect((await search({ pit: { id } })).error.root_cause[0].type).toBe(
        'search_context_missing_exception',
      );
    },
  );

  test("OpenSearch's routes add no tiebreaker, and slices divide the hits", async () => {
    const books = await newBooks();
    await server.rest('DELETE', '/_search/point_in_time/_all');
    const { pit_id: id, creation_time } = (
      await server.rest('POST', `/${books.name}/_search/point_in_time?keep_alive=1m`)
    ).body;
    expect((await search({ pit: { id }, sort: ['n'], search_after: [4] })).hits.hits[0].sort).toEqual([5]);
    const slices = await Promise.all(
      [0, 1].map((own) => search({ pit: { id }, slice: { id: own, max: 2 } })),
    );
    expect(new Set(slices.flatMap(({ hits }) => hits.hits.map((hit: any) => hit._id))).size).toBe(6);
    expect(slices[0].hits.total.value + slices[1].hits.total.value).toBe(6);
    const several = await server.rest('POST', '/_msearch', [{}, { pit: { id } }]);
    expect(several.body.responses[0].hits.total.value).toBe(6);
    expect((await server.rest('GET', '/_search/point_in_time/_all')).body).toEqual({
      pits: [{ pit_id: id, creation_time, keep_alive: 60_000 }],
    });
    expect((await server.rest('DELETE', '/_search/point_in_time', { pit_id: [id] })).body).toEqual({
      pits: [{ successful: true, pit_id: id }],
    });
  });

  test('refuses what contradicts a point in time', async () => {
    const { name } = await newBooks();
    const { id } = (await server.rest('POST', `/${name}/_pit?keep_alive=1m`)).body;
    const replies = await Promise.all([
      server.rest('POST', `/${name}/_pit`),
      server.rest('POST', `/${name}/_search`, { pit: { id } }),
      server.rest('POST', '/_search?scroll=1m', { pit: { id } }),
      server.rest('POST', '/_search', { pit: { id, keep_alive: '1h' } }),
      server.rest('POST', `/${name}/_search`, { sort: ['_shard_doc'] }),
    ]);
    expect(replies.map(({ status }) => status)).toEqual([400, 400, 400, 400, 400]);
  });
});

import { beforeAll, describe, expect, test } from 'vitest';
import type { IndexClient } from '../../../../sdk/index.ts';
import { newName, refusal, startServer, type TestServer } from '../../../support/server.ts';
import { check } from '../../check/support.ts';
import { expectRanking, nearest, randomVector, SCORES, seeded } from './brute-force.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});

const mappingsOf = (dims: number, similarity?: string) => ({
  properties: {
    v: { type: 'dense_vector', dims, similarity },
    shop: { type: 'keyword' },
    at: { type: 'date' },
  },
});

async function write(index: IndexClient<any>, sources: Iterable<[string, object]>) {
  const operations = [...sources].map(([id, document]) => ({ index: { id, document } }));
  expect((await index.bulk(operations)).failures).toEqual([]);
}

function randomSources(seed: number, count: number, dims: number) {
  const random = seeded(seed);
  const source = (n: number) => ({ v: randomVector(random, dims), shop: 'abc'[n % 3]! });
  return new Map(Array.from({ length: count }, (_, n) => [`${seed}-${n}`, source(n)]));
}

const inShop = (shop: string) => ({ term: { field: 'shop', value: shop } });
const ofShop = (sources: Iterable<[string, any]>, shop: string) =>
  [...sources].filter(([, source]) => source.shop === shop);

test.each(Object.entries(SCORES))(
  '%s agrees with a loop through updates, deletes, merges and a rebuild',
  async (similarity, score) => {
    const [random, dims] = [seeded(7), 7];
    const index = await server.newIndex(mappingsOf(dims, similarity), { number_of_shards: 2 });
    const model = new Map<string, any>();
    const pick = (count: number) => Math.floor(random() * count);
    const vector = () => randomVector(random, dims, similarity === 'dot_product');

    async function compare() {
      const [query, k, shop] = [vector(), 1 + pick(30), 'abc'[pick(3)]!];
      for (const filter of [undefined, inShop(shop)]) {
        const found = await index.search({
          query: { knn: { field: 'v', vector: query, k, filter } },
          first: 50,
        });
        const expected = nearest(filter ? ofShop(model, shop) : model, query, k, score);
        expectRanking(found.hits, expected);
        expect(found.totalCount).toBe(expected.length);
      }
    }

    for (let round = 0; round < 12; round++) {
      const operations = Array.from({ length: 30 }, () => {
        const [id, action] = [String(pick(100)), pick(6)];
        if (action === 0 && model.delete(id)) return { delete: { id } };
        if (action <= 2 && model.has(id)) {
          const doc = action === 1 ? { shop: 'abc'[pick(3)] } : { v: pick(4) === 0 ? null : vector() };
          model.set(id, { ...model.get(id), ...doc });
          return { update: { id, doc } };
        }
        const document = { shop: 'abc'[pick(3)], at: pick(1e9), ...(pick(8) > 0 && { v: vector() }) };
        model.set(id, document);
        return { index: { id, document } };
      });
      expect((await index.bulk(operations)).failures).toEqual([]);
      if (round % 5 === 4) await index.forceMerge();
      await compare();
    }
    expect((await check(server, index)).differences).toEqual([]);
    await check(server, index, true);
    await compare();
  },
);

test('vectors that fill several blocks are found with a cache that holds none of them', async () => {
  const small = await startServer(server.database, { cacheSize: 1024 * 1024 });
  const [index, sources] = [await server.newIndex(mappingsOf(2048)), randomSources(3, 300, 2048)];
  await write(index, sources);
  await index.delete('3-0');
  sources.delete('3-0');
  await index.forceMerge();
  const vector = randomVector(seeded(11), 2048);
  const search = async (knn: object) =>
    (
      await small.client
        .index(index.name)
        .search({ query: { knn: { field: 'v', vector, ...knn } }, first: 300 })
    ).hits;
  expectRanking(await search({ k: 300 }), nearest(sources, vector, 300));
  const last = [...sources].slice(-2);
  expectRanking(
    await search({ filter: { ids: { values: last.map(([id]) => id) } } }),
    nearest(last, vector, 10),
  );
});

describe('over two indexes', () => {
  const [first, second] = [randomSources(1, 60, 5), randomSources(2, 60, 5)];
  const [all, vector] = [new Map([...first, ...second]), randomVector(seeded(99), 5)];
  const knn = { field: 'v', vector, k: 8 };
  const [both, shopA] = [newName(), newName()];
  beforeAll(async () => {
    for (const sources of [first, second, new Map([['plain', { shop: 'a' }]])]) {
      const index = server.client.index(newName());
      await index.createIndex({
        mappings: sources.size > 1 ? mappingsOf(5) : {},
        aliases: [{ name: both }, { name: shopA, ...(sources.size > 1 && { filter: inShop('a') }) }],
      });
      await write(index, sources);
    }
  });

  test('k counts over all of them, and aggregations see those k', async () => {
    const expected = nearest(all, vector, 8);
    expectRanking((await server.client.index(both).search({ query: { knn } })).hits, expected);
    const { body } = await server.rest('POST', `/${both}/_search`, {
      knn: { field: 'v', query_vector: vector, k: 8, num_candidates: 50 },
      aggs: { a: { filter: { term: { shop: 'a' } } } },
    });
    expect(body.hits.hits.map((hit: any) => hit._id)).toEqual(expected.map(({ id }) => id));
    expect(body.aggregations.a.doc_count).toBe(expected.filter(({ id }) => all.get(id)!.shop === 'a').length);
  });

  test("an alias's filter applies before the nearest are chosen", async () => {
    const { hits } = await server.client.index(shopA).search({ query: { knn } });
    expectRanking(hits, nearest(ofShop(all, 'a'), vector, 8));
  });

  test('pages and a scroll go through the same k', async () => {
    const index = server.client.index(shopA);
    for (const walk of [
      index.hits({ query: { knn }, first: 3 }),
      index.scroll({ query: { knn }, size: 3, sort: [{ field: '_score' }] }),
    ]) {
      const hits = [];
      for await (const hit of walk) hits.push(hit);
      expectRanking(hits, nearest(ofShop(all, 'a'), vector, 8));
    }
  });

  test('"similarity" leaves out the far ones, and "boost" scales the scores', async () => {
    const query = { knn: { ...knn, k: 100, similarity: 0.7, boost: 3 } };
    const { hits } = await server.client.index(both).search({ query, first: 100 });
    const near = nearest(all, vector, 100).filter(({ score }) => score! >= 0.85);
    expect(near.length).toBeGreaterThan(1);
    expectRanking(
      hits,
      near.map(({ id, score }) => ({ id, score: 3 * score! })),
    );
  });

  test('a clause beside it only narrows the k', async () => {
    const query = { bool: { must: [{ knn }], filter: [{ ids: { values: [...first.keys()] } }] } };
    const { hits } = await server.client.index(both).search({ query });
    expectRanking(
      hits,
      nearest(all, vector, 8).filter(({ id }) => first.has(id)),
    );
  });
});

test("a key's filter applies before the nearest are chosen, in a fusion too", async () => {
  const own = await startServer();
  const [index, sources] = [await own.newIndex(mappingsOf(5)), randomSources(5, 60, 5)];
  await write(index, sources);
  const admin = own.client.with({
    apiKey: (await own.client.createApiKey({ name: 'admin', admin: ['*'] })).secret,
  });
  const { secret } = await admin.createApiKey({ name: 'b', read: [index.name], filter: inShop('b') });
  const limited = own.client.with({ apiKey: secret }).index(index.name);
  const knn = { field: 'v', vector: sources.get('5-0')!.v, k: 5 };
  const expected = nearest(ofShop(sources, 'b'), knn.vector, 5);
  expectRanking((await limited.search({ query: { knn } })).hits, expected);
  expectRanking(
    (await limited.search({ query: { rrf: { queries: [{ knn }] } } })).hits,
    expected.map(({ id }, at) => ({ id, score: 1 / (61 + at) })),
  );
});

test('equal vectors are chosen by id, whatever the segments', async () => {
  const index = await server.newIndex(mappingsOf(2));
  for (const id of ['d', 'b', 'c', 'a']) await index.index({ v: [1, 2] }, { id });
  const { hits } = await index.search({ query: { knn: { field: 'v', vector: [2, 1], k: 2 } } });
  expect(hits.map(({ id }) => id)).toEqual(['a', 'b']);
});

test.each(['object', 'nested'])(
  'a document with a vector in each %s of a list counts by its nearest',
  async (type) => {
    const index = await server.newIndex({ properties: { passages: { type, ...mappingsOf(2) } } });
    await index.index({ passages: [{ v: [0, 1] }, { v: [1, 0] }, { v: [-1, 0] }] }, { id: 'three' });
    await index.index({ passages: [{ v: [1, 1] }] }, { id: 'one' });
    await index.forceMerge();
    const { hits } = await index.search({ query: { knn: { field: 'passages.v', vector: [1, 0], k: 2 } } });
    expectRanking(hits, [
      { id: 'three', score: 1 },
      { id: 'one', score: (1 + Math.SQRT1_2) / 2 },
    ]);
    expect(hits[0]!.source).toEqual({ passages: [{}, {}, {}] });
  },
);

test('changeField makes vectors of a list of floats, and changes their similarity', async () => {
  const [index, sources] = [await server.newIndex(), randomSources(8, 30, 4)];
  await write(index, sources);
  const query = { knn: { field: 'v', vector: [1, 0, 0.5, 0] } };
  expect((await refusal(index.search({ query }))).hint).toContain('changeField');
  for (const similarity of ['cosine', 'l2_norm'] as const) {
    await index.changeField('v', { type: 'dense_vector', dims: 4, similarity });
    expectRanking(
      (await index.search({ query })).hits,
      nearest(sources, query.knn.vector, 10, SCORES[similarity]),
    );
  }
});

describe('refusals', () => {
  let index: IndexClient<any>;
  const knn = { field: 'v', vector: [1, 2, 3] };
  beforeAll(async () => {
    index = await server.newIndex(mappingsOf(3));
    await index.index({ v: [1, 1, 1] }, { id: 'kept' });
  });

  test.each([
    [[1, 2], 'has 2 dimensions, and the field has 3'],
    [[], 'has 0 dimensions'],
    [[1, '2', 3], '"2" at position 1'],
    [[1, null, 3], 'null at position 1'],
    [[1, 2, 1e39], 'not a 32-bit float'],
    [[[1, 2, 3]], 'at position 0'],
    [[0, 0, 0], 'vector of zeros'],
    ['1,2,3', 'is not a vector'],
    [{ 0: 1 }, 'is not a vector'],
  ])('%j is not stored', async (v, message) => {
    const error = await refusal(index.index({ v, added: 1 }, { id: 'bad' }));
    expect(error).toMatchObject({ code: 'INVALID_DOCUMENT', message: expect.stringContaining(message) });
    expect(await index.count()).toBe(1);
  });

  test('dot_product takes only vectors of length 1', async () => {
    const own = await server.newIndex(mappingsOf(2, 'dot_product'));
    expect((await refusal(own.index({ v: [3, 4] }))).message).toContain('has length 5');
  });

  test.each([
    [{}, 'needs "dims"'],
    [{ dims: 4097 }, '4096'],
    [{ dims: 3, similarity: 'BM25' }, 'similarity'],
    [{ dims: 3, element_type: 'byte' }, 'element_type'],
    [{ dims: 3, index_options: { type: 'int8_hnsw', m: 0 } }, 'index_options'],
    [{ dims: 3, fields: { raw: { type: 'float' } } }, 'multi-field'],
  ])('the mapping %j', async (parameters, message) => {
    const error = await refusal(
      server.newIndex({ properties: { v: { type: 'dense_vector', ...parameters } } }),
    );
    expect(error).toMatchObject({ code: 'INVALID_MAPPING', message: expect.stringContaining(message) });
  });

  test.each([mappingsOf(4), mappingsOf(3, 'l2_norm')])('a mapping update to %j', async (mappings) => {
    expect((await server.rest('PUT', `/${index.name}/_mapping`, mappings)).status).toBe(400);
  });

  test.each([
    [{ knn: { ...knn, vector: [1] } }, 'has 1 dimensions'],
    [{ knn: { ...knn, k: 0 } }, '"k" cannot be 0'],
    [{ knn: { ...knn, k: 10_001 } }, '"k" cannot be 10001'],
    [{ knn: { ...knn, similarity: 2 } }, '"similarity" cannot be 2'],
    [{ knn: { ...knn, field: 'w' } }, 'no field "w"'],
    [{ knn: { ...knn, field: 'shop' } }, 'needs a field of type dense_vector'],
    [{ knn: { ...knn, filter: { term: { field: 'shpo', value: 'a' } } } }, 'no field "shpo"'],
    [{ term: { field: 'v', value: 1 } }, 'of type dense_vector'],
    [{ rrf: { queries: [] } }, 'cannot be empty'],
    [{ rrf: { queries: [{ knn }], rankConstant: 0 } }, '"rankConstant"'],
    [{ rrf: { queries: [{ knn }], rankWindowSize: 10_001 } }, '"rankWindowSize"'],
    [
      { bool: { should: Array.from({ length: 33 }, (_, k) => ({ knn: { ...knn, k: k + 1 } })) } },
      'can have 32',
    ],
  ])('query %#', async (query, message) => {
    expect((await refusal(index.search({ query }))).message).toContain(message);
  });

  test('indexes with different similarities', async () => {
    const other = await server.newIndex(mappingsOf(3, 'l2_norm'));
    const search = server.client.index(`${index.name},${other.name}`).search({ query: { knn } });
    expect((await refusal(search)).message).toContain('cannot be compared');
  });

  test('a query that is run again for each batch or each document', async () => {
    const query = { bool: { filter: [{ knn }] } };
    for (const call of [
      () => index.deleteByQuery({ query }),
      () =>
        server.client.reindex({ source: { index: [index.name], query }, destination: { index: newName() } }),
      () =>
        server.client.updateAliases([
          { add: { index: [index.name], alias: { name: newName(), filter: query } } },
        ]),
      () => index.changes({ query }).next(),
    ])
      expect((await refusal(call())).message).toContain('Only a search or a scroll can have "knn"');
    expect(await index.count()).toBe(1);
  });
});

test('in a nested list, inner hits lack their vectors, and rrf is refused', async () => {
  const index = await server.newIndex({ properties: { passages: { type: 'nested', ...mappingsOf(2) } } });
  await index.index({ passages: [{ shop: 'a', v: [0, 1] }, { shop: 'b' }] });
  const nested = { path: 'passages', query: { exists: { field: 'passages.v' } }, inner_hits: {} };
  const { body } = await server.rest('POST', `/${index.name}/_search`, { query: { nested } });
  expect(body.hits.hits[0].inner_hits.passages.hits.hits.map((hit: any) => hit._source)).toEqual([
    { shop: 'a' },
  ]);
  const query = { nested: { path: 'passages', query: { rrf: { queries: [{ matchAll: {} }] } } } };
  expect((await refusal(index.search({ query }))).message).toContain('ranks whole documents');
  expect((await check(server, index)).differences).toEqual([]);
});

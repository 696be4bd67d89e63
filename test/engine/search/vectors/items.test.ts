import { beforeAll, expect, test } from 'vitest';
import type { IndexClient, QueryInput } from '../../../../sdk/index.ts';
import { graphqlName } from '../../../../server/graphql/typed/names.ts';
import { typedEndpoint } from '../../../graphql/typed/endpoint.ts';
import { refusal, startServer, type TestServer } from '../../../support/server.ts';
import { check } from '../../check/support.ts';
import { expectRanking, randomVector, SCORES, seeded } from './brute-force.ts';

const MAPPINGS = {
  properties: {
    shop: { type: 'keyword' },
    passages: {
      type: 'nested',
      properties: { v: { type: 'dense_vector', dims: 3 }, lang: { type: 'keyword' } },
    },
  },
};
const vector = [0.3, -1, 0.5];
const random = seeded(3);
const sources = new Map(
  Array.from({ length: 60 }, (_, n) => {
    const passage = (at: number) => ({
      lang: at % 2 ? 'de' : 'en',
      v: (n + at) % 5 ? randomVector(random, 3) : undefined,
    });
    return [
      String(n),
      { shop: 'abc'[n % 3]!, passages: Array.from({ length: n % 4 }, (_, at) => passage(at)) },
    ];
  }),
);

let server: TestServer;
let index: IndexClient<any>;

beforeAll(async () => {
  server = await startServer();
  index = await server.newIndex(MAPPINGS, { number_of_shards: 2 });
  const operations = [...sources].map(([id, document]) => ({ index: { id, document } }));
  await index.bulk(operations.slice(0, 40));
  await index.bulk(operations.slice(20));
});

function expected(k: number, { shop, lang }: { shop?: string; lang?: string } = {}) {
  const byScore = (left: { score: number }, right: { score: number }) => right.score - left.score;
  return [...sources]
    .filter(([, source]) => !shop || source.shop === shop)
    .flatMap(([id, { passages }]) =>
      passages
        .flatMap(({ v, lang: own }, offset) =>
          v && (!lang || own === lang) ? { id, offset, score: SCORES.cosine(vector, v) } : [],
        )
        .sort(byScore)
        .slice(0, 1),
    )
    .sort(byScore)
    .slice(0, k);
}

const term = (field: string, value: string) => ({ term: { field, value } });
const nested = (query: QueryInput) => ({ nested: { path: 'passages', query } });
const knn = (k: number, filter?: QueryInput) => nested({ knn: { field: 'passages.v', vector, k, filter } });

test.each<[object, QueryInput | undefined]>([
  [{}, undefined],
  [{ shop: 'a' }, term('shop', 'a')],
  [{ lang: 'de' }, term('passages.lang', 'de')],
  [
    { shop: 'b', lang: 'en' },
    { bool: { filter: [term('shop', 'b')], mustNot: [term('passages.lang', 'de')] } },
  ],
])('finds the nearest item of the nearest documents with %j', async (only, filter) => {
  const { hits } = await index.search({ query: knn(5, filter), innerHits: { best: { path: 'passages' } } });
  const wanted = expected(5, only);
  expectRanking(hits, wanted);
  expect(hits.map((hit) => hit.innerHits!.best.hits.map(({ steps }) => steps[0]!.offset))).toEqual(
    wanted.map(({ offset }) => [offset]),
  );
});

test('merges and checks keep the vectors of items', async () => {
  await index.forceMerge();
  expectRanking((await index.search({ query: knn(8) })).hits, expected(8));
  expect((await check(server, index)).differences).toEqual([]);
});

test("an alias's filter, and that of an rrf, apply before the nearest are chosen", async () => {
  const alias = `${index.name}-c`;
  await server.client.updateAliases([
    { add: { index: index.name, alias: { name: alias, filter: term('shop', 'c') } } },
  ]);
  const wanted = expected(4, { shop: 'c' });
  expectRanking((await server.client.index(alias).search({ query: knn(4) })).hits, wanted);
  const { hits } = await index.search({ query: { rrf: { queries: [knn(4)], filter: term('shop', 'c') } } });
  expect(hits.map(({ id }) => id)).toEqual(wanted.map(({ id }) => id));
});

test('a named clause of the filter may be about the document', async () => {
  const { hits } = await index.search({
    query: knn(1, { term: { field: 'shop', value: 'a', name: 'own' } }),
    matchedQueries: true,
  });
  expect(hits[0]!.matchedQueries).toEqual(['own']);
});

test('a scroll keeps a document that is written again and still matches', async () => {
  const wanted = expected(3).map(({ id }) => id);
  const first = await index.openScroll({ query: knn(3), size: 1 });
  await index.index(sources.get(wanted[1]!), { id: wanted[1] });
  expect((await index.continueScroll(first.id)).hits.map(({ id }) => id)).toEqual([wanted[1]]);
});

test('a typed where takes the conditions in the list and beside it as filters', async () => {
  const name = graphqlName(index.name);
  const passages = `{ _knn: { field: passages___v, vector: [${vector.join()}], k: 3 }, lang: { eq: "de" } }`;
  const found = await typedEndpoint(server.url, index.name).run(
    `{ ${name}(where: { shop: { eq: "a" }, passages: ${passages} }) { nodes { _id } } }`,
  );
  expect(found[name].nodes).toEqual(expected(3, { shop: 'a', lang: 'de' }).map(({ id }) => ({ _id: id })));
});

test('REST takes filters of both sorts, and refuses a clause that mixes them', async () => {
  const both = [{ term: { shop: 'a' } }, { term: { 'passages.lang': 'de' } }];
  const search = (filter: object) => {
    const query = { knn: { field: 'passages.v', query_vector: vector, k: 3, filter } };
    const retrievers = [{ standard: { query: { nested: { path: 'passages', query, inner_hits: {} } } } }];
    const retriever = { rrf: { retrievers, filter: { exists: { field: 'shop' } } } };
    return server.rest('POST', `/${index.name}/_search`, { retriever });
  };
  const { hits } = (await search(both)).body.hits;
  expect(hits.map((hit: any) => [hit._id, hit.inner_hits.passages.hits.hits[0]._nested.offset])).toEqual(
    expected(3, { shop: 'a', lang: 'de' }).map(({ id, offset }) => [id, offset]),
  );
  expect((await search({ bool: { should: both } })).body.error.reason).toContain('is about both');
});

test('a script in a nested query reads the vector of each item', async () => {
  const script = { source: "(cosineSimilarity(params.vector, 'passages.v') + 1) / 2", params: { vector } };
  const query = { scriptScore: { query: { exists: { field: 'passages.v' } }, script } };
  const { hits } = await index.search({ query: { nested: { path: 'passages', scoreMode: 'MAX', query } } });
  expectRanking(hits, expected(10));
  expect((await refusal(index.search({ query }))).message).toContain('several vectors');
});

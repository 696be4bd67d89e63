import { beforeAll, expect, test } from 'vitest';
import type { IndexClient, QueryInput } from '../../../sdk/index.ts';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { typedEndpoint } from '../../graphql/typed/endpoint.ts';
import { startServer, type TestServer } from '../../support/server.ts';

const REVIEWS = {
  tent: ['leaks in rain', 'easy pitch'],
  coat: ['leaks badly', 'rain gets through', 'warm'],
  boot: ['warm', 'leaks when rain is heavy'],
  lamp: ['bright'],
};

let server: TestServer;
let index: IndexClient<any>;

beforeAll(async () => {
  server = await startServer();
  index = await server.newIndex({
    properties: { reviews: { type: 'nested', properties: { text: { type: 'text' } } } },
  });
  for (const [id, texts] of Object.entries(REVIEWS))
    await index.index({ reviews: texts.map((text) => ({ text })) }, { id });
});

async function similar(moreLikeThis: QueryInput['moreLikeThis']) {
  const query = { nested: { path: 'reviews', query: { moreLikeThis } } };
  return (await index.search({ query, sort: { field: '_id' } })).hits.map(({ id }) => id);
}

test.each<[QueryInput['moreLikeThis'], string[]]>([
  [{ like: [{ text: 'rain leaks' }], minimumShouldMatch: 2 }, ['boot', 'tent']],
  [{ like: [{ id: 'tent' }] }, ['boot', 'coat']],
  [{ like: [{ id: 'tent' }], include: true, minimumShouldMatch: 2 }, ['boot', 'tent']],
  [{ like: [{ document: { reviews: [{ text: 'bright' }] } }] }, ['lamp']],
  [{ like: [{ text: 'warm leaks' }], maxDocFreq: 2 }, ['boot', 'coat']],
])('moreLikeThis %j finds the items of %j', async (options, ids) => {
  expect(await similar(options)).toEqual(ids);
});

const typed = (where: string) =>
  typedEndpoint(server.url, index.name).run(
    `{ found: ${graphqlName(index.name)}(where: { reviews: ${where} }) { edges { score node { _id } } } }`,
  );

test.each(['SUM', 'MAX', 'MIN', 'AVG'] as const)('a typed where takes _scoreMode: %s', async (scoreMode) => {
  const query = { match: { field: 'reviews.text', text: 'leaks rain' } };
  const { hits } = await index.search({ query: { nested: { path: 'reviews', query, scoreMode } } });
  const { found } = await typed(`{ text: { match: "leaks rain" }, _scoreMode: ${scoreMode} }`);
  expect(found.edges).toEqual(hits.map(({ id, score }) => ({ score, node: { _id: id } })));
});

test('_scoreMode is refused where it would have no effect', async () => {
  await expect(typed('{ or: [{ text: { match: "rain" }, _scoreMode: SUM }] }')).rejects.toThrow(
    'cannot stand in',
  );
});

test('a typed where takes _like in a list', async () => {
  expect((await typed('{ _like: { text: "bright" } }')).found.edges).toMatchObject([
    { node: { _id: 'lamp' } },
  ]);
});

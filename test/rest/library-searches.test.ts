import { expect, test } from 'vitest';
import { startServer } from '../support/server.ts';

const server = await startServer();
const index = await server.newIndex({ properties: { name: { type: 'text' }, size: { type: 'integer' } } });
await index.load([
  { name: 'pear or peas', size: 1 },
  { name: 'pear', size: 2 },
]);
const search = async (body: object) =>
  (await server.rest('POST', `/${index.name}/_search`, { sort: ['size'], track_scores: true, ...body })).body;

test("a function's filter may be a list, all of which must match", async () => {
  const filter = [{ term: { size: 2 } }, { match: { name: 'pear' } }];
  const { hits } = await search({ query: { function_score: { functions: [{ filter, weight: 7 }] } } });
  expect(hits.hits.map((hit: any) => hit._score)).toEqual([1, 7]);
});

test('a fuzzy highlight marks near terms past the expansions too', async () => {
  const query = { match: { field: 'name', text: 'pear', fuzziness: 1, maxExpansions: 1 } };
  const { hits } = await index.search({ query, sort: [{ field: 'size' }], highlight: {} });
  expect(hits[0]?.highlights).toEqual({ name: ['<em>pear</em> or <em>peas</em>'] });
});

test("a cardinality's execution hint is checked, and has no effect", async () => {
  const hinted = (hint: string) =>
    search({ aggs: { n: { cardinality: { field: 'size', execution_hint: hint } } } });
  expect((await hinted('ordinals')).aggregations.n.value).toBe(2);
  expect((await hinted('guess')).status).toBe(400);
});

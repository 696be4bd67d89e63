import { expect, test } from 'vitest';
import { startServer } from '../support/server.ts';

const server = await startServer();

test('a score past 2^53 is still a number', async () => {
  const index = await server.newIndex({ properties: { n: { type: 'integer' } } });
  await index.index({ n: 1 });
  const query = { constantScore: { filter: { term: { field: 'n', value: 1 } }, boost: 2 ** 60 } };
  const { hits, maxScore } = await index.search({ query, maxScore: true });
  expect([hits[0]?.score, maxScore]).toEqual([2 ** 60, 2 ** 60]);
});

import { beforeAll, expect, test } from 'vitest';
import { createClient, type IndexClient } from '../../../../sdk/index.ts';
import { refusal, startServer, type TestServer } from '../../../support/server.ts';

const BOOKS = { a: 'tides', b: 'tides and tides', c: 'harbours', d: 'lighthouses', e: 'maps' };
const organic = { match: { field: 'title', text: 'tides' } };

let server: TestServer;
let books: IndexClient<any>;
beforeAll(async () => {
  server = await startServer();
  books = await server.newIndex({ properties: { shelf: { type: 'keyword' } } }, { number_of_shards: 3 });
  for (const [id, title] of Object.entries(BOOKS))
    await books.index({ title, shelf: id === 'd' ? 'locked' : 'open' }, { id });
  await books.delete('e');
});

const idsOf = async (query: any, index = books) => (await index.search({ query })).hits.map(({ id }) => id);

test.each([
  ['come first, in their order, whether or not they match', ['d', 'c'], ['d', 'c']],
  ['are found once', ['a', 'c', 'a'], ['a', 'c']],
  ['are passed over if there is no such document', ['e', 'nothing', 'c'], ['c']],
  ['may be none', [], []],
])('pinned ids %s', async (_rule, ids, first) => {
  const rest = (await idsOf(organic)).filter((id) => !first.includes(id));
  expect(await idsOf({ pinned: { ids, organic } })).toEqual([...first, ...rest]);
});

test('the other hits keep their scores', async () => {
  const { hits } = await books.search({ query: { pinned: { ids: ['c'], organic } } });
  expect(hits.slice(1)).toEqual((await books.search({ query: organic })).hits);
});

test('too many ids are refused', async () => {
  const ids = Array.from({ length: 101 }, (_, id) => String(id));
  expect((await refusal(idsOf({ pinned: { ids, organic } }))).code).toBe('LIMIT_EXCEEDED');
});

test("a key's filter hides a pinned document", async () => {
  const admin = await server.client.createApiKey({ name: 'admin', admin: ['*'] });
  const { secret } = await createClient({ url: server.url, apiKey: admin.secret }).createApiKey({
    name: 'visitor',
    read: [books.name],
    filter: { term: { field: 'shelf', value: 'open' } },
  });
  const visitor = books.with({ apiKey: secret });
  expect(await idsOf({ pinned: { ids: ['d', 'c'], organic } }, visitor)).toEqual([
    'c',
    ...(await idsOf(organic, visitor)),
  ]);
});

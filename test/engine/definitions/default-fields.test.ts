import { beforeAll, expect, onTestFinished, test } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { typedEndpoint } from '../../graphql/typed/endpoint.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';
import { bearer, ROOT_SECRET, startVault } from '../access/vault.ts';

const SETTING = 'query.default_field';

let server: TestServer;
let index: IndexClient<any>;

async function filled(own: IndexClient<any>) {
  for (const field of ['body', 'title', 'author'])
    await own.index({ body: 'x', title: 'x', author: 'x', [field]: 'may' }, { id: field });
  return own;
}
const idsOf = async (own: IndexClient<any>, query: object) =>
  (await own.search({ query })).hits.map(({ id }) => id);

beforeAll(async () => {
  server = await startServer();
  index = await filled(await server.newIndex(undefined, { [SETTING]: ['bod*', 'title^5', 'later'] }));
});

test.each([
  { multiMatch: { text: 'may' } },
  { queryString: { text: 'may' } },
  { queryString: { text: 'ma*' } },
  { simpleQueryString: { text: 'may' } },
  { searchBox: { text: 'may' } },
])('%j searches the default fields, with their boosts', async (query) => {
  expect(await idsOf(index, query)).toEqual(['title', 'body']);
});

test('so do moreLikeThis, q and a typed schema, unless the query names fields', async () => {
  const moreLikeThis = { like: [{ document: { author: 'x', title: 'may' } }], minTermFreq: 1, minDocFreq: 1 };
  expect(await idsOf(index, { moreLikeThis })).toEqual(['title']);
  expect((await server.rest('GET', `/${index.name}/_count?q=may`)).body.count).toBe(2);
  expect((await server.rest('GET', `/${index.name}/_count?q=may&df=*`)).body.count).toBe(3);
  expect(await idsOf(index, { multiMatch: { text: 'may', fields: ['author'] } })).toEqual(['author']);

  await server.client.updateAliases([{ add: { index: [index.name], alias: { name: 'memos' } } }]);
  const { memos } = await typedEndpoint(server.url, 'memos').run(
    '{ memos(where: { _search: "may" }) { nodes { _id } } }',
  );
  expect(memos.nodes).toEqual([{ _id: 'title' }, { _id: 'body' }]);
});

test('each index of a search has its own', async () => {
  const other = await filled(await server.newIndex(undefined, { [SETTING]: 'author' }));
  expect((await server.rest('GET', `/${index.name},${other.name}/_count?q=may`)).body.count).toBe(3);
});

test('a list that names no field is a mistake, so a negation cannot delete everything', async () => {
  const own = await filled(await server.newIndex(undefined, { [SETTING]: 'titel' }));
  expect((await refusal(own.count({ multiMatch: { text: 'may' } }))).hint).toContain(SETTING);
  const query = { bool: { must_not: { multi_match: { query: 'may' } } } };
  expect((await server.rest('POST', `/${own.name}/_delete_by_query`, { query })).status).toBe(400);
  expect((await server.rest('GET', `/${own.name}/_count?q=may`)).body.count).toBe(0);
  expect(await own.count()).toBe(3);
});

test('a change applies at once, and resets a subscription', async () => {
  const own = await filled(await server.newIndex(undefined, { [SETTING]: 'title' }));
  const query = { multiMatch: { text: 'may' } };
  const stream = own.changes({ query });
  onTestFinished(async () => void (await stream.return(undefined)));
  await stream.next();
  await own.updateSettings({ [SETTING]: 'author' });
  expect(await idsOf(own, query)).toEqual(['author']);

  await own.index({ author: 'may' }, { id: 'later' });
  const seen: string[] = [];
  while (!seen.includes('later')) {
    const { id, kind } = (await stream.next()).value;
    if (kind !== 'CHECKPOINT') seen.push(id ?? kind);
  }
  expect(seen).toEqual(['RESET', 'later']);
  await own.updateSettings({ [SETTING]: null });
  expect(await own.count(query)).toBe(4);
});

test("a key that names its fields neither searches a hidden one nor reads its name in the index's definition", async () => {
  const vault = await startVault();
  const call = (secret: string, method: string, path: string, body?: object) =>
    vault.server.rest(method, path, body, bearer(secret));
  await call(ROOT_SECRET, 'PUT', '/memos', {
    settings: { [SETTING]: ['title', 'secret'], 'sort.field': 'secret' },
    mappings: { _source: { excludes: ['secret', 'notes.draft'] } },
  });
  await call(ROOT_SECRET, 'PUT', '/memos/_doc/1', {
    title: 'may',
    secret: 'june',
    notes: { draft: 'july', final: 1 },
  });

  const { secret } = await vault.newKey({ read: ['memos'], fields: ['title', 'notes'] });
  expect((await call(secret, 'GET', '/memos')).text).not.toContain('secret');
  expect((await call(secret, 'GET', '/memos/_source/1')).body).toEqual({ title: 'may', notes: { final: 1 } });
  for (const [word, count] of Object.entries({ may: 1, june: 0, july: 0 }))
    expect((await call(secret, 'GET', `/memos/_count?q=${word}`)).body.count, word).toBe(count);

  const notes = await vault.newKey({ read: ['memos'], fields: ['notes'] });
  expect((await call(notes.secret, 'GET', '/memos/_count?q=july')).body.count).toBe(0);
});

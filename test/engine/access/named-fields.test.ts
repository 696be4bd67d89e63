import { beforeAll, expect, test } from 'vitest';
import { MergeLease } from '../../../server/store/merge-lease.ts';
import { refusal, startServer } from '../../support/server.ts';
import { documentsOf, FIELDS, stock } from './catalogue.ts';
import { ACME, bearer, clientOf, ROOT_SECRET, startVault, type TestKey, type Vault } from './vault.ts';

const CHEAP = { range: { field: 'cost', lt: 7003 } };
const SHOWN = documentsOf(false);

let vault: Vault;
let named: TestKey;
let cheap: TestKey;

beforeAll(async () => {
  vault = await startVault();
  await stock(vault, true);
  named = await vault.newKey({ read: ['products*'], fields: FIELDS });
  cheap = await vault.newKey({ read: ['products*'], fields: FIELDS, filter: CHEAP });
});

async function get({ secret }: TestKey, path: string, body?: object) {
  const { text } = await vault.server.rest('GET', path, body, bearer(secret));
  return JSON.parse(text);
}
const idsIn = ({ hits }: any) => hits.hits.map(({ _id }: any) => _id);

test("a key's filter may use a hidden field", async () => {
  const products = cheap.client.index('products');
  expect(await products.count()).toBe(2);
  expect((await products.get('a'))?.source).toEqual(SHOWN.a);
  expect(await products.get('d')).toBeNull();
});

test("an alias's filter may use a hidden field, also in a lookup", async () => {
  const lookup = { terms: { _id: { index: 'products', id: 'a', path: 'rival' } } };
  const filter = { bool: { filter: { term: { rival: 'c' } }, must_not: lookup } };
  const admin = await vault.newKey({ admin: ['products*'] });
  await vault.server.rest('PUT', '/products/_alias/products-own', { filter }, bearer(admin.secret));
  expect(idsIn(await get(named, '/products-own/_search?sort=_id'))).toEqual(['a', 'b', 'd']);

  const explain = '/products-own/_validate/query?explain&q=colour:red';
  for (const path of ['/_alias', '/products', explain]) {
    expect(JSON.stringify(await get(admin, path)), path).toContain('rival');
    expect(JSON.stringify(await get(cheap, path)), path).not.toMatch(/rival|cost|7003|error/);
  }
  expect((await get(cheap, explain)).explanations[0].explanation).toBe('colour:red');
});

test('a later page of a scroll hides the fields, and tests a changed document by them', async () => {
  const index = await stock(vault, true, 'products-scrolled');
  await index.update('c', { doc: { cost: 1 } });
  const { _scroll_id: id } = await get(cheap, '/products-scrolled/_search?scroll=1m&size=1&sort=_id');
  await index.update('b', { doc: { cost: 9000 } });
  await index.update('c', { doc: { cost: 2 } });
  const { hits } = await get(cheap, '/_search/scroll', { scroll_id: id, scroll: '1m' });
  expect(hits.hits.map(({ _source }: any) => _source)).toEqual([SHOWN.c]);
});

test('a subscription hides the fields, and follows a filter on them', async () => {
  const index = await stock(vault, true, 'products-live');
  const query = {
    bool: { filter: [{ match: { field: 'title', text: 'rocket' } }, { exists: { field: 'title' } }] },
  };
  const seen = [];
  for await (const { kind, id, document } of cheap.client.index('products-live').changes({ query })) {
    if (kind !== 'CHECKPOINT') {
      if (seen.push([kind, id, document?.source]) === 2) break;
      continue;
    }
    await index.update('c', { doc: { cost: 1, margin: 0.5 } });
    await index.update('a', { doc: { cost: 9000 } });
  }
  expect(seen).toEqual([
    ['ADDED', 'c', SHOWN.c],
    ['REMOVED', 'a', undefined],
  ]);
});

test('gets that share a read each get their own fields', async () => {
  const [all, titles] = [
    await vault.newKey({ read: ['products'] }),
    await vault.newKey({ read: ['products'], fields: ['title'] }),
  ];
  const expected = [
    [all, documentsOf(true).a],
    [named, SHOWN.a],
    [titles, { title: SHOWN.a.title }],
  ] as const;
  const gets = Array.from({ length: 8 }, () => expected).flat();
  const sources = await Promise.all(gets.map(([key]) => get(key, '/products/_source/a')));
  expect(sources).toEqual(gets.map(([, source]) => source));
});

test('its searches of many small segments lose nothing for other keys', async () => {
  const index = vault.root.index('products-small');
  for (let cost = 0; cost < 30; cost++) {
    await index.index({ title: 'one', cost });
    await named.client.index('products-small').count();
  }
  expect(await index.count({ exists: { field: 'cost' } })).toBe(30);
});

test('a field that later gets copies of a hidden one is hidden from then on', async () => {
  const index = vault.root.index('products-copied');
  await index.index({ title: 'one', price: 1, memo: 'classified' }, { id: 'a' });
  expect(await get(named, '/products-copied/_source/a')).toEqual({ title: 'one', price: 1 });
  await index.updateMapping({ properties: { memo: { type: 'text', copy_to: 'title' } } });
  expect(await get(named, '/products-copied/_source/a')).toEqual({ price: 1 });
  expect((await get(named, '/products-copied/_count?q=title:classified')).count).toBe(0);
});

test('a filter that does not fit a later index is refused without naming its field', async () => {
  await vault.root.index('products-unfit').index({ cost: 'a text' });
  const error = await refusal(cheap.client.index('products-unfit').count());
  expect(error.code).toBe('FORBIDDEN');
  expect(JSON.stringify([error.message, error])).not.toContain('cost');
});

test('a rebuild of a field that the filter reads is reported without its name', async () => {
  const server = await startServer(undefined, { apiKey: ROOT_SECRET, maxRebuildWait: 0 });
  const root = clientOf(server, ROOT_SECRET);
  const index = root.index('rebuilt');
  await index.createIndex({ mappings: { properties: { tenant: { type: 'keyword' } } } });
  await index.index({ tenant: 'ACME' });
  const { secret } = await root.createApiKey({ name: 'a', read: ['*'], filter: ACME, fields: ['title'] });
  // Holding the lane's lease keeps the rebuild from running.
  const { database, catalog } = server.engine;
  const lease = await MergeLease.wait(
    database,
    catalog.cached.indexes.get('rebuilt')!,
    0,
    new AbortController().signal,
  );
  await index.updateMapping({ properties: { tenant: { type: 'keyword', normalizer: 'lowercase' } } });
  const error = await refusal(clientOf(server, secret).index('rebuilt').count());
  await lease!.release();
  expect(error.code).toBe('REBUILDING');
  expect(JSON.stringify([error.message, error])).not.toContain('tenant');
});

test('a key is listed with its fields', async () => {
  const keys = await vault.root.listApiKeys();
  expect(keys.find(({ id }) => id === named.id)?.fields).toEqual(FIELDS);
  expect(keys[0]?.fields).toBeNull();
});

test.each([
  [{ fields: [] }, 'names 0'],
  [{ fields: null }, 'would see every field'],
  [{ fields: undefined }, 'would restrict nothing'],
  [{ fields: ['*'] }, 'hides no field'],
  [{ fields: ['t*', '-tenant'] }, 'cannot take a field out'],
  [{ fields: ['a..b'] }, 'empty part'],
  [{ fields: ['title', 'everything'] }, 'has the values of "memo"'],
  [{ fields: ['alias_cost'] }, 'has the values of "cost"'],
  [{ fields: ['title.keyword'] }, 'has the values of "title"'],
  [{ fields: ['title'], write: ['products'] }, 'can only read'],
  [{ fields: ['title'], admin: ['other'] }, 'can only read'],
])('no key is made with %o', async (more, cause) => {
  expect((await refusal(vault.newKey({ read: ['products'], ...more }))).message).toContain(cause);
});

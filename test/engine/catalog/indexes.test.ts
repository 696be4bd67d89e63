import { beforeAll, describe, expect, test } from 'vitest';
import { newName, refusal, startServer, type TestServer } from '../../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const keyword = { type: 'keyword' };

test('an index is created, read, extended and deleted', async () => {
  const books = server.client.index('library/books');
  expect(await books.getIndex()).toBeNull();
  await books.createIndex({
    mappings: { properties: { title: { type: 'text' } } },
    settings: { index: { number_of_shards: '2' } },
  });
  await books.index({ title: 'Tides' });
  await books.updateMapping({
    properties: { title: { type: 'text', fields: { raw: keyword } }, 'author.name': keyword },
  });

  expect(await books.getIndex()).toMatchObject({
    name: 'library/books',
    documentCount: 1,
    settings: { number_of_shards: 2, gc_deletes: '60s' },
    mappings: {
      properties: {
        author: { properties: { name: keyword } },
        title: { type: 'text', fields: { raw: keyword } },
      },
    },
  });
  expect((await refusal(books.createIndex())).code).toBe('INDEX_ALREADY_EXISTS');

  expect(await books.deleteIndex()).toEqual(['library/books']);
  expect(await refusal(books.count())).toMatchObject({ code: 'INDEX_NOT_FOUND', status: 404 });
  await books.createIndex();
  expect(await books.count()).toBe(0);
});

test('deleting an index drops its collections', async () => {
  const { engine, client } = await startServer();
  const names = async () =>
    (await engine.database.db.listCollections().toArray()).map(({ name }) => name).sort();
  const before = await names();
  await client.index('brief').index({ at: '2024-01-01' });
  expect(await names()).toHaveLength(before.length + 2);
  await client.index('brief').deleteIndex();
  expect(await names()).toEqual(before);
});

test('wildcards match nested names, and exclusions take indexes out again', async () => {
  for (const name of ['shop/orders', 'shop/users', 'shopping'])
    await server.client.index(name).index({ n: 1 });
  const names = async (pattern: string) => (await server.client.listIndexes(pattern)).map(({ name }) => name);
  expect(await names('shop/*')).toEqual(['shop/orders', 'shop/users']);
  expect(await names('shop*,-*users')).toEqual(['shop/orders', 'shopping']);
  expect(await server.client.index('shop*').count()).toBe(3);
  expect(await server.client.index('none-such-*').count()).toBe(0);
  expect((await refusal(server.client.index('shoping').count())).hint).toBe('Did you mean "shopping"?');
  expect((await server.client.index('shoping,shopping').search({ ignoreUnavailable: true })).totalCount).toBe(
    1,
  );
});

test.each([
  '',
  'Upper',
  '_hidden',
  'a b',
  'a*',
  'a,b',
  'a//b',
  '/a',
  'a/..',
  'graphql',
  'x'.repeat(256),
  'nul\0',
])('refuses the name %j', async (name) => {
  expect((await refusal(server.client.index(name).createIndex())).code).toBe('INVALID_INDEX_NAME');
  expect((await refusal(server.client.index(name).index({ n: 1 }))).code).toBe('INVALID_INDEX_NAME');
});

test.each([
  { field: { type: 'dat' }, says: 'Did you mean "date"?' },
  { field: { type: 'date', fromat: 'yyyy' }, says: 'Did you mean "format"?' },
  { field: { type: 'keyword', format: 'yyyy' }, says: 'does not support "format"' },
  { field: { type: 'date', format: 'YYYY-MM-dd' }, says: 'yyyy' },
  { field: { type: 'date', null_value: 'soon' }, says: '"soon"' },
  { field: { type: 'date', _accuracy: ['week'] }, says: '"week"' },
  { field: { type: 'time', _accuracy: ['day'] }, says: '"day"' },
  { field: { type: 'long', _accuracy: [0] }, says: 'at least 1' },
  { field: { type: 'date', _index: 'everything' }, says: '"everything"' },
  { field: { type: 'date', store: 'yes' }, says: 'true or false' },
  { field: { type: 'date', meta: { unit: 1 } }, says: 'a string' },
  { field: 'date', says: 'an object' },
])('refuses the mapping $field, and creates nothing', async ({ field, says }) => {
  const index = server.client.index(newName());
  const error = await refusal(index.createIndex({ mappings: { properties: { when: field } } }));
  expect(error).toMatchObject({
    code: 'INVALID_MAPPING',
    field: expect.stringMatching(/^when/),
    hint: expect.any(String),
  });
  expect(`${error.message} ${error.hint}`).toContain(says);
  expect(await index.getIndex()).toBeNull();
});

describe('a change to a mapping', () => {
  const properties = {
    when: { type: 'date', format: 'yyyy', _slot: 30, _prefix: 'XW' },
    place: { properties: { city: keyword } },
  };
  let index: any;
  beforeAll(async () => void (index = await server.newIndex({ properties })));

  test.each([
    { when: { type: 'long' } },
    { when: { type: 'date', format: 'yyyy-MM' } },
    { when: { type: 'date', _accuracy: ['day'] } },
    { when: { type: 'date', index: false } },
    { place: keyword },
    { 'place.city.name': keyword },
    { other: { type: 'date', _slot: 30 } },
    { other: { type: 'keyword', _prefix: 'XW' } },
  ])('is refused whole when it contradicts what is stored: %j', async (change) => {
    expect((await refusal(index.updateMapping({ properties: { fresh: keyword, ...change } }))).code).toBe(
      'MAPPING_CONFLICT',
    );
    expect((await index.getIndex()).mappings).toEqual({ properties });
  });

  test('may spell out defaults, and change what leaves stored documents right', async () => {
    const [changed] = await index.updateMapping({
      properties: { when: { type: 'date', index: true, ignore_malformed: true } },
    });
    expect(changed.mappings.properties.when).toEqual({ ...properties.when, ignore_malformed: true });
  });
});

test('settings change, go back to their defaults, and refuse what they do not know', async () => {
  const index = await server.newIndex();
  expect((await index.updateSettings({ 'index.max_result_window': 50 }))[0]!.settings).toMatchObject({
    max_result_window: 50,
  });
  expect((await index.updateSettings({ max_result_window: null }))[0]!.settings).toMatchObject({
    max_result_window: 10_000,
  });
  expect((await refusal(index.updateSettings({ number_of_shards: 3 }))).field).toBe('number_of_shards');
  expect((await refusal(index.updateSettings({ gc_delete: '1m' }))).hint).toBe('Did you mean "gc_deletes"?');
  expect((await refusal(index.updateSettings({ gc_deletes: 'soon' }))).value).toBe('soon');
});

describe('automatic creation', () => {
  test('leaves no index behind for a write that is refused', async () => {
    const index = server.client.index(newName());
    expect((await refusal(index.index({ _index: 1 }))).code).toBe('INVALID_DOCUMENT');
    expect((await refusal(index.update('1', { doc: { n: 1 } }))).code).toBe('INDEX_NOT_FOUND');
    expect((await refusal(index.delete('1'))).code).toBe('INDEX_NOT_FOUND');
    expect(await index.getIndex()).toBeNull();
  });

  test('leaves an update of a misspelt index to say so, with the near miss', async () => {
    await server.client.index('invoices').index({ n: 1 }, { id: 1 });
    const typo = server.client.index('invoces');
    const missing = { code: 'INDEX_NOT_FOUND', hint: 'Did you mean "invoices"?' };
    expect(await refusal(typo.update(1, { doc: { n: 2 } }))).toMatchObject(missing);
    expect(await refusal(typo.update(1, { script: { source: 'ctx._source.n++' } }))).toMatchObject(missing);
    const { status, body } = await server.rest('POST', '/invoces/_update/1', { doc: { n: 2 } });
    expect([status, body.error.type]).toEqual([404, 'index_not_found_exception']);
    expect(await typo.getIndex()).toBeNull();
  });

  test('makes one index when two servers write to it at once', async () => {
    const [name, other] = [newName(), await startServer(server.database)];
    await Promise.all(
      [server, other, server, other].map(({ client }, id) => client.index(name).index({ n: id }, { id })),
    );
    expect(await other.client.index(name).count()).toBe(4);
  });

  test('follows a deletion that another server made', async () => {
    const [name, other] = [newName(), await startServer(server.database)];
    await server.client.index(name).index({ n: 1 });
    await other.client.index(name).deleteIndex();
    await server.client.index(name).index({ n: 'now text' });
    expect(await other.client.index(name).count()).toBe(1);
  });

  test('can be turned off, for every server', async () => {
    const one = await startServer();
    const other = await startServer(one.database);
    expect(await one.client.updateServerSettings({ autoCreateIndex: false })).toMatchObject({
      autoCreateIndex: false,
    });
    await one.client.index('type').createIndex();
    const error = await refusal(other.client.index('typo').index({ n: 1 }));
    expect(error).toMatchObject({
      hint: 'Did you mean "type"?',
      code: 'INDEX_NOT_FOUND',
      message: expect.stringContaining('automatic creation is off'),
    });
  });
});

test('a server refuses a storage format that is newer than its own', async () => {
  const { engine, database } = await startServer();
  await engine.database.root.updateOne({ _id: 'root' }, { $inc: { format: 1 } });
  await expect(startServer(database)).rejects.toThrow('has storage format 3');
});

import { beforeAll, describe, expect, test } from 'vitest';
import { type Client, createClient } from '../../../sdk/index.ts';
import { refusal, startServer, type TestServer } from '../../support/server.ts';

const KEYWORD = { type: 'keyword' };
const DATE = { type: 'date' };
const strings = (match: string, mapping: object) => ({ match, match_mapping_type: 'string', mapping });

let server: TestServer;
let client: Client;
beforeAll(async () => {
  server = await startServer();
  ({ client } = server);
  await client.putComponentTemplate({
    name: 'base',
    settings: { number_of_shards: 2, gc_deletes: '5m', max_terms_count: 7 },
    mappings: {
      _meta: { team: 'ops', tags: { a: 1 } },
      dynamic_templates: [{ ids: strings('*_id', KEYWORD) }, { notes: strings('note*', KEYWORD) }],
      properties: {
        at: DATE,
        code: { type: 'text', fields: { raw: KEYWORD } },
        user: { enabled: false, properties: { id: KEYWORD } },
      },
    },
    aliases: [{ name: '{index}-view' }, { name: 'all-logs', indexRouting: 'base' }],
  });
  await client.putComponentTemplate({
    name: 'web',
    settings: { number_of_shards: 3, max_terms_count: null },
    mappings: {
      _meta: { tags: { b: 2 } },
      dynamic_templates: [{ urls: strings('url*', KEYWORD) }, { ids: strings('*_id', { type: 'long' }) }],
      properties: { code: { type: 'short' }, user: { enabled: true, properties: { name: KEYWORD } } },
    },
  });
  await client.putTemplate({ name: 'old', patterns: ['log*'], mappings: { properties: { old: KEYWORD } } });
  await client.putTemplate({ name: 'logs', patterns: ['logs-*'], composedOf: ['web', 'base'] });
  await client.putTemplate({
    name: 'web-logs',
    patterns: ['logs-web-*'],
    priority: 10,
    composedOf: ['base', 'web'],
    settings: { gc_deletes: '9m' },
    aliases: [{ name: 'all-logs' }],
  });
});

const typesOf = async (name: string) =>
  Object.fromEntries((await client.index(name).getIndex())!.fields.map(({ path, type }) => [path, type]));

describe('a new index', () => {
  test('gets the components in order, and then the template, as its preview says', async () => {
    const index = client.index('logs-web-1');
    const preview = await index.previewIndex();
    expect(await index.getIndex()).toBeNull();
    await index.index({ at: '2024-01-01' });

    const { mappings, settings, aliases } = (await index.getIndex())!;
    expect(mappings).toEqual({
      _meta: { team: 'ops', tags: { a: 1, b: 2 } },
      dynamic_templates: [
        { ids: strings('*_id', { type: 'long' }) },
        { notes: strings('note*', KEYWORD) },
        { urls: strings('url*', KEYWORD) },
      ],
      properties: {
        at: DATE,
        code: { type: 'short' },
        user: { enabled: true, properties: { id: KEYWORD, name: KEYWORD } },
      },
    });
    expect(settings).toMatchObject({ number_of_shards: 3, gc_deletes: '9m', max_terms_count: 65_536 });
    expect(aliases).toMatchObject([{ name: 'all-logs', indexRouting: null }, { name: 'logs-web-1-view' }]);
    const expected = { templates: ['web-logs'], overlapping: ['logs', 'old'], mappings, settings, aliases };
    expect([preview, await index.previewIndex()]).toEqual([expected, expected]);
  });

  test('gets another result from another order, and its request overrides both', async () => {
    const { settings } = await client
      .index('logs-app')
      .createIndex({ mappings: { properties: { at: KEYWORD } } });
    expect(settings).toMatchObject({ number_of_shards: 2, max_terms_count: 7 });
    expect(await typesOf('logs-app')).toMatchObject({ at: 'keyword', code: 'text', 'code.raw': 'keyword' });
  });

  test('gets a legacy template only if no composable one matches', async () => {
    await client.index('logbook').createIndex();
    expect(await typesOf('logbook')).toEqual({ old: 'keyword' });
  });

  test("that a reindex creates has its template's types", async () => {
    const source = await server.newIndex();
    await source.index({ code: '404', extra: true });
    await client.reindex({ source: { index: [source.name] }, destination: { index: 'logs-web-copy' } });
    expect(await typesOf('logs-web-copy')).toMatchObject({ code: 'short', extra: 'boolean' });
  });

  test("keeps to the date of its template's retention, whatever else it maps", async () => {
    await client.putComponentTemplate({ name: 'week', settings: { retention: '7d' } });
    await client.putComponentTemplate({ name: 'dated', mappings: { properties: { at: DATE } } });
    await client.putTemplate({ name: 'brief', patterns: ['brief-*'], composedOf: ['week', 'dated'] });
    const mappings = { _main_date: 'born', properties: { born: DATE } };
    const { settings } = await client.index('brief-1').createIndex({ mappings });
    expect(settings).toMatchObject({ retention: '7d', retention_field: 'at' });

    const template = {
      name: 'kept',
      patterns: ['kept'],
      composedOf: ['week'],
      settings: { retention: null },
    };
    await client.putTemplate(template);
    expect((await client.index('kept').createIndex()).settings).not.toHaveProperty('retention');
  });

  test.each([true, false])('is created by a write as allowAutoCreate: %s says', async (allowAutoCreate) => {
    const name = `auto-${allowAutoCreate}`;
    await client.putTemplate({ name, patterns: [name], allowAutoCreate });
    await client.updateServerSettings({ autoCreateIndex: !allowAutoCreate });
    const outcome = await client
      .index(name)
      .index({})
      .then(
        () => 'created',
        ({ code }) => code,
      );
    await client.updateServerSettings({ autoCreateIndex: true });
    expect(outcome).toBe(allowAutoCreate ? 'created' : 'INDEX_NOT_FOUND');
  });
});

describe('a template', () => {
  test.each([
    [
      'overlaps another of its priority',
      { patterns: ['*-1'], priority: 10 },
      /"web-logs" both have priority/,
    ],
    ['overlaps another that has no priority', { patterns: ['logs-x'], priority: 0 }, /"logs" both have/],
    ['lacks a component', { composedOf: ['bsae'] }, /no such component/],
    ['has an order too', { priority: 1, order: 2 }, /cannot have an order/],
    ['has a negative priority', { priority: -1 }, /below 0/],
    ['has a pattern that no name can match', { priority: 1, patterns: ['a,b'] }, /character ","/],
    ['has a meta that is no object', { meta: 1 }, /"meta"/],
    ['has too many components', { composedOf: Array<string>(101).fill('base') }, /100 components/],
    [
      "makes a component's object a nested list",
      { composedOf: ['web'], mappings: { properties: { user: { type: 'nested' } } } },
      /"user" has the type object/,
    ],
  ])('is refused if it %s', async (_problem, given, message) => {
    const refused = await refusal(client.putTemplate({ name: 'bad', patterns: ['bad-*'], ...given }));
    expect(refused.message).toMatch(message);
    expect(await client.listTemplates('bad')).toEqual([]);
  });

  test('replaces one of its name of either kind, and can be stored as it is listed', async () => {
    const swap = { name: 'swap', patterns: ['swap-*'] };
    await client.putTemplate(swap);
    expect((await refusal(client.putTemplate({ ...swap, priority: 1, createOnly: true }))).message).toContain(
      'already exists',
    );
    for (const priority of [3, null]) {
      const stored = await client.putTemplate({ ...swap, priority, version: 2, meta: { by: 'me' } });
      expect(stored).toMatchObject({ priority, version: 2, meta: { by: 'me' } });
      await client.putTemplate(stored);
      expect(await client.listTemplates('swap')).toEqual([stored]);
    }
  });

  test('can be tried before it is stored', async () => {
    const template = { name: 'draft', patterns: ['logs-*'], priority: 99, composedOf: ['web'] };
    expect(await client.index('logs-web-2').previewIndex({ template })).toMatchObject({
      templates: ['draft'],
      overlapping: ['logs', 'old', 'web-logs'],
      aliases: [],
    });
    expect(await client.listTemplates('draft')).toEqual([]);
  });

  test('is read from the database by another server', async () => {
    const other = (await startServer(server.database)).client;
    expect(await other.listTemplates()).toEqual(await client.listTemplates());
    expect(await other.listComponentTemplates()).toEqual(await client.listComponentTemplates());
  });
});

describe('a component', () => {
  const analysis = { analyzer: { titles: { type: 'english' } } };
  const mappings = { properties: { title: { type: 'text', analyzer: 'titles' } } };

  test("may use another's analyzer, which then cannot be taken away", async () => {
    await client.putComponentTemplate({ name: 'titles', mappings });
    await client.putComponentTemplate({ name: 'english', settings: { analysis } });
    const books = { name: 'books', patterns: ['books'] };
    expect((await refusal(client.putTemplate({ ...books, composedOf: ['titles'] }))).message).toContain(
      'titles',
    );
    await client.putTemplate({
      ...books,
      composedOf: ['titles', 'english'],
      optionalComponents: ['english'],
    });

    for (const change of [
      () => client.putComponentTemplate({ name: 'english' }),
      () => client.deleteComponentTemplate('english'),
    ])
      expect((await refusal(change())).message).toContain('would break template "books"');
    expect(await client.listComponentTemplates('engl*')).toMatchObject([{ settings: { analysis } }]);
  });

  test.each([
    [{ mappings: { properties: { a: { type: 'txet' } } } }, 'INVALID_MAPPING'],
    [{ settings: { number_of_shards: 0 } }, 'INVALID_ARGUMENT'],
    [{ aliases: [{ name: 'a b' }] }, 'INVALID_ALIAS_NAME'],
    [{ name: 'base', createOnly: true }, 'INVALID_ARGUMENT'],
  ])('%j is refused', async (given, code) => {
    expect((await refusal(client.putComponentTemplate({ name: 'bad', ...given }))).code).toBe(code);
  });

  test('is deleted only when no template needs it', async () => {
    for (const name of ['part-a', 'part-b']) await client.putComponentTemplate({ name });
    await client.putTemplate({ name: 'whole', patterns: ['whole'], composedOf: ['part-b'] });
    expect((await refusal(client.deleteComponentTemplate('part-*'))).message).toContain('"whole"');
    await client.deleteTemplate('whole');
    expect(await client.deleteComponentTemplate('part-*')).toEqual(['part-a', 'part-b']);
    expect((await refusal(client.deleteComponentTemplate('part-a'))).code).toBe('TEMPLATE_NOT_FOUND');
  });

  test('that is optional applies once it exists', async () => {
    const optional = { composedOf: ['custom'], optionalComponents: ['custom'] };
    await client.putTemplate({ name: 'open', patterns: ['open'], ...optional });
    await client.putComponentTemplate({ name: 'custom', settings: { number_of_shards: 5 } });
    expect((await client.index('open').previewIndex()).settings).toMatchObject({ number_of_shards: 5 });
    expect(await client.deleteComponentTemplate('custom')).toEqual(['custom']);
  });
});

test('a key sees only the components of its templates, and only its own aliases', async () => {
  const admin = await client.createApiKey({ name: 'admin', admin: ['*'] });
  const root = createClient({ url: server.url, apiKey: admin.secret });
  const keyWith = async (rights: object) =>
    root.with({ apiKey: (await root.createApiKey({ name: 'reader', ...rights })).secret });

  const reader = await keyWith({ read: ['logs-web-*'] });
  expect(await reader.listComponentTemplates()).toMatchObject([
    { name: 'base', aliases: [] },
    { name: 'web' },
  ]);
  expect((await reader.index('logs-web-3').previewIndex()).aliases).toMatchObject([
    { name: 'logs-web-3-view' },
  ]);
  const template = { name: 'peek', patterns: ['logs-web-3'], priority: 99, composedOf: ['titles'] };
  expect((await refusal(reader.index('logs-web-3').previewIndex({ template }))).code).toBe('FORBIDDEN');
  expect(await (await keyWith({ read: ['*'], fields: ['at'] })).listComponentTemplates()).toEqual([]);
});

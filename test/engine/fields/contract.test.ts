import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import type { IndexClient } from '../../../sdk/index.ts';
import { graphqlName } from '../../../server/graphql/typed/names.ts';
import { typedEndpoint } from '../../graphql/typed/endpoint.ts';
import { startApplication } from '../../support/followed.ts';
import { until } from '../../support/process.ts';
import { newName, startServer, type TestServer } from '../../support/server.ts';
import { indexWith, load, propertiesOf } from './support.ts';

const application = startApplication();
let server: TestServer;
beforeAll(async () => void (server = await startServer(undefined, { followAllow: application.followAllow })));

const keyword = (contract: object = {}) => ({ type: 'keyword', ...contract });
const [REQUIRED, LIST, SINGLE] = [{ required: true }, { list: true }, { list: false }];

/** The GraphQL type of each field of the index's documents. */
async function typesOf({ name }: { name: string }, suffix = '_Document') {
  const schema = await typedEndpoint(server.url, name).schema();
  const type: any = Object.values(schema.getTypeMap()).find((one) => one.name.endsWith(suffix));
  const fields = Object.values<any>(type.getFields()).filter((field) => !field.name.startsWith('_'));
  return Object.fromEntries(
    fields.map((field) => [field.name, String(field.type).replace(/\w+_(\w+)/, '$1')]),
  );
}

const outcomeOf = (write: Promise<unknown>) =>
  write.then(
    () => 'stored',
    ({ code, field }) => `${code} ${field}`,
  );

const failed = (task: Promise<unknown>): Promise<any> => task.catch((error) => error.task);

describe('a write', () => {
  const items = (type: string, contract = {}) => ({
    type,
    ...contract,
    properties: { b: keyword(REQUIRED) },
  });
  const point = { type: 'geo_point' };

  test.each<[string, object, kept: object[], broken: object[], field?: string]>([
    [
      'a required field',
      keyword(REQUIRED),
      [{ a: '' }, { a: ['x'] }],
      [{}, { a: null }, { a: [] }, { a: [null] }],
    ],
    ['a null value', keyword({ ...REQUIRED, null_value: 'none' }), [{ a: 'x' }], [{ a: null }]],
    [
      'a lenient number',
      { type: 'integer', ignore_malformed: true, ...REQUIRED },
      [{ a: '0' }],
      [{ a: 'x' }, { a: '' }],
    ],
    [
      'a single field',
      keyword(SINGLE),
      [{}, { a: null }, { a: 'x' }],
      [{ a: ['x'] }, { a: [] }, { a: { _value: ['x'] } }],
    ],
    ['a list', keyword(LIST), [{}, { a: [] }, { a: ['x'] }], [{ a: 'x' }, { a: [null] }, { a: [['x']] }]],
    ['a required list', keyword({ ...LIST, ...REQUIRED }), [{ a: [] }], [{}, { a: null }]],
    ['a single point', { ...point, ...SINGLE }, [{ a: [1, 2] }], [{ a: [[1, 2]] }]],
    ['a list of points', { ...point, ...LIST }, [{ a: [[1, 2]] }], [{ a: [1, 2] }]],
    ['a vector', { type: 'dense_vector', dims: 2, ...REQUIRED }, [{ a: [1, 2] }], [{}]],
    [
      'a required object',
      { ...REQUIRED, properties: { b: keyword() } },
      [{ a: {} }, { a: { b: 'x' } }],
      [{}, { a: null }, { 'a.b': 'x' }, { a: {}, 'a.b': 'x' }],
    ],
    ['a single object', items('object', SINGLE), [{ a: { c: 1 }, 'a.b': 'x' }], [{ a: [{ b: 'x' }] }]],
    ['a list of objects', items('nested', LIST), [{ a: [{ b: 'x' }] }], [{ a: { b: 'x' } }, { 'a.b': 'x' }]],
    [
      'a field of an object',
      items('object'),
      [{}, { a: null }, { 'a.b': 'x' }],
      [{ a: {} }, { 'a.c': 1 }],
      'a.b',
    ],
    ['a field of each item', items('nested'), [{ a: [] }], [{ a: [{ b: 'x' }, {}] }], 'a.b'],
    [
      'a field given twice',
      { ...SINGLE, properties: { b: keyword(SINGLE) } },
      [{ 'a.b': 'x' }],
      [{ a: { b: 'x' }, 'a.b': 'y' }],
      'a.b',
    ],
  ])('keeps the contract of %s', async (_name, a, kept, broken, field = 'a') => {
    const index = await server.newIndex({ properties: { a } });
    const { items: outcomes } = await index.bulk(
      [...broken, ...kept].map((document) => ({ index: { document } })),
    );
    expect(outcomes.map(({ error }) => error && `${error.code} ${error.field}`)).toEqual([
      ...broken.map(() => `INVALID_DOCUMENT ${field}`),
      ...kept.map(() => null),
    ]);
    expect(await index.count()).toBe(kept.length);
  });

  test('is held to it however it is made', async () => {
    const index = await indexWith(server, { a: keyword(REQUIRED) }, { 1: { a: 'x' } });
    const script = { source: 'ctx._source.remove("a")' };
    const writes = [
      index.update(1, { doc: { a: null } }),
      index.update(1, { patch: [{ op: 'REMOVE', path: '/a' }] }),
      index.update(1, { script }),
      index.update(2, { doc: { b: 1 }, docAsUpsert: true }),
      index.index({ large: 'word '.repeat(20_000) }),
    ];
    expect(await Promise.all(writes.map(outcomeOf))).toEqual(writes.map(() => 'INVALID_DOCUMENT a'));
    expect((await server.rest('PUT', `/${index.name}/_doc/3`, {})).status).toBe(400);
    const other = await indexWith(server, {}, { 4: { b: 1 } });
    const tasks = [
      await failed(index.updateByQuery({ query: { exists: { field: 'a' } }, script })),
      await failed(
        server.client.reindex({ source: { index: [other.name] }, destination: { index: index.name } }),
      ),
    ];
    expect(tasks.map(({ failures }) => failures[0]?.error.field)).toEqual(['a', 'a']);
    await index.update(1, { doc: { b: 2 } });
    expect((await index.search()).hits.map(({ source }) => source)).toEqual([{ a: 'x', b: 2 }]);
  });

  test('is held to the contract that a dynamic template gives its new field', async () => {
    const index = await server.newIndex({
      dynamic_templates: [{ all: { match: '*', mapping: keyword(LIST) } }],
    });
    expect(await outcomeOf(index.index({ a: 'x' }))).toBe('INVALID_DOCUMENT a');
    expect(await outcomeOf(index.index({ a: ['x'] }))).toBe('stored');
  });
});

describe('a mapping', () => {
  test('refuses a contract that stored documents may break, or that is about no member of a source', async () => {
    const index = await indexWith(server, { a: keyword() }, { 1: {} });
    const add = (properties: object) => outcomeOf(index.updateMapping({ properties }));
    expect(await add({ a: keyword(REQUIRED) })).toBe('MAPPING_CONFLICT a');
    expect(await add({ a: keyword(LIST) })).toBe('MAPPING_CONFLICT a');
    expect(await add({ b: keyword(REQUIRED) })).toBe('MAPPING_CONFLICT b');
    expect(await add({ b: { type: 'text', fields: { raw: keyword(LIST) } } })).toMatch('INVALID_MAPPING');
    expect(await add({ b: keyword(LIST), c: { properties: { d: keyword(REQUIRED) } } })).toBe('stored');
  });

  test('reads a required field more strictly only after a check', async () => {
    const index = await indexWith(server, { a: { type: 'double', ...REQUIRED } }, { 1: { a: '2' } });
    const properties = { a: { type: 'double', coerce: false } };
    expect(await outcomeOf(index.updateMapping({ properties }))).toBe('MAPPING_CONFLICT a');
  });

  test('passes its contract on to a copy, as far as all the sources keep it', async () => {
    const properties = { a: keyword(REQUIRED), b: keyword(LIST) };
    const one = await indexWith(server, properties, { 1: { a: 'x', b: ['y'] } });
    const other = await indexWith(server, { b: keyword() }, { 2: { b: 'z' } });
    async function copyOf(...sources: IndexClient<any>[]) {
      const destination = { index: newName() };
      const task = await server.client.reindex({
        source: { index: sources.map(({ name }) => name) },
        destination,
      });
      expect(task.status).toBe('SUCCEEDED');
      return propertiesOf(server.client.index(destination.index));
    }
    expect(await copyOf(one)).toEqual(properties);
    expect(await copyOf(one, other)).toEqual({ a: keyword(), b: keyword() });
  });
});

test.each([{ includes: ['a', 'b.x', 'c.x'] }, { excludes: ['b.y', 'c.y'] }])(
  'a reindex of %j no longer requires an object that it may empty',
  async (source) => {
    const properties = { x: keyword(), y: keyword() };
    const index = await indexWith(
      server,
      { a: keyword(REQUIRED), b: { ...REQUIRED, properties }, c: { ...REQUIRED, ...LIST, properties } },
      { 1: { a: 'x', b: { y: 'y' }, c: [] } },
    );
    const destination = { index: newName() };
    await server.client.reindex({ source: { index: [index.name], source }, destination });
    expect(await server.client.index(destination.index).count()).toBe(1);
    expect(await typesOf({ name: destination.index })).toEqual({ a: 'String!', b: 'Object', c: '[Object!]' });
  },
);

test('a live reindex keeps the contract behind its alias', async () => {
  const index = await indexWith(server, { a: keyword(REQUIRED), b: { list: true } }, { 1: { a: 'x' } });
  const alias = { name: newName() };
  await server.client.updateAliases([{ add: { index: [index.name], alias } }]);
  const destination = await server.newIndex({ properties: { c: keyword() } });
  await server.client.reindex({
    source: { index: [index.name] },
    destination: { index: destination.name },
    live: { alias: alias.name },
  });
  expect(await typesOf(alias)).toEqual({ a: 'String!', b: 'JSON', c: 'String' });
});

describe('a strict mapping', () => {
  const properties = { a: keyword(), b: keyword(LIST), c: { type: 'nested', properties: { d: keyword() } } };

  test('lets no document make a field a list, unless it is told to', async () => {
    const index = await server.newIndex({ dynamic: 'strict', properties });
    const types = { a: 'String', b: '[String!]', c: '[Object!]' };
    expect(await typesOf(index)).toEqual(types);
    expect(await outcomeOf(index.index({ a: ['red', 'blue'] }))).toBe('STRICT_MAPPING a');
    expect(await outcomeOf(index.index({ c: [{ d: [] }] }))).toBe('STRICT_MAPPING c.d');
    await index.index({ a: 'red', b: ['x'], c: [{ d: 'y' }, { d: 'z' }] });
    expect(await typesOf(index)).toEqual(types);

    await index.updateMapping({ strict_lists: false });
    await index.index({ a: ['red', 'blue'] });
    expect(await typesOf(index)).toEqual({ ...types, a: '[String!]' });
  });

  test('keeps the lists from before it was strict, and so does its copy', async () => {
    const index = await indexWith(server, properties, { 1: { a: ['x'] } });
    await index.updateMapping({ dynamic: 'strict' });
    await load(index, { 2: { a: ['y'] }, 3: { a: 'z' } });
    const destination = { index: newName() };
    await server.client.reindex({ source: { index: [index.name] }, destination });
    expect(await server.client.index(destination.index).count()).toBe(3);
  });
});

describe('changeField', () => {
  const failing = async (task: Promise<any>) => (await failed(task)).failures.map(({ id }: any) => id);

  test('checks the stored documents, and turns a list back', async () => {
    const index = await indexWith(server, { a: keyword() }, { 1: { a: 'x' }, 2: { a: ['y', 'z'] }, 3: {} });
    expect(await failing(index.changeField('a', keyword(LIST)))).toEqual(['1']);
    const wanted = keyword({ ...SINGLE, ...REQUIRED });
    expect(await failing(index.changeField('a', wanted))).toEqual(['2', '3']);
    expect(await typesOf(index)).toEqual({ a: '[String!]' });
    await load(index, { 2: { a: 'y' }, 3: { a: 'z' } });
    expect((await index.changeField('a', wanted)).status).toBe('SUCCEEDED');
    expect(await typesOf(index)).toEqual({ a: 'String!' });
    await index.changeField('a', keyword());
    expect(await typesOf(index)).toEqual({ a: 'String' });
  });

  test.each(['object', 'nested'])('sets and removes the contract of an %s', async (type) => {
    const properties = { b: keyword() };
    const index = await indexWith(server, { a: { type, properties } }, { 1: { a: [{ b: 'x' }] }, 2: {} });
    const wanted = { type, ...LIST, ...REQUIRED };
    expect(await failing(index.changeField('a', wanted))).toEqual(['2']);
    await load(index, { 2: { a: [{}] } });
    expect((await index.changeField('a', wanted)).status).toBe('SUCCEEDED');
    expect(await typesOf(index)).toEqual({ a: '[Object!]!' });
    expect(await failing(index.changeField('a.b', keyword(REQUIRED)))).toEqual(['2']);
    const term = { term: { field: 'a.b', value: 'x' } };
    expect(await index.count(type === 'nested' ? { nested: { path: 'a', query: term } } : term)).toBe(1);
    await expect(index.changeField('a', { ...wanted, dynamic: false })).rejects.toMatchObject({
      code: 'INVALID_MAPPING',
    });
    await index.changeField('a', { type });
    expect(await outcomeOf(index.index({}))).toBe('stored');
  });

  test('lets no write slip in that breaks the coming contract', async () => {
    const index = await indexWith(server, { a: keyword() }, { 1: { a: 'x' }, 2: { a: 'y' } });
    const task = await index.changeField('a', keyword(REQUIRED), { requestsPerSecond: 2, wait: false });
    const mapping = async () => (await server.engine.catalog.current()).indexes.get(index.name)!.mapping;
    await until(async () => (await mapping()).changes.length > 0);
    await expect(index.index({})).rejects.toThrow('coming mapping');
    await server.client.tasks.cancel(task.id);
  });
});

describe('a typed schema', () => {
  const properties = {
    a: keyword(REQUIRED),
    b: keyword(LIST),
    c: { properties: { d: keyword(REQUIRED), e: keyword() } },
  };

  test('has non-null fields, which an update may leave out', async () => {
    const index = await indexWith(server, properties, { 1: { a: 'x', c: { d: 'y' } } });
    expect(await typesOf(index)).toEqual({ a: 'String!', b: '[String!]', c: 'Object' });
    expect(await typesOf(index, '___c_Input')).toEqual({ d: 'String!', e: 'String' });
    const { post, run } = typedEndpoint(server.url, index.name);
    expect(
      (await post('mutation { indexDocument(input: { document: {} }) { id } }')).errors![0].message,
    ).toContain('"String!"');
    expect(
      await run(
        'mutation { updateDocument(input: { id: 1, doc: { c: { e: "z" } } }) { document { a c { d e } } } }',
      ),
    ).toEqual({
      updateDocument: { document: { a: 'x', c: { d: 'y', e: 'z' } } },
    });
  });

  test('can read every document that its contract let in', async () => {
    const parameters = fc.record({ list: fc.boolean(), required: fc.boolean() }, { requiredKeys: [] });
    const scalar = fc.constantFrom<unknown>(1, '2', '', 'x', null, [], [1], [null], [1, 2], [[1]], {
      _value: 3,
    });
    const object = fc.record({ n: scalar, m: scalar }, { requiredKeys: [] });
    const member = fc.oneof(object, fc.array(fc.option(object), { maxLength: 2 }), fc.constant(null));
    const documents = fc.array(fc.record({ o: member, 'o.n': scalar }, { requiredKeys: [] }), {
      minLength: 150,
      maxLength: 150,
    });
    let stored = 0;
    for (const [outer, inner, sources] of fc.sample(fc.tuple(parameters, parameters, documents), {
      seed: 20,
      numRuns: 10,
    })) {
      const n = { type: 'integer', ignore_malformed: true, ...inner, required: true };
      const index = await server.newIndex({
        properties: { o: { ...outer, properties: { n, m: keyword() } } },
      });
      await index.bulk(sources.map((document) => ({ index: { document } })));
      const { page } = await typedEndpoint(server.url, index.name).run(
        `{ page: ${graphqlName(index.name)}(first: 150) { nodes { o { n } } } }`,
      );
      expect(page.nodes).toHaveLength(await index.count());
      stored += page.nodes.filter(({ o }: any) => o !== null).length;
    }
    expect(stored).toBeGreaterThan(50);
  });

  test('promises nothing that an index of an alias, or a disabled source, would break', async () => {
    const [one, other] = [await server.newIndex({ properties }), await server.newIndex({})];
    const alias = { name: newName() };
    await server.client.updateAliases([{ add: { index: [one.name, other.name], alias } }]);
    expect((await typesOf(alias)).a).toBe('String');
    expect((await typesOf(await server.newIndex({ properties, _source: { enabled: false } }))).a).toBe(
      'String',
    );
  });
});

test('a follower reports a document that breaks the contract, and every page can still be read', async () => {
  const mappings = {
    dynamic: 'strict',
    properties: { a: keyword(REQUIRED), b: keyword(), c: keyword(LIST) },
  };
  const { name, collection, index } = await application.follow(
    server,
    [{ _id: '1', a: 'x', b: 'y', c: ['z'] }],
    { mappings },
  );
  const types = { a: 'String', b: 'String', c: '[String!]' };
  expect(await typesOf(index)).toEqual(types);
  await collection.insertMany([
    { _id: '2', b: ['p', 'q'], c: 'r' },
    { _id: '3', a: 'x', b: ['s', 't'] },
  ]);
  await until(async () => (await index.count()) === 3);
  const failures = await server.client.followers.failures(name);
  expect(failures.map(({ id, error }: any) => `${id} ${error.field}`).sort()).toEqual(['2 a', '3 b']);

  const { run } = typedEndpoint(server.url, name);
  const page = await run(`{ page: ${graphqlName(name)}(sort: { field: _id }) { nodes { a b c } } }`);
  expect(page.page.nodes).toEqual([
    { a: 'x', b: 'y', c: ['z'] },
    { a: null, b: null, c: ['r'] },
    { a: 'x', b: null, c: null },
  ]);
  expect(await typesOf(index)).toEqual(types);

  await server.client.followers.stop(name);
  expect(await typesOf(index)).toEqual(types);
  await index.delete('2');
  await index.changeField('a', keyword(REQUIRED));
  expect(await typesOf(index)).toEqual({ ...types, a: 'String!' });
});

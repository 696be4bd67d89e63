import { getNamedType, isSpecifiedScalarType, validateSchema } from 'graphql';
import { createClient } from 'graphql-sse';
import { beforeAll, describe, expect, test } from 'vitest';
import { startServer, type TestServer } from '../../support/server.ts';
import { typedEndpoint } from './endpoint.ts';

let server: TestServer;
const at = (address: string) => typedEndpoint(server.url, address);

beforeAll(async () => {
  server = await startServer();
  const common = { at: { type: 'date' }, where: { type: 'geo_point' }, span: { type: 'long_range' } };
  const vector = { type: 'dense_vector', dims: 2 };
  const mappings = {
    products: { name: { type: 'text' }, color: { type: 'keyword' }, price: { type: 'integer' }, vector },
    orders: { status: { type: 'keyword' }, total: { type: 'integer' }, vector },
  };
  for (const [name, own] of Object.entries(mappings))
    await server.client.index(name).createIndex({ mappings: { properties: { ...own, ...common } } });
  await server.client.index('products').index({ name: 'Red lamp', color: 'red', price: 5 }, { id: 1 });
  await server.client.index('orders').index({ status: 'open', total: 7, lines: [{ sku: 'a' }] }, { id: 1 });
  await server.client.index('empty').createIndex();
});

describe('several indexes in one schema', () => {
  test('one request searches and aggregates each by its own fields', async () => {
    expect(
      await at('products,orders').run(`{
        products(where: { name: { match: "lamp" } }) { nodes { color } terms(field: color) { key stats(field: price) { max } } }
        orders(where: { lines: { sku: { match: "a" } } }) { terms(field: status) { key stats(field: total) { max } } }
        ordersById(id: 1) { total }
      }`),
    ).toEqual({
      products: { nodes: [{ color: 'red' }], terms: [{ key: 'red', stats: { max: 5 } }] },
      orders: { terms: [{ key: 'open', stats: { max: 7 } }] },
      ordersById: { total: 7 },
    });
  });

  test("no type of one index leads to another's, and the rest are shared", async () => {
    const schema = await at('products,orders,empty').schema();
    expect(validateSchema(schema)).toEqual([]);
    const ownerOf = (name: string) => /^(products|orders|empty)_/.exec(name)?.[1];
    const types: any[] = Object.values(schema.getTypeMap()).filter(
      (type) => !/^(__|(Query|Mutation|Subscription)$)/.test(type.name) && !isSpecifiedScalarType(type),
    );
    const crossings = types.flatMap((type) =>
      Object.values<any>(type.getFields?.() ?? {})
        .flatMap((field) => [field, ...(field.args ?? [])])
        .map((member) => getNamedType(member.type)!.name)
        .filter((name) => ownerOf(name) && ownerOf(name) !== ownerOf(type.name))
        .map((name) => `${type.name} -> ${name}`),
    );
    expect(crossings).toEqual([]);
    expect(types.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        'products_BucketOrderInput',
        'orders_BucketOrderInput',
        'PageInfo',
        'IdFilter',
      ]),
    );
  });

  test('each write goes to the index that it names', async () => {
    const { run } = at('products,orders');
    await run(`mutation {
      products_indexDocument(input: { id: 2, document: { color: "blue" } }) { id }
      orders_bulk(input: { operations: [{ create: { id: 2, document: { total: 1 } } }] }) { hasErrors }
    }`);
    expect((await server.client.index('products').get(2))!.source).toEqual({ color: 'blue' });
    expect((await server.client.index('orders').get(2))!.source).toEqual({ total: 1 });
  });

  test('it follows a change to any of the mappings', async () => {
    const { post } = at('products,orders');
    const query = '{ ordersById(id: 3) { paid } }';
    expect((await post(query)).errors).toHaveLength(1);
    await server.client.index('orders').index({ paid: true }, { id: 3 });
    expect((await post(query)).data).toEqual({ ordersById: { paid: true } });
  });

  test('an unknown name, a clash of names and too many names are refused', async () => {
    await server.client.index('orders.lines').createIndex();
    const errorOf = async (address: string) => (await at(address).post('{ __typename }')).errors![0];
    expect((await errorOf('products,order')).extensions).toMatchObject({
      code: 'INDEX_NOT_FOUND',
      hint: 'Did you mean "orders"?',
    });
    expect((await errorOf('orders,orders.lines')).message).toContain('cannot share a schema');
    const many = Array.from({ length: 17 }, (_, position) => `index${position}`);
    expect((await errorOf(many.join())).extensions.code).toBe('LIMIT_EXCEEDED');
  });
});

test('a bulk takes typed documents, and reports on each operation', async () => {
  const operations = [
    { index: { id: 'a', document: { color: 'green', where: { lat: 1, lon: 2 } } } },
    { create: { id: 'a', document: { color: 'again' } } },
    { update: { id: 'a', doc: { price: 9 } } },
    { delete: { id: 'gone' } },
  ];
  const { post, run } = at('products');
  const mutation = `mutation ($input: products_BulkInput!) {
    bulk(input: $input) { items { result error { code } document { color price } } }
  }`;
  const { bulk } = await run(mutation, { input: { operations } });
  expect(bulk.items).toEqual([
    { result: 'CREATED', error: null, document: { color: 'green', price: null } },
    { result: null, error: { code: 'VERSION_CONFLICT' }, document: null },
    { result: 'UPDATED', error: null, document: { color: 'green', price: 9 } },
    { result: 'NOT_FOUND', error: null, document: null },
  ]);
  for (const wrong of [{ document: { colour: 'red' } }, { index: 'orders', document: {} }])
    expect((await post(mutation, { input: { operations: [{ index: wrong }] } })).status).toBe(400);
});

test.each([
  ['products', 'changes'],
  ['orders,products', 'products_changes'],
])('a subscription at %s has a typed filter and typed documents', async (address, field) => {
  const client = createClient({ url: `${server.url}/graphql/${address}` });
  const events = client.iterate<any>({
    query: `subscription { change: ${field}(where: { price: { gte: 100 } }) { kind id document { price at(format: "yyyy") } } }`,
  });
  const next = async () => (await events.next()).value.data.change;
  expect([(await next()).kind, (await next()).kind]).toEqual(['RESET', 'CHECKPOINT']);
  const products = server.client.index('products');
  await products.index({ price: 99 }, { id: 'live' });
  await products.index({ price: 100, at: '2020-05-01' }, { id: 'live' });
  await products.delete('live');
  expect([await next(), await next()]).toEqual([
    { kind: 'ADDED', id: 'live', document: { price: 100, at: '2020' } },
    { kind: 'REMOVED', id: 'live', document: null },
  ]);
  client.dispose();
});

import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import mongoose, { Schema } from 'mongoose';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freshDatabaseName, mongoUri } from '../support/mongo.ts';
import { spawnKalends, temporaryFolder } from '../support/process.ts';
import { startServer } from '../support/server.ts';

const database = freshDatabaseName();
const server = await startServer(undefined, { followAllow: [`${database}.*`] });
const connection = await mongoose.createConnection(mongoUri(), { dbName: database }).asPromise();
afterAll(() => connection.close());

const orderSchema = new Schema(
  {
    customer: { type: Schema.Types.ObjectId, ref: 'Customer' },
    status: { type: String, enum: ['open', 'on hold'], default: 'open' },
    note: String,
    total: Schema.Types.Decimal128,
    weight: Number,
    serial: BigInt,
    tracking: Schema.Types.UUID,
    receipt: Buffer,
    tags: [String],
    labels: { type: Map, of: String },
    items: [{ sku: String, quantity: Number }],
    shipTo: { type: { type: String, enum: ['Point'] }, coordinates: [Number] },
    account: { email: String, passwordHash: String },
    extra: Schema.Types.Mixed,
  },
  { timestamps: true, discriminatorKey: '_type' },
);
const Order = connection.model<any>('Order', orderSchema);
const Gift = Order.discriminator<any>('Gift', new Schema({ message: String }));

const customer = new mongoose.Types.ObjectId();
const TRACKING = '3b241101-e2bb-4255-8caf-4136c566a962';
const orders = server.client.index<any>('orders');
let gift: any;

beforeAll(async () => {
  await Order.create([
    { total: '5.00', weight: 1, items: [{ sku: 'pen', quantity: 9 }] },
    { total: '120.10', weight: 2, status: 'on hold' },
  ]);
  gift = await Gift.create({
    customer,
    note: 'Leave it at the blue door',
    total: '19.90',
    serial: 9007199254740993n,
    tracking: TRACKING,
    receipt: Buffer.from('hi'),
    tags: ['urgent'],
    labels: { floor: 'second' },
    items: [
      { sku: 'pen', quantity: 1 },
      { sku: 'ink', quantity: 9 },
    ],
    shipTo: { type: 'Point', coordinates: [13.4, 52.5] },
    account: { email: 'ada@example.com', passwordHash: 'never-stored' },
    message: 'Happy birthday',
  });
  await server.client.followers.follow({ database, collection: 'orders' });
});

async function typed(query: string) {
  const headers = { 'content-type': 'application/json' };
  const body = JSON.stringify({ query });
  const response = await fetch(`${server.url}/graphql/orders`, { method: 'POST', headers, body });
  const { data, errors } = (await response.json()) as any;
  expect(errors).toBeUndefined();
  return data;
}

test('its collection is followed whole, without its secrets', async () => {
  expect(await server.client.followers.get('orders')).toMatchObject({
    failureCount: 0,
    omittedFields: ['account.passwordHash'],
  });
  expect((await orders.get(gift.id))?.source).toMatchObject({
    _type_: 'Gift',
    customer: String(customer),
    serial: 9007199254740993n,
    tracking: TRACKING,
    receipt: 'aGk=',
    labels: { floor: 'second' },
    createdAt: gift.createdAt.toISOString(),
  });
  expect((await orders.get(gift.id))?.source.account).toEqual({ email: 'ada@example.com' });
});

test.each([
  'note: { match: "DOOR" }',
  'total: { gt: 19.89, lt: 100 }',
  `customer: { eq: "${String(customer)}" }`,
  `tracking: { eq: "${TRACKING}" }`,
  'serial: { eq: "9007199254740993" }',
  'tags: { match: "urgent" }',
  'items: { sku: { match: "pen" }, quantity: { eq: 1 } }',
  'shipTo: { near: { origin: { lat: 52.5, lon: 13.41 }, distance: "2km" } }',
  '_x5f_type_x5f_: { match: "Gift" }',
  '_search: "birthday"',
])('the typed schema finds by %s', async (where) => {
  const { orders: found } = await typed(`{ orders(where: { ${where} }) { nodes { _id } } }`);
  expect(found.nodes).toEqual([{ _id: gift.id }]);
});

test('the typed schema reads, sorts and groups', async () => {
  const { orders: found } = await typed(`{
    orders(sort: { field: total }) {
      nodes { total shipTo { lat } items { _x5f_id quantity } }
      terms(field: status___keyword) { key count }
    }
  }`);
  expect(found.nodes.map(({ total }: any) => total)).toEqual([5, 19.9, 120.1]);
  expect(found.nodes[0].shipTo).toBeNull();
  expect(found.nodes[1].items[1]).toEqual({ _x5f_id: gift.items[1].id, quantity: 9 });
  expect(found.terms).toEqual([
    { key: 'open', count: 2 },
    { key: 'on hold', count: 1 },
  ]);
});

test('`kalends generate` gives types that check its calls', async () => {
  const folder = temporaryFolder();
  const kalends = await spawnKalends([
    'generate',
    '--url',
    server.url,
    '--out',
    join(folder, 'kalends.generated.ts'),
  ]);
  expect(await kalends.exited).toMatchObject({ code: 0 });
  const calls = readFileSync('test/bson/mongoose-calls.ts', 'utf8').replaceAll('../../sdk', resolve('sdk'));
  const compilerOptions = { types: [], incremental: false, tsBuildInfoFile: null };
  const config = { extends: resolve('tsconfig.json'), compilerOptions, include: ['*.ts'] };
  writeFileSync(join(folder, 'calls.ts'), calls);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const tsc = ['node_modules/typescript/bin/tsc', '-p', folder];
  const compiled = await promisify(execFile)(process.execPath, tsc).catch((error) => ({
    stdout: error.stdout || error.message,
  }));
  expect(compiled.stdout).toBe('');
});

test.each([
  ['its documents', () => Order.find().select('-account.passwordHash').cursor()],
  ['its lean documents', () => Order.find().select('-account.passwordHash').lean().cursor()],
])('`load` makes the same sources of %s', async (_, cursor) => {
  const copy = await server.newIndex();
  expect(await copy.load(cursor())).toMatchObject({ succeeded: 3, failures: [] });
  expect((await copy.get(gift.id))?.source).toEqual((await orders.get(gift.id))?.source);
});

test('a write keeps to what `toJSON` hides, and still has its id', async () => {
  const transform = (_document: unknown, { name }: any) => ({ name });
  const User = connection.model('User', new Schema({ name: String, pin: String }, { toJSON: { transform } }));
  const [user, index] = [new User({ name: 'Ada', pin: '1234' }), await server.newIndex()];
  await index.index(user);
  expect((await index.get(user.id))?.source).toEqual({ name: 'Ada' });
});

test('later fields, fractions, secrets and misfits are handled, and a rebuild agrees', async () => {
  const extra = { by: customer, at: new Date(0), resetToken: 'never-stored' };
  const later = await Order.create({ weight: 1.5, extra });
  const odd = await Order.create({ weight: 1.25, extra: { at: 'some day', by: { name: 'Ada' } } });
  const count = () => orders.count({ range: { field: 'weight', gt: 1, lt: 2 } });
  await expect.poll(count, { timeout: 30_000 }).toBe(2);

  expect((await orders.get(later.id))?.source.extra).toEqual({
    by: String(customer),
    at: new Date(0).toISOString(),
  });
  expect(((await orders.getIndex())?.mappings as any).properties.extra.properties).toEqual({
    by: { type: 'keyword' },
    at: { type: 'date' },
  });
  expect((await server.client.followers.get('orders'))?.omittedFields).toContain('extra.resetToken');
  expect(await server.client.followers.failures('orders')).toMatchObject([
    { id: odd.id, error: { field: 'extra.at' } },
  ]);
  const { orders: found } = await typed(
    `{ orders(where: { weight: { eq: 1.25 } }) { nodes { extra { at by } } } }`,
  );
  expect(found.nodes).toEqual([{ extra: { at: null, by: null } }]);

  for (const rebuild of [false, true, false]) {
    const { check } = await server.client.checkIndexes({ index: ['orders'], rebuild });
    expect(check).toMatchObject({ documents: 5, differences: [] });
  }
  expect(await count()).toBe(2);
});

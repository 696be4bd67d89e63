import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { buildSchema, parse, validate } from 'graphql';
import { beforeAll, expect, test } from 'vitest';
import { spawnKalends, temporaryFolder } from '../support/process.ts';
import { startServer, type TestServer } from '../support/server.ts';

const folder = temporaryFolder();
const [out, sdl] = [join(folder, 'kalends.generated.ts'), join(folder, 'shop.graphql')];
let server: TestServer;

async function generate(...flags: string[]) {
  const kalends = await spawnKalends(['generate', '--url', server.url, '--out', out, ...flags]);
  return { ...(await kalends.exited), stdout: kalends.stdout, stderr: kalends.stderr };
}

beforeAll(async () => {
  server = await startServer();
  const [name, side] = ['keyword', 'integer'].map((type) => ({ type, required: true }));
  const mappings = {
    products: {
      name,
      note: { type: 'keyword' },
      tags: { type: 'keyword', list: true, required: true },
      size: { list: false, properties: { width: side, height: side } },
    },
    orders: { name, note: { type: 'text' }, total: { type: 'integer' } },
    other: {},
  };
  for (const [index, properties] of Object.entries(mappings))
    await server.client.index(index).createIndex({ mappings: { properties } });
  expect(await generate('--index', 'products,orders', '--sdl', sdl)).toMatchObject({ code: 0, stderr: '' });
});

test('the types follow the contract, and the client takes several indexes', async () => {
  const calls = readFileSync('test/cli/generate-contract.ts', 'utf8').replaceAll('../../sdk', resolve('sdk'));
  writeFileSync(join(folder, 'calls.ts'), calls);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const compilerOptions = { types: [], incremental: false, tsBuildInfoFile: null };
  writeFileSync(
    join(folder, 'tsconfig.json'),
    JSON.stringify({ extends: resolve('tsconfig.json'), compilerOptions, include: ['*.ts'] }),
  );
  const tsc = ['node_modules/typescript/bin/tsc', '-p', folder];
  const compiled = await promisify(execFile)(process.execPath, tsc).catch((error) => error);
  expect(compiled.stdout + compiled.stderr).toBe('');

  const { right } = await import('./generate-contract.ts');
  expect(await right(server.url)).toEqual({
    sure: ['Lamp', ['new'], 3],
    both: [
      ['First', 7],
      ['Lamp', undefined],
    ],
  });
});

test('one SDL file has the indexes that were named', () => {
  const schema = buildSchema(readFileSync(sdl, 'utf8'));
  expect(validate(schema, parse('{ products { nodes { tags } } orders { nodes { total } } }'))).toEqual([]);
  expect(validate(schema, parse('{ other { totalCount } }'))).toHaveLength(1);
});

test('--check passes over what was added, names what no longer fits, and writes nothing', async () => {
  const [products, orders] = ['products', 'orders'].map((name) => server.client.index<any>(name));
  const before = readFileSync(out, 'utf8');
  await orders!.index({ name: 'Second', paid: true });
  await server.client.index('newer').createIndex();
  expect(await generate('--check', '--sdl', sdl)).toMatchObject({ code: 0, stderr: '' });

  writeFileSync(sdl, readFileSync(sdl, 'utf8').replace('ordersById', 'orderById'));
  expect(await generate('--check', '--sdl', sdl)).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/shop\.graphql: .*orderById was removed/),
  });

  await orders!.index({ name: 'Third', total: [1, 2] });
  await products!.changeField('name', { type: 'keyword' });
  await products!.changeField('note', { type: 'keyword', doc_values: false });
  await products!.changeField('size.width', { type: 'long', required: true });
  const { code, stdout, stderr } = await generate('--check');
  expect([code, stderr]).toEqual([1, expect.stringContaining('no longer fits')]);
  expect(stdout.trim().split('\n')).toEqual([
    'Field "total" of "orders" is now a list.',
    'Field "name" of "products" is no longer sure to be there.',
    'Field "note" of "products" no longer serves for aggregation.',
    'Field "size.width" of "products" is now of type long.',
  ]);
  expect(readFileSync(out, 'utf8')).toBe(before);
});

test('a missing file and an unknown index are errors', async () => {
  expect(await generate('--check', '--out', join(folder, 'none.ts'))).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('is missing'),
  });
  expect(await generate('--index', 'order')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Did you mean "orders"'),
  });
});

import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ACME, clientOf, MAPPINGS } from '../engine/access/vault.ts';
import { spawnKalends, temporaryFolder } from '../support/process.ts';
import { startServer } from '../support/server.ts';

test('an operator makes keys, and uses them with the other commands', async () => {
  const server = await startServer();
  async function kalends(key: string | undefined, ...args: string[]) {
    const run = await spawnKalends([...args, '--url', server.url], { KALENDS_API_KEY: key });
    const { code } = await run.exited;
    return { code, stdout: run.stdout, stderr: run.stderr };
  }
  const failure = (text: string) => ({
    code: 1,
    stdout: '',
    stderr: expect.stringMatching(`^kalends: .*${text}.*\n$`),
  });

  const admin = (await kalends(undefined, 'keys', 'create', 'admin', '--admin', '*')).stdout.trim();
  expect(await kalends(undefined, 'keys', 'list')).toEqual(failure('KALENDS_API_KEY'));
  expect(await kalends(admin, 'keys', 'create', 'x', '--read', 'a', '--filter', 'tenant:acme')).toEqual(
    failure('not a JSON object'),
  );

  const flags = [
    '--read',
    'orders,logs-*',
    '--read',
    'more',
    '--filter',
    JSON.stringify(ACME),
    '--expires-in',
    '1d',
    '--fields',
    'tenant,amount',
    '--open-scrolls',
    '3',
  ];
  const reader = JSON.parse((await kalends(admin, 'keys', 'create', 'Acme shop', ...flags, '--json')).stdout);
  expect(
    (await kalends(admin, 'keys', 'list')).stdout.split('\n').map((line) => line.split(/ {2,}/)),
  ).toEqual([
    ['ID', 'NAME', 'RIGHTS', 'EXPIRES', 'FILTER', 'FIELDS', 'LIMITS'],
    [admin.split('_')[1], 'admin', 'admin:*', 'never'],
    [
      reader.id,
      'Acme shop',
      'read:orders,logs-*,more',
      reader.expiresAt,
      JSON.stringify(ACME),
      'tenant,amount',
      'openScrolls:3',
    ],
    [''],
  ]);

  const folder = temporaryFolder();
  await writeFile(join(folder, 'orders.csv'), 'tenant,amount\nacme,1\nglobex,2\n');
  await clientOf(server, admin).index('orders').createIndex({ mappings: MAPPINGS });
  const writer = await clientOf(server, admin).createApiKey({ name: 'loader', write: ['orders'] });
  const load = ['import', join(folder, 'orders.csv'), '--index', 'orders'];
  expect(await kalends(reader.secret, ...load)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('no write right'),
  });
  expect(await kalends(writer.secret, ...load)).toMatchObject({ code: 0 });
  expect((await kalends(reader.secret, 'export', '--index', 'orders')).stdout).toMatch(
    /^.*"tenant":"acme".*\n$/,
  );
  await kalends(reader.secret, 'generate', '--out', join(folder, 'types.ts'), '--sdl');
  expect(await readFile(join(folder, 'orders.graphql'), 'utf8')).toContain('ordersById');

  expect((await kalends(admin, 'keys', 'revoke', reader.id)).stdout).toBe(
    `Revoked key ${reader.id} (Acme shop).\n`,
  );
  expect(await kalends(reader.secret, 'export', '--index', 'orders')).toEqual(failure('has been revoked'));
});

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { importCommand } from '../../../server/cli/file-commands.ts';
import { temporaryFolder } from '../../support/process.ts';
import { startServer, type TestServer } from '../../support/server.ts';
import { applicationOn, followerOf } from '../follow/support.ts';

// An import and a follower infer the types of a new index's fields. A composable template comes before their guesses.

const ORDER = { code: 12, total: 3, lines: [{ sku: 7, quantity: 2 }] };
const TYPES = { code: 'keyword', total: 'float', 'lines.sku': 'keyword', 'lines.quantity': 'float' };
const folder = temporaryFolder();

let server: TestServer;
beforeAll(async () => {
  server = await startServer(undefined, { followAllow: ['*'] });
  const keyword = { type: 'keyword' };
  await server.client.putComponentTemplate({
    name: 'orders',
    mappings: {
      dynamic_templates: [{ numbers: { match_mapping_type: 'long', mapping: { type: 'float' } } }],
      properties: { code: keyword, lines: { type: 'nested', properties: { sku: keyword } } },
    },
  });
  await server.client.putTemplate({ name: 'all', patterns: ['*'], composedOf: ['orders'] });
  await server.client.putTemplate({
    name: 'old',
    patterns: ['*'],
    mappings: { properties: { total: keyword } },
  });
});

async function typesOf(name: string) {
  const { fields } = (await server.client.index(name).getIndex())!;
  return Object.fromEntries(fields.map(({ path, type }) => [path, type]));
}

test('an import keeps to the components', async () => {
  const quiet = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => quiet.mockRestore());
  const file = join(folder, 'orders.ndjson');
  writeFileSync(file, `${JSON.stringify(ORDER)}\n`);
  await importCommand().parseAsync([file, '--index', 'imported', '--url', server.url], { from: 'user' });
  expect(await typesOf('imported')).toEqual(TYPES);
  expect(await server.client.index('imported').count()).toBe(1);
});

test('a follower keeps to the components', async () => {
  const follower = followerOf(server, await applicationOn().newCollection([{ ...ORDER }]));
  await follower.start();
  await follower.settled();
  expect(await typesOf(follower.index)).toEqual(TYPES);
});

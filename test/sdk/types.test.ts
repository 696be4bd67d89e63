import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { generate } from '../../server/cli/generate/generate.ts';
import { temporaryFolder } from '../support/process.ts';
import { startServer } from '../support/server.ts';
import { CALL_COUNT, MISSPELLINGS } from './misspellings.ts';

/** What the compiler says of a program, in a folder that may hold others. */
async function compile(program: string, folder = temporaryFolder()): Promise<string> {
  writeFileSync(join(folder, 'program.ts'), program.replaceAll('../../sdk', resolve('sdk')));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const compilerOptions = { types: [], incremental: false, tsBuildInfoFile: null };
  const config = { extends: resolve('tsconfig.json'), compilerOptions, include: ['*.ts'] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify(config));
  const { stdout } = await promisify(execFile)(process.execPath, [
    'node_modules/typescript/bin/tsc',
    '-p',
    folder,
  ]).catch((error) => ({ stdout: error.stdout || error.message }));
  return stdout;
}

test('dates and keys have at run time the types that they compile to, and wrong calls do not compile', async () => {
  const server = await startServer();
  const day = { type: 'date', format: 'dd/MM/yyyy' };
  const properties = {
    day,
    valid: { ...day, type: 'date_range' },
    from: { type: 'keyword' },
    delay: { type: 'integer' },
    serial: { type: 'long' },
    late: { type: 'boolean' },
    crew: { properties: { born: { type: 'date', format: 'epoch_second' } } },
  };
  await server.client.index('trips').createIndex({ mappings: { properties } });
  const folder = temporaryFolder();
  await generate({ url: server.url, out: join(folder, 'kalends.generated.ts') });
  expect(await compile(readFileSync('test/sdk/types-program.ts', 'utf8'), folder)).toBe('');

  const { right } = await import('./types-program.ts');
  expect(await right(server.url)).toEqual({
    keys: ['SFO', 5, 2n ** 60n, ['01/05/2024', true], 'x', 'SFO'],
    dates: Array(4).fill(new Date('2024-05-01')),
  });
});

test('a misspelt option does not compile, at any depth of any query or aggregation', async () => {
  expect(CALL_COUNT).toBeGreaterThan(300);
  expect(await compile(MISSPELLINGS)).toBe('');
});

import { spawnSync } from 'node:child_process';
import { appendFileSync, existsSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { copyOfSources, lendDependencies, readText, run } from './support.ts';

test('the command is built again when a source or an output changes, and only then', async () => {
  const clone = lendDependencies(copyOfSources());
  const main = join(clone, 'dist/cli/main.js');
  const build = async () => {
    await run(clone, process.execPath, 'scripts/build.mjs', 'server/cli/main.ts');
    return statSync(main).mtimeMs;
  };
  expect(await build()).toBe(await build());

  appendFileSync(join(clone, 'server/cli/main.ts'), "process.title = 'edited';\n");
  writeFileSync(join(clone, 'dist/server/left-over.js'), '');
  await build();
  expect(readText(main)).toContain('edited');
  expect(existsSync(join(clone, 'dist/server/left-over.js'))).toBe(false);

  rmSync(join(clone, 'dist/demo'), { recursive: true });
  await build();
  expect(existsSync(join(clone, 'dist/demo/flights.html'))).toBe(true);
});

test('an install in a clone that leaves out the development dependencies builds nothing', () => {
  const clone = copyOfSources();
  const env = { npm_command: 'ci', npm_config_omit: 'dev', INIT_CWD: clone, PATH: '' };
  const { status } = spawnSync(process.execPath, [join(clone, 'scripts/prepare.mjs')], { env });
  expect([status, existsSync(join(clone, 'dist'))]).toEqual([0, false]);
});

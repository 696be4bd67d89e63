import { execFile } from 'node:child_process';
import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { dataFolder, type KalendsProcess, spawnIn, temporaryFolder } from '../support/process.ts';
import { type Block, readPage, ROOT, TUTORIAL } from './pages.ts';
import { aimedAt, askGraphql } from './project.ts';

const [start, ...steps] = readPage(TUTORIAL).blocks;
let server: KalendsProcess;
let url: string;
/** Where the reader's second terminal is. */
let folder: string;
/** It stands in for the clone's `.kalends`. */
let data: string;

/** Runs commands in the reader's terminal, and returns all that they print. */
async function shell(commands: string) {
  const script = commands
    .replace(/^npx .* kalends .*$/gm, `$& --url ${url}`)
    // The clone's own packages stand in for the registry's, so that the test needs no network.
    .replace(
      /^(npm install .*) typescript mongodb @types\/node$/m,
      `$1 ../kalends/node_modules/typescript --offline
      ln -s ../../kalends/node_modules/mongodb ../../kalends/node_modules/@types node_modules`,
    );
  const { stdout, stderr } = await promisify(execFile)('sh', ['-ec', `${script}\npwd`], { cwd: folder });
  const lines = stdout.trimEnd().split('\n');
  folder = lines.pop()!;
  return `${stderr}${lines.join('\n')}`;
}

/** Does what the tutorial asks with a block: runs it, or saves it under its title. */
async function follow(block: Block) {
  if (block.language === 'sh') return shell(block.code);
  if (block.language === 'graphql') return JSON.stringify(await askGraphql(url, block));
  writeFileSync(join(folder, block.title!), aimedAt(url, block).replace('../kalends/.kalends', data));
  return '';
}

const withoutTimes = (text: string) => text.replace(/ in [\d.]+ s/, '').trim();

beforeAll(async () => {
  folder = temporaryFolder();
  symlinkSync(ROOT, join(folder, 'kalends'));
  data = dataFolder();
  const environment = { KALENDS_PORT: '0', KALENDS_DATA: data };
  server = spawnIn(ROOT, 'sh', ['-c', start.code], environment);
  url = await server.ready();
});

afterAll(() => server.pressCtrlC());

test('each step of the tutorial prints what the tutorial shows', async () => {
  let printed = '';
  for (const block of steps) {
    if (block.title === 'output') expect(withoutTimes(printed)).toBe(withoutTimes(block.code));
    else if (block.title === 'reply') expect(JSON.parse(printed)).toEqual(JSON.parse(block.code));
    else printed = await follow(block);
  }
});

test('the compiler refuses the misspelt field', async () => {
  const program = join(folder, 'search.ts');
  writeFileSync(program, readFileSync(program, 'utf8').replace("field: 'price'", "field: 'prise'"));
  const compile = steps.find(({ code }) => code.includes(' search.ts'))!;
  await expect(follow(compile)).rejects.toMatchObject({ stdout: expect.stringContaining('"prise"') });
});

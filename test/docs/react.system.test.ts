import { exec } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createServer } from 'vite';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { compile } from '../../scripts/compile.mjs';
import { describeInBrowser } from '../support/browser.ts';
import { temporaryFolder } from '../support/process.ts';
import { startServer } from '../support/server.ts';
import { REACT_GUIDE, readPage, ROOT } from './pages.ts';
import { aimedAt } from './project.ts';

const { blocks } = readPage(REACT_GUIDE);
const PATIENCE = { timeout: 60_000 };

function shell(commands: string, cwd: string) {
  return new Promise<string | undefined>((resolve) => {
    // Vitest sets NODE_ENV, and npx must use only what is installed.
    const env = { ...process.env, NODE_ENV: undefined, npm_config_offline: 'true' };
    exec(`set -e\n${commands}`, { cwd, env }, (error, stdout) =>
      resolve(error ? error.message + stdout : undefined),
    );
  });
}

/** The guide's files for one client, in a folder that has this clone and its packages installed. */
function createProject(url: string, client: string) {
  const folder = temporaryFolder();
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  write('package.json', JSON.stringify({ type: 'module' }));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/kalends'));
  for (const name of readdirSync(join(ROOT, 'node_modules')).filter((name) => /^[^.]|^\.bin$/.test(name)))
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name));
  for (const block of blocks.filter(({ title, language }) => title && language !== 'sh')) {
    const [, path, only = client] = /^(\S+)(?: \((.*)\))?$/.exec(block.title!)!;
    if (only === client) write(path!, aimedAt(url, block));
  }
  const step = (title: string) =>
    shell(
      aimedAt(
        url,
        blocks.find((block) => block.title === title)!,
      ),
      folder,
    );
  return { folder, write, step };
}

beforeAll(() => compile());

describeInBrowser('the React guide', (browser) => {
  test.each(['Apollo', 'urql'])('gives typed, live results with %s', { timeout: 300_000 }, async (client) => {
    const first = await startServer();
    const { folder, write, step } = createProject(first.url, client);
    expect(await step('Create the index')).toBeUndefined();
    // These compile only if the results have exact types.
    write(
      'src/types.ts',
      `import { useFilms } from './films';
      const films = useFilms(undefined).films!;
      export const typed: [number, string, number] = [films.totalCount, films.nodes[0].title, films.nodes[0].year];
      // @ts-expect-error
      export const count: string = films.totalCount;
      // @ts-expect-error
      export const unselected = films.nodes[0]._version;`,
    );
    expect(await step('Generate and check')).toBeUndefined();

    const vite = await createServer({
      root: folder,
      logLevel: 'error',
      server: { host: '127.0.0.1', port: 0, watch: null },
    });
    onTestFinished(() => vite.close());
    await vite.listen();
    const page = await browser().newPage();
    const complaints: string[] = [];
    page.on('pageerror', ({ message }) => complaints.push(message));
    page.on('console', (line) => line.type() === 'warning' && complaints.push(line.text()));
    const shows = async (...films: string[]) => {
      await expect.poll(() => page.getByRole('listitem').allTextContents(), PATIENCE).toEqual(films);
      expect(await page.getByRole('status').textContent()).toBe(`${films.length} found`);
    };

    await page.goto(vite.resolvedUrls!.local[0]!, PATIENCE);
    await shows('Alien (1979)', 'Arrival (2016)');
    expect(await step('Add a film')).toBeUndefined();
    await shows('Amarcord (1973)', 'Alien (1979)', 'Arrival (2016)');
    await page.getByLabel('Title').fill('al');
    await shows('Alien (1979)');
    const films = first.client.index('films');
    for (const year of [1986, 1992, 1997]) await films.index({ title: 'Aliens', year }, { id: 'sequel' });
    await shows('Alien (1979)', 'Aliens (1997)');
    await page.getByLabel('Title').fill('');
    await shows('Amarcord (1973)', 'Alien (1979)', 'Aliens (1997)', 'Arrival (2016)');
    expect(complaints).toEqual([]);

    // A film is deleted through another server, while the page's own is down.
    await first.stop();
    await (await startServer(first.database)).client.index('films').delete('sequel');
    await startServer(first.database, { port: Number(new URL(first.url).port) });
    await shows('Amarcord (1973)', 'Alien (1979)', 'Arrival (2016)');
    expect(await page.getByRole('alert').count()).toBe(0);
    await page.close();
  });
});

test('the guide installs every package that it imports', () => {
  const text = readFileSync(join(ROOT, REACT_GUIDE), 'utf8');
  const installed = [...text.matchAll(/^npm install (.*)/gm)].flatMap(([, names]) => names!.split(' '));
  const imported = [...text.matchAll(/from '((?:@[\w-]+\/)?\w[\w-]*)/g)].map(([, name]) => name!);
  expect(new Set(imported.filter((name) => !installed.includes(name)))).toEqual(new Set(['kalends']));
});

import { existsSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ROOT } from '../docs/pages.ts';
import { freshDatabaseUri, mongodIn, spawnIn, temporaryFolder } from '../support/process.ts';
import { startServer } from '../support/server.ts';
import {
  AS_A_USER,
  copyOfSources,
  emptyProject,
  filesIn,
  lendDependencies,
  NPX_KALENDS,
  readJson,
  readText,
  run,
  runModule,
  typeCheck,
} from './support.ts';

// From git, npm installs every development dependency in order to build the package.
const INSTALL_PATIENCE = 900_000;

const SALES = 'order,day,price\na,2024-01-31,10.5\nb,2024-02-01,7\nc,2024-02-29,3\n';
const FEBRUARY = `{ range: { field: 'day', gte: '2024-02-01' } }`;

const sources = { tarball: '', git: '', sdk: '' };

beforeAll(async () => {
  const clone = copyOfSources();
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  await run(clone, 'git', 'init');
  await run(clone, 'git', 'add', '.');
  await run(clone, 'git', ...author, 'commit', '--quiet', '--no-verify', '--message', 'The working tree');
  sources.git = `git+${pathToFileURL(clone).href}`;

  lendDependencies(clone);
  const pack = async (folder: string) =>
    join(clone, JSON.parse((await run(clone, 'npm', 'pack', folder, '--json')).stdout)[0].filename);
  // The client comes first, to show that it needs no earlier build.
  sources.sdk = await pack('./sdk');
  sources.tarball = await pack('.');
}, INSTALL_PATIENCE);

/** A package that declares a newer Node than this one fails the install. */
const install = (project: string, source: string) =>
  run(project, 'npm', 'install', '--engine-strict', source);

function npxServe(project: string, flags: string[], env = {}) {
  const args = [...NPX_KALENDS, 'serve', '--port', '0', ...flags];
  const server = spawnIn(project, 'npx', args, { ...AS_A_USER, ...env });
  let hasEnded = false;
  void server.exited.then(() => (hasEnded = true));
  // Killing npx alone would leave the server running.
  onTestFinished(async () => void (hasEnded || (await server.pressCtrlC())));
  return server;
}

const searchWith = (sdk: string, url: string) => `
  import { createClient } from '${sdk}';
  import { SearchDocument } from '${sdk}/nodes';
  const { hits } = await createClient({ url: '${url}' }).index('sales').search({ query: ${FEBRUARY}, sort: { field: 'day' } });
  console.log(JSON.stringify([SearchDocument.kind, ...hits.map(({ id, source }) => [id, source.price])]));`;

const FOUND = ['Document', ['b', 7], ['c', 3]];

/** It fails to compile if the types are missing or loose, since an expected error is then not there. */
const typedWith = (sdk: string) => `
  import { createClient } from '${sdk}';
  import type { Indexes } from './kalends.generated.js';
  const sales = createClient<Indexes>({ url: '' }).index('sales');
  export const price: number | null | undefined = (await sales.search({ query: ${FEBRUARY} })).hits[0]?.source.price;
  // @ts-expect-error There is no such field.
  await sales.search({ query: { term: { field: 'prize', value: 1 } } });`;

const projects = { tarball: emptyProject(), git: emptyProject() };

describe.each(['tarball', 'git'] as const)('kalends, installed from a %s source', (kind) => {
  const project = projects[kind];
  const installed = join(project, 'node_modules/kalends');
  beforeAll(() => install(project, sources[kind]), INSTALL_PATIENCE);

  test('holds compiled code, types, its licence and a README, and no development tool', () => {
    const compiled = /^dist\/(?:(?:cli|server|sdk|types)\/.*\.(?:js|js\.map|d\.ts)|demo\/.*)$/;
    expect(
      filesIn(installed)
        .filter((file) => !compiled.test(file))
        .sort(),
    ).toEqual(['LICENSE', 'README.md', 'package.json']);
    expect(readText(installed, 'dist/demo/flights.js')).toContain(
      readText(ROOT, 'node_modules/uplot/LICENSE'),
    );
    const tools = Object.keys(readJson(ROOT, 'package.json').devDependencies);
    expect(tools.filter((name) => existsSync(join(project, 'node_modules', name)))).toEqual([]);
  });

  test("brings Yoga and GraphiQL into the user's lock file, where an audit sees them", () => {
    expect(Object.keys(readJson(project, 'package-lock.json').packages)).toEqual(
      expect.arrayContaining(['node_modules/graphql-yoga', 'node_modules/@graphql-yoga/render-graphiql']),
    );
  });

  test('serves, imports a CSV file, finds its rows through the SDK, and stops cleanly', async () => {
    const data = temporaryFolder();
    const server = npxServe(project, ['--data', data]);
    const url = await server.ready();
    writeFileSync(join(project, 'sales.csv'), SALES);
    const flags = ['--index', 'sales', '--id', 'order', '--url', url];
    await run(project, 'npx', ...NPX_KALENDS, 'import', 'sales.csv', ...flags);
    expect(await runModule(project, searchWith('kalends/sdk', url))).toEqual(FOUND);

    const page = await (await fetch(`${url}/graphql`, { headers: { accept: 'text/html' } })).text();
    expect(page).toContain('GraphiQL');
    expect(page).not.toMatch(/<script[^>]* src="http/);

    await server.pressCtrlC();
    expect(await mongodIn(data)).toBeUndefined();
    // MongoDB empties this file at a clean end.
    expect(readText(data, 'db/mongod.lock')).toBe('');
  });
});

describe('kalends, once installed,', () => {
  const project = projects.tarball;

  test('runs inside another program, which then ends by itself', async () => {
    const program = `
      import { createServer } from 'kalends';
      import { createClient } from 'kalends/sdk';
      const server = await createServer({ port: 0, mongodbUri: ${JSON.stringify(freshDatabaseUri())} });
      const notes = createClient({ url: await server.listen() }).index('notes');
      await notes.index({ text: 'embedded' }, { id: 1 });
      console.log(JSON.stringify((await notes.get(1)).source));
      await server.close();`;
    expect(await runModule(project, program)).toEqual({ text: 'embedded' });
  });

  test('says what the demo lacks, and with that serves its data and its page', async () => {
    const env = { MONGODB_URI: freshDatabaseUri() };
    await expect(npxServe(project, ['--demo'], env).ready()).rejects.toThrow('npm install vega-datasets@3');

    symlinkSync(join(ROOT, 'node_modules/vega-datasets'), join(project, 'node_modules/vega-datasets'));
    const url = await npxServe(project, ['--demo'], env).ready();
    expect(await (await fetch(`${url}/flights/_count`)).json()).toMatchObject({ count: 20_000 });
    for (const path of ['', '/films', '/flights.js', '/films.js', '/style.css'])
      expect((await fetch(`${url}/_demo${path}`)).status).toBe(200);
  });
});

describe('with types from kalends generate', { timeout: INSTALL_PATIENCE }, () => {
  const alone = emptyProject();
  let url: string;

  beforeAll(async () => {
    await install(alone, sources.sdk);
    ({ url } = await startServer());
    const kalends = (...args: string[]) =>
      run(projects.tarball, 'npx', ...NPX_KALENDS, ...args, '--url', url);
    writeFileSync(join(projects.tarball, 'sales.csv'), SALES);
    await kalends('import', 'sales.csv', '--index', 'sales', '--id', 'order');
    for (const project of [projects.tarball, alone])
      await kalends('generate', '--out', join(project, 'kalends.generated.ts'));
  }, INSTALL_PATIENCE);

  test('a strict consumer of all that kalends exports compiles', async () => {
    const code = `${typedWith('kalends/sdk')}
      import { createServer, type KalendsServer } from 'kalends';
      import { SearchDocument } from 'kalends/sdk/nodes';
      export const kind: 'Document' = SearchDocument.kind;
      export const server: KalendsServer = await createServer({ port: 0, limits: { maxBodySize: '1mb' } });
      // @ts-expect-error There is no such limit.
      await createServer({ limits: { maxBodies: 1 } });`;
    const nodeTypes = ['--types', 'node', '--typeRoots', join(ROOT, 'node_modules/@types')];
    await typeCheck(projects.tarball, code, ...nodeTypes);
  });

  test('@kalends/sdk brings no other package, searches, and compiles without the types of Node', async () => {
    expect(readdirSync(join(alone, 'node_modules')).sort()).toEqual(['.package-lock.json', '@kalends']);
    const files = filesIn(join(alone, 'node_modules/@kalends/sdk'));
    const others = files.filter((file) => !/^dist\/.*\.(?:js|d\.ts)$/.test(file));
    expect(others.sort()).toEqual(['LICENSE', 'README.md', 'package.json']);
    expect(await runModule(alone, searchWith('@kalends/sdk', url))).toEqual(FOUND);
    await typeCheck(alone, typedWith('@kalends/sdk'));
  });
});

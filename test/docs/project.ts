import { execFile } from 'node:child_process';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { mongoUri } from '../support/mongo.ts';
import { freshDatabaseUri, temporaryFolder } from '../support/process.ts';
import { type Block, readPage, ROOT } from './pages.ts';

const TSC = join(ROOT, 'node_modules/typescript/bin/tsc');
const EXAMPLE_SERVERS = /http:\/\/127\.0\.0\.1:4000|https:\/\/search\.example\.com:9200/g;

const COMPILER_OPTIONS = {
  target: 'es2023',
  module: 'nodenext',
  strict: true,
  noUncheckedIndexedAccess: true,
  verbatimModuleSyntax: true,
  rewriteRelativeImportExtensions: true,
  skipLibCheck: true,
  types: ['node'],
  typeRoots: [join(ROOT, 'node_modules/@types')],
};

/** Makes globals of the names that the manual declares for all its examples. */
const GLOBALS = `
const shared = { client, flights, orders, books };
type Shared = typeof shared;
declare global {
  const client: Shared['client'], flights: Shared['flights'], orders: Shared['orders'], books: Shared['books'];
}
Object.assign(globalThis, shared);
(await import('node:util')).inspect.defaultOptions.breakLength = Infinity;
`;

const nameOf = ({ path, line }: Block) => `${basename(path, '.md')}-${line}`;

function node(args: string[], cwd: string, env = {}) {
  return new Promise<{ failure: string | undefined; stdout: string }>((resolve) => {
    const options = { cwd, env: { ...process.env, FORCE_COLOR: '0', ...env }, timeout: 170_000 };
    execFile(process.execPath, args, options, (error, stdout) =>
      resolve({ failure: error ? `${error.message}${stdout}` : undefined, stdout }),
    );
  });
}

/** A block's code, aimed at the test's server. One that names any other server is never run. */
export function aimedAt(url: string, block: Block) {
  const other = /https?:\/\/\S+/.exec(block.code.replace(EXAMPLE_SERVERS, ''));
  if (other) throw new Error(`${nameOf(block)} names ${other[0]}, which the test cannot stand in for.`);
  return block.code.replace(EXAMPLE_SERVERS, url);
}

/** Sends a GraphQL block to the endpoint that its title names, and returns the reply. */
export async function askGraphql(url: string, block: Block): Promise<unknown> {
  const response = await fetch(new URL(block.title ?? '/graphql', url), {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ query: aimedAt(url, block) }),
  });
  return response.json();
}

/** A reader's project: it depends on this clone as `npm install <folder>` would have it, and has a module for each block. */
export function createProject(url: string, blocks: Block[]) {
  const folder = temporaryFolder();
  const write = (file: string, text: string) => writeFileSync(join(folder, file), text);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/kalends'));
  symlinkSync(join(ROOT, 'node_modules/mongodb'), join(folder, 'node_modules/mongodb'));
  write('package.json', JSON.stringify({ type: 'module' }));
  write('tsconfig.json', JSON.stringify({ compilerOptions: COMPILER_OPTIONS }));

  const prelude = readPage('docs/README.md').blocks.find(({ title }) => title === 'examples.ts')!;
  write('globals.ts', aimedAt(url, prelude) + GLOBALS);
  // With the padding, an error has the line number that it has in the page.
  for (const block of blocks) write(`${nameOf(block)}.ts`, '\n'.repeat(block.line) + aimedAt(url, block));

  return {
    buildSdk: () => node(['scripts/build.mjs'], ROOT),
    generateTypes: () => node([join(ROOT, 'dist/cli/main.js'), 'generate', '--url', url], folder),
    compile: () => node([TSC], folder),
    run: (block: Block) =>
      node(['--import', './globals.js', `${nameOf(block)}.js`], folder, {
        MONGODB_URI: freshDatabaseUri(),
        KALENDS_FOLLOW_URI: mongoUri(),
      }),
  };
}

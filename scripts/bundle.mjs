import { readFile } from 'node:fs/promises';
import { dirname, join, relative } from 'node:path';
import { root, unlessFresh } from './outputs.mjs';

export const COMMAND = 'server/cli/main.ts';
const DEMO_FILES = ['flights.html', 'flights.ts', 'films.html', 'films.ts', 'style.css'];

const FOR_NODE = {
  platform: 'node',
  target: 'node20',
  packages: 'external',
  // Keeps each dynamic import lazy, so that the server's modules can load while mongod starts.
  splitting: true,
  sourcemap: true,
  sourcesContent: false,
};

/** Bundles `server/cli/main.ts` as `dist/cli/main.js`, and so on, and returns that path. */
export async function bundle(source) {
  const name = source.replace(/^server\/|\.ts$/g, '');
  if (source === COMMAND) {
    await unlessFresh(name, ['dist/cli', 'dist/server', 'dist/demo'], bundleProduct);
  } else {
    const outdir = `dist/${dirname(name)}`;
    const options = { ...FOR_NODE, entryPoints: [source], outdir };
    await unlessFresh(name, [outdir], () => esbuild(options));
  }
  return join(root, 'dist', `${name}.js`);
}

/** The command and the main export, which share their modules, and the demo's pages. */
async function bundleProduct() {
  // uPlot is the only package that is bundled, and its licence asks for its notice in every copy.
  const notice = `/* Includes uPlot.\n\n${await readFile(join(root, 'node_modules/uplot/LICENSE'), 'utf8')}*/`;
  const parts = await Promise.all([
    esbuild({
      entryPoints: DEMO_FILES.map((file) => `examples/demo/${file}`),
      outdir: 'dist/demo',
      loader: { '.html': 'copy' },
      banner: { js: notice, css: notice },
    }),
    esbuild({
      ...FOR_NODE,
      entryPoints: { 'cli/main': COMMAND, 'server/index': 'server/index.ts' },
      outdir: 'dist',
      chunkNames: 'server/[name]-[hash]',
    }),
  ]);
  return { inputs: parts.flatMap((part) => part.inputs), outputs: parts.flatMap((part) => part.outputs) };
}

async function esbuild(options) {
  const { build } = await import('esbuild');
  const common = { absWorkingDir: root, bundle: true, format: 'esm', metafile: true, write: false };
  const { outputFiles, metafile } = await build({ ...common, ...options });
  const outputs = outputFiles.map(({ path, contents }) => ({
    path: relative(root, path),
    contents,
    mode: path.endsWith('main.js') && options.platform === 'node' ? 0o755 : 0o644,
  }));
  // A program comes last, so that all that it imports is there before it.
  return { inputs: Object.keys(metafile.inputs), outputs: outputs.toSorted((a, b) => a.mode - b.mode) };
}

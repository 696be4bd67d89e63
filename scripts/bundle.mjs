import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileURLToPath, URL } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('../', import.meta.url));

/** Bundles `server/cli/main.ts` as `dist/cli/main.js`, and so on, and returns that path. Packages stay outside. */
export async function bundle(source) {
  const name = source.replace(/^server\/|\.ts$/g, '');
  const outdir = join(root, 'dist', dirname(name));
  const { outputFiles } = await build({
    entryPoints: [join(root, source)],
    outdir,
    bundle: true,
    packages: 'external',
    platform: 'node',
    target: 'node20',
    format: 'esm',
    // What is imported late stays late, so the server's modules can load while mongod starts.
    splitting: true,
    sourcemap: true,
    write: false,
  });

  // Another start may be reading these files, so each appears whole, and the entry point last.
  const entry = join(root, 'dist', `${name}.js`);
  await mkdir(outdir, { recursive: true });
  for (const { path, contents } of outputFiles.toSorted((a, b) => (a.path === entry) - (b.path === entry))) {
    const partial = `${path}.${randomUUID()}.tmp`;
    await writeFile(partial, contents, { mode: path === entry ? 0o755 : 0o644 });
    await rename(partial, path);
  }
  const current = new Set(outputFiles.map(({ path }) => basename(path)));
  const stale = (await readdir(outdir)).filter((file) => !current.has(file) && !file.endsWith('.tmp'));
  await Promise.all(stale.map((file) => rm(join(outdir, file), { force: true })));
  return entry;
}

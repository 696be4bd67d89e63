import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';
import { temporaryFolder } from '../support/process.ts';

const folder = temporaryFolder();
const { outputFiles, metafile } = await build({
  entryPoints: ['sdk/index.ts'],
  bundle: true,
  splitting: true,
  minify: true,
  format: 'esm',
  platform: 'browser',
  outdir: folder,
  outExtension: { '.js': '.mjs' },
  metafile: true,
  write: false,
});
const isOnDemand = (path: string) => /admin-\w+\.mjs$/.test(path);

test('for a browser, the SDK needs no package and no Node module', () => {
  const inputs = Object.keys(metafile.inputs);
  expect(inputs.filter((path) => !path.startsWith('sdk/') || path.endsWith('nodes.ts'))).toEqual([]);
  const imports = Object.values(metafile.outputs).flatMap((output) => output.imports);
  expect(imports.filter(({ external }) => external)).toEqual([]);
  expect(imports.filter(({ path }) => isOnDemand(path)).map(({ kind }) => kind)).toEqual(['dynamic-import']);
});

test('what a page loads is under 15 kB gzipped, and the admin calls add under 6 kB', () => {
  const sizeOf = (files: typeof outputFiles) =>
    files.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0);
  expect(sizeOf(outputFiles.filter(({ path }) => !isOnDemand(path)))).toBeLessThan(15_000);
  expect(sizeOf(outputFiles.filter(({ path }) => isOnDemand(path)))).toBeLessThan(6000);
});

test('an admin call loads its chunk, and throws the same class of error', async () => {
  for (const { path, contents } of outputFiles) writeFileSync(path, contents);
  const sdk = await import(pathToFileURL(join(folder, 'index.mjs')).href);
  const error = await sdk
    .createClient({ url: '' })
    .followers.follow({ colection: 'orders' })
    .catch((thrown: unknown) => thrown);
  expect(error).toBeInstanceOf(sdk.KalendsError);
  expect(error.hint).toBe('Did you mean "collection"?');
});

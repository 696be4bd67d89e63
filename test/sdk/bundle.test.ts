import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

test('for a browser, the SDK is under 15 kB gzipped, and needs no package and no Node module', async () => {
  const { outputFiles, metafile } = await build({
    entryPoints: ['sdk/index.ts'],
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    metafile: true,
    write: false,
  });
  const inputs = Object.keys(metafile.inputs);
  expect(inputs.filter((path) => !path.startsWith('sdk/') || path.endsWith('nodes.ts'))).toEqual([]);
  expect(Object.values(metafile.outputs).flatMap(({ imports }) => imports)).toEqual([]);
  expect(gzipSync(outputFiles[0]!.contents).length).toBeLessThan(15_000);
});

import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import type { Page, Pages } from '../http/pages.ts';

export const DEMO_PAGE_PATH = '/_demo';

// This file runs from server/cli/ or from dist/cli/, which lie equally deep.
const inExample = (name: string): string =>
  fileURLToPath(new URL(`../../examples/timeline/${name}`, import.meta.url));

/** The example page. It is bundled at each request, so an edit shows at the next reload. */
export const demoPages: Pages = new Map([
  [
    DEMO_PAGE_PATH,
    async () => ({ type: 'text/html', text: await readFile(inExample('index.html'), 'utf8') }),
  ],
  [`${DEMO_PAGE_PATH}/main.js`, () => bundled('main.ts', 'text/javascript')],
  [`${DEMO_PAGE_PATH}/main.css`, () => bundled('main.css', 'text/css')],
]);

async function bundled(name: string, type: string): Promise<Page> {
  const { build } = await import('esbuild');
  const { outputFiles } = await build({
    entryPoints: [inExample(name)],
    bundle: true,
    format: 'esm',
    write: false,
  });
  return { type, text: outputFiles.map(({ text }) => text).join('') };
}

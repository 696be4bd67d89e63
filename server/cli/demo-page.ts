import { readFile } from 'node:fs/promises';
import type { Pages, StaticPage } from '../http/pages.ts';

export const DEMO_PAGE_PATH = '/_demo';

// This file runs from server/cli/ or from dist/server/, which lie equally deep.
const built = (name: string, type: string) => async (): Promise<StaticPage> => ({
  type,
  text: await readFile(new URL(`../../dist/demo/${name}`, import.meta.url), 'utf8'),
});

/** The demo's two views, which the build bundles from examples/demo/. */
export const demoPages: Pages = new Map([
  [DEMO_PAGE_PATH, built('flights.html', 'text/html')],
  [`${DEMO_PAGE_PATH}/`, built('flights.html', 'text/html')],
  [`${DEMO_PAGE_PATH}/films`, built('films.html', 'text/html')],
  [`${DEMO_PAGE_PATH}/films/`, built('films.html', 'text/html')],
  [`${DEMO_PAGE_PATH}/flights.js`, built('flights.js', 'text/javascript')],
  [`${DEMO_PAGE_PATH}/films.js`, built('films.js', 'text/javascript')],
  [`${DEMO_PAGE_PATH}/style.css`, built('style.css', 'text/css')],
]);

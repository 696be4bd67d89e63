import { beforeAll, expect, test } from 'vitest';
import { ROUTES } from '../../server/rest/routes.ts';
import { startServer, type TestServer } from '../support/server.ts';
import { readPage } from './pages.ts';

// What the manual lists as missing must be refused, so a new feature cannot leave its entry behind.

const SECTIONS = readPage('docs/reference/missing.md').prose.split(/^## /m);

/** The names in the first column of a section's table. */
function namesIn(heading: string) {
  const section = SECTIONS.find((text) => text.startsWith(`${heading}\n`)) ?? '';
  const names = [...section.matchAll(/^\|([^|]*)\|/gm)].flatMap(
    ([, cell]) => cell.match(/(?<=`)[\w/]+(?=`)/g) ?? [],
  );
  expect(names).not.toEqual([]);
  return names;
}

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
  await server.client.index('some').createIndex();
});

test('no route that is listed exists', () => {
  const paths = ROUTES.flatMap((route) => route.paths.map((path) => `${path}/`));
  expect(namesIn('Routes').filter((name) => paths.some((path) => path.includes(`/${name}/`)))).toEqual([]);
});

test.each<[string, string, (name: string) => object]>([
  ['Keys of a search', 'POST /some/_search', (name) => ({ [name]: true })],
  ['Queries', 'POST /some/_search', (name) => ({ query: { [name]: {} } })],
  ['Aggregations', 'POST /some/_search', (name) => ({ aggs: { one: { [name]: {} } } })],
  [
    'Token filters',
    'POST /_analyze',
    (name) => ({ text: 'a', tokenizer: 'standard', filter: [{ type: name }] }),
  ],
  ['Tokenizers', 'POST /_analyze', (name) => ({ text: 'a', tokenizer: { type: name } })],
  ['Field types', 'PUT /some/_mapping', (type) => ({ properties: { one: { type } } })],
])('each name under "%s" is refused as unsupported', async (heading, route, bodyWith) => {
  const [method, path] = route.split(' ');
  for (const name of namesIn(heading)) {
    const { status, body } = await server.rest(method, path, bodyWith(name));
    const unsupported = new RegExp(`does not support [a-z ]*"${name}"|${name}"(, which)? is not supported`);
    expect.soft([status, body.error?.reason]).toEqual([400, expect.stringMatching(unsupported)]);
  }
});

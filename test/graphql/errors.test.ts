import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const WRITE = 'mutation ($input: IndexDocumentInput!) { indexDocument(input: $input) { id } }';
const write = (input: object) =>
  JSON.stringify({ query: WRITE, variables: { input: { index: 'refused', document: {}, ...input } } });

test.each<{ rule: string; body: string | Uint8Array; code: string; says: string }>([
  { rule: 'a body that is cut off', body: '{"query": "{ indexes', code: 'INVALID_JSON', says: 'column 11' },
  {
    rule: 'a body that is not UTF-8',
    body: Buffer.from(write({ id: 'é' }), 'latin1'),
    code: 'INVALID_JSON',
    says: 'UTF-8',
  },
  {
    rule: 'a key that is given twice',
    body: write({ document: { a: 1, b: 2 } }).replace('"b"', '"a"'),
    code: 'INVALID_JSON',
    says: 'twice',
  },
  { rule: 'a list for a body', body: '[]', code: 'INVALID_REQUEST', says: 'one JSON object' },
  { rule: 'no query', body: '{}', code: 'INVALID_REQUEST', says: 'query' },
  { rule: 'bad syntax', body: '{"query": "{ indexes {"}', code: 'INVALID_REQUEST', says: 'Syntax Error' },
  {
    rule: 'an unknown field',
    body: '{"query": "{ indexes { nmae } }"}',
    code: 'INVALID_REQUEST',
    says: 'Did you mean "name"',
  },
  { rule: 'an unknown option', body: write({ pipeline: 'p' }), code: 'INVALID_REQUEST', says: '"pipeline"' },
  {
    rule: 'a bad duration',
    body: write({ timeout: '5 minutes' }),
    code: 'INVALID_ARGUMENT',
    says: 'input.timeout',
  },
  {
    rule: 'too wide an integer',
    body: write({ id: 1, version: '9223372036854775808' }),
    code: 'INVALID_ARGUMENT',
    says: '64-bit',
  },
  {
    rule: 'a bad literal',
    body: '{"query": "{ document(index: \\"a\\", id: 1, version: 1.5) { id } }"}',
    code: 'INVALID_ARGUMENT',
    says: '64-bit',
  },
  {
    rule: 'two kinds of query',
    body: '{"query": "{ search(index: \\"a\\", query: {bool: {}, matchAll: {}}) { totalCount } }"}',
    code: 'INVALID_REQUEST',
    says: 'exactly one',
  },
])('$rule gets a code and a hint, and stores nothing', async ({ body, code, says }) => {
  const { status, text } = await server.post(body);
  expect(status).toBeLessThan(500);
  expect(JSON.parse(text).errors).toMatchObject([
    { message: expect.stringContaining(says), extensions: { code, status: 400, hint: expect.any(String) } },
  ]);
  expect(text).not.toMatch(/\bat .*:\d+:\d+/);
  expect(await server.client.listIndexes()).toEqual([]);
});

test('one field that fails leaves the others their data', async () => {
  const { status, text } = await server.post(
    '{"query": "{ document(index: \\"nowhere\\", id: 1) { id } indexes { name } }"}',
  );
  expect(status).toBe(200);
  expect(JSON.parse(text)).toMatchObject({
    data: { document: null, indexes: [] },
    errors: [{ path: ['document'], extensions: { code: 'INDEX_NOT_FOUND', status: 404, index: 'nowhere' } }],
  });
});

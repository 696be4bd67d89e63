import { beforeAll, expect, test } from 'vitest';
import { startServer, type TestServer } from '../support/server.ts';

let server: TestServer;
beforeAll(async () => void (server = await startServer()));

const query = 'mutation { indexDocument(input: {index: "posted", document: {}}) { id } }';

test.each([
  ['application/x-www-form-urlencoded', new URLSearchParams({ query }).toString()],
  ['text/plain', JSON.stringify({ query })],
  ['application/graphql', query],
])('a body of type %s is refused, as any web page can post a form', async (type, body) => {
  const headers = { 'content-type': type };
  const response = await fetch(`${server.url}/graphql`, { method: 'POST', headers, body });
  expect(response.status).toBe(400);
  expect(await response.json()).toMatchObject({ errors: [{ extensions: { code: 'INVALID_REQUEST' } }] });
  expect(await server.client.index('posted').getIndex()).toBeNull();
});

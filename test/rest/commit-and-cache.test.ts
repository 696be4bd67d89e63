import { expect, test } from 'vitest';
import { startServer } from '../support/server.ts';

const { rest } = await startServer();

test("every write takes Xapiand's commit, as it takes refresh", async () => {
  const replies = [
    await rest('PUT', '/notes/_doc/1?commit', { n: 1 }),
    await rest('POST', '/notes/_update/1?commit=true', { doc: { n: 2 } }),
    await rest('POST', '/notes/_bulk?commit=false', [{ index: {} }, { n: 3 }]),
    await rest('POST', '/notes/_update_by_query?commit'),
    await rest('DELETE', '/notes/_doc/1?commit'),
    await rest('PUT', '/notes/_doc/2?commit=soon', { n: 1 }),
  ];
  expect(replies.map(({ status }) => status)).toEqual([201, 200, 200, 200, 200, 400]);
  expect((await rest('GET', '/notes/_count')).body.count).toBe(1);
});

test('a scroll refuses the request cache', async () => {
  await rest('PUT', '/cached');
  const refused = await rest('GET', '/cached/_search?scroll=1m&request_cache=true');
  expect([refused.status, refused.body.error.type]).toEqual([400, 'action_request_validation_exception']);
  expect((await rest('GET', '/cached/_search?scroll=1m&request_cache=false')).status).toBe(200);
});

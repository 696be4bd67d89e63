import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { ConnectionError, createClient, isKalendsError } from '../../sdk/index.ts';
import { refusal, startServer } from '../support/server.ts';

test('a refusal is a KalendsError that can be told by its code', async () => {
  const { url } = await startServer();
  const error = await createClient({ url: `${url}/graphql` })
    .index('nowhere')
    .get(1)
    .catch((thrown: unknown) => thrown);
  expect([
    isKalendsError(error),
    isKalendsError(error, 'INDEX_NOT_FOUND'),
    isKalendsError(error, 'VERSION_CONFLICT'),
  ]).toEqual([true, true, false]);
});

test('an error names its index, for a whole call and for an item', async () => {
  const { client } = await startServer();
  expect((await refusal(client.index('nowhere').get(1))).index).toBe('nowhere');
  expect(await client.getMany([{ index: 'nowhere', id: 1 }])).toMatchObject([
    { error: { index: 'nowhere' } },
  ]);
});

test('a server that has stopped is a ConnectionError', async () => {
  const server = await startServer();
  await server.stop();
  await expect(server.client.listIndexes()).rejects.toBeInstanceOf(ConnectionError);
});

test.each([
  { type: 'text/html', body: '<h1>Bad Gateway</h1>' },
  { type: 'application/json', body: '{"message":"Bad Gateway"}' },
])("a proxy's $type reply is a ConnectionError", async ({ type, body }) => {
  const proxy = createServer((_request, response) =>
    response.writeHead(502, { 'content-type': type }).end(body),
  );
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void proxy.close());
  const client = createClient({ url: `http://127.0.0.1:${(proxy.address() as any).port}`, retries: 0 });
  await expect(client.listIndexes()).rejects.toBeInstanceOf(ConnectionError);
});

test.each([NaN, Infinity, new Date('never')])(
  '%s is refused, where JSON would make it null',
  async (value) => {
    const { client } = await startServer();
    await expect(client.index('lossy').index({ value })).rejects.toThrow('the value of "document.value"');
  },
);

import { once } from 'node:events';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { startServer, type TestServer } from '../../support/server.ts';
import { bareSocket, socketUrl } from './support.ts';

let server: TestServer;
beforeAll(async () => {
  server = await startServer();
});

async function signedInSocket() {
  const client = await bareSocket(socketUrl(server.url));
  await client.init();
  return client;
}

async function expectAnswer({ send, next }: Awaited<ReturnType<typeof bareSocket>>) {
  send({ type: 'ping' });
  expect(JSON.parse(await next()).type).toBe('pong');
}

test('a socket that does not sign in is closed, and one that did stays open', async () => {
  const signedIn = await signedInSocket();
  const { closed } = await bareSocket(socketUrl(server.url));
  expect(await closed).toEqual({ code: 4408, reason: 'No connection_init came.' });
  await expectAnswer(signedIn);
});

test('a client that answers pings stays connected, and one that does not is cut off', async () => {
  vi.useFakeTimers({ toFake: ['Date', 'setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const [present, gone] = [await signedInSocket(), await signedInSocket()];
  gone.socket.pause();
  for (let beat = 0; beat < 4; beat++) {
    const pinged = once(present.socket, 'ping');
    vi.advanceTimersByTime(15_000);
    await pinged;
    await expectAnswer(present);
  }
  gone.socket.resume();
  expect((await gone.closed).code).toBe(1006);
});

import { once } from 'node:events';
import { Agent, get, type IncomingMessage } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { configure } from '../../server/service/configure.ts';
import { startServer } from '../support/server.ts';

test.each([
  [{}, 'timeout=75'],
  [{ keepAliveTimeout: '620s' }, 'timeout=620'],
])('with %j an idle connection has %s', async (options, header) => {
  const { url } = await startServer(undefined, { keepAliveTimeout: configure(options).keepAliveTimeout });
  const agent = new Agent({ keepAlive: true });
  onTestFinished(() => agent.destroy());
  const [reply] = (await once(get(`${url}/_health`, { agent }), 'response')) as [IncomingMessage];
  expect(reply.resume().headers['keep-alive']).toBe(header);
});

test('0, which Node takes for no limit, is refused', () => {
  expect(() => configure({ keepAliveTimeout: 0 })).toThrow('Give at least 1s.');
});

import { once } from 'node:events';
import { type ClientOptions, createClient } from 'graphql-ws';
import { onTestFinished } from 'vitest';
import { WebSocket } from 'ws';
import { resuming } from '../../../sdk/clients.ts';
import { until } from '../../support/process.ts';

export const socketUrl = (url: string, path = '/graphql') => url.replace('http', 'ws') + path;

export const bearer = (key: string) => ({ authorization: `Bearer ${key}` });

export const changesOf = (index: string) => `subscription { changes(index: "${index}") { kind id } }`;

/** A graphql-ws client that reconnects at once, and the codes with which its sockets were closed. */
export function socketClient(
  url: ClientOptions['url'],
  options: Partial<ClientOptions> = {},
  resumes = true,
) {
  const closes: { code: number; reason: string }[] = [];
  const client = createClient({
    url,
    webSocketImpl: WebSocket,
    retryAttempts: Infinity,
    retryWait: () => new Promise((resolve) => setTimeout(resolve, 20)),
    shouldRetry: () => true,
    on: { closed: ({ code, reason }: any) => closes.push({ code, reason }) },
    ...options,
  });
  onTestFinished(() => Promise.resolve(client.dispose()).catch(() => undefined));
  return Object.assign(resumes ? resuming(client) : client, { closes });
}

/** Notes the ids, kinds and error codes that a subscription gives, without its checkpoints. */
export function record(client: ReturnType<typeof socketClient>, query: string) {
  const seen: string[] = [];
  const stop = client.subscribe<any>(
    { query },
    {
      next({ data }) {
        const [{ kind, id }] = Object.values<any>(data);
        if (kind !== 'CHECKPOINT') seen.push(id ?? kind);
      },
      error: (error: any) =>
        seen.push(Array.isArray(error) ? error[0].extensions.code : `closed ${error.code}`),
      complete: () => seen.push('complete'),
    },
  );
  return { seen, stop, saw: (what: string) => until(() => seen.includes(what)) };
}

/** A bare socket, for what graphql-ws would not send or would round. */
export async function bareSocket(url: string, headers: Record<string, string> = {}) {
  const socket = new WebSocket(url, 'graphql-transport-ws', { headers });
  onTestFinished(() => socket.terminate());
  const texts: string[] = [];
  socket.on('message', (data: Buffer) => texts.push(data.toString()));
  const closed = new Promise<{ code: number; reason: string }>((resolve) =>
    socket.on('close', (code, reason) => resolve({ code, reason: reason.toString() })),
  );
  await once(socket, 'open');
  const send = (message: object | string) =>
    socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  async function next() {
    await until(() => texts.length > 0);
    return texts.shift()!;
  }
  async function init(payload?: object) {
    send({ type: 'connection_init', payload });
    return JSON.parse(await next()).type;
  }
  return { socket, send, next, init, closed };
}

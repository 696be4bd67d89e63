import { once } from 'node:events';
import { type IncomingMessage, request as httpRequest } from 'node:http';
import { request as httpsRequest } from 'node:https';

export interface Exchange {
  readonly method: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | undefined;
  readonly connectTimeout: number;
  /** The longest silence. */
  readonly socketTimeout: number;
  readonly maxBytes: number;
  readonly signal: AbortSignal | undefined;
}

export class ReplyTooLarge extends Error {}

/** One request, which follows no redirect. `fetch` has no time limits of these two kinds. */
export async function exchange(url: URL, options: Exchange): Promise<{ status: number; body: Buffer }> {
  const { method, body = '', connectTimeout, socketTimeout, maxBytes, signal } = options;
  const headers = { ...options.headers, 'content-length': Buffer.byteLength(body) };
  const request = (url.protocol === 'https:' ? httpsRequest : httpRequest)(url, { method, headers, signal });
  let lateness: Error | undefined;
  const giveUp = (problem: string): void => void request.destroy((lateness = new Error(problem)));
  const connecting = setTimeout(giveUp, connectTimeout, `no connection within ${connectTimeout} ms`);
  request.once('socket', (socket) => {
    // The agent's own limit would cut a slow connection short.
    socket.setTimeout(0);
    if (socket.connecting) socket.once('connect', () => clearTimeout(connecting));
    else clearTimeout(connecting);
  });
  request.setTimeout(socketTimeout, () => giveUp(`silent for ${socketTimeout} ms`));
  // Once the reply has begun, reading it reports the failure.
  request.on('error', () => undefined);

  try {
    const [response] = (await once(request.end(body), 'response')) as [IncomingMessage];
    const chunks: Buffer[] = [];
    let bytes = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if ((bytes += chunk.length) > maxBytes) throw new ReplyTooLarge();
      chunks.push(chunk);
    }
    return { status: response.statusCode ?? 0, body: Buffer.concat(chunks) };
  } catch (error) {
    throw lateness ?? error;
  } finally {
    clearTimeout(connecting);
  }
}

import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';

const agent = new Agent({ keepAlive: true });

/** Both sides are driven by this client, which costs less than `fetch` and so hides less. */
export function call<Reply>(method: string, url: string, body?: object | string): Promise<Reply> {
  const headers = { 'content-type': typeof body === 'string' ? 'application/x-ndjson' : 'application/json' };
  return new Promise((resolve, reject) => {
    const sent = request(url, { method, headers, agent }, (response) => {
      text(response).then((reply) => {
        if ((response.statusCode ?? 500) < 300) resolve(JSON.parse(reply) as Reply);
        else reject(new Error(`${method} ${url} failed: ${reply.slice(0, 500)}`));
      }, reject);
    });
    sent.on('error', reject).end(typeof body === 'object' ? JSON.stringify(body) : body);
  });
}

import { type IncomingMessage, request } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { stringifyJson } from '../../server/json/stringify.ts';

export type RestBody = string | Uint8Array | object | object[];

function encode(body: RestBody) {
  if (typeof body === 'string' || body instanceof Uint8Array) return body;
  return Array.isArray(body) ? body.map((line) => `${stringifyJson(line)}\n`).join('') : stringifyJson(body);
}

/** Unlike `fetch`, it sends a body with GET. The reply's `text` is exact, and its `body` is plain JSON. */
export async function callRest(
  url: string,
  method: string,
  path: string,
  body?: RestBody,
  headers: Record<string, string> = {},
) {
  const sent = body === undefined ? undefined : encode(body);
  const own = sent && { 'content-type': 'application/json', 'content-length': Buffer.byteLength(sent) };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url + path, { method, headers: { ...own, ...headers } }, resolve)
      .on('error', reject)
      .end(sent);
  });
  const text = await readText(response);
  const isJson = text !== '' && response.headers['content-type']?.startsWith('application/json');
  return {
    status: response.statusCode,
    headers: response.headers,
    text,
    body: isJson ? JSON.parse(text) : undefined,
  };
}

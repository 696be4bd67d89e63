import type { ServerResponse } from 'node:http';

export interface StaticPage {
  readonly type: string;
  readonly text: string;
}

/** Files to serve beside the APIs, by path. */
export type Pages = ReadonlyMap<string, () => Promise<StaticPage>>;

export function sendPage(response: ServerResponse, { type, text }: StaticPage): void {
  const headers = {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': "default-src 'self'; img-src 'self' data:",
  };
  response.writeHead(200, headers).end(text);
}

import type { ServerResponse } from 'node:http';

export interface Page {
  readonly type: string;
  readonly text: string;
}

/** Files to serve beside the APIs, by path. */
export type Pages = ReadonlyMap<string, () => Promise<Page>>;

export function sendPage(response: ServerResponse, { type, text }: Page): void {
  const headers = {
    'content-type': `${type}; charset=utf-8`,
    'content-security-policy': "default-src 'self'",
  };
  response.writeHead(200, headers).end(text);
}

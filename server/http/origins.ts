import type { IncomingMessage, ServerResponse } from 'node:http';
import { KalendsError } from '../common/errors.ts';
import { quote } from '../json/stringify.ts';
import { isListed, isLocalOrigin } from './sites.ts';

const EXPOSED_HEADERS = 'Retry-After, X-Request-Id, X-Opaque-Id, X-Elastic-Product, X-Stale-Millis';
const METHODS = 'GET, HEAD, POST, PUT, DELETE';
/** The longest that Chromium keeps a preflight's answer. */
const PREFLIGHT_SECONDS = '7200';

/**
 * Lets the pages of allowed origins read the reply, and refuses what any other site's page sends. Keys change
 * nothing here, since a browser adds the basic credentials that it remembers to any page's request.
 */
export function admitOrigin(
  request: IncomingMessage,
  response: ServerResponse,
  allowedOrigins: readonly string[],
): void {
  const { origin } = request.headers;
  if (origin !== undefined && (isLocalOrigin(origin) || isListed(allowedOrigins, origin))) {
    // With no Allow-Credentials: a page brings a key of its own, and cannot borrow the browser's.
    response.setHeader('access-control-allow-origin', origin);
    response.setHeader('access-control-expose-headers', EXPOSED_HEADERS);
    return;
  }
  if (isOwnOrigin(request)) return;
  const sender = origin === undefined ? 'another site' : quote(origin);
  throw new KalendsError('ORIGIN_NOT_ALLOWED', `This server takes no requests from a page of ${sender}.`, {
    hint: "Add the page's origin to the server's --allowed-origins, and call it with fetch.",
  });
}

/** Whether a request comes from one of the server's own pages, or from no page at all. */
export function isOwnOrigin({ headers: { origin, host, 'sec-fetch-site': site } }: IncomingMessage): boolean {
  // Browsers send Sec-Fetch-Site only to https and to localhost. Other clients send neither header.
  return site === undefined
    ? origin === undefined || origin.replace(/^https?:\/\//, '') === host
    : site === 'same-origin' || site === 'none';
}

/** Whether a browser is about to show the reply in a window of its own, as after a click on a link. */
export const isNavigation = ({ headers }: IncomingMessage): boolean =>
  headers['sec-fetch-mode'] === 'navigate' && headers['sec-fetch-dest'] === 'document';

export const isPreflight = ({ method, headers }: IncomingMessage): boolean =>
  method === 'OPTIONS' && headers.origin !== undefined && 'access-control-request-method' in headers;

/** Answers a CORS preflight from an origin that has been admitted. A preflight never carries a key. */
export function answerPreflight({ headers }: IncomingMessage, response: ServerResponse): void {
  const asksForPrivateNetwork = headers['access-control-request-private-network'] === 'true';
  response
    .writeHead(204, {
      'access-control-allow-methods': METHODS,
      'access-control-allow-headers': headers['access-control-request-headers'] ?? '',
      'access-control-max-age': PREFLIGHT_SECONDS,
      ...(asksForPrivateNetwork && { 'access-control-allow-private-network': 'true' }),
      vary: 'Origin, Access-Control-Request-Headers',
    })
    .end();
}

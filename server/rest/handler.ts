// Elasticsearch's REST API, as a thin layer over the engine. router.ts finds a request's route among those of
// routes.ts, and each folder holds the routes of one area. A route reads the URL (params.ts) and the body (body.ts,
// members.ts), calls the engine, and returns a reply in Elasticsearch's form. errors.ts gives failures that form.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { KalendsError } from '../common/errors.ts';
import type { RequestContext } from '../engine/engine.ts';
import { publicError } from '../engine/failures.ts';
import { traceFailure, traceOperation } from '../engine/trace.ts';
import { receiveBody } from './body.ts';
import { errorReply } from './errors.ts';
import { type Layout, printReply } from './print.ts';
import type { Reply } from './route.ts';
import { readParams, Router } from './router.ts';
import { ROUTES } from './routes.ts';

/** Elasticsearch's own clients refuse a server that does not send this. */
export const PRODUCT_HEADER = { 'x-elastic-product': 'Elasticsearch' };

export function createRestHandler(): (
  request: IncomingMessage,
  response: ServerResponse,
  context: RequestContext,
  chunks: Buffer[],
) => Promise<void> {
  const router = new Router(ROUTES);

  return async (request, response, context, chunks) => {
    const disconnection = new AbortController();
    response.once('close', () => {
      if (!response.writableFinished) disconnection.abort();
    });
    const { signal } = disconnection;
    const [, path = '', query] = /^([^?]*)(.*)$/s.exec(request.url ?? '/') ?? [];
    const layout: Layout = {};
    try {
      const match = router.match(request.method ?? 'GET', path);
      traceOperation(context, `${match.method} ${match.path}`);
      const params = readParams(match, new URLSearchParams(query));
      layout.pretty = params.boolean('pretty');
      const body = receiveBody(request, chunks, params, context.limits);
      if (!body.isEmpty && !match.route.takesBody) {
        throw new KalendsError('INVALID_ARGUMENT', 'This route takes no body.', { hint: 'Leave it out.' });
      }
      if (match.route.takesBody === true) await body.parse();
      const reply = await match.route.handle({ context, method: match.method, params, body, signal });
      if (context.trace.staleMillis !== undefined)
        response.setHeader('x-stale-millis', context.trace.staleMillis);
      await send(response, reply, { ...layout, filterPath: params.list('filter_path') });
    } catch (error) {
      if (signal.aborted) return;
      const failure = publicError(context, error);
      traceFailure(context, failure.code);
      // An error is never filtered: a client that asked for a few members must still learn what went wrong.
      await send(response, errorReply(failure), layout);
    }
  };
}

async function send(
  response: ServerResponse,
  { status = 200, headers, body = '' }: Reply,
  layout: Layout,
): Promise<void> {
  const [type, text] =
    typeof body === 'string' ? ['text/plain', body] : ['application/json', await printReply(body, layout)];
  response
    .writeHead(status, {
      ...PRODUCT_HEADER,
      'content-type': `${type}; charset=UTF-8`,
      'content-length': Buffer.byteLength(text),
      ...headers,
    })
    .end(text);
}

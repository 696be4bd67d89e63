import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  authenticate,
  authenticateMonitor,
  confirmAccess,
  requiresKey,
} from '../engine/access/authenticate.ts';
import { type Engine, requestContext, type Uses } from '../engine/engine.ts';
import { publicError } from '../engine/failures.ts';
import { type Trace, traceFailure } from '../engine/trace.ts';
import { createGraphqlHandler, GRAPHQL_PATH } from '../graphql/handler.ts';
import type { Endpoint } from '../graphql/plugins/use-socket-operations.ts';
import { createTypedHandler, TYPED_PATH } from '../graphql/typed/handler.ts';
import { createRestHandler } from '../rest/handler.ts';
import { admit } from './admission.ts';
import { secretOf } from './authorization.ts';
import type { Drain } from './drain.ts';
import { checkHost, type HostOptions } from './hosts.ts';
import { Metrics } from './metrics.ts';
import { reportHealth, reportMetrics } from './monitoring.ts';
import { belowMountPoint, checkUnread, mountPointOf } from './mounting.ts';
import { admitOrigin, answerPreflight, isNavigation, isPreflight } from './origins.ts';
import { type Pages, sendPage } from './pages.ts';
import { closeWithConnection } from './pipelining.ts';
import { refuse } from './refuse.ts';
import { assignRequestId, logRequest, outcomeOf } from './request-log.ts';
import { createUpgradeHandler, type UpgradeHandler } from './sockets/upgrade.ts';

// Every request enters here, from the listener in server.ts or from a host program. The router checks its origin
// (origins.ts), its key (authorization.ts) and its host (hosts.ts), admits it and reads its body (admission.ts), and
// hands it to GraphQL or REST with a `RequestContext`. refuse.ts answers a request that fails on the way, and drain.ts
// turns new ones away while the server stops. Each ends with a line in the log and a count in the metrics.
// A WebSocket's handshake goes to sockets/ instead.

/** Replies are users' data: no other site may frame or embed one, and no cache may keep it. */
const COMMON_HEADERS = Object.entries({
  'cache-control': 'no-store',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  vary: 'Origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
});

export interface RouterOptions extends HostOptions {
  readonly allowedOrigins?: readonly string[];
  readonly pages?: Pages;
}

/** The part of the server that a request is meant for. */
type Api = 'graphql' | 'typed' | 'rest' | 'page' | 'preflight' | 'health' | 'metrics';

export interface Router {
  readonly handler: (request: IncomingMessage, response: ServerResponse) => void;
  readonly upgrade: UpgradeHandler;
}

/** Takes each request through the checks of the edge to its API, and records how it ended. */
export function createRouter(engine: Engine, drain: Drain, options: RouterOptions): Router {
  const { pages, allowedOrigins = [] } = options;
  const site = { hasDemo: pages !== undefined };
  const graphql = createGraphqlHandler(site);
  const typed = createTypedHandler(site);
  const rest = createRestHandler();
  const metrics = new Metrics(engine, () => drain.size);

  function apiOf(request: IncomingMessage, path: string): Api {
    if (isPreflight(request)) return 'preflight';
    if (path === GRAPHQL_PATH || path === TYPED_PATH) return 'graphql';
    if (path === '/_health') return 'health';
    if (path === '/_metrics') return 'metrics';
    if (namesTypedSchema(path)) return 'typed';
    const isPage = path === '/' ? wantsHtml(request) : request.method === 'GET' && pages?.has(path);
    return isPage ? 'page' : 'rest';
  }

  async function route(
    request: IncomingMessage,
    response: ServerResponse,
    api: Api,
    { trace, log }: Uses<'trace' | 'log'>,
  ): Promise<void> {
    // A link from any site may open GraphiQL, which runs nothing until its user does.
    const opensPage =
      isNavigation(request) && wantsHtml(request) && ['graphql', 'typed', 'page'].includes(api);
    if (!opensPage) admitOrigin(request, response, allowedOrigins);
    if (api === 'preflight') {
      answerPreflight(request, response);
      return;
    }
    if (api === 'health') {
      checkHost(request, options, requiresKey(engine));
      return reportHealth(engine, drain, response);
    }

    drain.enter(response);
    const signIn = api === 'metrics' ? authenticateMonitor : authenticate;
    const access = await signIn(engine, secretOf(request));
    trace.keyId = access.key?.id;
    checkHost(request, options, access.key !== undefined);
    checkUnread(request);
    if (api === 'metrics') return reportMetrics(access, metrics, response);
    await admit(engine, access, request, response, async (admission, body) => {
      const context = requestContext(engine, { access, trace, admission, log });
      // The key may have been revoked while the body arrived, which can take minutes.
      if (body.length > 0) await confirmAccess(context);
      const disconnect = (): void => void response.destroy();
      const yoga = api === 'typed' ? typed : graphql;
      if (api === 'rest') await rest(request, response, context, body);
      else if (api === 'page') await showPage(pages, request, response);
      else
        await belowMountPoint(request, () =>
          yoga(request, response, { requestContext: context, body, disconnect }),
        );
    });
  }

  function handler(request: IncomingMessage, response: ServerResponse): void {
    const startedAt = performance.now();
    const api = apiOf(request, pathOf(request));
    const trace: Trace = { requestId: assignRequestId(request, response) };
    const log = engine.log.child({ requestId: trace.requestId });
    for (const [name, value] of COMMON_HEADERS) response.setHeader(name, value);
    closeWithConnection(request, response);
    response.once('close', () => {
      drain.leave(response);
      const outcome = outcomeOf(api, trace, response, performance.now() - startedAt);
      metrics.record(outcome);
      logRequest(log, request, outcome, trace.keyId);
    });

    route(request, response, api, { trace, log }).catch((error: unknown) => {
      if (response.headersSent) {
        log.error({ err: error }, 'A reply could not be sent');
        response.destroy();
        return;
      }
      const failure = publicError({ trace, log }, error);
      traceFailure({ trace }, failure.code);
      refuse(request, response, failure, api === 'graphql' || api === 'typed' ? 'graphql' : 'rest');
    });
  }

  function endpointAt(path: string): Endpoint | undefined {
    if (path === GRAPHQL_PATH || path === TYPED_PATH) return graphql;
    return namesTypedSchema(path) ? typed : undefined;
  }

  return { handler, upgrade: createUpgradeHandler({ engine, drain, metrics, options, endpointAt }) };
}

const pathOf = ({ url = '/' }: IncomingMessage): string => url.split('?', 1)[0] ?? '';

/** No index's name starts with "_", so `/graphql/_doc/1` is a REST call, which is told that the name is taken. */
const namesTypedSchema = (path: string): boolean =>
  path.startsWith(TYPED_PATH) && !path.startsWith(`${TYPED_PATH}_`);

const wantsHtml = ({ method, headers }: IncomingMessage): boolean =>
  method === 'GET' && (headers.accept ?? '').includes('text/html');

async function showPage(
  pages: Pages | undefined,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const page = pages?.get(pathOf(request));
  if (page) sendPage(response, await page());
  else response.writeHead(302, { location: mountPointOf(request) + GRAPHQL_PATH }).end();
}

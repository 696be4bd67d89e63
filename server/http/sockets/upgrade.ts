// GraphQL over WebSocket, in the protocol of graphql-ws. This file checks a handshake as the router checks a request.
// connection.ts then speaks the protocol, with the messages of messages.ts, and transfers.ts holds the socket to the
// limits on bytes and time. operation.ts admits and runs each operation as a request of its own.
//
// The server of graphql-ws is not used, because it reads and writes messages with `JSON`, which rounds wide integers.
import { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import { WebSocketServer } from 'ws';
import { KalendsError } from '../../common/errors.ts';
import { requiresKey } from '../../engine/access/authenticate.ts';
import { publicError } from '../../engine/failures.ts';
import { type Trace, traceFailure } from '../../engine/trace.ts';
import { GRAPHQL_PATH } from '../../graphql/handler.ts';
import { checkHost } from '../hosts.ts';
import { admitOrigin } from '../origins.ts';
import { refuse } from '../refuse.ts';
import { assignRequestId, logRequest, outcomeOf } from '../request-log.ts';
import { Connection } from './connection.ts';
import { PROTOCOL } from './messages.ts';
import type { SocketServices } from './operation.ts';

export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

/**
 * A request that asks for an upgrade only if it is to a WebSocket. Once a server listens for upgrades, Node would
 * otherwise take from it every request that merely offers one, as Java's client does with HTTP/2.
 */
export class WebSocketAwareRequest extends IncomingMessage {
  get upgrade(): boolean {
    return this.method === 'CONNECT' || this.headers.upgrade?.toLowerCase() === 'websocket';
  }

  set upgrade(_asParsed: boolean) {
    // The getter decides.
  }
}

export function createUpgradeHandler(services: SocketServices): UpgradeHandler {
  const { engine, drain, metrics, options, endpointAt } = services;
  const sockets = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: engine.limits.maxBodySize,
    handleProtocols: () => PROTOCOL,
  });

  return (request, socket, head) => {
    const response = new ServerResponse(request);
    const trace: Trace = { requestId: assignRequestId(request, response) };
    const log = engine.log.child({ requestId: trace.requestId });
    // Node takes its own listener off a socket that it hands over, and an error with none ends the process.
    socket.on('error', () => socket.destroy());
    try {
      admitOrigin(request, response, options.allowedOrigins ?? []);
      checkHost(request, options, requiresKey(engine));
      drain.checkServing();
      const [path = ''] = (request.url ?? '').split('?', 1);
      const endpoint = endpointAt(path);
      if (!endpoint || !offersProtocol(request)) throw notGraphqlWs();
      sockets.handleUpgrade(request, socket, head, (webSocket) => {
        const peer = { request, path, endpoint, id: trace.requestId };
        void new Connection(services, peer, webSocket).serve();
      });
    } catch (error) {
      const failure = publicError({ trace, log }, error);
      traceFailure({ trace }, failure.code);
      response.shouldKeepAlive = false;
      response.assignSocket(request.socket);
      response.once('finish', () => socket.end(() => socket.destroy()));
      refuse(request, response, failure, 'graphql');
      const outcome = outcomeOf('websocket', trace, response, 0);
      metrics.record(outcome);
      logRequest(log, request, outcome);
    }
  };
}

const offersProtocol = ({ headers }: IncomingMessage): boolean =>
  (headers['sec-websocket-protocol'] ?? '').split(',').some((name) => name.trim() === PROTOCOL);

const notGraphqlWs = (): KalendsError =>
  new KalendsError('INVALID_REQUEST', `A WebSocket must speak "${PROTOCOL}" to a GraphQL endpoint.`, {
    hint: `Connect to ${GRAPHQL_PATH} or ${GRAPHQL_PATH}/<index> with graphql-ws. The older subscriptions-transport-ws is not supported.`,
  });

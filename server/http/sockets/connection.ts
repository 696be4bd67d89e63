import { on, setMaxListeners } from 'node:events';
import type { WebSocket } from 'ws';
import { publicError } from '../../engine/failures.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { secretOf } from '../authorization.ts';
import type { OpenSocket } from '../drain.ts';
import { isOwnOrigin } from '../origins.ts';
import { logRequest } from '../request-log.ts';
import { type ClientMessage, CLOSE, readMessage, type Subscribe } from './messages.ts';
import {
  type Channel,
  closeCodeFor,
  Operation,
  type Peer,
  signIn,
  type SocketServices,
} from './operation.ts';
import { keepAlive, limitArrivals } from './transfers.ts';

const INIT_TIMEOUT_MILLIS = 10_000;
/** How long a client may take to answer a close, before the connection is cut. */
const CLOSE_TIMEOUT_MILLIS = 1000;
const MAX_REASON_BYTES = 123;

/** One WebSocket, from its `connection_init` to its close. */
export class Connection implements Channel, OpenSocket {
  secret: string | undefined;
  readonly #services: SocketServices;
  readonly #peer: Peer;
  readonly #webSocket: WebSocket;
  readonly #leaving = new AbortController();
  /** The operations that the client is waiting for, by their ids. */
  readonly #awaited = new Map<string, Operation>();
  /** Those, and the ones that have been cancelled and have not ended yet. */
  readonly #running = new Set<Operation>();
  #started = 0;
  #isSignedIn = false;
  #lastSend: Promise<void> | undefined;
  #farewell: { readonly code: number; readonly reason: string } | undefined;

  constructor(services: SocketServices, peer: Peer, webSocket: WebSocket) {
    [this.#services, this.#peer, this.#webSocket] = [services, peer, webSocket];
    setMaxListeners(0, this.#leaving.signal);
  }

  get leaving(): AbortSignal {
    return this.#leaving.signal;
  }

  get operations(): number {
    return this.#running.size;
  }

  async serve(): Promise<void> {
    const { engine, drain } = this.#services;
    const [webSocket, { socket }] = [this.#webSocket, this.#peer.request];
    const initTimeout = setTimeout(() => {
      if (!this.#isSignedIn) this.leave(CLOSE.initTimeout, 'No connection_init came.');
    }, INIT_TIMEOUT_MILLIS);
    drain.sockets.add(this);
    limitArrivals(engine, webSocket, socket, () => this.#isSignedIn);
    keepAlive(engine, webSocket, socket);
    // After a bad frame, or one that is too large, ws closes the socket itself with the code that says so.
    webSocket.on('error', () => this.#cutSoon());
    webSocket.on('close', () => {
      clearTimeout(initTimeout);
      this.#leaving.abort();
      for (const operation of this.#running) operation.cancel();
      drain.sockets.delete(this);
    });

    try {
      // The socket is paused while messages wait here, so a client cannot send faster than it is served.
      for await (const [bytes] of on(webSocket, 'message', { close: ['close'], highWaterMark: 1 })) {
        if (this.leaving.aborted) continue;
        await this.#receive(bytes as Buffer);
        if (webSocket.bufferedAmount > 0) await this.#lastSend;
      }
    } catch {
      // The listener above has dealt with the socket's error.
    }
  }

  send(message: object): Promise<void> {
    const text = stringifyJson(message);
    // A failure to send closes the socket, which ends its operations.
    return (this.#lastSend = new Promise((resolve) => this.#webSocket.send(text, () => resolve())));
  }

  /**
   * Ends the subscriptions, and closes once the queries and mutations under way have been answered. A client sends
   * whatever is unanswered again on its next connection, so no operation starts after this.
   */
  leave(code: number, reason: string): void {
    if (this.leaving.aborted) return;
    this.#farewell = { code, reason };
    this.#leaving.abort();
    this.#closeIfIdle();
  }

  retire(): void {
    this.leave(CLOSE.restarting, 'This server is stopping.');
  }

  destroy(): void {
    this.#webSocket.terminate();
  }

  async #receive(bytes: Buffer): Promise<void> {
    const { engine, metrics } = this.#services;
    try {
      const message = await readMessage(bytes, engine.limits);
      if (!this.leaving.aborted) await this.#handle(message);
    } catch (error) {
      const trace = { requestId: this.#peer.id };
      const log = engine.log.child(trace);
      const { code, status, message } = publicError({ trace, log }, error);
      const outcome = { api: 'websocket', operation: 'none', status, code, millis: 0 };
      metrics.record(outcome);
      logRequest(log, this.#peer.request, outcome);
      this.leave(closeCodeFor(code) ?? (code === 'INTERNAL' ? CLOSE.internal : CLOSE.badRequest), message);
    }
  }

  async #handle(message: ClientMessage): Promise<void> {
    switch (message.type) {
      case 'connection_init':
        if (this.#isSignedIn) this.leave(CLOSE.duplicateInit, 'connection_init came twice.');
        else await this.#signIn(message.authorization);
        return;
      case 'subscribe':
        if (!this.#isSignedIn) this.leave(CLOSE.unauthorized, 'Send connection_init first.');
        else if (this.#awaited.has(message.id))
          this.leave(CLOSE.duplicateId, 'An operation has this id already.');
        else this.#start(message);
        return;
      case 'complete':
        this.#awaited.get(message.id)?.cancel();
        this.#awaited.delete(message.id);
        return;
      case 'ping':
        return this.send({ type: 'pong', payload: message.payload });
      case 'pong':
        return;
    }
  }

  async #signIn(authorization: string | undefined): Promise<void> {
    const { request } = this.#peer;
    // A browser adds the credentials that it remembers to any page's handshake. Only Kalends's own pages may use them.
    const fromHandshake = isOwnOrigin(request) ? request.headers.authorization : undefined;
    this.secret = secretOf({ headers: { authorization: authorization ?? fromHandshake } });
    await signIn(this.#services, this.#peer, this.secret);
    this.#isSignedIn = true;
    await this.send({ type: 'connection_ack' });
  }

  #start(message: Subscribe): void {
    const { id } = message;
    const operation = new Operation(this.#services, this.#peer, this, id, ++this.#started);
    this.#awaited.set(id, operation);
    this.#running.add(operation);
    const freeId = (): void => {
      if (this.#awaited.get(id) === operation) this.#awaited.delete(id);
    };
    void operation.run(message, freeId).finally(() => {
      this.#running.delete(operation);
      this.#closeIfIdle();
    });
  }

  #closeIfIdle(): void {
    if (!this.#farewell || this.#running.size > 0) return;
    const { code, reason } = this.#farewell;
    const { read } = new TextEncoder().encodeInto(reason, new Uint8Array(MAX_REASON_BYTES));
    this.#webSocket.close(code, reason.slice(0, read));
    this.#cutSoon();
  }

  #cutSoon(): void {
    setTimeout(() => this.destroy(), CLOSE_TIMEOUT_MILLIS).unref();
  }
}

import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { requiresKey } from '../engine/access/authenticate.ts';
import type { Engine } from '../engine/engine.ts';
import { KalendsError } from '../common/errors.ts';
import { Drain, type DrainOptions } from './drain.ts';
import { checkMayListen } from './hosts.ts';
import { createRouter, type RouterOptions } from './router.ts';
import { inUrl, isLoopback } from './sites.ts';
import { type UpgradeHandler, WebSocketAwareRequest } from './sockets/upgrade.ts';

/** For the last replies to leave, before the connections that are still open are cut. */
const LINGER_MILLIS = 250;

export interface HttpOptions extends RouterOptions, DrainOptions {
  /** 0 picks a free one. */
  readonly port: number;
  /** How long an idle connection stays open, in milliseconds. */
  readonly keepAliveTimeout: number;
}

/** An engine's APIs over HTTP: as a handler for any server, and on a port of their own. */
export class HttpServer {
  readonly handler: (request: IncomingMessage, response: ServerResponse) => void;
  readonly upgrade: UpgradeHandler;
  readonly #engine: Engine;
  readonly #options: HttpOptions;
  readonly #drain: Drain;
  readonly #server: Server;
  #listening: Promise<string> | undefined;

  constructor(engine: Engine, options: HttpOptions) {
    this.#engine = engine;
    this.#options = options;
    this.#drain = new Drain(engine, options);
    const { handler, upgrade } = createRouter(engine, this.#drain, options);
    [this.handler, this.upgrade] = [handler, upgrade];
    // Node's own time-out gives no reason, so it comes after the limit on uploads.
    const requestTimeout = engine.limits.maxTransferTime + 60_000;
    this.#server = createServer(
      { keepAliveTimeout: options.keepAliveTimeout, requestTimeout, IncomingMessage: WebSocketAwareRequest },
      handler,
    ).on('upgrade', upgrade);
  }

  /** Resolves to the URL. */
  async listen(): Promise<string> {
    if (this.#drain.hasBegun)
      throw new KalendsError('UNAVAILABLE', 'This server is closed.', { hint: 'Create another.' });
    return (this.#listening ??= this.#bind().catch((error: unknown) => {
      this.#listening = undefined;
      throw explainListenFailure(error, this.#options);
    }));
  }

  /** The port stays open until the requests under way have ended, so that a health check learns why. */
  async close(): Promise<void> {
    await this.#drain.run();
    await this.#listening?.catch(() => undefined);
    if (!this.#server.listening) return;
    const closed = once(this.#server.close(), 'close');
    await Promise.race([closed, sleep(LINGER_MILLIS, undefined, { ref: false })]);
    this.#server.closeAllConnections();
    await closed;
  }

  async #bind(): Promise<string> {
    const { host, port } = this.#options;
    const hasKeys = requiresKey(this.#engine);
    checkMayListen(this.#options, hasKeys);
    await once(this.#server.listen(port, host), 'listening');
    // Without a listener, an error such as running out of file descriptors would end the process.
    this.#server.on('error', (error) => this.#engine.log.error({ err: error }, 'Cannot accept a connection'));
    if (!hasKeys && !isLoopback(host))
      this.#engine.log.warn({ host }, 'There is no API key: anyone who can connect may do anything');
    return `http://${inUrl(host)}:${(this.#server.address() as AddressInfo).port}`;
  }
}

function explainListenFailure(error: unknown, { host, port }: HttpOptions): unknown {
  if (!(error instanceof Error && 'syscall' in error && 'code' in error)) return error;
  if (error.code !== 'EADDRINUSE' && error.code !== 'EACCES') {
    return new KalendsError('UNAVAILABLE', `Cannot listen on ${host} (${String(error.code)}).`, {
      hint: "Give --host one of this machine's addresses.",
    });
  }
  const problem = error.code === 'EADDRINUSE' ? 'is in use' : 'needs more privileges';
  return new KalendsError('UNAVAILABLE', `Port ${port} ${problem}.`, {
    hint: 'Choose another with --port, or a free one with --port 0.',
  });
}

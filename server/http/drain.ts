import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { KalendsError } from '../common/errors.ts';
import type { Uses } from '../engine/engine.ts';

const POLL_MILLIS = 20;

export interface DrainOptions {
  /** How long requests are still taken, while a load balancer notices that the health check fails. */
  readonly drainDelay: number;
  /** How long those under way may then take. */
  readonly drainTimeout: number;
}

/** A WebSocket, which outlasts its operations. */
export interface OpenSocket {
  readonly operations: number;
  /** Closes it once its queries and mutations have been answered, in a way that makes the client reconnect. */
  retire(): void;
  destroy(): void;
}

type DrainServices = Uses<'tasks' | 'subscriptions' | 'log'>;

/** Tracks the requests under way, so that a server can stop without cutting one off. */
export class Drain {
  readonly sockets = new Set<OpenSocket>();
  readonly #services: DrainServices;
  readonly #options: DrainOptions;
  readonly #underWay = new Set<ServerResponse>();
  #stage: 'serving' | 'warning' | 'refusing' = 'serving';

  constructor(services: DrainServices, options: DrainOptions) {
    this.#services = services;
    this.#options = options;
  }

  get hasBegun(): boolean {
    return this.#stage !== 'serving';
  }

  get size(): number {
    return [...this.sockets].reduce((sum, { operations }) => sum + operations, this.#underWay.size);
  }

  /** Counts a request until `leave`, or refuses it. */
  enter(response: ServerResponse): void {
    // Close the connection after the reply, so that the client's next request goes to another server.
    if (this.hasBegun) response.setHeader('connection', 'close');
    this.checkServing();
    if (!response.closed) this.#underWay.add(response);
  }

  checkServing(): void {
    if (this.#stage !== 'refusing') return;
    throw new KalendsError('UNAVAILABLE', 'This server is stopping, and did not start the request.', {
      hint: 'Send it again.',
    });
  }

  leave(response: ServerResponse): void {
    this.#underWay.delete(response);
  }

  async run(): Promise<void> {
    const { tasks, subscriptions, log } = this.#services;
    const { drainDelay, drainTimeout } = this.#options;
    this.#stage = 'warning';
    if (drainDelay > 0) await sleep(drainDelay);
    this.#stage = 'refusing';
    const deadline = Date.now() + drainTimeout;
    for (const socket of this.sockets) socket.retire();
    // Tasks stop first, or a request that waits for one would hold up the end.
    await tasks.stop();
    while (this.size + this.sockets.size > 0 && Date.now() < deadline) {
      // Repeat this, since a request that was under way may have opened a subscription meanwhile.
      subscriptions.disconnectAll();
      await sleep(POLL_MILLIS);
    }
    if (this.size > 0) log.warn({ count: this.size }, 'Cutting off the requests that outlasted the drain');
    for (const open of [...this.#underWay, ...this.sockets]) open.destroy();
  }
}

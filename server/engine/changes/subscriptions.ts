import { KalendsError } from '../../errors.ts';

/** Each holds one of the driver's 100 connections while it waits, and other requests need some. */
const MAX_SUBSCRIPTIONS = 64;

/** The subscriptions that are open on this server. */
export class Subscriptions {
  readonly #open = new Set<AbortController>();

  get size(): number {
    return this.#open.size;
  }

  /** Counts a new one until its controller is aborted. */
  add(): AbortController {
    if (this.#open.size >= MAX_SUBSCRIPTIONS) {
      throw new KalendsError(
        'LIMIT_EXCEEDED',
        `This server has ${MAX_SUBSCRIPTIONS} open subscriptions, which is its limit.`,
        {
          hint: 'Close some, or run another server.',
        },
      );
    }
    const controller = new AbortController();
    this.#open.add(controller);
    controller.signal.addEventListener('abort', () => this.#open.delete(controller));
    return controller;
  }

  /** For a server that is stopping. Their clients resume on another. */
  endAll(): void {
    for (const controller of this.#open) controller.abort();
  }
}

import { type Limits, pastLimit } from '../../common/limits.ts';
import { ChangeNotifier } from '../../store/change-notifier.ts';
import type { Database } from '../../store/database.ts';
import type { Access } from '../access/access.ts';
import { KeyCounter } from '../access/key-limits.ts';

/** The subscriptions that are open on this server. */
export class Subscriptions {
  /** Wakes their feeds when there is something to read. */
  readonly notifier: ChangeNotifier;
  /** Each subscription, with the function that cuts its connection. */
  readonly #open = new Map<AbortController, () => void>();
  readonly #byKey = new KeyCounter('subscriptions');

  constructor(database: Database) {
    this.notifier = new ChangeNotifier(database);
  }

  get size(): number {
    return this.#open.size;
  }

  /** Counts a new one until its controller is aborted. */
  add(access: Access, limits: Limits, disconnect: () => void): AbortController {
    const maxOpen = limits.maxSubscriptions;
    if (this.#open.size >= maxOpen) {
      throw pastLimit('maxSubscriptions', maxOpen, 'This server has too many open subscriptions', {
        hint: 'Close some, or run another server.',
      });
    }
    const giveBack = this.#byKey.take(access, limits);
    const controller = new AbortController();
    this.#open.set(controller, disconnect);
    controller.signal.addEventListener('abort', () => {
      this.#open.delete(controller);
      giveBack?.();
    });
    return controller;
  }

  /**
   * Cuts every subscription's connection when the server stops. Clients resume after a cut, but take an orderly end as
   * final.
   */
  disconnectAll(): void {
    for (const [controller, disconnect] of this.#open) {
      disconnect();
      controller.abort();
    }
  }
}

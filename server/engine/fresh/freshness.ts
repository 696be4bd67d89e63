import { getOrCreate } from '../../common/collections.ts';
import type { Catalog, Followed } from '../catalog/catalog.ts';
import { FollowerWatch, type WatchServices } from './follower-watch.ts';

// A read of an index that follows a collection first waits until the follower has the writes that MongoDB had
// acknowledged. fresh-read.ts is one read's part in that. follower-watch.ts lets all the reads of one follower share
// their checks, and store/follow/probe.ts asks the source. This file keeps a server's watches.

const KEEP_UP_MILLIS = 2000;
/** A watch that no read has used for this long gives up its cursor on the source. */
const UNUSED_MILLIS = 10 * 60_000;

/** A server's watches, by follower. It does nothing until a followed index is read. */
export class Freshness {
  /** How many reads have given up waiting, for the metrics. */
  staleReads = 0;
  readonly #services: WatchServices;
  readonly #watches = new Map<string, FollowerWatch>();
  readonly #tasks = new WeakMap<Catalog, ReadonlySet<string>>();
  #timer: NodeJS.Timeout | undefined;

  constructor(services: WatchServices) {
    this.#services = services;
    services.following.events.on('advanced', (task, { position }) => {
      if (position) this.#watches.get(task)?.notePosition(position);
    });
  }

  hasFollowers(catalog: Catalog): boolean {
    return this.#followersIn(catalog).size > 0;
  }

  watchOf(followed: Followed): FollowerWatch {
    const watch = getOrCreate(
      this.#watches,
      followed.task,
      () => new FollowerWatch(this.#services, followed),
    );
    watch.usedAt = Date.now();
    this.#timer ??= setInterval(() => this.#tend(), KEEP_UP_MILLIS).unref();
    return watch;
  }

  /** It does not wait for the cursors to close, since the source may be down. */
  stop(): void {
    clearInterval(this.#timer);
    for (const watch of this.#watches.values()) void watch.close();
  }

  #followersIn(catalog: Catalog): ReadonlySet<string> {
    let tasks = this.#tasks.get(catalog);
    if (!tasks) {
      tasks = new Set(catalog.contents.indexes.flatMap(({ followed }) => followed?.task ?? []));
      this.#tasks.set(catalog, tasks);
    }
    return tasks;
  }

  #tend(): void {
    const tasks = this.#followersIn(this.#services.catalog.cached);
    for (const [task, watch] of this.#watches) {
      if (watch.isWaitedFor || (tasks.has(task) && Date.now() - watch.usedAt < UNUSED_MILLIS)) {
        watch.keepUp(KEEP_UP_MILLIS);
      } else {
        this.#watches.delete(task);
        void watch.close();
      }
    }
  }
}

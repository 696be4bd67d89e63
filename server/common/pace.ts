// Keeps long synchronous work from blocking other requests: it yields to the event loop every few milliseconds.
import { setImmediate as nextTurn } from 'node:timers/promises';

const MAX_BUSY_MILLIS = 5;
let resumedAt = 0;
let lastInLine = Promise.resolve();

/** Whether a long stretch of synchronous work, such as a batch of scripts, should now `giveWay`. */
export const shouldGiveWay = (): boolean => performance.now() - resumedAt > MAX_BUSY_MILLIS;

/** Lets other requests and timers run. One caller resumes in each turn of the event loop, or their stretches would add up. */
export async function giveWay(): Promise<void> {
  await (lastInLine = lastInLine.then(() => nextTurn()));
  resumedAt = performance.now();
}

/** A `map` that gives way between items, once it has itself taken some time. A short one costs no turn of the event loop. */
export async function mapPaced<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item, position: number) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  const startedAt = performance.now();
  for (const item of items) {
    if (results.length > 0 && performance.now() - Math.max(startedAt, resumedAt) > MAX_BUSY_MILLIS)
      await giveWay();
    results.push(work(item, results.length));
  }
  return results;
}

/** Paces one piece of work. A short one never pauses, and a long one stops at its next pause once the signal aborts. */
export class Pacer {
  readonly #signal: AbortSignal | undefined;
  #since = performance.now();

  constructor(signal?: AbortSignal) {
    this.#signal = signal;
  }

  get isDue(): boolean {
    return performance.now() - this.#since > MAX_BUSY_MILLIS;
  }

  async pause(): Promise<void> {
    await giveWay();
    this.#signal?.throwIfAborted();
    this.#since = performance.now();
  }

  /** A `map` that pauses between items whenever a pause is due. */
  async map<Item, Result>(items: Iterable<Item>, work: (item: Item) => Result): Promise<Result[]> {
    const results: Result[] = [];
    for (const item of items) {
      if (this.isDue) await this.pause();
      results.push(work(item));
    }
    return results;
  }
}

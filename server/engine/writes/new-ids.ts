import { LRUCache } from 'lru-cache';
import type { IndexDefinition } from '../catalog/catalog.ts';
import type { PendingWrite } from './pending.ts';

/** A wrong guess costs more than a right one saves, so none is made for this long after a stored id was written. */
const QUIET_MILLIS = 5000;

/**
 * Guesses that writes are of new documents, which saves looking up their ids. It does so for an index that has lately
 * had nothing else. A new row is inserted, so MongoDB refuses the commit if the guess was wrong.
 */
export class NewIdGuess {
  /** By index id, when a commit last met a stored document. */
  readonly #metAt = new LRUCache<string, number>({ max: 4096 });

  holdsFor(index: IndexDefinition, writes: readonly PendingWrite[]): boolean {
    const metAt = this.#metAt.get(index.id);
    return metAt !== undefined && performance.now() - metAt > QUIET_MILLIS && writes.every(insertsIfNew);
  }

  note(index: IndexDefinition, hasMetStored: boolean): void {
    if (hasMetStored) this.#metAt.set(index.id, performance.now());
    else if (!this.#metAt.has(index.id)) this.#metAt.set(index.id, -Infinity);
  }
}

/** Any other write could be answered from the guess alone, without an insert that tests it. */
const insertsIfNew = ({ operation, script }: PendingWrite): boolean =>
  operation.action === 'index' &&
  !script &&
  operation.version === undefined &&
  operation.ifSeqNo === undefined;

import { LRUCache } from 'lru-cache';
import type { Database } from '../../store/database.ts';
import { type LaneState, readLanes } from '../../store/lanes.ts';
import type { FairLock } from '../../store/fair-lock.ts';
import type { LaneSource } from './plan.ts';

/** How long a writer may go without looking at a lane, and so without noticing another that waits for it. */
const TRUST_MILLIS = 200;
/** A wrong guess costs more than a right one saves, so none is made until another server has been quiet for this long. */
const QUIET_MILLIS = 5000;

interface Remembered {
  state: LaneState;
  readonly readAt: number;
  /** When it was last found otherwise than this server had left it. */
  readonly sharedAt: number;
}

/**
 * The lanes as this server left them, which saves writes that follow each other closely two commands.
 * A commit is conditional on its lanes, so a memory that is out of date costs a conflict and nothing else.
 */
export class LaneMemory {
  readonly #database: Database;
  readonly #lanes = new LRUCache<string, Remembered>({ max: 4096 });

  constructor(database: Database) {
    this.#database = database;
  }

  /** For a commit. When it reads the lanes it also claims them, and so throws `Conflict` if it is not its turn. */
  sourceFor(lock: FairLock): LaneSource {
    return async ({ revision }, keys) =>
      (lock.hasWaited ? undefined : this.#recall(keys, revision)) ?? this.#read(keys, lock);
  }

  committed(lanes: ReadonlyMap<string, LaneState>): void {
    for (const [key, state] of lanes) {
      const lane = this.#lanes.get(key);
      if (lane) lane.state = state;
    }
  }

  #recall(keys: readonly string[], revision: number): Map<string, LaneState> | undefined {
    const now = performance.now();
    const states = new Map<string, LaneState>();
    for (const key of keys) {
      const lane = this.#lanes.get(key);
      if (lane?.state.revision !== revision) return undefined;
      if (now - lane.readAt > TRUST_MILLIS || now - lane.sharedAt < QUIET_MILLIS) return undefined;
      states.set(key, lane.state);
    }
    return states;
  }

  async #read(keys: readonly string[], lock: FairLock): Promise<Map<string, LaneState>> {
    const readAt = performance.now();
    const [states] = await Promise.all([readLanes(this.#database, keys), lock.claim(keys)]);
    for (const [key, state] of states) {
      const known = this.#lanes.get(key);
      const hasMoved = known !== undefined && known.state.nextSeqNo !== state.nextSeqNo;
      this.#lanes.set(key, { state, readAt, sharedAt: hasMoved ? readAt : (known?.sharedAt ?? -Infinity) });
    }
    return states;
  }
}

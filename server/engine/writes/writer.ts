import { getOrCreate, itemAt, sumOf } from '../../common/collections.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { laneKeys, laneOf } from '../../store/layout.ts';
import type { TransactionHook } from '../../store/transaction.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import {
  abortOthers,
  commitBatch,
  type CommitServices,
  type Committed,
  commitWithHook,
  timedOut,
} from './commit.ts';
import { LaneMemory } from './lane-memory.ts';
import type { Lookahead } from './lookahead.ts';
import { NewIdGuess } from './new-ids.ts';
import type { WriteOutcome } from './operation.ts';
import type { PendingWrite, Run, WriteOrRefusal } from './pending.ts';
import { routerFor } from './plan.ts';
import { commitSized, LaneQueues } from './queues.ts';

/** The JSON that one request may have in commits at once, unless a single run is larger. */
const MAX_SIZE_IN_COMMITS = 8_000_000;

/** Turns the cause of a failed commit into the error that one request reports. */
type Explain = (cause: unknown) => KalendsError;

/** Commits every write on this server. It keeps nothing of a request, because one commit serves many. */
export class Writer {
  readonly #services: CommitServices;
  readonly #queues: LaneQueues;

  constructor(services: Omit<CommitServices, 'lanes' | 'newIds'>) {
    this.#services = { ...services, lanes: new LaneMemory(services.database), newIds: new NewIdGuess() };
    this.#queues = new LaneQueues((writes, lookahead) => commitBatch(this.#services, writes, { lookahead }));
  }

  /** The writes that no commit has taken yet. */
  get queueDepth(): number {
    return this.#queues.depth;
  }

  /** Commits a request's writes through the lanes' queues. Lanes go side by side, and one id's writes stay in order. */
  async commitByLane(
    items: readonly WriteOrRefusal[],
    timeout: number,
    explain: Explain,
  ): Promise<WriteOutcome[]> {
    const route = routerFor(this.#services.catalog.cached);
    const outcomes = new Array<WriteOutcome>(items.length);
    const lanes = new Map<string, PendingWrite[]>();
    const keys = new Map<IndexDefinition, string[]>();
    await mapPaced(items, (item, position) => {
      const routed = route(item);
      if (isFailure(routed)) {
        outcomes[position] = routed;
        return;
      }
      const { index, write } = routed;
      const key = itemAt(
        getOrCreate(keys, index, () => laneKeys(index)),
        laneOf(write.id, index.lanes),
      );
      getOrCreate(lanes, key, () => []).push(write);
    });
    const budget = new RunBudget();
    await Promise.all(
      [...lanes].map(async ([lane, writes]) => {
        const committed = await this.#commitInRuns(lane, writes, { timeout, budget, explain });
        for (const [at, { position }] of writes.entries()) outcomes[position] = committed[at] ?? notStarted();
      }),
    );
    return outcomes;
  }

  /** Applies all the writes in one transaction, or none of them. */
  async commitAtomically(
    items: readonly WriteOrRefusal[],
    explain: Explain,
  ): Promise<readonly WriteOutcome[]> {
    const writes = items.filter((item): item is PendingWrite => !isFailure(item));
    if (writes.length < items.length) return abortOthers(items);
    return outcomesOf(writes, await commitBatch(this.#services, writes, { atomic: true }), explain);
  }

  /** Commits a task's batch together with its checkpoint. See `commitWithHook` in commit.ts. */
  commitWithHook(
    prepare: () => Promise<readonly WriteOrRefusal[]>,
    hookFor: (outcomes: readonly WriteOutcome[]) => TransactionHook,
    lookahead: Lookahead,
  ): Promise<void> {
    return commitWithHook(this.#services, prepare, hookFor, lookahead);
  }

  /**
   * Queues one lane's writes a run at a time, so that other requests get in between. It stops after a run that
   * failed on the server's side, because no later write may overtake those that the caller will send again.
   */
  async #commitInRuns(
    lane: string,
    all: readonly PendingWrite[],
    { timeout, budget, explain }: { timeout: number; budget: RunBudget; explain: Explain },
  ): Promise<WriteOutcome[]> {
    const outcomes: WriteOutcome[] = [];
    const runs = [...commitSized(all)];
    for (let writes = runs.shift(); writes; writes = runs.shift()) {
      const size = sumOf(writes, (write) => write.size);
      await budget.take(size);
      // Each run gets the whole timeout, since the time that the earlier ones took was not spent waiting.
      const run: Run = { deadline: Date.now() + timeout, lastPosition: Infinity };
      for (const write of writes) write.run = run;
      const committed = await this.#queues.submit(lane, writes, run.deadline);
      budget.release(size);

      const taken = writes.findLastIndex(({ position }) => position <= run.lastPosition) + 1;
      const answers = committed
        ? outcomesOf(writes, committed, explain).slice(0, taken)
        : writes.map(timedOut);
      if (taken < writes.length) runs.unshift(writes.slice(taken));
      outcomes.push(...answers);
      if (answers.some((outcome) => isFailure(outcome) && outcome.status >= 500)) break;
    }
    return outcomes;
  }
}

/** One outcome for each write. Those that a failed commit did not reach get its error. */
function outcomesOf(
  writes: readonly PendingWrite[],
  { outcomes, cause }: Committed,
  explain: Explain,
): readonly WriteOutcome[] {
  if (outcomes.length === writes.length) return outcomes;
  const failure = explain(cause);
  return writes.map((_, at) => outcomes[at] ?? failure);
}

/** Bounds how much of a request is analyzed at once, over all its lanes, since terms take many times its memory. */
class RunBudget {
  readonly #waiting: (() => void)[] = [];
  #taken = 0;

  /** Resolves once there is room. */
  async take(size: number): Promise<void> {
    while (this.#taken > 0 && this.#taken + size > MAX_SIZE_IN_COMMITS)
      await new Promise<void>((resolve) => this.#waiting.push(resolve));
    this.#taken += size;
  }

  release(size: number): void {
    this.#taken -= size;
    for (const wake of this.#waiting.splice(0)) wake();
  }
}

function notStarted(): KalendsError {
  return new KalendsError(
    'UNAVAILABLE',
    'An earlier part of the request could not be committed, so this operation was not started.',
    {
      hint: 'Send it again.',
    },
  );
}

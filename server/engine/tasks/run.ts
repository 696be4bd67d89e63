import { setTimeout as sleep } from 'node:timers/promises';
import { isFailure, type KalendsError } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { LeaseLost } from '../../store/failures.ts';
import type { TaskStatus } from '../../store/task-layout.ts';
import { changeTask, type Claim, type Lease, type TaskControls } from '../../store/tasks.ts';
import { commitAlone, type TransactionHook } from '../../store/transaction.ts';
import type { Uses } from '../engine.ts';
import { Lookahead } from '../writes/lookahead.ts';
import type { WriteOutcome } from '../writes/operation.ts';
import type { WriteOrRefusal } from '../writes/pending.ts';
import { decode, type Progress, storeError, type TaskReport, throttleDelay } from './task.ts';

const MAX_LISTED = { failures: 1000, conflicts: 1000, samples: 10, warnings: 100, differences: 1000 };
const MAX_PAUSE_MILLIS = 60_000;
/** After a batch that was too large, each that succeeds lets the next be this much larger. */
const REGROWTH = 1.1;

/** What a task works with. It has the rights of the key that started it, and nothing else of that request. */
export type TaskContext = Uses<
  | 'access'
  | 'database'
  | 'catalog'
  | 'writer'
  | 'segments'
  | 'maintenance'
  | 'tasks'
  | 'allowList'
  | 'secrets'
  | 'following'
  | 'background'
  | 'limits'
  | 'log'
>;

/** What one step achieved. Its lists are added to the task's, up to their limits. */
export interface Advance<Checkpoint> extends Partial<TaskReport> {
  readonly checkpoint: Checkpoint;
  /** The figures that have changed, as they now stand. The throttle goes by the rise in `processed`. */
  readonly progress?: Partial<Progress>;
  /** Other rows of the job's own, which commit with the checkpoint. */
  readonly hook?: TransactionHook;
  /** Set by the last step. */
  readonly end?: 'succeeded' | KalendsError;
}

interface State<Checkpoint> {
  readonly checkpoint: Checkpoint;
  readonly progress: Progress;
  readonly report: TaskReport;
  readonly status: TaskStatus;
}

/** A task while this server holds its lease. Its checkpoint and progress are always those that have been committed. */
export class TaskRun<Request = unknown, Checkpoint = unknown> {
  readonly context: TaskContext;
  readonly lease: Lease;
  readonly request: Request;
  readonly secret: string | undefined;
  /** A job announces its next writes here, so that they are planned while the last ones commit. */
  readonly lookahead = new Lookahead();
  readonly #stop = new AbortController();
  #rethrottled = new AbortController();
  #state: State<Checkpoint>;
  #requestsPerSecond: number | undefined;
  #stepStartedAt = Date.now();
  #unsavedThrottledMillis = 0;
  #batchLimit = Infinity;
  #lastBatchSize = 1;

  constructor(context: TaskContext, { lease, row }: Claim) {
    this.context = context;
    this.lease = lease;
    this.request = decode(row.request);
    this.secret = row.secret;
    this.#requestsPerSecond = row.requestsPerSecond;
    this.#state = {
      checkpoint: decode(row.checkpoint),
      progress: decode(row.progress),
      report: decode(row.report),
      status: row.status,
    };
  }

  get checkpoint(): Checkpoint {
    return this.#state.checkpoint;
  }

  get progress(): Progress {
    return this.#state.progress;
  }

  get report(): TaskReport {
    return this.#state.report;
  }

  get status(): TaskStatus {
    return this.#state.status;
  }

  get requestsPerSecond(): number | undefined {
    return this.#requestsPerSecond;
  }

  /** Aborted when the task is cancelled, or this server gives it up. */
  get signal(): AbortSignal {
    return this.#stop.signal;
  }

  /** How many documents a step should take: `wanted`, or fewer after a batch that was too large. */
  batchSize(wanted: number): number {
    return (this.#lastBatchSize = Math.min(wanted, Math.floor(this.#batchLimit)));
  }

  /**
   * Commits writes through the one write path, with the advance that their outcomes make.
   * Both functions are called again after a conflict, and `settle` may throw `Conflict` to ask for that.
   */
  async commit(
    prepare: () => Promise<readonly WriteOrRefusal[]>,
    settle: (outcomes: readonly WriteOutcome[]) => Advance<Checkpoint>,
  ): Promise<void> {
    let next = this.#state;
    await this.context.writer.commitWithHook(
      async () => {
        this.signal.throwIfAborted();
        const writes = await prepare();
        this.#lastBatchSize = Math.min(this.#lastBatchSize, writes.length);
        return writes;
      },
      (outcomes) => {
        const staged = this.#stage(settle(outcomes));
        next = staged.next;
        return staged.hook;
      },
      this.lookahead,
    );
    this.#adopt(next);
  }

  /** Stores an advance in a transaction of the job's own, in which `commit` must run the hook. */
  async saveWith(
    advance: Advance<Checkpoint>,
    commit: (hook: TransactionHook) => Promise<unknown>,
  ): Promise<void> {
    const { next, hook } = this.#stage(advance);
    await commit(hook);
    this.#adopt(next);
  }

  /** Stores an advance that goes with no other change. */
  save(advance: Advance<Checkpoint>): Promise<void> {
    return this.saveWith(advance, (hook) => commitAlone(this.context.database, hook));
  }

  // The rest is for the runner.

  /** Waits until the throttle lets the next step start. */
  async pace(): Promise<void> {
    for (let delay; (delay = throttleDelay(this.progress, this.#requestsPerSecond)) > 0;) {
      this.signal.throwIfAborted();
      const since = Date.now();
      const { signal } = (this.#rethrottled = new AbortController());
      await sleep(Math.min(delay, MAX_PAUSE_MILLIS), undefined, { signal }).catch(() => undefined);
      this.#unsavedThrottledMillis += Date.now() - since;
    }
    this.signal.throwIfAborted();
    this.#stepStartedAt = Date.now();
  }

  /** Halves the size of the next batch. False if it is already one document. */
  halveBatch(): boolean {
    this.#batchLimit = Math.max(Math.ceil(this.#lastBatchSize / 2), 1);
    return this.#lastBatchSize > 1;
  }

  /** Applies a cancellation or a new throttle from the task's row. Undefined means that another server has the task. */
  applyControls(controls: TaskControls | undefined): void {
    if (controls?.status !== 'running') this.stop();
    else if (controls.requestsPerSecond !== this.#requestsPerSecond) {
      this.#requestsPerSecond = controls.requestsPerSecond;
      this.#rethrottled.abort();
    }
  }

  stop(): void {
    this.#stop.abort(new LeaseLost());
    this.#rethrottled.abort();
  }

  #stage(advance: Advance<Checkpoint>): { next: State<Checkpoint>; hook: TransactionHook } {
    const { checkpoint, end } = advance;
    const before = this.#state;
    const documents = (advance.progress?.processed ?? 0) - before.progress.processed;
    const progress = {
      ...before.progress,
      ...advance.progress,
      throttledMillis: before.progress.throttledMillis + this.#unsavedThrottledMillis,
      ...(documents > 0 && { lastBatch: { startedAt: this.#stepStartedAt, documents } }),
    };
    const report = extended(before.report, advance);
    const status = isFailure(end) ? 'failed' : end;
    const change = changeTask(this.context.database, this.lease, {
      checkpoint: stringifyJson(checkpoint),
      progress: stringifyJson(progress),
      report: report === before.report ? undefined : stringifyJson(report),
      status,
      error: isFailure(end) ? stringifyJson(storeError(end)) : undefined,
    });
    const hook: TransactionHook = async (session) => {
      await change(session);
      await advance.hook?.(session);
    };
    return { next: { checkpoint, progress, report, status: status ?? 'running' }, hook };
  }

  #adopt(next: State<Checkpoint>): void {
    this.#state = next;
    this.#unsavedThrottledMillis = 0;
    this.#batchLimit *= REGROWTH;
  }
}

/**
 * Adds to a report's lists, up to their limits. If nothing is added it is the same object, and so is not stored again.
 */
function extended(report: TaskReport, additions: Partial<TaskReport>): TaskReport {
  return (['failures', 'conflicts', 'samples', 'warnings', 'differences'] as const).reduce((result, list) => {
    const listed = report[list] ?? [];
    const added = additions[list]?.slice(0, MAX_LISTED[list] - listed.length) ?? [];
    return added.length === 0 ? result : { ...result, [list]: [...listed, ...added] };
  }, report);
}

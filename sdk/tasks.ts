import { ConnectionError, KalendsError } from './errors.ts';
import {
  CancelTaskDocument,
  GetTaskDocument,
  ListTasksDocument,
  RethrottleTaskDocument,
} from './generated/admin-operations.ts';
import type { ListTasksQueryVariables, TaskFieldsFragment } from './generated/operations.ts';
import { isTransient } from './retry.ts';
import { pause } from './signals.ts';
import { type Task, TaskError } from './task.ts';
import type { Send } from './transport.ts';

/** Each poll returns as soon as the task ends, or else after this long. */
const POLL = '1s';
const RETRY_MILLIS = 500;
const DEFAULT_PATIENCE_MILLIS = 60_000;

export interface WaitOptions {
  /** Called about once a second, and last with the task as it ended. */
  readonly onProgress?: (task: Task) => void;
  /** Ends the waiting at the next poll. The task goes on. */
  readonly signal?: AbortSignal;
  /** How long to go on asking while no server answers. One minute by default. */
  readonly patienceMillis?: number;
}

export interface TaskOptions extends WaitOptions {
  /** False returns the running task at once. */
  readonly wait?: boolean;
}

export interface Tasks {
  /** Null when there is no such task. */
  get(id: string): Promise<Task | null>;
  /** Newest first. */
  list(options?: ListTasksQueryVariables): Promise<Task[]>;
  /** Polls until the task has ended, through a restart of the server too. Unless it succeeded, it throws a `TaskError`. */
  wait(id: string, options?: WaitOptions): Promise<Task>;
  /** The task writes nothing after this returns. */
  cancel(id: string): Promise<Task>;
  /** Sets the documents a second. Null lifts the limit. */
  rethrottle(id: string, requestsPerSecond: number | null): Promise<Task>;
}

export function tasks(send: Send): Tasks {
  return {
    async get(id) {
      const { task } = await send(GetTaskDocument, { id });
      return task && toTask(task);
    },
    list: async (options = {}) => (await send(ListTasksDocument, options)).tasks.map(toTask),
    wait: (id, options) => waitFor(send, id, options),
    cancel: async (id) => toTask((await send(CancelTaskDocument, { id })).cancelTask.task),
    rethrottle: async (id, requestsPerSecond) =>
      toTask((await send(RethrottleTaskDocument, { id, requestsPerSecond })).rethrottleTask.task),
  };
}

/** Starts a task without holding the request open, and then polls it, unless told not to wait. */
export async function runTask<Input extends object>(
  send: Send,
  { wait = true, onProgress, signal, patienceMillis, ...input }: Input & TaskOptions,
  start: (input: Input & { wait: false }) => Promise<{ task: TaskFieldsFragment }>,
): Promise<Task> {
  signal?.throwIfAborted();
  const task = toTask((await start({ ...(input as Input), wait: false })).task);
  if (!wait) return task;
  onProgress?.(task);
  return waitFor(send, task.id, { onProgress, signal, patienceMillis });
}

async function waitFor(send: Send, id: string, options: WaitOptions = {}): Promise<Task> {
  const { onProgress, signal, patienceMillis = DEFAULT_PATIENCE_MILLIS } = options;
  for (let lastAnswer = Date.now(); ;) {
    signal?.throwIfAborted();
    let found;
    try {
      found = (await send(GetTaskDocument, { id, wait: POLL })).task;
    } catch (error) {
      if (!isTransient(error)) throw error;
      if (Date.now() - lastAnswer > patienceMillis)
        throw new ConnectionError(`No server reports on task ${id}, which may still run.`, { cause: error });
      await pause(RETRY_MILLIS, signal);
      continue;
    }
    if (!found)
      throw new KalendsError({
        code: 'TASK_NOT_FOUND',
        status: 404,
        message: `There is no task "${id}".`,
        value: id,
      });
    lastAnswer = Date.now();
    const task = toTask(found);
    onProgress?.(task);
    if (task.status === 'SUCCEEDED') return task;
    if (task.status !== 'RUNNING') throw new TaskError(task);
  }
}

function toTask({ startedAt, finishedAt, ...task }: TaskFieldsFragment): Task {
  return {
    ...task,
    startedAt: new Date(startedAt),
    finishedAt: finishedAt === null ? null : new Date(finishedAt),
  };
}

import { randomInt } from 'node:crypto';
import { KalendsError } from '../../common/errors.ts';
import { quote, stringifyJson } from '../../json/stringify.ts';
import {
  insertTask,
  markTaskCancelled,
  readTask,
  readTaskByKey,
  readTasks,
  setTaskRate,
  type TaskFilter,
} from '../../store/tasks.ts';
import type { TransactionHook } from '../../store/transaction.ts';
import type { Uses } from '../engine.ts';
import { type KeyedRequest, keyedRequest, keyReused } from '../writes/idempotency-key.ts';
import { NO_COUNTS, type Progress, type Task, taskFrom, type TaskKind, type TaskReport } from './task.ts';

const MAX_REQUEST_BYTES = 4_000_000;
export const MAX_PAGE_SIZE = 1000;

export interface NewTask<Request, Checkpoint> {
  /** From `newTaskId`, if the caller must know it beforehand. */
  readonly id?: string;
  readonly kind: TaskKind;
  /** For people. It must hold no secret. */
  readonly description: string;
  readonly request: Request;
  readonly checkpoint: Checkpoint;
  readonly progress?: Partial<Progress>;
  readonly requestsPerSecond?: number;
  /** Already encrypted. */
  readonly secret?: string;
  readonly idempotency?: KeyedRequest;
  /** It cannot be cancelled. */
  readonly isIrrevocable?: true;
  /** It commits with the task's row, and may throw `Conflict` to the caller. */
  readonly guard?: TransactionHook;
}

/** Stores a task and starts it on this server. */
export async function startTask<Request, Checkpoint>(
  context: Uses<'access' | 'database' | 'tasks'>,
  task: NewTask<Request, Checkpoint>,
): Promise<Task> {
  const request = stringifyJson(task.request);
  if (Buffer.byteLength(request) > MAX_REQUEST_BYTES) {
    throw new KalendsError('TOO_LARGE', `A task's request may have ${MAX_REQUEST_BYTES} bytes.`, {
      hint: 'Split its query, or the parameters of its script, over several tasks.',
    });
  }
  const row = {
    _id: task.id ?? newTaskId(),
    kind: task.kind,
    description: task.description,
    request,
    checkpoint: stringifyJson(task.checkpoint),
    progress: stringifyJson({ ...NO_COUNTS, throttledMillis: 0, ...task.progress } satisfies Progress),
    report: stringifyJson({ failures: [], conflicts: [], samples: [], warnings: [] } satisfies TaskReport),
    requestsPerSecond: readRate(task.requestsPerSecond),
    secret: task.secret,
    idempotency: task.idempotency,
    isIrrevocable: task.isIrrevocable,
    owner: context.access.owner,
    key: context.access.key && stringifyJson(context.access.key),
  };
  const claim = await insertTask(context.database, row, task.guard);
  context.tasks.take(claim);
  return taskFrom(claim.row);
}

/** Calls `start`, unless a task has this key already. `content` tells a repeat from another request. */
export async function startOnce(
  { database, access }: Uses<'access' | 'database'>,
  key: string | undefined,
  content: unknown,
  start: (idempotency?: KeyedRequest) => Promise<Task>,
): Promise<Task> {
  if (key === undefined) return start();
  const keyed = keyedRequest(access.owner, key, content);
  let earlier = await readTaskByKey(database, keyed.key);
  try {
    if (!earlier) return await start(keyed);
  } catch (error) {
    // Two tries may have come at once.
    earlier = await readTaskByKey(database, keyed.key).catch(() => undefined);
    if (!earlier) throw error;
  }
  if (earlier.idempotency?.digest !== keyed.digest) throw keyReused(keyed);
  return taskFrom(earlier);
}

/** Ids sort by age, and have the `node:number` shape that Elasticsearch's clients expect. */
export const newTaskId = (): string => `${Date.now().toString(36)}:${randomInt(2 ** 47)}`;

/** A task of another key does not exist, except for an admin of every index. */
export async function findTask(context: Uses<'access' | 'database'>, id: string): Promise<Task | undefined> {
  const row = await readTask(context.database, id);
  return row && context.access.maySee(row.owner) ? taskFrom(row) : undefined;
}

export async function getTask(context: Uses<'access' | 'database'>, id: string): Promise<Task> {
  const task = await findTask(context, id);
  if (task) return task;
  throw new KalendsError('TASK_NOT_FOUND', `There is no task ${quote(id)}.`, {
    value: id,
    hint: 'Check the id. A task is kept for seven days after it ends.',
  });
}

export async function listTasks(
  context: Uses<'access' | 'database'>,
  filter: Omit<TaskFilter, 'owner'>,
): Promise<Task[]> {
  const { limit } = filter;
  if (limit < 1 || limit > MAX_PAGE_SIZE) {
    throw new KalendsError('INVALID_ARGUMENT', `A page cannot have ${limit} tasks.`, {
      value: limit,
      hint: `Ask for 1 to ${MAX_PAGE_SIZE}.`,
    });
  }
  return (await readTasks(context.database, { ...filter, owner: context.access.onlyOwner })).map(taskFrom);
}

/** Once this returns, the task writes nothing more. What it has written stays. One that has ended is left as it is. */
export async function cancelTask(context: Uses<'access' | 'database' | 'tasks'>, id: string): Promise<Task> {
  if ((await getTask(context, id)).kind === 'follow_collection') {
    throw new KalendsError('TASK_NOT_CANCELLABLE', `Task ${id} is a follower, which is not cancelled.`, {
      value: id,
      hint: 'Use pauseFollower or stopFollowing.',
    });
  }
  await markTaskCancelled(context.database, id);
  if ((await findTask(context, id))?.status === 'running') {
    throw new KalendsError(
      'TASK_NOT_CANCELLABLE',
      `Task ${id} has taken effect, and can no longer be cancelled.`,
      {
        value: id,
        hint: 'It is tidying up. Wait for it to end, or throttle it.',
      },
    );
  }
  await context.tasks.notify(id);
  await context.tasks.ending(id);
  return getTask(context, id);
}

export async function rethrottleTask(
  context: Uses<'access' | 'database' | 'tasks'>,
  id: string,
  requestsPerSecond?: number,
): Promise<Task> {
  const rate = readRate(requestsPerSecond);
  await getTask(context, id);
  await setTaskRate(context.database, id, rate);
  await context.tasks.notify(id);
  return getTask(context, id);
}

/** Undefined for no limit, which Elasticsearch spells -1. */
export function readRate(rate: number | undefined): number | undefined {
  if (rate === undefined || rate === -1) return undefined;
  if (rate > 0 && Number.isFinite(rate)) return rate;
  throw new KalendsError('INVALID_ARGUMENT', `"requestsPerSecond" cannot be ${rate}.`, {
    field: 'requestsPerSecond',
    value: rate,
    hint: 'Give a number above 0, or -1 for no limit.',
  });
}

import { randomUUID } from 'node:crypto';
import type { ClientSession, Document } from 'mongodb';
import { endAbandonedTransactions } from './abandoned.ts';
import type { Database } from './database.ts';
import { LeaseLost } from './failures.ts';
import type { TaskRow, TaskStatus } from './task-layout.ts';
import { inTransaction, type TransactionHook, writeAlone } from './transaction.ts';

/** By MongoDB's clock. It is longer than a dead server's transaction must idle before it may be ended. */
export const LEASE_MILLIS = 8000;
const RETENTION_MILLIS = 7 * 86_400_000;
/** A claim waits for a transaction that holds the row. The next sweep tries again. */
const CLAIM_MILLIS = 2000;
const LAPSED = { 'lease.claim': { $exists: true }, $expr: { $lte: ['$lease.until', '$$NOW'] } };
const LEASE_END = { $add: ['$$NOW', LEASE_MILLIS] };
const ENDING = { finishedAt: '$$NOW', expires: { $add: ['$$NOW', RETENTION_MILLIS] } };
const CANCELLABLE = { status: 'running', isIrrevocable: { $exists: false } } as const;
const CANCELLING = [{ $set: { status: 'cancelled', ...ENDING } }];
const SUMMARY = { request: 0, checkpoint: 0, secret: 0, key: 0 };

export interface Lease {
  readonly id: string;
  readonly token: string;
}

export interface Claim {
  readonly lease: Lease;
  readonly row: TaskRow;
}

export type NewTaskRow = Omit<TaskRow, 'status' | 'lease' | 'startedAt'>;
export type TaskSummaryRow = Omit<TaskRow, keyof typeof SUMMARY>;
export type TaskChange = Partial<Pick<TaskRow, 'checkpoint' | 'progress' | 'report' | 'status' | 'error'>>;
export type TaskControls = Pick<TaskRow, 'status' | 'requestsPerSecond'>;

export interface TaskFilter {
  readonly status?: TaskStatus;
  readonly kinds?: readonly string[];
  readonly owner?: string;
  /** The id of the task that ended the page before. */
  readonly after?: string;
  readonly limit: number;
}

const held = ({ id, token }: Lease): Document => ({ _id: id, 'lease.claim': token });

/**
 * Wraps values in `$literal`. The updates are pipelines, to use MongoDB's clock, and there a text that starts with `$`
 * is read as a path.
 */
const literally = (values: object): Document =>
  Object.fromEntries(
    Object.entries(values).flatMap(([key, value]: [string, unknown]) =>
      value === undefined ? [] : [[key, { $literal: value }]],
    ),
  );

/** Stores a running task, whose lease the caller holds. With a `guard` it may throw `Conflict`. */
export async function insertTask(
  database: Database,
  { _id: id, ...fields }: NewTaskRow,
  guard?: TransactionHook,
): Promise<Claim> {
  const token = randomUUID();
  const start = { status: 'running', startedAt: '$$NOW', lease: { claim: token, until: LEASE_END } };
  const insert = async (session?: ClientSession): Promise<TaskRow | null> => {
    const options = { upsert: true, returnDocument: 'after', session } as const;
    const stored = await database.tasks.findOneAndUpdate(
      { _id: id },
      [{ $set: { ...literally(fields), ...start } }],
      options,
    );
    if (session) await guard?.(session);
    return stored;
  };
  const row = await (guard ? inTransaction(database, insert) : writeAlone(database, insert));
  if (!row) throw new Error('A task was not stored.');
  return { lease: { id, token }, row };
}

/** Takes over one task whose lease has run out, if there is one. It passes over those in `own`. */
export async function claimLapsedTask(
  database: Database,
  kinds: readonly string[],
  own: readonly string[],
): Promise<Claim | undefined> {
  const filter = { ...LAPSED, kind: { $in: kinds }, _id: { $nin: own } };
  if (!(await database.tasks.findOne(filter, { projection: { _id: 1 } }))) return undefined;
  // A server that was killed in the middle of a batch still has the task's row in its transaction.
  await endAbandonedTransactions(database);
  const token = randomUUID();
  const row = await database.tasks.findOneAndUpdate(
    filter,
    [{ $set: { lease: { claim: token, until: LEASE_END } } }],
    {
      returnDocument: 'after',
      maxTimeMS: CLAIM_MILLIS,
    },
  );
  return row ? { lease: { id: row._id, token }, row } : undefined;
}

/** Returns what callers have asked of the task, or undefined if the lease is lost. */
export async function renewLease(database: Database, lease: Lease): Promise<TaskControls | undefined> {
  const row = await database.tasks.findOneAndUpdate(held(lease), [{ $set: { 'lease.until': LEASE_END } }], {
    projection: { status: 1, requestsPerSecond: 1 },
  });
  return row ?? undefined;
}

/** Lets any server claim the task at once. */
export async function releaseLease(database: Database, lease: Lease): Promise<void> {
  await writeAlone(database, () =>
    database.tasks.updateOne(held(lease), { $set: { lease: { claim: '', until: new Date(0) } } }),
  );
}

/** Removes the lease and the credentials of a task that has ended and been cleaned up. */
export async function retireTask(database: Database, lease: Lease): Promise<void> {
  await database.tasks.updateOne(held(lease), { $unset: { lease: true, secret: true } });
}

/** Fails its whole transaction with `LeaseLost` if the task has been cancelled or taken over. */
export function changeTask(database: Database, lease: Lease, change: TaskChange): TransactionHook {
  const fields = { ...literally(change), 'lease.until': LEASE_END, ...(change.status && ENDING) };
  return async (session) => {
    const { matchedCount } = await database.tasks.updateOne(
      { ...held(lease), status: 'running' },
      [{ $set: fields }],
      { session },
    );
    if (matchedCount === 0) throw new LeaseLost();
  };
}

export async function markTaskCancelled(database: Database, id: string): Promise<void> {
  await writeAlone(database, () => database.tasks.updateOne({ _id: id, ...CANCELLABLE }, CANCELLING));
}

export async function cancelTasksOf(database: Database, owner: string): Promise<void> {
  await writeAlone(database, () =>
    database.tasks.updateMany({ 'lease.claim': { $exists: true }, owner, ...CANCELLABLE }, CANCELLING),
  );
}

export async function setTaskRate(database: Database, id: string, rate: number | undefined): Promise<void> {
  await writeAlone(database, () =>
    database.tasks.updateOne(
      { _id: id, status: 'running' },
      rate === undefined ? { $unset: { requestsPerSecond: true } } : { $set: { requestsPerSecond: rate } },
    ),
  );
}

export function readTask(database: Database, id: string): Promise<TaskSummaryRow | undefined> {
  return readSummary(database, { _id: id });
}

/** What a task was asked to do, and how far it has come. */
export async function readTaskState(
  { primary, tasks }: Database,
  id: string,
): Promise<Pick<TaskRow, 'request' | 'checkpoint' | 'progress'> | undefined> {
  const projection = { request: 1, checkpoint: 1, progress: 1 };
  return (await primary.acrossTerms(() => tasks.findOne({ _id: id }, { projection }))) ?? undefined;
}

export function readTaskByKey(database: Database, key: string): Promise<TaskSummaryRow | undefined> {
  return readSummary(database, { 'idempotency.key': key });
}

async function readSummary(
  { primary, tasks }: Database,
  filter: Document,
): Promise<TaskSummaryRow | undefined> {
  return (await primary.acrossTerms(() => tasks.findOne(filter, { projection: SUMMARY }))) ?? undefined;
}

export function readRunningRequests(database: Database, kinds: readonly string[]): Promise<string[]> {
  // Each running task has a lease, and that has an index.
  const filter = { 'lease.claim': { $exists: true }, status: 'running', kind: { $in: kinds } } as const;
  return database.tasks
    .find(filter, { projection: { request: 1 } })
    .map(({ request }) => request)
    .toArray();
}

/** Newest first. */
export function readTasks(
  database: Database,
  { status, kinds, owner, after, limit }: TaskFilter,
): Promise<TaskSummaryRow[]> {
  const filter = {
    status,
    owner,
    kind: kinds && { $in: kinds },
    _id: after === undefined ? undefined : { $lt: after },
  };
  return database.primary.acrossTerms(() =>
    database.tasks.find(filter, { projection: SUMMARY, sort: { _id: -1 }, limit }).toArray(),
  );
}

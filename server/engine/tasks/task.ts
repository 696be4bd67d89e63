import { type ErrorCode, type ErrorDetails, KalendsError } from '../../common/errors.ts';
import { parseStoredJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { TaskStatus } from '../../store/task-layout.ts';
import type { TaskSummaryRow } from '../../store/tasks.ts';
import type { CheckCounts, Difference } from '../check/difference.ts';
import type { SampleChange } from '../writes/sample.ts';

// What a caller sees of a task. `Progress`, `Report` and `StoredError` are part of the storage format.

export const TASK_KINDS = {
  update_by_query: 'Changes the documents that match a query.',
  delete_by_query: 'Deletes the documents that match a query.',
  reindex: 'Copies documents to another index.',
  change_field: 'Gives a field a new definition, in place.',
  check_indexes: 'Compares terms and counts with the sources, and may repair them.',
  follow_collection: 'Keeps an index equal to a collection, until it is stopped.',
  verify_follower: 'Compares a followed index with its collection.',
} as const;

export type TaskKind = keyof typeof TASK_KINDS;

export const NO_COUNTS = {
  total: 0,
  /** The documents of `total` that the task has dealt with, whatever came of them. */
  processed: 0,
  created: 0,
  updated: 0,
  deleted: 0,
  noops: 0,
  versionConflicts: 0,
  failed: 0,
  retries: 0,
  batches: 0,
};

export type Counts = Readonly<typeof NO_COUNTS>;

export interface Progress extends Counts {
  readonly slices?: readonly Counts[];
  /** Only a check has them. */
  readonly check?: CheckCounts;
  readonly throttledMillis: number;
  /** The throttle spaces the next batch from this one. */
  readonly lastBatch?: { readonly startedAt: number; readonly documents: number };
}

export interface StoredError {
  readonly code: ErrorCode;
  readonly message: string;
  readonly details: ErrorDetails;
}

export interface DocumentFailure {
  readonly index: string;
  readonly id: string;
  readonly error: StoredError;
}

export interface TaskReport {
  readonly failures: readonly DocumentFailure[];
  /** Those that the task was told to pass over. */
  readonly conflicts: readonly DocumentFailure[];
  readonly samples: readonly SampleChange[];
  readonly warnings: readonly string[];
  /** Absent until a check has found one. */
  readonly differences?: readonly Difference[];
}

export interface Task extends TaskReport {
  readonly id: string;
  readonly kind: TaskKind;
  readonly description: string;
  readonly status: TaskStatus;
  readonly progress: Progress;
  /** Why it failed. */
  readonly error: KalendsError | undefined;
  readonly requestsPerSecond: number | undefined;
  readonly startedAt: number;
  readonly finishedAt: number | undefined;
}

const MAX_ERROR_LENGTH = 1000;

/** An error as a task stores it. Its texts are cut, so that a full report stays far below the size of a row. */
export function storeError({ code, message, details }: KalendsError): StoredError {
  const cut = (text: string): string => text.slice(0, MAX_ERROR_LENGTH).toWellFormed();
  const { value, hint, field } = details;
  const fits = value !== undefined && stringifyJson(value).length <= MAX_ERROR_LENGTH / 4;
  return {
    code,
    message: cut(message),
    details: {
      ...details,
      hint: hint && cut(hint),
      field: field && cut(field),
      value: fits ? value : undefined,
    },
  };
}

export const reviveError = ({ code, message, details }: StoredError): KalendsError =>
  new KalendsError(code, message, details);

/** Reads JSON text that Kalends wrote from a value of this type. */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- It is a cast, in one place.
export const decode = <Stored>(json: string): Stored => parseStoredJson(json) as Stored;

export function taskFrom(row: TaskSummaryRow): Task {
  return {
    id: row._id,
    kind: row.kind as TaskKind,
    description: row.description,
    status: row.status,
    progress: decode(row.progress),
    ...decode<TaskReport>(row.report),
    error: row.error === undefined ? undefined : reviveError(decode(row.error)),
    requestsPerSecond: row.requestsPerSecond,
    startedAt: row.startedAt.getTime(),
    finishedAt: row.finishedAt?.getTime(),
  };
}

/** How much longer the throttle holds back the next batch. */
export function throttleDelay({ lastBatch }: Progress, requestsPerSecond: number | undefined): number {
  if (!lastBatch || requestsPerSecond === undefined) return 0;
  const due = lastBatch.startedAt + (1000 * lastBatch.documents) / requestsPerSecond;
  return Math.min(Math.max(Math.ceil(due - Date.now()), 0), Number.MAX_SAFE_INTEGER);
}

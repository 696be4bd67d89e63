// The stored shapes of tasks. docs/tasks.md explains them.

export type TaskStatus = 'running' | 'succeeded' | 'failed' | 'cancelled';

export interface TaskRow {
  _id: string;
  kind: string;
  description: string;
  status: TaskStatus;
  /** JSON text, as are the next four. */
  request: string;
  checkpoint: string;
  progress: string;
  /** Failures, conflicts, samples and warnings. */
  report: string;
  error?: string;
  /** Encrypted credentials. They go when the lease does. */
  secret?: string;
  requestsPerSecond?: number;
  /** Present until the task has ended and been cleaned up after. Each claim has a new token. */
  lease?: { token: string; until: Date };
  startedAt: Date;
  /** Set once it can no longer be cancelled. */
  isIrrevocable?: true;
  finishedAt?: Date;
  expires?: Date;
}

import { KalendsError } from './errors.ts';
import type { TaskFieldsFragment } from './generated/operations.ts';

export interface Task extends Omit<TaskFieldsFragment, 'startedAt' | 'finishedAt'> {
  readonly startedAt: Date;
  /** Null while it runs. */
  readonly finishedAt: Date | null;
}

/** A task that was waited for has failed or was cancelled. What it had written by then stays. */
export class TaskError extends KalendsError {
  /** As it ended, with its counts and `failures`. */
  readonly task: Task;

  constructor(task: Task) {
    const { id, processed, total, error } = task;
    const reached = `after ${processed} of ${total} documents.`;
    super(
      error
        ? { ...error, message: `Task ${id} failed ${reached} ${error.message}` }
        : { code: 'CANCELLED', status: 400, message: `Task ${id} was cancelled ${reached}` },
    );
    this.task = task;
  }
}

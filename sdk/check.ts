import { CheckIndexesDocument } from './generated/admin-operations.ts';
import type { CheckIndexesInput } from './generated/operations.ts';
import type { Task } from './task.ts';
import { runTask, type TaskOptions } from './tasks.ts';
import type { Send } from './transport.ts';

export type CheckIndexesOptions = Omit<CheckIndexesInput, 'wait'> & TaskOptions;

export interface Checks {
  /**
   * Compares the segments with the sources, in the indexes named or in all, and with `rebuild` repairs them.
   * The task succeeds whatever it finds: read its `check`.
   */
  checkIndexes(options?: CheckIndexesOptions): Promise<Task>;
}

export function checks(send: Send): Checks {
  return {
    checkIndexes: (options = {}) =>
      runTask(send, options, async (input) => (await send(CheckIndexesDocument, { input })).checkIndexes),
  };
}

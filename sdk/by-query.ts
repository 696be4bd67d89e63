import {
  DeleteByQueryDocument,
  ReindexDocument,
  UpdateByQueryDocument,
} from './generated/admin-operations.ts';
import type { DeleteByQueryInput, ReindexInput, UpdateByQueryInput } from './generated/operations.ts';
import { REPEATABLE, withIdempotencyKey } from './retry.ts';
import type { Task } from './task.ts';
import { runTask, type TaskOptions } from './tasks.ts';
import type { Send } from './transport.ts';
import { checkRestrictions } from './undefined-keys.ts';

export type UpdateByQueryOptions = Omit<UpdateByQueryInput, 'index' | 'wait'> & TaskOptions;
export type DeleteByQueryOptions = Omit<DeleteByQueryInput, 'index' | 'wait'> & TaskOptions;
export type ReindexOptions = Omit<ReindexInput, 'wait'> & TaskOptions;

/** Each starts a task and waits for its end. One that fails or is cancelled throws a `TaskError`. */
export interface ByQuery {
  /** Runs a script on each match, exactly once. With no query, pass `all: true`. */
  updateByQuery(options: UpdateByQueryOptions): Promise<Task>;
  /** Deletes each match. With no query, pass `all: true`. */
  deleteByQuery(options: DeleteByQueryOptions): Promise<Task>;
}

export function byQuery(send: Send, name: string): ByQuery {
  function inputOf<Input extends Omit<DeleteByQueryInput, 'index'>>(
    input: Input,
  ): Input & { index: string[] } {
    checkRestrictions(input, 'query');
    return withIdempotencyKey({ ...input, index: [name] });
  }
  return {
    updateByQuery: (options) =>
      runTask(
        send,
        options,
        async (input) =>
          (await send(UpdateByQueryDocument, { input: inputOf(input) }, REPEATABLE)).updateByQuery,
      ),
    deleteByQuery: (options) =>
      runTask(
        send,
        options,
        async (input) =>
          (await send(DeleteByQueryDocument, { input: inputOf(input) }, REPEATABLE)).deleteByQuery,
      ),
  };
}

export function reindex(send: Send, options: ReindexOptions): Promise<Task> {
  checkRestrictions(options.source, 'query', 'source.query');
  return runTask(
    send,
    options,
    async (input) => (await send(ReindexDocument, { input: withIdempotencyKey(input) }, REPEATABLE)).reindex,
  );
}

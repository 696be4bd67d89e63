import { ChangeFieldDocument } from './generated/admin-operations.ts';
import type { ChangeFieldInput } from './generated/operations.ts';
import type { Task } from './task.ts';
import { runTask, type TaskOptions } from './tasks.ts';
import type { Send } from './transport.ts';

export type ChangeFieldOptions = Omit<ChangeFieldInput, 'index' | 'field' | 'mapping' | 'wait'> & TaskOptions;

export interface FieldChanges {
  /**
   * Gives a field a whole new definition, such as `{ type: 'long' }`, while reads and writes go on.
   * If stored values do not fit, it throws a `TaskError`, whose `task.failures` name them.
   */
  changeField(field: string, mapping: object, options?: ChangeFieldOptions): Promise<Task>;
}

export function fieldChanges(send: Send, index: string): FieldChanges {
  return {
    changeField: (field, mapping, options) =>
      runTask(
        send,
        { ...options, index, field, mapping },
        async (input) => (await send(ChangeFieldDocument, { input })).changeField,
      ),
  };
}

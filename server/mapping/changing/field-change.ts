import { KalendsError } from '../../errors.ts';
import type { FieldEntry } from '../field.ts';

/**
 * A field and its multi-fields while they change. The catalog stores it with the mapping. Queries and
 * rendered mappings see none of its entries, and no other field can take their slots, prefixes or `at`.
 */
export interface FieldChange {
  /** The id of the task that carries it out. */
  readonly task: string;
  readonly path: string;
  readonly hasTakenEffect?: true;
  /** The shadows: every write fills them beside the field's own entries, until they take their place. */
  readonly coming: readonly FieldEntry[];
  /** Entries that are out of use, whose values rows may still hold. */
  readonly retired: readonly FieldEntry[];
  /** Entries that need a key which the old ones hold. They come in a second round, after a stand-in. */
  readonly deferred: readonly FieldEntry[];
}

export const isWithin = (path: string, root: string): boolean => path === root || path.startsWith(`${root}.`);

export function beingChanged({ path, task }: FieldChange): KalendsError {
  return new KalendsError('MAPPING_CONFLICT', `Field "${path}" is being changed by task ${task}.`, {
    field: path,
    hint: 'Wait for the task to end, or cancel it.',
  });
}

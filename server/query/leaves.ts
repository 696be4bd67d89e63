import type { Field } from '../mapping/field.ts';
import type { Mapping } from '../mapping/mapping.ts';
import type { Condition } from './condition.ts';

/** The conditions that are not made of others. Those under a `not` count only with `negatedToo`. */
export function leavesOf(condition: Condition, negatedToo = false): Condition[] {
  if (condition.kind === 'not') return negatedToo ? leavesOf(condition.clause, true) : [];
  return 'clauses' in condition
    ? condition.clauses.flatMap((clause) => leavesOf(clause, negatedToo))
    : [condition];
}

/** The field that a term key belongs to. Undefined for a metadata field. */
export function fieldOfKey({ fields }: Mapping, key: string): Field | undefined {
  return fields.find(({ prefix }) => key.startsWith(prefix));
}

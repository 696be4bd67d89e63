import { IGNORED_PREFIX } from '../mapping/field-values.ts';
import type { Field } from '../mapping/field.ts';
import { Mapping } from '../mapping/mapping.ts';
import { allOf, anyOf, atLeast, not, withItem } from './condition.ts';
import type { Condition } from './resolved.ts';

/** The conditions that are not made of others. Those under a `not` count only with `negatedToo`. */
export function leafConditionsOf(condition: Condition, negatedToo = false): Condition[] {
  if (condition.kind === 'not') return negatedToo ? leafConditionsOf(condition.clause, true) : [];
  if (condition.kind === 'nested') return leafConditionsOf(condition.clause, negatedToo);
  return 'clauses' in condition
    ? condition.clauses.flatMap((clause) => leafConditionsOf(clause, negatedToo))
    : [condition];
}

/** The field that a term key belongs to. Undefined for a metadata field. */
export function fieldOfKey({ fields }: Mapping, key: string): Field | undefined {
  return fields.find(({ prefix }) => key.startsWith(prefix));
}

/** The fields whose values decide whether a document meets a condition. */
export function fieldsReadBy(condition: Condition, mapping: Mapping): Field[] {
  // A text's `fielddata` is indexed with the text.
  const indexed = (field: Field): Field => (field.termsOf && mapping.field(field.path)) ?? field;
  return [...new Set(fieldsIn(condition, mapping).map(indexed))];
}

/** It has no default case, since a condition that seemed to read no field would slip through `certainMatches`. */
function fieldsIn(condition: Condition, mapping: Mapping): readonly Field[] {
  switch (condition.kind) {
    case 'all':
    case 'none':
    case 'ids':
    case 'listed':
    case 'slice':
      return [];
    case 'exists':
    case 'unindexed':
    case 'phrase':
    case 'values':
    case 'range':
    case 'relation':
    case 'timeOfDay':
    case 'area':
      return [condition.field];
    case 'terms':
      return fieldsOfKeys(condition.terms, mapping);
    case 'termRange':
    case 'termPattern':
      return fieldsOfKeys([String(condition.range.from?.value)], mapping);
    case 'searchBox':
      return condition.box.fields.map(({ field }) => field);
    case 'minScore':
    case 'covering':
    case 'script':
      return mapping.fields;
    case 'allOf':
    case 'anyOf':
    case 'atLeast':
      return condition.clauses.flatMap((clause) => fieldsIn(clause, mapping));
    case 'not':
    case 'nested':
      return fieldsIn(condition.clause, mapping);
  }
}

/** Any field can put a term into `_ignored`. */
function fieldsOfKeys(keys: readonly string[], { fields }: Mapping): readonly Field[] {
  if (keys.some((key) => key.startsWith(IGNORED_PREFIX))) return fields;
  return fields.filter(({ prefix }) => keys.some((key) => key.startsWith(prefix)));
}

/**
 * Narrows a condition to the documents that match whatever their unindexed values are. A value that was malformed
 * or too long matches no clause, so it would otherwise pass every negation.
 */
export const certainMatches = (condition: Condition, mapping: Mapping): Condition =>
  approximate(condition, mapping, false);

/**
 * Treats an unindexed value as unknown. With `isPossible` it gives the documents that may match, or else
 * those that must.
 */
function approximate(condition: Condition, mapping: Mapping, isPossible: boolean): Condition {
  const each = (clauses: readonly Condition[]): Condition[] =>
    clauses.map((clause) => approximate(clause, mapping, isPossible));
  switch (condition.kind) {
    case 'not':
      return not(approximate(condition.clause, mapping, !isPossible));
    case 'nested':
      return withItem(condition, approximate(condition.clause, mapping, isPossible));
    case 'allOf':
      return allOf(each(condition.clauses));
    case 'anyOf':
      return anyOf(each(condition.clauses));
    case 'atLeast':
      return atLeast(condition.count, each(condition.clauses));
    default: {
      const fields = isPossible ? fieldsReadBy(condition, mapping) : [];
      return anyOf([condition, ...fields.map((field): Condition => ({ kind: 'unindexed', field }))]);
    }
  }
}

import { itemAt } from '../collections.ts';
import type { Field } from './field.ts';
import { compareValues, type Value } from './values/value.ts';

/** What one document has in one field. */
export interface FieldValues {
  readonly field: Field;
  /** Ascending, and never empty. */
  readonly values: readonly Value[];
  /** One for each value, when `_weight` is a list. */
  readonly weights?: readonly number[];
}

/** Sorts values from document order. As in Lucene, a repeated term counts once and a repeated number each time. */
export function sortFieldValues(field: Field, values: readonly Value[]): FieldValues {
  // Text and bytes are read from the source. A row only marks that they are there.
  if (field.type === 'text' || field.type === 'binary') return { field, values: [1] };
  if (values.length === 1 && field.weights.length === 1) return { field, values };

  const weighted = values
    .map((value, position) => ({ value, weight: field.weights[position] ?? itemAt(field.weights, -1) }))
    .sort((left, right) => compareValues(left.value, right.value) || right.weight - left.weight)
    .filter(({ value }, position, all) => !field.usesTerms || value !== all[position - 1]?.value);
  return {
    field,
    values: weighted.map(({ value }) => value),
    weights: field.weights.length > 1 ? weighted.map(({ weight }) => weight) : undefined,
  };
}

/** The terms under which a document is found. */
export function termsOf({ field, values }: FieldValues): string[] {
  if (!field.usesTerms || !field.isSearchable || field.type === 'text') return [];
  return values.map((value) => termKey(field, value));
}

export const termKey = (field: Field, value: Value): string => field.prefix + String(value);

/** The terms of two metadata fields. A field's own prefix starts with a digit or a quote. */
export const ROUTING_PREFIX = 'r:';
export const IGNORED_PREFIX = 'i:';

import { itemAt } from '../common/collections.ts';
import { forEachInSteps, sortInSteps, type Steps } from '../common/steps.ts';
import { type Field, isTextField } from './field.ts';
import { type Postings, postingsInSteps, postingsOf } from './postings.ts';
import { scaledVectorOf } from './types/dense-vector.ts';
import { compareValues, type Value } from './value.ts';

/** What one document has in one field. */
export interface FieldValues {
  readonly field: Field;
  /** Ascending, and never empty. A text field's one value is its length. */
  readonly values: readonly Value[];
  /** Set when `_weight` is a list. It has a weight for each value, or for a text the positions where the weight changes. */
  readonly weights?: readonly number[];
  /** Only a text field has them. */
  readonly postings?: Postings;
  /** Only a vector field has them. Its one value is the scale of the first. */
  readonly vectors?: readonly Float32Array[];
}

/** Takes a field's values in the document's order, and sorts or analyzes them. As in Lucene, a repeated term counts once and a repeated number each time. */
export function sortFieldValues(field: Field, values: readonly Value[]): FieldValues {
  if (isTextField(field)) return textValues(field, postingsOf(field, values.map(String)));
  if (field.termsOf) return { field, values: sortedTerms(postingsOf(field.termsOf, values.map(String))) };
  if (field.traits.isVector) {
    const vectors = values.map((value) => scaledVectorOf(value, field.parameters));
    return { field, values: [itemAt(vectors, 0).scale], vectors: vectors.map(({ floats }) => floats) };
  }
  // A segment only marks that there is a value.
  if (field.traits.isOpaque) return { field, values: [1] };
  if (field.weights.length === 1) {
    if (values.length === 1) return { field, values };
    return { field, values: [...(field.traits.usesTerms ? new Set(values) : values)].sort(compareValues) };
  }

  const weighted = values
    .map((value, position) => ({ value, weight: field.weights[position] ?? itemAt(field.weights, -1) }))
    .sort((left, right) => compareValues(left.value, right.value) || right.weight - left.weight)
    .filter(({ value }, position, all) => !field.traits.usesTerms || value !== all[position - 1]?.value);
  return {
    field,
    values: weighted.map(({ value }) => value),
    weights: weighted.map(({ weight }) => weight),
  };
}

export function* sortFieldValuesInSteps(field: Field, values: readonly Value[]): Steps<FieldValues> {
  if (isTextField(field)) return textValues(field, yield* postingsInSteps(field, values.map(String)));
  const { isOpaque, usesTerms } = field.traits;
  if (isOpaque || field.weights.length > 1 || values.length === 1) return sortFieldValues(field, values);
  const kept: Value[] = [];
  yield* forEachInSteps(yield* sortInSteps(values, compareValues), (value) => {
    if (!usesTerms || value !== kept.at(-1)) kept.push(value);
  });
  return { field, values: kept };
}

export const sortedTerms = ({ positions }: Postings): string[] => [...positions.keys()].sort(compareValues);

const textValues = (field: Field, postings: Postings): FieldValues => ({
  field,
  values: [postings.length],
  weights: postings.weightStarts,
  postings,
});

export const termKey = (field: Field, value: Value): string => field.prefix + String(value);

/** The term prefixes of `_routing` and `_ignored`. They cannot clash: a field's prefix starts with a digit or a quote. */
export const ROUTING_PREFIX = 'r:';
export const IGNORED_PREFIX = 'i:';

/** What a field's tokens count as towards the limits of a document. */
export const tokenCostOf = ({ field, postings }: FieldValues): number =>
  postings ? postings.occurrences * (field.analyzers?.index.tokenCost ?? 1) : 0;

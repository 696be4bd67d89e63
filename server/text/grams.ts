import { advance, widthAt } from './offsets.ts';
import type { PartParameters } from './parameters.ts';

export interface GramShape {
  readonly min: number;
  readonly max: number;
  /** Only the grams at the start of the word. */
  readonly edgeOnly: boolean;
}

export const MAX_GRAM = 1024;

export function readGramShape(parameters: PartParameters, edgeOnly: boolean): GramShape {
  const min = parameters.integer('min_gram', 1, 1, MAX_GRAM);
  const max = parameters.integer('max_gram', 2, 1, MAX_GRAM);
  if (min > max) throw parameters.invalid('min_gram', `at most max_gram (${max})`);
  return { min, max, edgeOnly };
}

/** Visits the n-grams of `word` in Lucene's order: by start, then by length. Sizes count code points. */
export function forEachGram(
  word: string,
  shape: GramShape,
  visit: (start: number, end: number) => void,
): void {
  let end = advance(word, 0, shape.min, word.length);
  for (let start = 0; end !== undefined; start += widthAt(word, start)) {
    for (let size = shape.min, at: number | undefined = end; size <= shape.max && at !== undefined; size++) {
      visit(start, at);
      at = advance(word, at, 1, word.length);
    }
    end = shape.edgeOnly ? undefined : advance(word, end, 1, word.length);
  }
}

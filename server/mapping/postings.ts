import { KalendsError } from '../common/errors.ts';
import { slicesOf, type Steps } from '../common/steps.ts';
import { quote } from '../json/stringify.ts';
import { analyzeValuesInSteps } from '../text/analysis-in-steps.ts';
import { analyzeValues } from '../text/analyzer.ts';
import { countPositions, lossyFieldLength, type Token } from '../text/token.ts';
import type { Field, TextField } from './field.ts';
import { isTooLongForTerm, MAX_TERM_BYTES } from './types/strings.ts';

/** Where a term occurs, ascending. Most occur once, and a lone number takes less room than a list. */
export type Positions = number | number[];

/** The analyzed text of one field of one document. */
export interface Postings {
  /** By term, in order of first appearance. */
  readonly positions: ReadonlyMap<string, Positions>;
  /** The sum of the terms' frequencies. */
  readonly occurrences: number;
  /** The length that BM25 sees. */
  readonly length: number;
  /** When `_weight` is a list, the position from which each weight after the first applies. */
  readonly weightStarts?: readonly number[];
}

export const countsFrequencies = ({ traits, parameters }: Field): boolean =>
  traits.isText && parameters.index_options !== 'docs';

export const hasPositions = (field: Field): boolean =>
  countsFrequencies(field) && field.parameters.index_options !== 'freqs';

/** Whether segments store positions. A list of weights needs them even where phrases are off. */
export const keepsPositions = (field: Field): boolean => hasPositions(field) || field.weights.length > 1;

/** The tokens under which a field's values are indexed. */
export function tokensOf(field: TextField, texts: readonly string[]): Token[] {
  return analyzeValues(field.analyzers.index, texts, field.parameters.position_increment_gap);
}

export function postingsOf(field: TextField, texts: readonly string[]): Postings {
  const tokens = tokensOf(field, texts);
  const positions = new Map<string, Positions>();
  addPositions(positions, field, tokens);
  return postingsFrom(positions, field, texts, tokens);
}

export function* postingsInSteps(field: TextField, texts: readonly string[]): Steps<Postings> {
  const tokens = yield* analyzeValuesInSteps(
    field.analyzers.index,
    texts,
    field.parameters.position_increment_gap,
  );
  const positions = new Map<string, Positions>();
  for (const slice of slicesOf(tokens)) {
    addPositions(positions, field, slice);
    yield;
  }
  return postingsFrom(positions, field, texts, tokens);
}

function addPositions(positions: Map<string, Positions>, field: Field, tokens: readonly Token[]): void {
  for (const { term, position } of tokens) {
    const earlier = positions.get(term);
    if (earlier === undefined) positions.set(checkedTerm(field, term), position);
    else if (typeof earlier === 'number') positions.set(term, [earlier, position]);
    else earlier.push(position);
  }
}

function postingsFrom(
  positions: Postings['positions'],
  field: Field,
  texts: readonly string[],
  tokens: readonly Token[],
): Postings {
  // Without frequencies, Lucene counts each term once.
  if (!countsFrequencies(field))
    return { positions, occurrences: positions.size, length: lossyFieldLength(positions.size) };
  return {
    positions,
    occurrences: tokens.length,
    length: lossyFieldLength(countPositions(tokens)),
    weightStarts:
      field.weights.length > 1 ? startsOf(texts.slice(0, field.weights.length), tokens) : undefined,
  };
}

function checkedTerm({ path }: Field, term: string): string {
  if (!isTooLongForTerm(term)) return term;
  throw new KalendsError(
    'INVALID_DOCUMENT',
    `Field "${path}" has a term of more than ${MAX_TERM_BYTES} bytes: ${quote(term)}.`,
    { field: path, hint: 'Give the field an analyzer that cuts its text into shorter terms.' },
  );
}

/** The first position of each value after the first. Offsets run on from value to value, with one between. */
function startsOf(texts: readonly string[], tokens: readonly Token[]): number[] {
  let offset = 0;
  let next = 0;
  return texts.slice(0, -1).flatMap((text) => {
    offset += text.length + 1;
    while ((tokens[next]?.start ?? Infinity) < offset) next++;
    return tokens[next]?.position ?? [];
  });
}

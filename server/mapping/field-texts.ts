import { attempt, isFailure } from '../common/errors.ts';
import { matchesAnyGlob } from '../common/glob.ts';
import type { JsonObject } from '../json/value.ts';
import type { Analysis } from '../text/analysis.ts';
import { type Analyzer, analyzeValues } from '../text/analyzer.ts';
import type { Token } from '../text/token.ts';
import { inputPathsOf, inputsIn } from './copy-to.ts';
import { type Field, isTextField } from './field.ts';
import type { Mapping } from './mapping.ts';
import { showsPath } from './shown-source.ts';
import { toText } from './types/strings.ts';

// Segments keep no offsets and no payloads. Term vectors and highlights get them by analyzing the source again.

/** The text and keyword fields that some names, aliases or wildcards stand for. */
export function textFieldsNamed(mapping: Mapping, patterns: readonly string[]): Field[] {
  const named = new Set(patterns.map((pattern) => mapping.field(pattern)));
  return mapping.fields.filter(
    (field) => field.traits.isString && (named.has(field) || matchesAnyGlob(patterns, field.path)),
  );
}

/** Whether a mapping's `_source` hides any of a field's values. One that is marked as stored is always shown. */
export const isHidden = (mapping: Mapping, field: Field): boolean =>
  !field.parameters.store && !inputPathsOf(field).every((path) => showsPath(mapping, path));

/** The values that a text or keyword field indexes, in the order of the document and before any normalizer. */
export function textsOf(field: Field, source: JsonObject): string[] {
  return inputsIn(source, field).flatMap((input) => {
    if (input === null) return field.nullValue === undefined ? [] : [String(field.nullValue)];
    const value = attempt(() => field.codec.read(input, 0));
    return value === undefined || isFailure(value) ? [] : [toText(input)];
  });
}

/** How several values are cut into one run of tokens. */
export interface Tokenizing {
  readonly analyzer: Analyzer;
  /** The positions left empty between two values. 100 by default. */
  readonly positionGap?: number;
}

/** As the field is indexed. A keyword is one token. */
export function tokenizingOf(field: Field, analysis: Analysis): Tokenizing {
  const { normalizer, position_increment_gap: positionGap } = field.parameters;
  if (isTextField(field)) return { analyzer: field.analyzers.index, positionGap };
  const analyzer =
    normalizer === undefined ? analysis.analyzer('keyword') : analysis.normalizerChain(normalizer);
  return { analyzer, positionGap: 0 };
}

export const tokenize = ({ analyzer, positionGap }: Tokenizing, texts: readonly string[]): Token[] =>
  analyzeValues(analyzer, texts, positionGap);

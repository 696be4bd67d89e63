import type { Operator } from '../../text/query-string/syntax.ts';

/** How far a term may be from the one that was asked for. */
export interface FuzzyOptions {
  /** `0`, `1`, `2`, `AUTO` or `AUTO:low,high`. */
  readonly fuzziness?: string;
  /** How many characters at the start must be right. */
  readonly prefixLength?: number;
  /** How many of the index's terms may stand for one fuzzy term, or for the end of a phrase. */
  readonly maxExpansions?: number;
  /** Whether swapping two neighbours is one edit. */
  readonly transpositions?: boolean;
}

/** How a text is cut into terms. */
export interface AnalysisOptions {
  readonly analyzer?: string;
  /** Whether a field that cannot take the text matches nothing, where it would otherwise be an error. */
  readonly lenient?: boolean;
  /** What matches when analysis leaves no term. */
  readonly zeroTermsQuery?: 'none' | 'all';
}

/** How many of a text's terms must match. */
export interface TermLogic {
  readonly operator?: Operator;
  readonly minimumShouldMatch?: string;
}

interface FieldText extends AnalysisOptions {
  readonly field: string;
  readonly text: string;
}

export interface MatchQuery extends FieldText, TermLogic, FuzzyOptions {
  readonly kind: 'match' | 'matchBoolPrefix';
}

export interface PhraseQuery extends FieldText {
  readonly kind: 'matchPhrase' | 'matchPhrasePrefix';
  readonly slop?: number;
  readonly maxExpansions?: number;
}

export const MULTI_MATCH_TYPES = [
  'best_fields',
  'most_fields',
  'cross_fields',
  'phrase',
  'phrase_prefix',
  'bool_prefix',
] as const;

export type MultiMatchType = (typeof MULTI_MATCH_TYPES)[number];

/** A text to look for in several fields. */
interface FieldsText extends AnalysisOptions, TermLogic, FuzzyOptions {
  readonly text: string;
  /** Names and wildcards, each with an optional `^boost`. */
  readonly fields?: readonly string[];
}

export interface MultiMatchQuery extends FieldsText {
  readonly kind: 'multiMatch';
  readonly type?: MultiMatchType;
  readonly tieBreaker?: number;
  readonly slop?: number;
}

interface SyntaxText extends Omit<FieldsText, 'operator' | 'zeroTermsQuery'> {
  readonly defaultOperator?: Operator;
  /** Whether the text before a final `*` is analyzed, and not only normalized. */
  readonly analyzeWildcard?: boolean;
  /** A phrase goes to the field that has this after its name, where there is one. */
  readonly quoteFieldSuffix?: string;
}

export interface QueryStringQuery extends SyntaxText {
  readonly kind: 'queryString';
  readonly defaultField?: string;
  readonly type?: MultiMatchType;
  readonly tieBreaker?: number;
  readonly phraseSlop?: number;
  readonly quoteAnalyzer?: string;
  readonly allowLeadingWildcard?: boolean;
  readonly timeZone?: string;
}

export interface SimpleQueryStringQuery extends Omit<SyntaxText, 'fuzziness'> {
  readonly kind: 'simpleQueryString';
  /** The operators that are on, such as `OR|AND|PREFIX`. */
  readonly flags?: string;
}

export interface PatternQuery {
  readonly kind: 'prefix' | 'wildcard' | 'regexp';
  readonly field: string;
  readonly value: string;
  readonly caseInsensitive?: boolean;
}

export interface FuzzyQuery extends FuzzyOptions {
  readonly kind: 'fuzzy';
  readonly field: string;
  readonly value: string;
}

export type TextQuery =
  | MatchQuery
  | PhraseQuery
  | MultiMatchQuery
  | QueryStringQuery
  | SimpleQueryStringQuery
  | PatternQuery
  | FuzzyQuery;

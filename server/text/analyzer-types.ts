import { type Analyzer, analyzerFrom } from './analyzer.ts';
import { lowercase, turkishLowercase } from './filters/case.ts';
import { cjkBigrams } from './filters/cjk-bigram.ts';
import {
  keeping,
  markingKeywords,
  memberTest,
  normalizing,
  rewriting,
  stemming,
} from './filters/combinators.ts';
import { withoutPossessive } from './filters/english.ts';
import { porterStem } from './filters/porter.ts';
import {
  beforeApostrophe,
  FRENCH_ARTICLES,
  ITALIAN_ARTICLES,
  withoutArticle,
  withoutUmlauts,
  withUsualWidth,
} from './filters/spellings.ts';
import { readStopWords } from './filters/stop-words.ts';
import { byLanguage, type Language, snowballStemmerOf } from './languages.ts';
import type { PartParameters, PartTypes } from './parameters.ts';
import type { TokenFilter, Tokenizer } from './token.ts';
import { TOKENIZER_TYPES } from './tokenizers/tokenizer-types.ts';

const LOWERCASE = normalizing(lowercase);

const elision = (articles: readonly string[]): TokenFilter =>
  normalizing(withoutArticle(memberTest(articles, true)));

/** The filters before a language's stop words, where `lowercase` is not enough. */
const BEFORE_STOP_WORDS: Partial<Record<Language | 'english', readonly TokenFilter[]>> = {
  english: [rewriting(withoutPossessive), LOWERCASE],
  french: [elision(FRENCH_ARTICLES), LOWERCASE],
  italian: [elision(ITALIAN_ARTICLES), LOWERCASE],
  turkish: [rewriting(beforeApostrophe), normalizing(turkishLowercase)],
};

export const ANALYZER_TYPES: PartTypes<Analyzer> = {
  standard: (parameters) =>
    builtIn(TOKENIZER_TYPES.standard(parameters), [LOWERCASE, ...stopFilters(parameters, '_none_')]),
  simple: () => builtIn(TOKENIZER_TYPES.letter(), [LOWERCASE]),
  whitespace: (parameters) => builtIn(TOKENIZER_TYPES.whitespace(parameters), []),
  keyword: () => builtIn(TOKENIZER_TYPES.keyword(), []),
  stop: (parameters) =>
    builtIn(TOKENIZER_TYPES.letter(), [LOWERCASE, ...stopFilters(parameters, '_english_')]),
  english: (parameters) => languageAnalyzer('english', porterStem, parameters),
  ...byLanguage(
    (language) => (parameters: PartParameters) =>
      languageAnalyzer(language, snowballStemmerOf(language), parameters),
  ),
  cjk: (parameters) =>
    builtIn(TOKENIZER_TYPES.standard(parameters), [
      normalizing(withUsualWidth),
      LOWERCASE,
      cjkBigrams(),
      ...stopFilters(parameters, '_cjk_'),
    ]),
};

function languageAnalyzer(
  language: Language | 'english',
  stem: (term: string) => string,
  parameters: PartParameters,
): Analyzer {
  const unstemmed = parameters.list('stem_exclusion') ?? [];
  return builtIn(TOKENIZER_TYPES.standard(parameters), [
    ...(BEFORE_STOP_WORDS[language] ?? [LOWERCASE]),
    ...stopFilters(parameters, `_${language}_`),
    ...(unstemmed.length > 0 ? [markingKeywords(memberTest(unstemmed, false))] : []),
    ...(language === 'german' ? [normalizing(withoutUmlauts)] : []),
    stemming(stem),
  ]);
}

function stopFilters(parameters: PartParameters, fallback: string): TokenFilter[] {
  const words = new Set(readStopWords(parameters, fallback));
  return words.size > 0 ? [keeping((term) => !words.has(term))] : [];
}

function builtIn(tokenizer: Tokenizer, filters: readonly TokenFilter[]): Analyzer {
  const name = 'built-in';
  return analyzerFrom(
    {
      charFilters: [],
      tokenizer: { name, part: tokenizer },
      filters: filters.map((part) => ({ name, part })),
    },
    false,
  );
}

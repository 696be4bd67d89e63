import AsciiFolder from 'fold-to-ascii';
import { advance, isAscii } from '../offsets.ts';
import { forEachGram, readGramShape } from '../grams.ts';
import type { PartParameters, PartTypes } from '../parameters.ts';
import { FLATTEN_GRAPH } from '../token-graph.ts';
import { type DependentFilter, expansionGuard, type Token, type TokenFilter, withTerm } from '../token.ts';
import { CHARACTER_GROUPS } from '../tokenizers/character-groups.ts';
import { greekLowercase, irishLowercase, lowercase, turkishLowercase, uppercase } from './case.ts';
import { cjkBigramFilter } from './cjk-bigram.ts';
import { keeping, markingKeywords, memberTest, normalizing, rewriting, stemming } from './combinators.ts';
import { KEYWORD_REPEAT, withoutRepeats } from './duplicates.ts';
import { delimitedPayloadFilter, typeAsPayloadFilter } from './payloads.ts';
import { porterStem } from './porter.ts';
import { shingleFilter } from './shingle.ts';
import {
  beforeApostrophe,
  FRENCH_ARTICLES,
  withAsciiDigits,
  withoutArticle,
  withoutUmlauts,
  withUsualWidth,
} from './spellings.ts';
import { snowballFilter, stemmerFilter, stemmerOverrideFilter } from './stemmers.ts';
import { stopFilter } from './stop-words.ts';
import { synonymFilter, synonymGraphFilter } from './synonyms.ts';
import { wordDelimiterFilter } from './word-delimiter.ts';

const LOWERCASES = { greek: greekLowercase, irish: irishLowercase, turkish: turkishLowercase };

export const FILTER_TYPES: PartTypes<TokenFilter | DependentFilter> = {
  lowercase: (parameters) => {
    const language = parameters.string('language')?.toLowerCase();
    return normalizing(language ? parameters.lookUp('language', language, LOWERCASES) : lowercase);
  },
  uppercase: () => normalizing(uppercase),
  asciifolding: asciiFoldingFilter,
  trim: () => normalizing(trim),
  stop: stopFilter,
  keyword_marker: (parameters) => {
    const keywords = parameters.list('keywords');
    if (keywords === undefined) throw parameters.invalid('keywords', 'a list of words');
    return markingKeywords(memberTest(keywords, parameters.boolean('ignore_case')));
  },
  keyword_repeat: () => KEYWORD_REPEAT,
  stemmer: stemmerFilter,
  stemmer_override: stemmerOverrideFilter,
  porter_stem: () => stemming(porterStem),
  snowball: snowballFilter,
  elision: elisionFilter,
  apostrophe: () => rewriting(beforeApostrophe),
  german_normalization: () => normalizing(withoutUmlauts),
  decimal_digit: () => normalizing(withAsciiDigits),
  cjk_width: () => normalizing(withUsualWidth),
  cjk_bigram: cjkBigramFilter,
  synonym: synonymFilter,
  synonym_graph: synonymGraphFilter,
  word_delimiter_graph: wordDelimiterFilter,
  flatten_graph: () => FLATTEN_GRAPH,
  shingle: shingleFilter,
  ngram: (parameters) => gramFilter(parameters, false),
  edge_ngram: edgeGramFilter,
  delimited_payload: delimitedPayloadFilter,
  type_as_payload: typeAsPayloadFilter,
  length: (parameters) => {
    const min = parameters.integer('min', 0, 0);
    const max = parameters.integer('max', Infinity, min);
    return keeping((term) => term.length >= min && term.length <= max);
  },
  truncate: (parameters) => {
    const length = parameters.integer('length', 10, 1);
    // Lucene would cut a surrogate pair in half, which no UTF-8 store can hold.
    return stemming((term) => (term.length > length ? term.slice(0, length).toWellFormed() : term));
  },
  unique: (parameters) => withoutRepeats(parameters.boolean('only_on_same_position')),
  remove_duplicates: () => withoutRepeats(true),
  reverse: () => rewriting(reversed),
};

const reversed = (term: string): string => Array.from(term).reverse().join('');

function elisionFilter(parameters: PartParameters): TokenFilter {
  parameters.refuseFile('articles');
  const articles = parameters.list('articles');
  // Despite its name, `articles_case` makes the filter ignore case.
  const ignoresCase = parameters.boolean('articles_case', articles === undefined);
  return normalizing(withoutArticle(memberTest(articles ?? FRENCH_ARTICLES, ignoresCase)));
}

function trim(term: string): string {
  let start = 0;
  let end = term.length;
  while (start < end && CHARACTER_GROUPS.whitespace(term.charCodeAt(start))) start++;
  while (end > start && CHARACTER_GROUPS.whitespace(term.charCodeAt(end - 1))) end--;
  return term.slice(start, end);
}

function asciiFoldingFilter(parameters: PartParameters): TokenFilter {
  const normalize = (term: string): string => (isAscii(term) ? term : AsciiFolder.foldMaintaining(term));
  if (!parameters.boolean('preserve_original')) return normalizing(normalize);
  const withOriginal = (token: Token): Token[] => {
    const folded = withTerm(token, normalize(token.term));
    return folded === token ? [token] : [folded, token];
  };
  return { normalize, apply: (stream) => ({ ...stream, tokens: stream.tokens.flatMap(withOriginal) }) };
}

/** Unlike the tokenizer, Elasticsearch's filter heeds `side`. From the back it gives the ends of each word. */
function edgeGramFilter(parameters: PartParameters): TokenFilter {
  const prefixes = gramFilter(parameters, true);
  if (!parameters.lookUp('side', parameters.string('side') ?? 'front', { front: false, back: true }))
    return prefixes;
  const mirror = rewriting(reversed);
  return {
    ...prefixes,
    apply: (stream, text) => mirror.apply(prefixes.apply(mirror.apply(stream, text), text), text),
  };
}

/** Each gram keeps the position and the offsets of its whole word. */
function gramFilter(parameters: PartParameters, edgeOnly: boolean): TokenFilter {
  const shape = readGramShape(parameters, edgeOnly);
  const keepsOriginal = parameters.boolean('preserve_original');
  const isOwnGram = (term: string): boolean =>
    advance(term, 0, shape.min, term.length) !== undefined &&
    advance(term, 0, shape.max + 1, term.length) === undefined;
  return {
    makesFragments: true,
    apply: ({ tokens }) => {
      const guard = expansionGuard('n-gram filter');
      const grams: Token[] = [];
      for (const token of tokens) {
        forEachGram(token.term, shape, (start, end) => {
          guard(end - start);
          grams.push(withTerm(token, token.term.slice(start, end)));
        });
        if (keepsOriginal && !isOwnGram(token.term)) grams.push(token);
      }
      // Lucene's n-gram filters forget the stop words at the end of a value.
      return { tokens: grams, positionCount: (tokens.at(-1)?.position ?? -1) + 1 };
    },
  };
}

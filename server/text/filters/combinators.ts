import { type Token, type TokenFilter, withTerm } from '../token.ts';
import { lowercase } from './case.ts';

// These make a token filter out of a function on one token or one term.

type Rewrite = (term: string) => string;
type TermTest = (term: string) => boolean;

export function mappingTokens(change: (token: Token) => Token): TokenFilter {
  return {
    isPerToken: true,
    apply: ({ tokens, positionCount }) => ({ tokens: tokens.map(change), positionCount }),
  };
}

export function rewriting(rewrite: Rewrite): TokenFilter {
  return mappingTokens((token) => withTerm(token, rewrite(token.term)));
}

/** A rewrite that normalizers can use, and that also applies to prefixes and patterns. */
export function normalizing(normalize: Rewrite): TokenFilter {
  return { ...rewriting(normalize), normalize };
}

export function stemming(stem: Rewrite): TokenFilter {
  return mappingTokens((token) => (token.keyword === true ? token : withTerm(token, stem(token.term))));
}

export function markingKeywords(isKeyword: TermTest): TokenFilter {
  return mappingTokens((token) => (isKeyword(token.term) ? { ...token, keyword: true } : token));
}

/** Drops the other tokens, and leaves their positions empty. */
export function keeping(keeps: TermTest): TokenFilter {
  return {
    isPerToken: true,
    apply: ({ tokens, positionCount }) => ({
      tokens: tokens.filter(({ term }) => keeps(term)),
      positionCount,
    }),
  };
}

export function memberTest(words: readonly string[], ignoresCase: boolean): TermTest {
  const fold = ignoresCase ? lowercase : (term: string): string => term;
  const members = new Set(words.map(fold));
  return (term) => members.has(fold(term));
}

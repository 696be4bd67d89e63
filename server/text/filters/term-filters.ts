import { type Token, type TokenFilter, withTerm } from '../token.ts';

type Rewrite = (term: string) => string;
type TermTest = (term: string) => boolean;

export function mapping(change: (token: Token) => Token): TokenFilter {
  return { apply: ({ tokens, positionCount }) => ({ tokens: tokens.map(change), positionCount }) };
}

export function rewriting(rewrite: Rewrite): TokenFilter {
  return mapping((token) => withTerm(token, rewrite(token.term)));
}

/** A rewrite that normalizers can use, and that also applies to prefixes and patterns. */
export function normalizing(normalize: Rewrite): TokenFilter {
  return { ...rewriting(normalize), normalize };
}

export function stemming(stem: Rewrite): TokenFilter {
  return mapping((token) => (token.keyword === true ? token : withTerm(token, stem(token.term))));
}

export function markingKeywords(isKeyword: TermTest): TokenFilter {
  return mapping((token) => (isKeyword(token.term) ? { ...token, keyword: true } : token));
}

/** Drops the other tokens, and leaves their positions empty. */
export function keeping(keeps: TermTest): TokenFilter {
  return {
    apply: ({ tokens, positionCount }) => ({
      tokens: tokens.filter(({ term }) => keeps(term)),
      positionCount,
    }),
  };
}

import type { Token } from './token.ts';

const EXACT_LENGTHS = 24;
const SIGNIFICANT_BITS = 4;

/** A field's length before rounding. Tokens that share a position, such as a word's n-grams, count once. */
export function countPositions(tokens: readonly Token[]): number {
  return tokens.reduce((count, token, i) => count + (token.position === tokens[i - 1]?.position ? 0 : 1), 0);
}

/** The length that BM25 sees. Lucene keeps it in one byte, which is exact up to 40 and then rounds down. */
export function lossyFieldLength(length: number): number {
  if (length < EXACT_LENGTHS) return length;
  const excess = length - EXACT_LENGTHS;
  const lostBits = Math.max(0, 32 - Math.clz32(excess) - SIGNIFICANT_BITS);
  return EXACT_LENGTHS + ((excess >>> lostBits) << lostBits);
}

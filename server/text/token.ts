import { KalendsError } from '../common/errors.ts';

// Tokens, the parts of an analyzer that make and change them, and the limits on how many they may make.

export interface Token {
  readonly term: string;
  /** Counts from 0. A removed stop word leaves a gap, and the n-grams of one word share a position. */
  readonly position: number;
  /** How many positions it spans, where that is not 1: `wifi` beside `wi` `fi` spans two. */
  readonly positionLength?: number;
  /** Offsets into the original text, in UTF-16 units. */
  readonly start: number;
  readonly end: number;
  readonly type: string;
  readonly payload?: Uint8Array;
  /** Set by `keyword_marker`: stemmers leave the term alone. */
  readonly keyword?: boolean;
}

/** From a token's position to the one after it. */
export interface Edge {
  readonly from: number;
  readonly to: number;
}

export interface TokenStream {
  readonly tokens: Token[];
  /** The positions used, with those of stop words at the end: the field's next value starts after them. */
  readonly positionCount: number;
  /** Only a graph (`token-graph.ts`) has them. They stay when their tokens are dropped, so that no path breaks. */
  readonly edges?: readonly Edge[];
}

export interface Tokenizer {
  (text: string): Token[];
  /** Whether no token reaches across a space, so that a long text can be cut there. */
  readonly stopsAtSpaces?: boolean;
}

export interface TokenFilter {
  /** `text` is what the tokens' offsets point into. */
  readonly apply: (stream: TokenStream, text: string) => TokenStream;
  /** Present when a query's text is filtered in another way. */
  readonly applyToQuery?: TokenFilter['apply'];
  /** Present when the filter also makes sense on part of a word, such as a prefix. */
  readonly normalize?: (text: string) => string;
  /** Whether it looks at one token at a time and moves none, so that it can take a long stream in slices. */
  readonly isPerToken?: boolean;
  /** Whether it may make or flatten a graph. Any other filter leaves the edges as they are. */
  readonly readsGraph?: boolean;
  /** Whether its terms overlap, as n-grams do, so that a synonym rule cannot match them as words. */
  readonly makesFragments?: boolean;
}

/** A filter whose rules must be analyzed like the text that reaches it, so each analyzer compiles its own. */
export interface DependentFilter {
  readonly after: (analyze: (text: string) => Token[]) => TokenFilter;
}

export interface FilteredText {
  readonly text: string;
  /** Where an offset into `text` lay before the filter ran. */
  readonly originalOffset: (offset: number) => number;
}

export interface CharFilter {
  readonly apply: (text: string) => FilteredText;
  readonly normalize?: (text: string) => string;
}

/** All of a document's tokens are in memory at once. */
const MAX_TOKENS = 1_000_000;

/** Graphs, shingles and bigrams take several times as long as plain tokens, so each token counts as this many. */
export const GRAPH_TOKEN_COST = 5;

export function checkTokenCount(count: number): void {
  if (count <= MAX_TOKENS) return;
  throw new KalendsError('TOO_LARGE', `The texts of one document may come to ${MAX_TOKENS} tokens.`, {
    hint: `Split it, or map its largest fields with "index": false. A token counts ${GRAPH_TOKEN_COST} times if its analyzer has synonyms, word_delimiter_graph, shingles or CJK bigrams.`,
  });
}

/** Appends the token that covers `text` from `start` to `end`, at the next position. */
export function pushToken(tokens: Token[], text: string, start: number, end: number, type = 'word'): void {
  checkTokenCount(tokens.push({ term: text.slice(start, end), position: tokens.length, start, end, type }));
}

export function withTerm(token: Token, term: string): Token {
  return term === token.term ? token : { ...token, term };
}

export const base64PayloadOf = ({ payload }: Token): string | undefined =>
  payload && Buffer.from(payload).toString('base64');

const MAX_PIECES = 1_000_000;
const MAX_CHARACTERS = 32_000_000;

/**
 * N-grams, path prefixes and mappings can make far more text than they are given. A stage reports the length
 * of each piece that it makes to the returned function, which stops it before memory runs out.
 */
export function expansionGuard(stage: string, maxPieces = MAX_PIECES): (length: number) => void {
  let pieces = 0;
  let characters = 0;
  return (length) => {
    pieces += 1;
    characters += length;
    if (pieces <= maxPieces && characters <= MAX_CHARACTERS) return;
    const limit = pieces > maxPieces ? `${maxPieces} pieces` : `${MAX_CHARACTERS} characters`;
    throw new KalendsError('LIMIT_EXCEEDED', `The ${stage} makes more than ${limit} from one value.`, {
      hint: 'Shorten the value, or give its field another analyzer.',
    });
  };
}

/** The guard of a stage whose tokens count `GRAPH_TOKEN_COST` times. */
export const graphGuard = (stage: string): ((length: number) => void) =>
  expansionGuard(stage, MAX_TOKENS / GRAPH_TOKEN_COST);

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

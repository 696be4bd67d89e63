import { forEachInSteps, slicesOf, type Steps } from '../common/steps.ts';
import {
  type Analyzer,
  applyFilter,
  type Chain,
  DEFAULT_POSITION_GAP,
  filterCharacters,
  OFFSET_GAP,
  shifted,
  streamOf,
  withOriginalOffsets,
} from './analyzer.ts';
import { checkTokenCount, type Token, type TokenFilter, type TokenStream } from './token.ts';

/** About how many characters one step tokenizes. */
const PIECE_LENGTH = 16_384;

/** `analyzeValues` for a large document. A stage that needs a whole value at once, as synonyms do, is one step. */
export function* analyzeValuesInSteps(
  { chain, tokenCost }: Analyzer,
  values: readonly string[],
  positionGap = DEFAULT_POSITION_GAP,
): Steps<Token[]> {
  let all: Token[] = [];
  let position = 0;
  let offset = 0;
  for (const value of values) {
    let stream = streamOf(yield* tokenizeInSteps(chain, value));
    for (const { part } of chain.filters) stream = yield* filterInSteps(part, stream, value);
    checkTokenCount((all.length + stream.tokens.length) * tokenCost);
    if (offset === 0) all = stream.tokens;
    else yield* forEachInSteps(stream.tokens, (token) => all.push(shifted(token, position, offset)));
    position += stream.positionCount + positionGap;
    offset += value.length + OFFSET_GAP;
  }
  return all;
}

function* tokenizeInSteps(
  { charFilters, tokenizer: { part: tokenizer } }: Chain,
  value: string,
): Steps<Token[]> {
  const filtered = filterCharacters(charFilters, value);
  const { text } = filtered;
  const tokens: Token[] = [];
  let start = 0;
  do {
    yield;
    const space = tokenizer.stopsAtSpaces ? text.indexOf(' ', start + PIECE_LENGTH) : -1;
    const [end, position] = [space < 0 ? text.length : space, tokens.length];
    yield* forEachInSteps(tokenizer(text.slice(start, end)), (own) => {
      const token = start === 0 ? own : shifted(own, position, start);
      checkTokenCount(tokens.push(charFilters.length === 0 ? token : withOriginalOffsets(token, filtered)));
    });
    start = end;
  } while (start < text.length);
  return tokens;
}

function* filterInSteps(filter: TokenFilter, stream: TokenStream, text: string): Steps<TokenStream> {
  if (!filter.isPerToken) {
    yield;
    return applyFilter(filter, stream, text);
  }
  const tokens: Token[] = [];
  for (const slice of slicesOf(stream.tokens)) {
    yield;
    tokens.push(...filter.apply({ tokens: slice, positionCount: stream.positionCount }, text).tokens);
  }
  return { ...stream, tokens };
}

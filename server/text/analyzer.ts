import { FLATTEN_GRAPH } from './token-graph.ts';
import {
  type CharFilter,
  checkTokenCount,
  type FilteredText,
  GRAPH_TOKEN_COST,
  type Token,
  type TokenFilter,
  type Tokenizer,
  type TokenStream,
} from './token.ts';

export interface Named<Part> {
  readonly name: string;
  readonly part: Part;
}

export interface Chain {
  readonly charFilters: readonly Named<CharFilter>[];
  readonly tokenizer: Named<Tokenizer>;
  readonly filters: readonly Named<TokenFilter>[];
}

export interface Analyzer {
  readonly chain: Chain;
  /** False for the built-in types, whose stages Elasticsearch's `explain` does not show. */
  readonly isCustom: boolean;
  /** How many times each of its tokens counts towards a document's limit. */
  readonly tokenCost: number;
  analyze(text: string): Token[];
  /** The tokens of a query's text, which may be a graph. */
  analyzeQuery(text: string): TokenStream;
  /** The per-character filters alone, as Lucene applies them to prefix, wildcard and fuzzy terms. */
  normalize(text: string): string;
}

/** What each stage of an analyzer gives. */
export interface AnalysisStages {
  readonly charFilters: readonly { readonly name: string; readonly texts: string[] }[];
  readonly tokenizer: { readonly name: string; readonly tokens: Token[] };
  readonly filters: readonly { readonly name: string; readonly tokens: Token[] }[];
}

export const DEFAULT_POSITION_GAP = 100;
export const OFFSET_GAP = 1;

export function analyzerFrom(chain: Chain, isCustom: boolean): Analyzer {
  const normalizers = [...chain.charFilters, ...chain.filters].flatMap(({ part }) => part.normalize ?? []);
  return {
    chain,
    isCustom,
    tokenCost: chain.filters.some(({ part }) => part.readsGraph) ? GRAPH_TOKEN_COST : 1,
    analyze: (text) => run(chain, text).tokens,
    analyzeQuery: (text) => run(chain, text, true),
    normalize: (text) => normalizers.reduce((result, normalize) => normalize(result), text),
  };
}

/** The analyzer as it indexes a field. Positions in an index are one line, so any graph is flattened. */
export function forIndexing(analyzer: Analyzer): Analyzer {
  const { chain, isCustom } = analyzer;
  const last = chain.filters.findLast(({ part }) => part.readsGraph);
  if (!isCustom || !last || last.part === FLATTEN_GRAPH) return analyzer;
  const filters = [...chain.filters, { name: 'flatten_graph', part: FLATTEN_GRAPH }];
  return analyzerFrom({ ...chain, filters }, isCustom);
}

/** Analyzes a field with several values. The gap keeps a phrase from matching across two of them. */
export function analyzeValues(
  analyzer: Analyzer,
  values: readonly string[],
  positionGap = DEFAULT_POSITION_GAP,
): Token[] {
  return runOnValues(analyzer, values, positionGap);
}

/** The `explain` of the `_analyze` API. */
export function explainAnalysis(
  { chain, tokenCost }: Analyzer,
  values: readonly string[],
  positionGap = DEFAULT_POSITION_GAP,
): AnalysisStages {
  const tokensAfter = (filterCount: number): Token[] =>
    runOnValues(
      { chain: { ...chain, filters: chain.filters.slice(0, filterCount) }, tokenCost },
      values,
      positionGap,
    );
  let texts = [...values];
  return {
    charFilters: chain.charFilters.map(({ name, part }) => {
      texts = texts.map((text) => part.apply(text).text);
      return { name, texts };
    }),
    tokenizer: { name: chain.tokenizer.name, tokens: tokensAfter(0) },
    filters: chain.filters.map(({ name }, index) => ({ name, tokens: tokensAfter(index + 1) })),
  };
}

function runOnValues(
  { chain, tokenCost }: Pick<Analyzer, 'chain' | 'tokenCost'>,
  values: readonly string[],
  positionGap: number,
): Token[] {
  let all: Token[] = [];
  let position = 0;
  let offset = 0;
  for (const value of values) {
    const { tokens, positionCount } = run(chain, value);
    checkTokenCount((all.length + tokens.length) * tokenCost);
    if (offset === 0) all = tokens;
    else for (const token of tokens) all.push(shifted(token, position, offset));
    position += positionCount + positionGap;
    offset += value.length + OFFSET_GAP;
  }
  return all;
}

export function shifted(token: Token, position: number, offset: number): Token {
  return {
    ...token,
    position: token.position + position,
    start: token.start + offset,
    end: token.end + offset,
  };
}

function run(chain: Chain, text: string, isQuery = false): TokenStream {
  let stream = streamOf(tokenize(chain, text));
  for (const { part } of chain.filters) stream = applyFilter(part, stream, text, isQuery);
  return stream;
}

export const streamOf = (tokens: Token[]): TokenStream => ({
  tokens,
  positionCount: (tokens.at(-1)?.position ?? -1) + 1,
});

export function applyFilter(
  filter: TokenFilter,
  given: TokenStream,
  text: string,
  isQuery = false,
): TokenStream {
  const { edges, positionCount } = given;
  if (filter.readsGraph) checkTokenCount(given.tokens.length * GRAPH_TOKEN_COST);
  const stream = (isQuery ? (filter.applyToQuery ?? filter.apply) : filter.apply)(given, text);
  return edges && !filter.readsGraph ? { tokens: stream.tokens, positionCount, edges } : stream;
}

function tokenize({ charFilters, tokenizer }: Chain, text: string): Token[] {
  if (charFilters.length === 0) return tokenizer.part(text);
  const filtered = filterCharacters(charFilters, text);
  return tokenizer.part(filtered.text).map((token) => withOriginalOffsets(token, filtered));
}

export function filterCharacters(filters: Chain['charFilters'], text: string): FilteredText {
  const steps: FilteredText[] = [];
  for (const { part } of filters) steps.push(part.apply(steps.at(-1)?.text ?? text));
  return {
    text: steps.at(-1)?.text ?? text,
    originalOffset: (offset) => steps.reduceRight((at, step) => step.originalOffset(at), offset),
  };
}

export const withOriginalOffsets = (token: Token, { originalOffset }: FilteredText): Token => ({
  ...token,
  start: originalOffset(token.start),
  end: originalOffset(token.end),
});

import { sumOf } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { suggest } from '../../common/suggest.ts';
import { quote } from '../../json/stringify.ts';
import { tokenize, type Tokenizing, tokenizingOf } from '../../mapping/field-texts.ts';
import { type ChainDefinition, compileAnalysis } from '../../text/analysis.ts';
import { type AnalysisStages, analyzerFrom, explainAnalysis } from '../../text/analyzer.ts';
import type { Token } from '../../text/token.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { gramLimitsOf, settingOf } from '../catalog/index-settings.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import type { Uses } from '../engine.ts';
import { checkGrams } from '../catalog/settings/gram-limits.ts';

// The `_analyze` API: it runs an analyzer from `server/text` on a request's text, and gives the tokens.

export const TOKEN_LIMIT = 'analyze.max_token_count';

const MAX_TEXT_LENGTH = 1_000_000;

const BUILT_IN = compileAnalysis(undefined);

/** It takes an analyzer, a normalizer, a field or a chain. With none, the default analyzer applies. */
export interface AnalyzeRequest extends ChainDefinition {
  /** The values of one field. */
  readonly text: readonly string[];
  /** The index whose fields, analyzers and token limit apply. */
  readonly index?: string;
  readonly analyzer?: string;
  readonly normalizer?: string;
  readonly field?: string;
}

/** Each part is computed when it is asked for. */
export interface Analyzed {
  /** False for a built-in type of analyzer. */
  readonly isCustom: boolean;
  tokens(): Token[];
  stages(): AnalysisStages;
}

export async function analyze(
  context: Uses<'access' | 'admission' | 'catalog'>,
  request: AnalyzeRequest,
): Promise<Analyzed> {
  checkRequest(request);
  const index =
    request.index === undefined
      ? undefined
      : resolveOneIndex(await context.catalog.current(), request.index, context.access.read).index;
  const { analyzer, positionGap } = chooseAnalyzer(index, request);
  const texts = request.text.map((text) => text.toWellFormed());
  const limit = settingOf(index?.settings ?? {}, TOKEN_LIMIT);
  const forReply = (tokens: Token[]): Token[] => {
    checkCount(tokens, limit);
    context.admission.tokenCounterFor(tokens)(tokens.length);
    return tokens;
  };
  return {
    isCustom: analyzer.isCustom,
    tokens: () => forReply(tokenize({ analyzer, positionGap }, texts)),
    stages() {
      // The tokenizer runs once for each stage, so a text that is too long should fail before the first.
      const tokenizer = analyzerFrom({ ...analyzer.chain, filters: [] }, true);
      checkCount(tokenize({ analyzer: tokenizer }, texts), limit);
      const stages = explainAnalysis(analyzer, texts, positionGap);
      for (const { tokens } of [stages.tokenizer, ...stages.filters]) forReply(tokens);
      return stages;
    },
  };
}

const hasChain = ({ tokenizer, filters = [], charFilters = [] }: ChainDefinition): boolean =>
  tokenizer !== undefined || filters.length + charFilters.length > 0;

function checkRequest(request: AnalyzeRequest): void {
  if (request.text.length === 0) {
    throw new KalendsError('INVALID_REQUEST', 'There is no text to analyze.', {
      field: 'text',
      hint: 'Give a text, or a list of them.',
    });
  }
  if (sumOf(request.text, ({ length }) => length + 1) - 1 > MAX_TEXT_LENGTH) {
    throw new KalendsError('LIMIT_EXCEEDED', `The texts to analyze may have ${MAX_TEXT_LENGTH} characters.`, {
      field: 'text',
      hint: 'Analyze a part of them.',
    });
  }
  const named = (['analyzer', 'normalizer', 'field'] as const).filter((way) => request[way] !== undefined);
  const ways = [...named.map((way) => `"${way}"`), ...(hasChain(request) ? ['a tokenizer or filters'] : [])];
  if (ways.length > 1) {
    throw new KalendsError('INVALID_REQUEST', `The request has both ${ways.join(' and ')}.`, {
      hint: 'Give one of them.',
    });
  }
}

function chooseAnalyzer(index: IndexDefinition | undefined, request: AnalyzeRequest): Tokenizing {
  if (request.field !== undefined) return analyzerOfField(index, request.field);
  const analysis = index?.mapping.settings.analysis ?? BUILT_IN;
  if (request.normalizer !== undefined)
    return { analyzer: analysis.normalizerChain(request.normalizer), positionGap: 0 };
  const limits = gramLimitsOf(index?.settings ?? {});
  checkGrams('tokenizer', request.tokenizer, limits);
  for (const filter of request.filters ?? []) checkGrams('filter', filter, limits);
  const analyzer = hasChain(request)
    ? analysis.customChain(request)
    : analysis.analyzer(request.analyzer ?? 'default');
  // As in Elasticsearch, a built-in analyzer gets its gap between values from an index.
  return { analyzer, positionGap: index || analyzer.isCustom ? undefined : 0 };
}

function analyzerOfField(index: IndexDefinition | undefined, path: string): Tokenizing {
  if (!index) {
    throw new KalendsError('INVALID_REQUEST', `The field ${quote(path)} needs an index.`, {
      field: 'index',
      hint: 'Name the index that has the field.',
    });
  }
  const { mapping } = index;
  const { analysis } = mapping.settings;
  // An unmapped field gets the analyzer that dynamic mapping would give it.
  if (!mapping.entry(path)) return { analyzer: analysis.analyzer('default') };
  const field = mapping.field(path);
  if (field?.traits.isString) return tokenizingOf(field, analysis);
  throw new KalendsError('INVALID_ARGUMENT', `Field ${quote(path)} is neither text nor a keyword.`, {
    index: index.name,
    field: path,
    hint: suggest(
      path,
      mapping.fields.filter(({ traits }) => traits.isString).map((known) => known.path),
    ),
  });
}

function checkCount(tokens: Token[], limit: number): Token[] {
  if (tokens.length <= limit) return tokens;
  throw new KalendsError(
    'LIMIT_EXCEEDED',
    `The text comes to ${tokens.length} tokens, and ${limit} are allowed.`,
    {
      field: TOKEN_LIMIT,
      hint: `Analyze a shorter text, or raise an index's setting "${TOKEN_LIMIT}".`,
    },
  );
}

import { KalendsError } from '../../common/errors.ts';
import type { Pacer } from '../../common/pace.ts';
import { compareValues } from '../../mapping/value.ts';
import { allOf } from '../../query/condition.ts';
import type { Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import { findMatches } from '../../search/matches.ts';
import { escapeHtml } from '../../text/highlight.ts';
import { checkSmoothing } from '../../text/spelling/language-model.ts';
import { withLookups } from '../search/lookups.ts';
import type { Search } from '../search/search.ts';
import type { Target } from '../search/target.ts';
import { checkCandidateOptions } from './candidates.ts';
import { type ChoiceOptions, choicesFor } from './choices.ts';
import {
  checkRanges,
  DEFAULT_SIZE,
  MAX_SIZE,
  type SuggestRequest,
  tokensOf,
  tooManyWords,
} from './options.ts';
import { type Choice, MAX_GRAM_SIZE, PhraseScorer, type ScorerOptions, SHINGLE } from './phrase-scorer.ts';
import { Vocabulary } from './vocabulary.ts';

const MAX_WORDS = 20;
const MAX_GENERATORS = 5;
/** How many ways to correct a text are scored at most. */
const MAX_CORRECTIONS = 50_000;
/** Tags and separators are repeated for every word. */
const MAX_MARK_LENGTH = 256;

export interface PhraseSuggestRequest extends SuggestRequest, ScorerOptions, ChoiceOptions {
  /** How many words may be corrected. Below 1 it is a share of them. 1 by default. */
  readonly maxErrors?: number;
  /** A suggestion must score more than this many times the text itself. 1 by default. */
  readonly confidence?: number;
  /** A text with this many words, or more, gets no suggestion. */
  readonly tokenLimit?: number;
  readonly preTag?: string;
  readonly postTag?: string;
  /** The query that a suggestion would be searched by. One that finds nothing is dropped, or with `keepsAll` marked. */
  readonly collate?: { readonly queryFor: (suggestion: string) => Query; readonly keepsAll?: boolean };
}

export interface PhraseSuggestion {
  readonly text: string;
  /** With tags around the corrected words. If the tags are HTML, the words are escaped. */
  readonly highlighted: string;
  readonly score: number;
  /** Whether its `collate` query finds anything. Undefined without one. */
  readonly hasMatches?: boolean;
}

interface Correction {
  readonly path: readonly Choice[];
  readonly score: number;
}

/** The likeliest corrections of a whole text, best first. */
export function suggestPhrases(search: Search, request: PhraseSuggestRequest): Promise<PhraseSuggestion[]> {
  checkRequest(request);
  const { size = DEFAULT_SIZE, collate } = request;
  return search.run(async (targets) => {
    const suggestions: PhraseSuggestion[] = [];
    // Suggestions that are dropped leave room for later ones.
    for (const correction of (await rankCorrections(targets, request)).slice(0, MAX_SIZE)) {
      if (suggestions.length === size) break;
      const suggestion = print(correction, request);
      const hasMatches = collate && (await findsAny(targets, collate.queryFor(suggestion.text)));
      if (hasMatches !== false || collate?.keepsAll) suggestions.push({ hasMatches, ...suggestion });
    }
    return suggestions;
  });
}

async function rankCorrections(
  targets: readonly Target[],
  request: PhraseSuggestRequest,
): Promise<Correction[]> {
  const { maxErrors = 1, confidence = 1, tokenLimit = Infinity } = request;
  const vocabulary = Vocabulary.of(targets, request.field);
  if (!vocabulary) return [];
  const scorer = await PhraseScorer.of(vocabulary, request, targets[0]?.scope.strict === true);
  const tokens = tokensOf(request, vocabulary).filter(({ type }) => type !== SHINGLE);
  const words = new Set(tokens.map(({ position }) => position)).size;
  if (words === 0 || words >= tokenLimit) return [];
  if (words > MAX_WORDS) throw tooManyWords(words, MAX_WORDS);
  if ((await vocabulary.corpus()).words === 0) return [];

  const choices = await choicesFor(targets, vocabulary, tokens, request);
  const errors = Math.max(1, maxErrors >= 1 ? Math.floor(maxErrors) : Math.round(maxErrors * words));
  checkCorrectionCount(choices, errors);
  const all = await scoreAll(choices, errors, scorer, vocabulary.pacer);
  // The first path takes the first choice at each place, so it is the text itself.
  const least = (all[0]?.score ?? 0) * confidence;
  const textOf = ({ path }: Correction): string => path.map(({ term }) => term).join(' ');
  return all
    .filter(({ score }) => score > least)
    .sort((left, right) => right.score - left.score || compareValues(textOf(left), textOf(right)));
}

async function scoreAll(
  choices: readonly (readonly Choice[])[],
  maxErrors: number,
  scorer: PhraseScorer,
  pacer: Pacer,
): Promise<Correction[]> {
  const corrections: Correction[] = [];
  async function extend(path: readonly Choice[], errorsLeft: number, sum: number): Promise<void> {
    const next = choices[path.length];
    // Elasticsearch adds up decimal logarithms, and then raises e to their sum.
    if (!next) return void corrections.push({ path, score: Math.exp(sum) });
    if (pacer.isDue) await pacer.pause();
    for (const choice of errorsLeft > 0 ? next : next.slice(0, 1)) {
      const longer = [...path, choice];
      await extend(longer, errorsLeft - Number(choice.isCorrection), sum + (await scorer.scoreLast(longer)));
    }
  }
  await extend([], maxErrors, 0);
  return corrections;
}

function checkCorrectionCount(choices: readonly (readonly Choice[])[], maxErrors: number): void {
  // How many paths there are with no error, with one, and so on.
  let paths = [1];
  for (const { length } of choices) {
    const shorter = paths;
    paths = [...shorter, 0]
      .slice(0, maxErrors + 1)
      .map((same, at) => same + (shorter[at - 1] ?? 0) * (length - 1));
  }
  if (paths.reduce((sum, count) => sum + count) <= MAX_CORRECTIONS) return;
  throw new KalendsError(
    'LIMIT_EXCEEDED',
    `The text can be corrected in more than ${MAX_CORRECTIONS} ways.`,
    {
      field: 'maxErrors',
      hint: 'Allow fewer errors, or fewer candidates for each word.',
    },
  );
}

function print({ path, score }: Correction, request: PhraseSuggestRequest): PhraseSuggestion {
  const { separator = ' ', preTag = '<em>', postTag = '</em>' } = request;
  // Corrected words that stand together share one pair of tags.
  const marked = path.map(({ term, isCorrection }, at) => {
    const opens = isCorrection && !path[at - 1]?.isCorrection;
    const closes = isCorrection && !path[at + 1]?.isCorrection;
    return (opens ? preTag : '') + (preTag.includes('<') ? escapeHtml(term) : term) + (closes ? postTag : '');
  });
  return { text: path.map(({ term }) => term).join(separator), highlighted: marked.join(separator), score };
}

async function findsAny(targets: readonly Target[], query: Query): Promise<boolean> {
  for (const target of targets) {
    const { reader, scope, visible } = target;
    const { condition } = await withLookups(target, (lookups) => resolveQuery(query, scope, lookups));
    // Scripts run in order, and the query's must not see what an alias's would hide.
    if ((await findMatches({ reader, condition: allOf([visible, condition]) })).length > 0) return true;
  }
  return false;
}

function checkRequest(request: PhraseSuggestRequest): void {
  const { generators = [], smoothing = {}, separator, preTag, postTag } = request;
  checkRanges(request, {
    size: [1, MAX_SIZE],
    gramSize: [1, MAX_GRAM_SIZE],
    maxErrors: [0, Infinity],
    confidence: [0, Infinity],
    realWordErrorLikelihood: [0, 1],
    tokenLimit: [1, Infinity],
  });
  for (const name of ['maxErrors', 'realWordErrorLikelihood'] as const) {
    if (request[name] !== 0) continue;
    throw new KalendsError('INVALID_ARGUMENT', `"${name}" cannot be 0.`, {
      field: name,
      hint: 'Use more than 0.',
    });
  }
  checkSmoothing(smoothing);
  generators.forEach(checkCandidateOptions);
  if (generators.length > MAX_GENERATORS) {
    const message = `A suggester may have ${MAX_GENERATORS} generators, and this one has ${generators.length}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { field: 'generators', hint: 'Use fewer.' });
  }
  if ([separator, preTag, postTag].some((mark = '') => mark.length > MAX_MARK_LENGTH)) {
    const message = `A suggestion's tag or separator may have ${MAX_MARK_LENGTH} characters.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { hint: 'Use a shorter one.' });
  }
}

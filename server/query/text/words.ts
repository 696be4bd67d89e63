import { itemAt } from '../../common/collections.ts';
import { termKey } from '../../mapping/field-values.ts';
import { type Field, isTextField } from '../../mapping/field.ts';
import { hasPositions } from '../../mapping/postings.ts';
import type { Analyzer } from '../../text/analyzer.ts';
import { parseFuzziness } from '../../text/fuzziness.ts';
import { combine } from '../combine.ts';
import type { DateOptions } from '../query.ts';
import type { Resolution } from '../resolution.ts';
import type { ResolvedQuery } from '../resolved.ts';
import type { Scope } from '../scope.ts';
import { matchValue } from '../values.ts';
import { fuzzyTerm } from './fuzzy.ts';
import type { AnalysisOptions, FuzzyOptions, SynonymOptions, TermLogic } from './options.ts';
import { matchPattern } from './patterns.ts';
import { type Alternatives, stretchesOf, type Word } from './readings.ts';
import { anyTerm, normalized, scoredPhrase } from './terms.ts';

/** Undefined for a field that takes a text whole, unless the query names an analyzer. */
export function analyzerFor(
  field: Field,
  use: 'search' | 'quote',
  named: string | undefined,
  { mapping }: Scope,
): Analyzer | undefined {
  return named === undefined ? field.analyzers?.[use] : mapping.settings.analysis.analyzer(named);
}

export interface MatchOptions
  extends AnalysisOptions, FuzzyOptions, SynonymOptions, Omit<DateOptions, 'format'> {
  /** Whether the last word stands for every term that starts with it. */
  readonly endsInPrefix?: boolean;
}

/** A clause for each word of a text, or for each stretch with synonyms. There is none when analysis leaves nothing. */
export function wordClauses(
  field: Field,
  text: string,
  options: MatchOptions,
  resolution: Resolution,
): ResolvedQuery[] {
  const stretches = stretchesOf(analyzerFor(field, 'search', options.analyzer, resolution), text);
  return stretches.map((stretch, at) => {
    const mayBePrefix = options.endsInPrefix === true && at === stretches.length - 1;
    if ('readings' in stretch) {
      return anyReading(stretch, (words) =>
        mayBePrefix && itemAt(words, -1).isUnfinished
          ? unfinishedReading(field, words, options, resolution)
          : exactReading(field, words, options, resolution),
      );
    }
    if (stretch.terms.length > 1) return exactWord(field, stretch, options, resolution);
    if (mayBePrefix && stretch.isUnfinished) return prefixOf(field, stretch, resolution);
    if (options.fuzziness === undefined) return exactWord(field, stretch, options, resolution);
    const term = normalized(field, stretch.terms[0]);
    return fuzzyTerm(field, term, parseFuzziness(options.fuzziness), options, resolution);
  });
}

function prefixOf(field: Field, { terms }: Word, resolution: Resolution): ResolvedQuery {
  return matchPattern(field, { kind: 'prefix', value: normalized(field, terms[0]) }, resolution);
}

/** As in Lucene, the readings' scores add up, and each synonym of one word is scored by itself. */
export function anyReading(
  { readings }: Alternatives,
  match: (words: readonly Word[]) => ResolvedQuery,
): ResolvedQuery {
  const apart = readings.flatMap((words) => {
    const only = itemAt(words, 0);
    return words.length > 1 ? [words] : only.terms.map((term): Word[] => [{ ...only, terms: [term] }]);
  });
  return joinWords(apart.map(match), {});
}

/** A reading's words as a phrase. If the query or the field rules that out, they may lie anywhere. */
export function exactReading(
  field: Field,
  words: readonly Word[],
  options: MatchOptions,
  resolution: Resolution,
): ResolvedQuery {
  if (words.length === 1 || options.autoGenerateSynonymsPhraseQuery === false || !hasPositions(field)) {
    const clauses = words.map((word) => exactWord(field, word, options, resolution));
    return joinWords(clauses, { operator: 'and' });
  }
  const placed = words.map(({ terms, position }) => {
    resolution.countClauses(terms.length);
    return { terms: terms.map((term) => termKey(field, term)), offset: position - itemAt(words, 0).position };
  });
  return scoredPhrase(field, placed, 0);
}

function unfinishedReading(
  field: Field,
  words: readonly Word[],
  options: MatchOptions,
  resolution: Resolution,
): ResolvedQuery {
  const last = itemAt(words, -1);
  const clauses = words.map((word) =>
    word === last && word.terms.length === 1
      ? prefixOf(field, word, resolution)
      : exactWord(field, word, options, resolution),
  );
  return joinWords(clauses, { operator: 'and' });
}

export function exactWord(
  field: Field,
  { terms }: Word,
  options: MatchOptions,
  resolution: Resolution,
): ResolvedQuery {
  resolution.countClauses(terms.length);
  if (isTextField(field)) return anyTerm(field, terms);
  const dates = dateOptionsFor(field, options);
  return joinWords(
    terms.map((term) => matchValue(field, term, dates, resolution)),
    {},
  );
}

/** The options that the field has a use for. A query string has one set for all its fields, whatever their types. */
export function dateOptionsFor(
  { traits }: Field,
  { timeZone, weekStart, fiscalYearStart }: DateOptions,
): DateOptions {
  if (traits.isDate || traits.isDateRange) return { timeZone, weekStart, fiscalYearStart };
  return traits.hasTimeOfDay ? { timeZone } : {};
}

/** As in Elasticsearch, `minimumShouldMatch` does not apply to a lone word. */
export function joinWords(
  clauses: readonly ResolvedQuery[],
  { operator, minimumShouldMatch }: TermLogic,
): ResolvedQuery {
  if (clauses.length === 1) return itemAt(clauses, 0);
  return combine({ [operator === 'and' ? 'must' : 'should']: clauses, minimumShouldMatch });
}

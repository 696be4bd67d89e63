import { sumOf } from '../collections.ts';
import { type Statistics, termCurve, termsToCount } from './bm25.ts';
import { allOf, type Condition, conjunctsOf, withAnyTerm } from './condition.ts';
import type { Score } from './score.ts';

/** To score this many more documents costs about as much as one more command. */
const CHEAP_DOCUMENTS = 200;
/** Each cut costs a walk over the whole score. */
const MAX_CUTS = 64;

/** A part of a query's matches: those that have one of its rarer terms. */
export interface Cut {
  readonly condition: Condition;
  /** How many documents it holds at most. */
  readonly size: number;
  /** No match outside it scores more. */
  readonly bestOutside: number;
}

/**
 * MaxScore. A common word adds so little to a score that a document needs a rarer one to reach the top.
 * These are ever larger cuts of a query that asks for any of some terms, as far as they save much work.
 */
export function cutsOf(condition: Condition, score: Score, statistics: Statistics): Cut[] {
  const counted = termsToCount(score);
  const conjuncts = conjunctsOf(condition);
  const anyTerm = conjuncts.find(
    (clause) =>
      clause.kind === 'terms' && clause.terms.length > 1 && clause.terms.every((term) => counted.has(term)),
  );
  if (anyTerm?.kind !== 'terms') return [];

  const sizeOf = (terms: readonly string[]): number => sumOf(terms, (term) => statistics.documentsWith(term));
  const rarestFirst = anyTerm.terms
    .filter((term) => statistics.documentsWith(term) > 0)
    .sort((left, right) => statistics.documentsWith(left) - statistics.documentsWith(right));
  const whole = sizeOf(rarestFirst);
  const others = conjuncts.filter((clause) => clause !== anyTerm);
  const absent = anyTerm.terms.filter((term) => statistics.documentsWith(term) === 0);
  return rarestFirst
    .slice(0, MAX_CUTS)
    .map((_, last) => rarestFirst.slice(0, last + 1))
    .filter((terms) => sizeOf(terms) * 2 + CHEAP_DOCUMENTS <= whole)
    .map((terms) => ({
      condition: allOf([withAnyTerm(terms), ...others]),
      size: sizeOf(terms),
      bestOutside: bestWithout(new Set([...terms, ...absent]), score, statistics),
    }));
}

/** The cut to try first: one that may fill a page, or a larger one that costs no more. */
export function firstCut(cuts: readonly Cut[], limit: number): Cut | undefined {
  const large = cuts.filter(({ size }) => size >= limit);
  return large.findLast(({ size }) => size <= CHEAP_DOCUMENTS) ?? large[0];
}

/** An upper bound on the score of a document that has none of some terms. */
function bestWithout(lacking: ReadonlySet<string>, score: Score, statistics: Statistics): number {
  const bestOf = (part: Score): number => bestWithout(lacking, part, statistics);
  const lacksAll = ({ terms }: { terms: readonly string[] }): boolean =>
    terms.every((term) => lacking.has(term));
  switch (score.kind) {
    case 'constant':
      return score.value;
    case 'term': {
      const { frequency } = score;
      const isAbsent =
        frequency.kind === 'phrase'
          ? frequency.words.some(lacksAll)
          : frequency.kind === 'terms' && lacksAll(frequency);
      return isAbsent ? 0 : termCurve(score, statistics).ceiling;
    }
    case 'sum':
      return sumOf(score.parts, bestOf);
    case 'best': {
      const parts = score.parts.map(bestOf);
      return (1 - score.tieBreaker) * Math.max(...parts) + score.tieBreaker * sumOf(parts, Number);
    }
    case 'when':
      return score.condition.kind === 'terms' && lacksAll(score.condition) ? 0 : bestOf(score.score);
  }
}

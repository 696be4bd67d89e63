import { KalendsError } from '../common/errors.ts';
import { stringifyJson } from '../json/stringify.ts';
import type { JsonValue } from '../json/value.ts';
import type { ValueRange } from '../mapping/value.ts';
import { DeferredStatistics } from './deferred-statistics.ts';
import type { Likeness, SelectedTerms } from './likeness.ts';
import type { ItemPosition } from './listed-items.ts';
import type { NearestItemsQuery, RankingQuery, ScoredId } from './rankings.ts';

/** Asks which terms an index has. */
export interface TermSearch {
  /** Of whole keys. */
  readonly range: ValueRange;
  /** Only those whose text, past the start of the range, is within some edits of this one. */
  readonly near?: { readonly text: string; readonly edits: number; readonly transpositions: boolean };
  /** How many of the first terms will do. */
  readonly limit?: number;
}

/** The values at a path of a stored document's source. */
export interface TermsLookup {
  readonly index: string;
  readonly id: string;
  readonly path: string;
  readonly routing?: string;
}

/** Each lookup costs a read. */
const MAX_QUESTIONS = 256;

/** The lookups of one kind that a query needs, and their answers once those have been read. */
class Questions<Question, Answer> {
  readonly #asked = new Map<string, Question>();
  readonly #answers = new Map<string, readonly Answer[]>();
  readonly #what: string;

  constructor(what: string) {
    this.#what = what;
  }

  /** Whether any has no answer yet. */
  get isOpen(): boolean {
    return this.#asked.size > this.#answers.size;
  }

  /** Empty until `answerWith` has run. */
  ask(question: Question): readonly Answer[] {
    const key = stringifyJson(question);
    this.#asked.set(key, question);
    if (this.#asked.size <= MAX_QUESTIONS) return this.#answers.get(key) ?? [];
    throw new KalendsError('LIMIT_EXCEEDED', `A query can have ${MAX_QUESTIONS} ${this.#what} at most.`, {
      hint: 'Use fewer, or search fewer fields.',
    });
  }

  async answerWith(read: (question: Question) => Promise<readonly Answer[]>): Promise<void> {
    for (const [key, question] of this.#asked) this.#answers.set(key, await read(question));
  }
}

/**
 * What resolving needs from the stored documents. Resolving does no I/O, so the engine resolves once to
 * learn the questions, and if there are any, answers them and resolves again.
 */
export class Lookups {
  /** The answers are whole keys, ascending. */
  readonly terms = new Questions<TermSearch, string>('fuzzy terms, phrase prefixes and regular expressions');
  readonly values = new Questions<TermsLookup, JsonValue>('terms lookups');
  /** Each has one answer. */
  readonly likenesses = new Questions<Likeness, SelectedTerms>('queries for similar documents');
  readonly rankings = new Questions<RankingQuery, ScoredId>('"knn" and "rrf" queries');
  readonly nearestItems = new Questions<NearestItemsQuery, ItemPosition>('"knn" queries');
  /** These need no second resolving, so `isOpen` leaves them out. */
  readonly statistics = new DeferredStatistics();

  get isOpen(): boolean {
    const { terms, values, likenesses, rankings, nearestItems } = this;
    return terms.isOpen || values.isOpen || likenesses.isOpen || rankings.isOpen || nearestItems.isOpen;
  }
}

/** What a hit has beside its document, in a search, a scroll or a list of inner hits. */
export interface Ranked {
  /** Null unless the sort or `trackScores` asks for it. */
  readonly score: number | null;
  /** One for each key of the sort. A date is its epoch number, and a missing value is null. */
  readonly sortValues: unknown[];
  /** By path, when `docValues` asks for any. */
  readonly docValues?: Record<string, unknown[]>;
  /** By path, when `fields` asks for any. */
  readonly fields?: Record<string, unknown[]>;
  /** By path, when `highlight` asks for them: the fragments of each field in which the query matches. */
  readonly highlights?: Partial<Record<string, string[]>>;
  /** The names of the clauses that it matches, when `matchedQueries` asks for them. */
  readonly matchedQueries?: string[];
  /** By name, what each of `scriptFields` returns. */
  readonly scriptFields?: Record<string, unknown>;
}

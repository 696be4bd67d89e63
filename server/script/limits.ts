/** What one script may use. All are counts, so a script passes or fails alike on every machine. */
export const LIMITS = {
  sourceLength: 65_535,
  /** How deeply expressions and statements may nest in the source. */
  nesting: 250,
  /** About one per operator evaluated, or per element that a built-in method visits. */
  steps: 10_000_000,
  /** A call takes a few levels, plus as many as its function nests. A third of Node's stack stays free. */
  stackLevels: 1_400,
  /** All that a run allocates, whether or not it keeps it. */
  bytes: 64 * 2 ** 20,
  patterns: 32,
  patternLength: 500,
  patternInstructions: 2_000,
} as const;

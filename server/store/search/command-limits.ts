import { KalendsError } from '../../errors.ts';

/** MongoDB takes 200 levels and 16 MiB. A command may hold both a filter and a score, inside a pipeline. */
const MAX_DEPTH = 170;
const MAX_BYTES = 7_500_000;
/** About what BSON spends on a member apart from its text. */
const BYTES_PER_MEMBER = 16;

/** Refuses a compiled query that MongoDB would, and says why. */
export function withinCommandLimits<Compiled>(compiled: Compiled): Compiled {
  let bytes = 0;
  function measure(value: unknown, depth: number): void {
    bytes += BYTES_PER_MEMBER + (typeof value === 'string' ? Buffer.byteLength(value) : 0);
    if (bytes > MAX_BYTES) throw refusal('is too large', 'Use fewer clauses, or fewer and shorter values.');
    if (depth > MAX_DEPTH) throw refusal('is nested too deeply', 'Put clauses side by side in one "bool".');
    if (typeof value === 'object' && value !== null)
      for (const member of Object.values(value)) measure(member, depth + 1);
  }
  measure(compiled, 0);
  return compiled;
}

const refusal = (problem: string, hint: string): KalendsError =>
  new KalendsError('LIMIT_EXCEEDED', `The query ${problem} for MongoDB to run.`, { hint });

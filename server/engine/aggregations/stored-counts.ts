import { getOrCreate } from '../../collections.ts';
import { type AccuracyLevel, rangeOfBuckets } from '../../mapping/accuracy-levels.ts';
import type { Field } from '../../mapping/field.ts';
import type { Value, ValueRange } from '../../mapping/values/value.ts';
import type { Condition } from '../../query/condition.ts';
import { coverRanges } from '../../query/cover.ts';
import type { Cell } from '../../store/aggregations/inputs.ts';
import { readBucketCounts } from '../../store/counts.ts';
import { inAnyRange } from '../search/count.ts';
import type { Target } from '../search/target.ts';
import { checkBucketCount } from './limits.ts';

/** Past this, one scan of all the matches costs less than a range for each part that is left. */
const MAX_SCANNED_RANGES = 2000;

/** Relates the accuracy terms of a field to the buckets of an aggregation. */
export interface StoredCounter {
  readonly field: Field;
  /** Those that are worth reading, finest first. */
  readonly levels: readonly AccuracyLevel[];
  /** The buckets in which all of a term's documents count. Undefined when the term straddles an edge. */
  keysOf(level: AccuracyLevel, term: number): readonly Value[] | undefined;
}

export interface StoredCounts {
  readonly counts: ReadonlyMap<Value, number>;
  /** The matches that are still to be scanned. */
  readonly rest: Condition;
}

/** The field whose terms describe a cell. No term counts the documents that lack a value. */
export const countedField = (cell: Cell | undefined): Field | undefined =>
  cell?.missing === undefined ? cell?.field : undefined;

/**
 * Counts what accuracy terms can count exactly. One command reads the terms that cover the range. A term that
 * lies within one bucket is added to it, and one that straddles two is covered by finer ones, for the next.
 */
export async function countFromTerms(
  target: Target,
  counter: StoredCounter | undefined,
): Promise<StoredCounts> {
  const { snapshot, index, condition } = target;
  const nothing = { counts: new Map<Value, number>(), rest: condition };
  const range = counter && wholeRangeOf(condition, counter.field);
  if (!range || counter.levels.length === 0) return nothing;

  const { field } = counter;
  const counts = new Map<Value, number>();
  // A document with several values may be under two terms, so only one level can count it.
  const levels = field.holdsSeveral ? counter.levels.slice(-1) : counter.levels;
  let rest: readonly ValueRange[] = [];
  for (let covers = [coverRanges(field, [range], levels)]; covers.length > 0;) {
    rest = [...rest, ...covers.flatMap(({ edges }) => edges)];
    const spans = covers.flatMap((cover) => cover.spans);
    const straddling = new Map<AccuracyLevel, Set<number>>();
    await readBucketCounts(snapshot, index, field, spans, (level, term, documents) => {
      const keys = counter.keysOf(level, term);
      if (keys) for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + documents);
      else getOrCreate(straddling, level, () => new Set()).add(term);
      checkBucketCount(counts.size, [target]);
    });
    covers = [...straddling].map(([level, terms]) => {
      const ranges = runsOf(terms).map(({ first, last }) => rangeOfBuckets(level, first, last));
      return coverRanges(field, ranges, levels.slice(0, levels.indexOf(level)));
    });
  }
  if (rest.length > (field.holdsSeveral ? 0 : MAX_SCANNED_RANGES)) return nothing;
  return { counts, rest: inAnyRange(field, rest) };
}

function runsOf(terms: ReadonlySet<number>): { first: number; last: number }[] {
  const runs: { first: number; last: number }[] = [];
  for (const term of Float64Array.from(terms).sort()) {
    const previous = runs.at(-1);
    if (previous?.last === term - 1) previous.last = term;
    else runs.push({ first: term, last: term });
  }
  return runs;
}

/** The range of values whose documents are exactly the matches, if there is one. */
function wholeRangeOf(condition: Condition, field: Field): ValueRange | undefined {
  if (condition.kind === 'all' || (condition.kind === 'exists' && condition.field === field)) return {};
  // A document that one of its values brings in is counted under the others too.
  return condition.kind === 'range' && condition.field === field && !field.holdsSeveral
    ? condition.range
    : undefined;
}

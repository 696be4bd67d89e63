import type { Value } from '../../mapping/value.ts';
import type { Column } from '../../segment/column.ts';
import type { LeafMatches } from '../matches.ts';
import { type Grouping, groupsByScript } from './grouping.ts';
import { type LeafValues, valuesIn } from './leaf-values.ts';
import { addToSum, type Moments, type Sums } from './moments.ts';

/** The scan pauses between runs of this many words of the set of matches. */
const WORDS_AT_ONCE = 4096;

export interface Measured {
  readonly moments: Moments;
  readonly values: LeafValues;
}

/** Counts some documents under a key, and returns the key's group, or -1 if it has none. */
export type CountUnder = (key: Value, count: number) => number;

const denseColumnOf = ({ column, when }: LeafValues): Column | undefined =>
  column?.isDense && !when ? column : undefined;

/**
 * The commonest group-by, in one pass: counts, sums and averages by a keyword, where each document has one value of
 * each. It adds up by ordinal, and looks up groups only at the end. It returns false if the segment is not that simple.
 */
export async function sumByOrdinal(
  leaf: LeafMatches,
  { part, grouping }: { part: number; grouping: Grouping },
  measured: readonly Measured[],
  countUnder: CountUnder,
): Promise<boolean> {
  if (grouping.kind !== 'values' || groupsByScript(grouping)) return false;
  const keys = denseColumnOf(await valuesIn(leaf, grouping.source, part));
  const size = keys?.dictionary?.size ?? Infinity;
  if (!keys || size > Math.min(leaf.count, 2 ** 16)) return false;
  const columns = measured.map(({ moments, values }) =>
    moments.needsOnlySums ? denseColumnOf(values) : undefined,
  );
  if (!columns.every((column) => column && !column.dictionary)) return false;

  let groups: number[] | undefined;
  // With no measure, the ordinals themselves are added up, for the sake of the counts.
  for (const [at, column] of (columns.length > 0 ? columns : [keys]).entries()) {
    const sums = await sumColumn(leaf, keys.codes, (column ?? keys).codes, size);
    groups ??= Array.from(sums.count, (count, ordinal) => {
      if (count === 0) return -1;
      const value = keys.valueOf(ordinal);
      return countUnder(grouping.keyOf ? grouping.keyOf(value) : value, count);
    });
    measured[at]?.moments.addSums(sums, groups);
  }
  return true;
}

async function sumColumn(
  { docs: { words }, pacer }: LeafMatches,
  ordinals: Float64Array,
  values: Float64Array,
  size: number,
): Promise<Sums> {
  const sums = { count: new Float64Array(size), sum: new Float64Array(size), error: new Float64Array(size) };
  for (let from = 0; from < words.length; from += WORDS_AT_ONCE) {
    if (pacer.isDue) await pacer.pause();
    sumWords(words, from, ordinals, values, sums);
  }
  return sums;
}

function sumWords(
  words: Int32Array,
  from: number,
  ordinals: Float64Array,
  values: Float64Array,
  { count, sum, error }: Sums,
): void {
  for (let at = from, to = Math.min(from + WORDS_AT_ONCE, words.length); at < to; at++) {
    for (let left = words[at] ?? 0; left !== 0; left &= left - 1) {
      const doc = (at << 5) + 31 - Math.clz32(left & -left);
      const ordinal = (ordinals[doc] ?? 0) | 0;
      count[ordinal] = (count[ordinal] ?? 0) + 1;
      addToSum(sum, error, ordinal, values[doc] ?? 0);
    }
  }
}

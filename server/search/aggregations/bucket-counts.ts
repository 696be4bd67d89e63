import { itemAt } from '../../common/collections.ts';
import { nanosToMillis } from '../../mapping/types/date.ts';
import type { Value } from '../../mapping/value.ts';
import { lowerBound } from '../../segment/binary-search.ts';
import { keyOf } from '../../segment/segment.ts';
import { keyIn } from '../index-reader.ts';
import { type LeafMatches, narrowed } from '../matches.ts';
import type { Grouping, ValueGrouping } from './grouping.ts';

type Add = (key: Value, count: number) => void;

/** Counts a segment's matches by key without visiting each. It returns false, and adds nothing, if it cannot. */
export async function countBuckets(
  leaf: LeafMatches,
  part: number,
  grouping: Grouping,
  add: Add,
): Promise<boolean> {
  if (grouping.kind === 'values') return countAccuracyTerms(leaf, part, grouping, add);
  if (grouping.kind === 'tuples') return false;
  for (const [key, condition] of itemAt(grouping.conditions, part).entries())
    add(key, (await narrowed(leaf, condition, leaf.docs)).count());
  return true;
}

/**
 * An accuracy bucket that lies within one of the aggregation's is added to it whole. One that straddles two is divided
 * into those of the next finer accuracy, and only what the finest cannot settle reads the column.
 */
async function countAccuracyTerms(
  leaf: LeafMatches,
  part: number,
  { source, keyOf: keyOfValue, keyOfRange }: ValueGrouping,
  add: Add,
): Promise<boolean> {
  const { segment, docs, count, pacer } = leaf;
  const { field, missing, when } = itemAt(source.cells, part);
  if (!field || !keyOfValue || !keyOfRange || missing !== undefined || when) return false;
  const summary = segment.segment.fields.get(keyIn(leaf, field));
  // A document with several values may be twice in one bucket. A run that is not one of documents is walked whole.
  const isWorthIt = segment.segment.sortedBy === keyOf(field) || count > docs.capacity / 16;
  const terms =
    isWorthIt && summary?.terms === summary?.documents ? await segment.accuracyTerms(field) : undefined;
  if (!terms) return false;

  const counted = count === docs.capacity ? undefined : docs;
  const inUnits = (value: Value): Value =>
    field.traits.hasNanos && !source.keepsNanos ? nanosToMillis(value) : value;
  let runs: (readonly [from: number, to: number])[] = [[0, terms.size]];
  for (const [position, level] of [...field.levels.entries()].reverse()) {
    const { numbers, starts } = itemAt(terms.levels, position);
    const straddling: typeof runs = [];
    for (const [from, to] of runs) {
      for (let at = Math.max(lowerBound(starts, from + 1) - 1, 0); (starts[at] ?? to) < to; at++) {
        if (at % 256 === 255 && pacer.isDue) await pacer.pause();
        const run = [Math.max(starts[at] ?? 0, from), Math.min(starts[at + 1] ?? 0, to)] as const;
        if (!terms.hasAny(run[0], run[1], counted)) continue;
        const bucket = numbers[at] ?? 0;
        const key = keyOfRange(inUnits(level.startOf(bucket)), inUnits(level.startOf(bucket + 1)));
        if (key === undefined) straddling.push(run);
        else add(key, terms.count(run[0], run[1], counted));
      }
    }
    runs = straddling;
  }

  const column = runs.length === 0 ? undefined : await segment.column(keyOf(field));
  for (const [from, to] of runs) {
    for (let position = from; column && position < to; position++) {
      if (position % 4096 === 0 && pacer.isDue) await pacer.pause();
      const doc = terms.docAt(position);
      if (docs.has(doc)) add(keyOfValue(inUnits(column.valueOf(column.codes[doc] ?? 0))), 1);
    }
  }
  return true;
}

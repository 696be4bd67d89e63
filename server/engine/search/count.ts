import { sumOf } from '../../collections.ts';
import type { Field } from '../../mapping/field.ts';
import type { ValueRange } from '../../mapping/values/value.ts';
import { anyOf, type Condition, inRange } from '../../query/condition.ts';
import { coverRange } from '../../query/cover.ts';
import { readBucketCounts } from '../../store/counts.ts';
import { readIndexTotals } from '../../store/lanes.ts';
import { type Matches, scanCount } from '../../store/search/scan.ts';
import type { Search } from './search.ts';

/** The exact number of hits, on all pages. */
export function countMatches(search: Search): Promise<number> {
  return search.runOnHits(async (targets) => sumOf(await Promise.all(targets.map(countIn)), Number));
}

/** From stored counts wherever those are exact, and otherwise by a scan. */
export async function countIn(matches: Matches): Promise<number> {
  const { snapshot, index, condition } = matches;
  if (condition.kind === 'all') return (await readIndexTotals(snapshot, index)).documents;
  if (condition.kind === 'exists')
    return (await readIndexTotals(snapshot, index)).totalsOf(condition.field).documents;
  if (condition.kind !== 'range') return scanCount(matches);

  const { field, range } = condition;
  const { spans, edges } = coverRange(field, range);
  // A document with several values may be in two buckets, so only a single bucket's count is then exact.
  const isOneBucket = edges.length === 0 && spans.length === 1 && spans[0]?.first === spans[0]?.last;
  if (field.holdsSeveral && !isOneBucket) return scanCount(matches);

  const buckets = await readBucketCounts(snapshot, index, field, spans);
  return (
    sumOf(buckets, ({ documents }) => documents) +
    (await scanCount({ ...matches, condition: inAnyRange(field, edges) }))
  );
}

export function inAnyRange(field: Field, ranges: readonly ValueRange[]): Condition {
  return anyOf(ranges.map((range) => inRange(field, range)));
}

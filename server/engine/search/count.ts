import { sumOf } from '../../collections.ts';
import type { Field } from '../../mapping/field.ts';
import type { ValueRange } from '../../mapping/values/value.ts';
import { anyOf, type Condition, inRange } from '../../query/condition.ts';
import { type Cover, coverRanges } from '../../query/cover.ts';
import { readBucketCounts } from '../../store/counts.ts';
import { readIndexTotals } from '../../store/lanes.ts';
import { type Matches, scanCount } from '../../store/search/scan.ts';
import type { Search } from './search.ts';

/** The exact number of hits, on all pages. */
export function countMatches(search: Search): Promise<number> {
  return search.runOnHits(async (targets) => sumOf(await Promise.all(targets.map(countIn)), Number));
}

export type CountPlan =
  // Of the documents that have a field, or of all.
  | { readonly kind: 'stored_total'; readonly field?: Field }
  | ({ readonly kind: 'accuracy_terms'; readonly field: Field } & Cover)
  | { readonly kind: 'scan' };

/** From stored counts wherever those are exact, and otherwise by a scan. */
export function planCount(condition: Condition): CountPlan {
  if (condition.kind === 'all') return { kind: 'stored_total' };
  if (condition.kind === 'exists') return { kind: 'stored_total', field: condition.field };
  if (condition.kind !== 'range') return { kind: 'scan' };

  const { field, range } = condition;
  const { spans, edges } = coverRanges(field, [range]);
  // A document with several values may be in two buckets, so only a single bucket's count is then exact.
  const isOneBucket = edges.length === 0 && spans.length === 1 && spans[0]?.first === spans[0]?.last;
  if (spans.length === 0 || (field.holdsSeveral && !isOneBucket)) return { kind: 'scan' };
  return { kind: 'accuracy_terms', field, spans, edges };
}

export async function countIn(matches: Matches): Promise<number> {
  const { snapshot, index, condition } = matches;
  const plan = planCount(condition);
  switch (plan.kind) {
    case 'stored_total': {
      const totals = await readIndexTotals(snapshot, index);
      return (plan.field ? totals.totalsOf(plan.field) : totals).documents;
    }
    case 'accuracy_terms': {
      let inBuckets = 0;
      await readBucketCounts(snapshot, index, plan.field, plan.spans, (_level, _bucket, documents) => {
        inBuckets += documents;
      });
      return inBuckets + (await scanCount({ ...matches, condition: inAnyRange(plan.field, plan.edges) }));
    }
    case 'scan':
      return scanCount(matches);
  }
}

export function inAnyRange(field: Field, ranges: readonly ValueRange[]): Condition {
  return anyOf(ranges.map((range) => inRange(field, range)));
}

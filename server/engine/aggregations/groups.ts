import { getOrCreate, groupBy, sumOf } from '../../common/collections.ts';
import { compareValues, type Value } from '../../mapping/value.ts';
import { ofNoValues } from '../../query/statistic.ts';
import { canonical, compareGroups, type Group, identify, keyOf } from '../../search/aggregations/grouping.ts';
import { scanGroups } from '../../search/aggregations/scan.ts';
import { countAll } from '../search/search.ts';
import type { Ancestry } from './kind.ts';
import { checkBucketCount, checkGroupCount, maxGroupsOf } from './limits.ts';
import type { Contents, BucketsPlan } from './planned.ts';
import type { Result } from './result.ts';

/** A bucket, or the search itself, whose results are being filled in. */
export interface OpenGroup {
  readonly group: Group;
  readonly results: Map<string, Result>;
}

/** Empty groups share their measures, since there may be many of both. */
const emptyMeasures = new WeakMap<Contents, Group['measures']>();

export function emptyGroup(keys: readonly Value[], contents: Contents): Group {
  const measures = getOrCreate(emptyMeasures, contents, () =>
    contents.measures.map(({ statistic }) => ofNoValues(statistic)),
  );
  return { keys, count: 0, measures };
}

/** The groups of one aggregation under all its parents at once, by parent. */
export async function findGroups(plan: BucketsPlan, ancestry: Ancestry): Promise<Map<string, Group[]>> {
  const { measures, targets } = plan;
  // A scan holds at least one group for each parent, so too many of those are refused before it starts.
  checkGroupCount(ancestry.parents.length, measures.length, targets);
  const groups = ancestry.parents.length === 0 ? [] : await countGroups(plan, ancestry);
  checkGroupCount(groups.length, measures.length, targets);
  const depth = ancestry.groupings.length;
  return depth === 0
    ? new Map([[identify([]), groups]])
    : groupBy(groups, ({ keys }) => identify(keys.slice(0, depth)));
}

async function countGroups(plan: BucketsPlan, ancestry: Ancestry): Promise<Group[]> {
  const { targets, bucketing, measures, ranks } = plan;
  if (ancestry.groupings.length === 0 && measures.length === 0 && !bucketing)
    return [{ keys: [], count: await countAll(targets), measures: [] }];
  const { size, grouping } = bucketing ?? {};
  // Trends take in the buckets that `chooseGroups` then leaves out.
  const minCount = plan.trends.length + plan.earlier.length > 0 ? 0 : bucketing?.minCount;
  const limit = maxGroupsOf(measures.length, targets) + 1;
  return scanGroups({
    sources: targets,
    groupings: [...ancestry.groupings, ...(grouping ? [grouping] : [])],
    parents: ancestry.parents,
    measures,
    minCount,
    // The scan knows no empty buckets, and they may rank first. So with them, `chooseGroups` picks the top.
    top: size === undefined || minCount === 0 ? undefined : { size: Math.min(size, limit), ranks },
    limit,
  });
}

/** The buckets under one parent: empty ones added, in order, and cut to size. */
export function chooseGroups(
  plan: BucketsPlan,
  parent: readonly Value[],
  found: readonly Group[],
): { groups: Group[]; otherCount: number; groupCount: number } {
  const { bucketing, ranks } = plan;
  if (!bucketing) return { groups: [found[0] ?? emptyGroup(parent, plan)], otherCount: 0, groupCount: 1 };

  const candidates = found.filter(({ count }) => count >= bucketing.minCount);
  if (bucketing.minCount === 0) {
    const occupied = found.map(keyOf).sort(compareValues);
    const taken = new Set(occupied.map(canonical));
    for (const key of bucketing.allKeys(occupied)) {
      if (candidates.length - found.length === bucketing.size) break;
      if (!taken.delete(canonical(key)))
        checkBucketCount(candidates.push(emptyGroup([...parent, key], plan)), plan.targets);
    }
  }
  const groups = candidates.sort((left, right) => compareGroups(ranks, left, right)).slice(0, bucketing.size);
  const total = found[0]?.total ?? sumOf(candidates, ({ count }) => count);
  const groupCount = found[0]?.siblings ?? found.length;
  return { groups, otherCount: total - sumOf(groups, ({ count }) => count), groupCount };
}

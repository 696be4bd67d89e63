import { getOrCreate, groupBy, itemAt } from '../../common/collections.ts';
import type { Value } from '../../mapping/value.ts';
import { isRunning } from '../../query/statistic.ts';
import { findMatches } from '../matches.ts';
import type { Assignments } from './assignments.ts';
import { forEachBlock, reachedBy } from './blocks.ts';
import { countBuckets } from './bucket-counts.ts';
import { GroupTable, inPartitions, isIn, type Partition } from './group-table.ts';
import {
  compareGroups,
  type Group,
  type GroupScan,
  identify,
  isScripted,
  type ValueSource,
} from './grouping.ts';
import { chained } from './item-moves.ts';
import { ItemRoute } from './item-route.ts';
import { measureInLaterPasses } from './later-passes.ts';
import { valuesIn } from './leaf-values.ts';
import { assignersFor, involvesItems, type Level } from './levels.ts';
import { Moments } from './moments.ts';
import { sumByOrdinal } from './ordinal-sums.ts';
import { forEachPosting } from './tuple-postings.ts';

/** Thrown to end a scan that has found as many groups as were asked for. */
class Enough extends Error {}

/** Groups the matches of all the indexes. Only groups that hold documents are returned. */
export async function scanGroups(scan: GroupScan): Promise<Group[]> {
  const { top, minCount = 1, limit } = scan;
  if (scan.parents?.length === 0) return [];
  const kept = new Map<string, { groups: Group[]; total: number; found: number }>();
  let size = 0;
  const cut = (groups: Group[]): Group[] =>
    top ? groups.sort((left, right) => compareGroups(top.ranks, left, right)).slice(0, top.size) : groups;

  await inPartitions(async (partition) => {
    let seen = 0;
    for (const group of await scanPartition(scan, partition)) {
      const { pacer } = itemAt(scan.sources, 0).reader;
      if (++seen % 1024 === 0 && pacer.isDue) await pacer.pause();
      if (group.count < minCount) continue;
      const siblings = getOrCreate(kept, identify(group.keys.slice(0, -1)), () => ({
        groups: [],
        total: 0,
        found: 0,
      }));
      siblings.total += group.count;
      siblings.found++;
      const most = top?.size ?? Infinity;
      if (siblings.groups.push(group) <= most) size++;
      else if (siblings.groups.length > 2 * most) siblings.groups = cut(siblings.groups);
      if (size >= limit) throw new Enough();
    }
  }).catch((error: unknown) => {
    if (!(error instanceof Enough)) throw error;
  });
  return [...kept.values()].flatMap(({ groups, total, found }) =>
    top ? cut(groups).map((group) => ({ total, siblings: found, ...group })) : groups,
  );
}

/** The groups whose last key is in a partition. */
async function scanPartition(scan: GroupScan, partition: Partition): Promise<Iterable<Group>> {
  const { groupings, measures = [], parents = [] } = scan;
  const depth = parents[0]?.length ?? 0;
  const levels = groupings.map((grouping, at): Level => {
    const accepts = grouping.kind === 'values' ? grouping.accepts : undefined;
    const isLast = at === groupings.length - 1;
    const admits = (key: Value): boolean =>
      at >= depth && (!isLast || isIn(partition, key)) && (accepts?.(key) ?? true);
    return { grouping, table: new GroupTable(admits) };
  });
  for (const keys of parents)
    keys.reduce<number>((parent, key, at) => itemAt(levels, at).table.add(parent, key), 0);

  const plain = measures.flatMap(({ source, statistic }) =>
    isRunning(statistic) ? { source, statistic } : [],
  );
  const moments = new Map(
    [...groupBy(plain, ({ source }) => source)].map(([source, own]) => [
      source,
      new Moments(own.map(({ statistic }) => statistic)),
    ]),
  );
  const counts = await collect(scan, levels, moments);
  const later = await measureInLaterPasses(scan, levels, counts);

  const keysOf = (group: number, at = levels.length - 1): Value[] => {
    const table = levels[at]?.table;
    if (!table) return [];
    const key = itemAt(table.keys, group);
    return at === 0 ? [key] : [...keysOf(itemAt(table.parents, group), at - 1), key];
  };
  return (function* () {
    for (const [group, count] of counts.entries()) {
      if (count === 0) continue;
      const values = measures.map((measure) =>
        isRunning(measure.statistic)
          ? (moments.get(measure.source)?.statisticOf(group, measure.statistic) ?? null)
          : (later.get(measure)?.(group) ?? null),
      );
      yield { keys: keysOf(group), count, measures: values };
    }
  })();
}

/** Returns the number of documents in each group of the last level. */
async function collect(
  { sources }: GroupScan,
  levels: readonly Level[],
  bySource: ReadonlyMap<ValueSource, Moments>,
): Promise<Float64Array> {
  let counts = new Float64Array(64);
  const groupCount = (): number => levels.at(-1)?.table.size ?? 1;
  function makeRoom(): void {
    if (groupCount() <= counts.length) return;
    const larger = new Float64Array(2 * groupCount());
    larger.set(counts);
    counts = larger;
  }
  const only = levels.length === 1 ? levels[0] : undefined;
  const hasScript = [...bySource.keys()].some(isScripted);
  function countUnder(key: Value, count: number): number {
    const group = count > 0 && only ? only.table.find(0, key) : -1;
    makeRoom();
    if (group >= 0) counts[group] = (counts[group] ?? 0) + count;
    return group;
  }

  for (const [part, matches] of sources.entries()) {
    for (const leaf of await findMatches(matches)) {
      if (involvesItems(levels)) {
        const route = await ItemRoute.through(leaf, part, levels);
        const toCounted = chained(await route.toCounted());
        const measure = await measurerOf(route, part, bySource);
        await forEachBlock(leaf, route.steps, (pairs) => {
          makeRoom();
          countPairs(toCounted(pairs), counts);
          measure(pairs, groupCount());
        });
        continue;
      }
      if (only && bySource.size === 0 && (await countBuckets(leaf, part, only.grouping, countUnder)))
        continue;
      if (levels.length === 0 && bySource.size === 0) {
        counts[0] = (counts[0] ?? 0) + leaf.count;
        continue;
      }
      const reached = hasScript ? await reachedBy(leaf, await assignersFor(leaf, part, levels)) : leaf;
      const measured = await Promise.all(
        [...bySource].map(async ([source, moments]) => ({
          moments,
          values: await valuesIn(reached, source, part),
        })),
      );
      if (only && (await sumByOrdinal(leaf, { part, grouping: only.grouping }, measured, countUnder)))
        continue;
      const take = (pairs: Assignments): void => {
        makeRoom();
        countPairs(pairs, counts);
        for (const { moments, values } of measured) moments.collect(values, pairs, groupCount());
      };
      if (
        only?.grouping.kind === 'tuples' &&
        (await forEachPosting(leaf, part, only.grouping, only.table, take))
      )
        continue;
      await forEachBlock(leaf, await assignersFor(leaf, part, levels), take);
    }
  }
  return counts;
}

/** Collects each source's values in the documents or the items that it belongs to. */
async function measurerOf(
  route: ItemRoute,
  part: number,
  bySource: ReadonlyMap<ValueSource, Moments>,
): Promise<(pairs: Assignments, groupCount: number) => void> {
  const each: ((pairs: Assignments, groupCount: number) => void)[] = [];
  for (const [given, moments] of bySource) {
    const { steps, leaf, source } = await route.toValues(given);
    const [move, values] = [chained(steps), leaf && (await valuesIn(leaf, source, part))];
    if (values) each.push((pairs, groupCount) => moments.collect(values, move(pairs), groupCount));
  }
  return (pairs, groupCount) => each.forEach((collect) => collect(pairs, groupCount));
}

function countPairs({ groups, size }: Assignments, counts: Float64Array): void {
  for (let at = 0; at < size; at++) counts[groups[at] ?? 0] = (counts[groups[at] ?? 0] ?? 0) + 1;
}

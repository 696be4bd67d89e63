import { getOrCreate, itemAt } from '../../common/collections.ts';
import type { Value } from '../../mapping/value.ts';
import { comparePositions, type SortKey } from '../../query/sort.ts';
import { Column } from '../../segment/column.ts';
import { DocRanks } from '../../segment/doc-set.ts';
import { compareByKeys, offsetsOf, stepsTo } from '../item-hits.ts';
import { findMatches, type LeafMatches } from '../matches.ts';
import { type LeafScores, LeafSortKey, sortKeyIn } from '../sort-keys.ts';
import { type RankedId, type Ranking, scoresOf } from '../top-docs.ts';
import { forEachBlock } from './blocks.ts';
import { GroupTable } from './group-table.ts';
import type { Grouping } from './grouping.ts';
import { chained } from './item-moves.ts';
import { ItemRoute } from './item-route.ts';

export interface TopScan {
  readonly rankings: readonly Ranking[];
  readonly groupings: readonly Grouping[];
  /** The keys of the groups whose tops are wanted, one for each grouping. */
  readonly groups: readonly (readonly Value[])[];
  readonly idsDescend: boolean;
  readonly limit: number;
}

/** A document, or with `offsets` one of its items. */
export interface RankedMember extends RankedId {
  readonly offsets: readonly number[];
}

export interface GroupTop {
  count: number;
  maxScore: number | undefined;
  ranked: RankedMember[];
}

/** The first members of each group, in one pass. They are what the last grouping counts: documents, or items. */
export async function topsOfGroups(scan: TopScan): Promise<GroupTop[]> {
  const { rankings, groupings, groups, idsDescend, limit } = scan;
  const levels = groupings.map((grouping) => ({ grouping, table: new GroupTable(() => false) }));
  const numbers = groups.map((keys) =>
    keys.reduce<number>((parent, key, at) => itemAt(levels, at).table.add(parent, key), 0),
  );
  const tops: GroupTop[] = [];
  for (const number of numbers) tops[number] = { count: 0, maxScore: undefined, ranked: [] };

  for (const [part, ranking] of groups.length === 0 ? [] : rankings.entries()) {
    const compare = comparePositions(ranking.keys, idsDescend);
    for (const leaf of await findMatches(ranking)) {
      const route = await ItemRoute.through(leaf, part, levels);
      const members = await membersOf(leaf, route, ranking, idsDescend);
      if (!members) continue;
      const { order, scoreOf } = members;
      const toCounted = chained(await route.toCounted());
      const best = new Map<number, number[]>();
      await forEachBlock(leaf, route.steps, (pairs) => {
        const { docs, groups: found, size } = toCounted(pairs);
        for (let at = 0; at < size; at++) {
          const [doc, group] = [docs[at] ?? 0, found[at] ?? 0];
          const [top, own] = [itemAt(tops, group), getOrCreate(best, group, () => [])];
          top.count++;
          if (ranking.weight) top.maxScore = Math.max(top.maxScore ?? 0, scoreOf(doc) ?? 0);
          if (own.push(doc) > 2 * limit) own.sort(order).splice(limit);
        }
      });
      for (const [group, own] of best) {
        if (leaf.pacer.isDue) await leaf.pacer.pause();
        const top = itemAt(tops, group);
        const added = own.sort(order).slice(0, limit);
        const ranked = added.map((doc) => ({ part, index: ranking.index, ...members.describe(doc) }));
        top.ranked = [...top.ranked, ...ranked].sort(compare).slice(0, limit);
      }
    }
  }
  return numbers.map((number) => itemAt(tops, number));
}

/** What the groups hold in one segment. An item has the id and the score of its document. */
interface Members {
  readonly order: (left: number, right: number) => number;
  readonly scoreOf: (member: number) => number | undefined;
  readonly describe: (member: number) => Omit<RankedMember, 'part' | 'index'>;
}

async function membersOf(
  root: LeafMatches,
  route: ItemRoute,
  { keys, weight }: Ranking,
  idsDescend: boolean,
): Promise<Members | undefined> {
  const { path, leaf, owners } = await route.counted();
  if (!leaf) return undefined;
  const [ownScores, ownIds] = [await scoresOf(root, weight), await root.segment.ids()];
  const scoreOf = (member: number): number =>
    typeof ownScores === 'number'
      ? ownScores
      : (ownScores.codes[ownScores.ranks.of(owners?.[member] ?? member)] ?? 0);
  const scores: LeafScores =
    owners && typeof ownScores !== 'number'
      ? { codes: Float64Array.from(leaf.docs.toArray(), scoreOf), ranks: new DocRanks(leaf.docs) }
      : ownScores;
  const ids = owners ? idsOfItems(ownIds, owners) : ownIds;
  const keyIn = async (key: SortKey): Promise<LeafSortKey> =>
    key.kind === 'id' ? new LeafSortKey(key, { column: ids }, null) : sortKeyIn(leaf, key, scores);

  const own: LeafSortKey[] = [];
  for (const key of keys) own.push(await keyIn(key));
  const byId = await keyIn({ kind: 'id', descending: idsDescend, missingFirst: false });
  const [all, steps] = [[...own, byId], await stepsTo(root, path)];
  return {
    order: (left, right) => compareByKeys(all, left, right),
    scoreOf,
    describe: (member) => ({
      id: String(byId.valueAt(member)),
      values: own.map((key) => key.valueAt(member)),
      score: weight && scoreOf(member),
      offsets: offsetsOf(steps, member),
    }),
  };
}

function idsOfItems({ codes, dictionary }: Column, owners: Uint32Array): Column {
  const own = Float64Array.from(owners, (doc) => codes[doc] ?? 0);
  return new Column({ docs: new Uint32Array(0), codes: own, dictionary }, owners.length);
}

import { itemAt } from '../../common/collections.ts';
import type { Value } from '../../mapping/value.ts';
import { comparePositions, type SortKey } from '../../query/sort.ts';
import { partitionPoint } from '../../segment/binary-search.ts';
import { Column } from '../../segment/column.ts';
import { DocRanks } from '../../segment/doc-set.ts';
import { compareByKeys, offsetsOf, stepsTo } from '../item-hits.ts';
import { findMatches, type LeafMatches } from '../matches.ts';
import { type LeafScores, LeafSortKey, sortKeyIn } from '../sort-keys.ts';
import { type RankedId, type Ranking, scoresOf } from '../top-docs.ts';
import type { Assignments } from './assignments.ts';
import { forEachBlock, reachedBy } from './blocks.ts';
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
  const tops = Array.from({ length: levels.at(-1)?.table.size ?? 1 }, (): GroupTop => ({
    count: 0,
    maxScore: undefined,
    ranked: [],
  }));

  for (const [part, ranking] of groups.length === 0 ? [] : rankings.entries()) {
    const compare = comparePositions(ranking.keys, idsDescend);
    for (const leaf of await findMatches(ranking)) {
      const route = await ItemRoute.through(leaf, part, levels);
      const members = await membersOf(leaf, route, ranking, idsDescend);
      if (!members) continue;
      const best = new LeafTops(members, tops, limit);
      const toCounted = chained(await route.toCounted());
      await forEachBlock(leaf, route.steps, (pairs) => best.add(toCounted(pairs)));
      for (const [group, top] of tops.entries()) {
        if (leaf.pacer.isDue) await leaf.pacer.pause();
        top.count += best.counts[group] ?? 0;
        if (ranking.weight && best.counts[group])
          top.maxScore = Math.max(top.maxScore ?? 0, best.maxScores[group] ?? 0);
        const added = best.lists[group]?.map((doc) => ({
          part,
          index: ranking.index,
          ...members.describe(doc),
        }));
        if (added) top.ranked = [...top.ranked, ...added].sort(compare).slice(0, limit);
      }
    }
  }
  return numbers.map((number) => itemAt(tops, number));
}

/** The first members of each group in one segment. Most members are turned away by their leading key alone. */
class LeafTops {
  readonly counts: Float64Array;
  readonly maxScores: Float64Array;
  /** By group, in order. */
  readonly lists: (number[] | undefined)[];
  /** By group, the normalized leading key past which no member can be among the first. */
  readonly #bounds: Float64Array;
  readonly #members: Members;
  readonly #limit: number;

  /** `earlier` has the tops of the segments before. */
  constructor(members: Members, earlier: readonly GroupTop[], limit: number) {
    this.counts = new Float64Array(earlier.length);
    this.maxScores = new Float64Array(earlier.length);
    this.lists = earlier.map(() => undefined);
    this.#bounds = Float64Array.from(earlier, ({ ranked }) => {
      const last = ranked[limit - 1];
      return last && members.leadsSort ? members.leading.normalize(last.values[0] ?? null) : Infinity;
    });
    this.#members = members;
    this.#limit = limit;
  }

  add({ docs, groups, size }: Assignments): void {
    const { counts, maxScores } = this;
    const { leading, scoreOf, isScored } = this.#members;
    const bounds = this.#bounds;
    // Documents often lie in order of date, so for the latest it is quicker to start at the end.
    for (let left = size, at = leading.sign < 0 ? size - 1 : 0; left > 0; left--, at += leading.sign) {
      const doc = docs[at] ?? 0;
      const group = groups[at] ?? 0;
      counts[group] = (counts[group] ?? 0) + 1;
      if (isScored) maxScores[group] = Math.max(maxScores[group] ?? 0, scoreOf(doc));
      if (leading.normalizedAt(doc) <= (bounds[group] ?? 0)) this.#insert(doc, group);
    }
  }

  #insert(doc: number, group: number): void {
    const { order, leading } = this.#members;
    const list = (this.lists[group] ??= []);
    const place = partitionPoint(0, list.length, (at) => order(list[at] ?? 0, doc) < 0);
    if (place >= this.#limit) return;
    for (let at = Math.min(list.length, this.#limit - 1); at > place; at--) list[at] = list[at - 1] ?? 0;
    list[place] = doc;
    if (list.length === this.#limit) this.#bounds[group] = leading.normalizedAt(list.at(-1) ?? 0);
  }
}

/** What the groups hold in one segment. An item has the id and the score of its document. */
interface Members {
  readonly order: (left: number, right: number) => number;
  /** The first key on which they do not all tie, and whether that is the first of the sort. */
  readonly leading: LeafSortKey;
  readonly leadsSort: boolean;
  readonly isScored: boolean;
  readonly scoreOf: (member: number) => number;
  readonly describe: (member: number) => Omit<RankedMember, 'part' | 'index'>;
}

async function membersOf(
  root: LeafMatches,
  route: ItemRoute,
  { keys, weight }: Ranking,
  idsDescend: boolean,
): Promise<Members | undefined> {
  const { path, leaf: counted, owners } = await route.counted();
  if (!counted) return undefined;
  const leaf = keys.some(({ kind }) => kind === 'computed')
    ? await reachedBy(root, [...route.steps, ...(await route.toCounted())], counted)
    : counted;
  const [ownScores, ownIds] = [await scoresOf(owners ? root : leaf, weight), await root.segment.ids()];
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
  const leading = own.find(({ codes }) => codes) ?? byId;
  return {
    leading,
    leadsSort: leading === own[0],
    isScored: weight !== undefined,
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

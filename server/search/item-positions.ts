import { ALL } from '../query/condition.ts';
import type { ItemPosition } from '../query/listed-items.ts';
import type { NestedScore } from '../query/resolved.ts';
import { matching } from '../query/score.ts';
import { chooseItems } from './chosen-items.ts';
import type { Matches } from './index-reader.ts';
import { findMatches, narrowed } from './matches.ts';
import { scoreDocs } from './scorer.ts';
import { statisticsFor } from './statistics.ts';

/** For each match, the item that has its best score. Of equally good items it takes the first. */
export async function bestItems(owners: Matches, nested: NestedScore): Promise<ItemPosition[]> {
  const weight = { score: nested.score, statistics: await statisticsFor(owners, nested.score) };
  const found: ItemPosition[] = [];
  for (const leaf of await findMatches(owners)) {
    const chosen = await chooseItems(leaf, [nested]);
    if (!chosen) continue;
    const [items, scores] = [
      chosen.docs.toArray(),
      await scoreDocs(chosen.leaf, weight, chosen.docs, narrowed),
    ];
    const bestByOwner = new Map<number, number>();
    items.forEach((item, rank) => {
      const owner = chosen.ranges.parents[item] ?? 0;
      const best = bestByOwner.get(owner);
      if (best === undefined || (scores[rank] ?? 0) > (scores[best] ?? 0)) bestByOwner.set(owner, rank);
    });
    for (const rank of bestByOwner.values())
      found.push({ segment: chosen.leaf.segment.segment.id, item: items[rank] ?? 0 });
  }
  return found;
}

/** All the items that some documents have in a list. */
export async function allItems(owners: Matches, path: string): Promise<ItemPosition[]> {
  const found: ItemPosition[] = [];
  for (const leaf of await findMatches(owners)) {
    const chosen = await chooseItems(leaf, [{ from: '', path, ...matching(ALL) }]);
    for (const item of chosen?.docs.toArray() ?? [])
      found.push({ segment: chosen?.leaf.segment.segment.id ?? '', item });
  }
  return found;
}

import { groupBy, itemAt } from '../../common/collections.ts';
import { quote } from '../../json/stringify.ts';
import { itemsIn } from '../../mapping/items.ts';
import { listsBetween } from '../../mapping/nested-lists.ts';
import { clausesIn } from '../../query/clauses.ts';
import { allOf } from '../../query/condition.ts';
import { chainsTo, type ItemFilter, resolveItemFilters } from '../../query/item-filters.ts';
import { hasList } from '../../query/nested-scope.ts';
import type { Query } from '../../query/query.ts';
import { resolveQuery } from '../../query/resolve.ts';
import type { NestedScore } from '../../query/resolved.ts';
import { needsScore, type SortKey } from '../../query/sort.ts';
import {
  type ItemRanking,
  itemRankerFor,
  type RankedItem,
  type RankedItems,
} from '../../search/item-hits.ts';
import { findMatches } from '../../search/matches.ts';
import { itemWeightOf } from '../../search/nested.ts';
import { statisticsFor } from '../../search/statistics.ts';
import { damaged } from '../../segment/segment.ts';
import { readDocumentsAt } from '../../store/documents.ts';
import type { JsonObject } from '../../json/value.ts';
import { type FoundDocument, parseSource } from '../documents/document.ts';
import { resolveSort, sortOrDefault } from './hits.ts';
import { type InnerHit, type InnerHits, type InnerHitsRequest, windowOf } from './inner-hits.ts';
import { withLookups } from './lookups.ts';
import type { Search } from './search.ts';
import { movedTo, type Target } from './target.ts';

export interface ItemHitsRequest extends InnerHitsRequest {
  /** The nested list. */
  readonly path: string;
  /** The ways in which an item can be a hit. By default those of the search's query, or if it has none, all are hits. */
  readonly chains?: readonly (readonly ItemFilter[])[];
  readonly ignoreUnmapped?: boolean;
}

/** A hit, or an inner hit whose own items are wanted. */
type Owner = FoundDocument & Pick<InnerHit, 'item'>;

const NO_HITS: InnerHits = { totalCount: 0, maxScore: undefined, hits: [] };

/** For each owner, the items of one nested list that match. */
export function itemHitsOf(
  search: Search,
  owners: readonly Owner[],
  request: ItemHitsRequest,
): Promise<InnerHits[]> {
  const { path, trackScores, ignoreUnmapped } = request;
  const { query } = search.selection;
  const asked = request.chains ?? (query ? chainsTo(path, query) : []);
  const chains = asked.length > 0 ? asked : [[{ path }]];
  return search.run(async (all) => {
    const window = windowOf(request, all, owners.length);
    const withList = all.filter(({ scope }) => hasList(path, scope, ignoreUnmapped));
    const { keysByTarget, sortValues } = resolveSort(movedTo(path, withList), sortOrDefault(request.sort));
    const found = new Map<Owner, InnerHits>();
    for (const [part, target] of withList.entries()) {
      const { index, snapshot } = target;
      const keys = itemAt(keysByTarget, part);
      const isScored = trackScores === true || keys.some(needsScore);
      const ranking = await rankingOf(target, { path, chains, keys, isScored, query });
      const own = owners.filter((owner) => owner.index.id === index.id);
      const ranked = await rankItems(target, ranking, own, window);
      const ids = [...ranked].flatMap(([{ stored }, { items }]) => (items.length > 0 ? [stored.id] : []));
      const read = { withSource: true, countSource: search.counterFor(ranking) };
      const rows = await readDocumentsAt(snapshot, index, [...new Set(ids)], read);
      for (const [owner, { totalCount, maxScore, items }] of ranked) {
        if (target.reader.pacer.isDue) await target.reader.pacer.pause();
        const stored = rows.get(owner.stored.id) ?? owner.stored;
        const source = items.length > 0 ? parseSource(stored) : {};
        const hits = items.map((item) => ({
          index,
          stored,
          isHit: true,
          score: isScored ? item.score : undefined,
          sortValues: sortValues.print(item.values),
          item: locateItem({ index, stored }, source, path, item),
        }));
        found.set(owner, { totalCount, maxScore: isScored ? maxScore : undefined, hits });
      }
    }
    return owners.map((owner) => found.get(owner) ?? NO_HITS);
  });
}

interface Wanted {
  readonly path: string;
  readonly chains: readonly (readonly ItemFilter[])[];
  readonly keys: readonly SortKey[];
  readonly isScored: boolean;
  /** The search's query, for its named clauses. */
  readonly query: Query | undefined;
}

async function rankingOf(
  target: Target,
  { path, chains, keys, isScored, query }: Wanted,
): Promise<ItemRanking> {
  const { reader, permitted } = target;
  const { scope } = itemAt(movedTo(path, [target]), 0);
  const clauses = query ? [...clausesIn(query)].filter(({ nestedPath }) => nestedPath === path) : [];
  const { resolved, named } = await withLookups(target, (lookups) => ({
    resolved: chains.map((chain) => resolveItemFilters(chain, target.scope, lookups) ?? []),
    named: clauses.flatMap(({ query: own }) =>
      own.name === undefined
        ? []
        : [{ name: own.name, condition: resolveQuery(own, scope, lookups).condition }],
    ),
  }));
  const ways: ItemRanking['ways'][number][] = [];
  for (const filters of resolved.filter(({ length }) => length > 0)) {
    const score: NestedScore = { ...itemAt(filters, -1), kind: 'nested', mode: 'sum' };
    const statistics = isScored ? await statisticsFor({ reader, condition: permitted }, score) : undefined;
    ways.push({ filters, weight: statistics && itemWeightOf(score, statistics) });
  }
  return { path, ways, keys, named };
}

async function rankItems(
  { reader, visible }: Target,
  ranking: ItemRanking,
  owners: readonly Owner[],
  window: { offset: number; end: number },
): Promise<Map<Owner, RankedItems>> {
  const byId = groupBy(owners, ({ stored }) => stored.id);
  const condition = allOf([{ kind: 'ids', ids: [...byId.keys()] }, visible]);
  const ranked = new Map<Owner, RankedItems>();
  for (const leaf of await findMatches({ reader, condition })) {
    const [rank, ids] = [await itemRankerFor(leaf, ranking), await leaf.segment.ids()];
    if (!rank) continue;
    for (const doc of leaf.docs.toArray()) {
      for (const owner of byId.get(String(ids.valueOf(ids.codes[doc] ?? 0))) ?? []) {
        if (reader.pacer.isDue) await reader.pacer.pause();
        ranked.set(owner, rank(doc, owner.item?.steps.map(({ offset }) => offset) ?? [], window));
      }
    }
  }
  return ranked;
}

/** Finds an item in its document's source. */
export function locateItem(
  { index, stored }: FoundDocument,
  whole: JsonObject,
  path: string,
  { offsets, names }: Pick<RankedItem, 'offsets' | 'names'>,
): InnerHit['item'] {
  const lists = listsBetween(index.mapping, '', path);
  const steps = lists.map((list, depth) => ({ path: list.path, offset: itemAt(offsets, depth) }));
  const source = steps.reduce((parent, step, depth) => {
    const item = itemsIn(parent, steps[depth - 1]?.path ?? '', step.path)[step.offset];
    if (item) return item;
    throw damaged(index.name, `a segment has an item that the document ${quote(stored.id)} lacks`);
  }, whole);
  return { steps, source, matchedQueries: names };
}

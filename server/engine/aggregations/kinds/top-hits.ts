import { getOrCreate, itemAt } from '../../../common/collections.ts';
import { mapPaced } from '../../../common/pace.ts';
import type { SourceFilter } from '../../../json/source-filter.ts';
import type { JsonObject } from '../../../json/value.ts';
import type { Value } from '../../../mapping/value.ts';
import { listOfScope } from '../../../query/nested-scope.ts';
import { tiesDescend } from '../../../query/sort.ts';
import { topsOfGroups } from '../../../search/aggregations/group-tops.ts';
import type { Grouping } from '../../../search/aggregations/grouping.ts';
import type { CountSource } from '../../../store/rows.ts';
import { parseSource } from '../../documents/document.ts';
import { fetchHits, rankingsOf, resolveSort, sortOrDefault } from '../../search/hits.ts';
import { type InnerHit, type InnerHitsRequest, type ListWording, windowOf } from '../../search/inner-hits.ts';
import { locateItem } from '../../search/item-hits.ts';
import type { Search } from '../../search/search.ts';
import type { Target } from '../../search/target.ts';
import type { HitsResult } from '../result.ts';

export interface TopHitsOptions extends Omit<InnerHitsRequest, 'name'> {
  /** Which parts of each source an API is to show. */
  readonly source?: SourceFilter;
}

/** The buckets that get a list each. */
export interface HitOwners {
  readonly groupings: readonly Grouping[];
  readonly groups: readonly (readonly Value[])[];
}

/** A list of hits for each bucket of its parent, or for all the matches. */
export interface HitLister {
  listHits(search: Search, name: string, owners: HitOwners, countSource: CountSource): Promise<HitsResult[]>;
}

const OF_BUCKETS: ListWording = { list: 'top hits', owners: 'buckets', fewerOwners: 'fewer buckets' };

/** The first of what each bucket counts: documents, or inside `nested` items. */
export function planTopHits(options: TopHitsOptions, targets: readonly Target[]): HitLister {
  const sort = sortOrDefault(options.sort);
  const { sortValues } = resolveSort(targets, sort);
  return {
    async listHits(search, name, owners, countSource) {
      const { offset, end } = windowOf({ name, ...options }, targets, owners.groups.length, OF_BUCKETS);
      const limit = end > offset ? end : 0;
      const rankings = await rankingsOf(targets, { sort, trackScores: options.trackScores });
      const tops = await topsOfGroups({ rankings, idsDescend: tiesDescend(sort), limit, ...owners });
      const ranked = tops.flatMap((top) => top.ranked.slice(offset));
      const fetched = await fetchHits(targets, ranked, { withSource: true, countSource });
      const sources = new Map<object, JsonObject>();
      const hits = await mapPaced([...fetched.entries()], ([at, hit]): InnerHit => {
        const { part, offsets, values } = itemAt(ranked, at);
        const shown = { sortValues: sortValues.print(values), ...hit };
        if (offsets.length === 0) return shown;
        const source = getOrCreate(sources, hit.stored, () => parseSource(hit.stored));
        const path = listOfScope(itemAt(targets, part).scope);
        return { item: locateItem(hit, source, path, { offsets, names: [] }), ...shown };
      });
      let taken = 0;
      return tops.map(({ count, maxScore, ranked: own }) => ({
        kind: 'hits',
        search,
        filter: options.source,
        totalCount: count,
        maxScore,
        hits: hits.slice(taken, (taken += own.slice(offset).length)),
      }));
    },
  };
}

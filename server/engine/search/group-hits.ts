import { KalendsError } from '../../common/errors.ts';
import { BY_SCORE } from '../../query/sort.ts';
import type { RankedId } from '../../search/top-docs.ts';
import { Collapse, type CollapseRequest } from './collapse.ts';
import { fetchHits, rankHits, resolveSort, sortOrDefault } from './hits.ts';
import { type InnerHits, type InnerHitsRequest, windowOf } from './inner-hits.ts';
import type { Page } from './page.ts';
import { countAll, type Search } from './search.ts';
import type { Target } from './target.ts';

export interface GroupHitsRequest extends InnerHitsRequest {
  /** Collapses each group again, by another field. */
  readonly collapse?: CollapseRequest;
}

type RankedGroup = Omit<InnerHits, 'hits'> & { readonly ranked: readonly RankedId[] };

/** For each hit of a collapsed page, the matches of its group. The hit itself is one of them. */
export async function groupHitsOf(
  search: Search,
  page: Page,
  request: GroupHitsRequest,
): Promise<InnerHits[]> {
  const { collapse } = page;
  if (!collapse) {
    const message = `The inner hits "${request.name}" are those of a group, and the search makes no groups.`;
    throw new KalendsError('INVALID_REQUEST', message, {
      field: 'collapse',
      hint: 'Add "collapse", or name a nested list as their "path".',
    });
  }
  const heads = await page.hits();
  const sort = sortOrDefault(request.sort);
  return search.runOnHits(async (targets) => {
    const window = windowOf(request, targets, heads.length);
    const { sortValues } = resolveSort(targets, sort);
    const groups: RankedGroup[] = [];
    const waiting = (await collapse.groupsOf(targets, heads)).reverse();
    // A group's sets of matches are remembered for as long as it is held, so each is let go once it is ranked.
    for (let group = waiting.pop(); group; group = waiting.pop())
      groups.push(await rankGroup(group, request, window));
    const fetched = await fetchHits(
      targets,
      groups.flatMap(({ ranked }) => ranked),
      { withSource: true, countSource: search.counterFor(request) },
    );
    const hits = fetched.map((hit) => ({ sortValues: sortValues.print(hit.position.values), ...hit }));
    let taken = 0;
    return groups.map(({ ranked, ...totals }) => ({
      hits: hits.slice(taken, (taken += ranked.length)),
      ...totals,
    }));
  });
}

async function rankGroup(
  group: readonly Target[],
  request: GroupHitsRequest,
  { offset, end }: { offset: number; end: number },
): Promise<RankedGroup> {
  const { trackScores, collapse } = request;
  const sort = sortOrDefault(request.sort);
  const listed = collapse ? await new Collapse(collapse, sort).heads(group) : group;
  const ranked = await rankHits(listed, { sort, trackScores, limit: end });
  const isScored = trackScores === true || sort.some(({ field }) => field === '_score');
  const [best] = sort === BY_SCORE && end > 0 ? ranked : isScored ? await bestOf(group) : [];
  return { totalCount: await countAll(group), maxScore: best?.score, ranked: ranked.slice(offset) };
}

const bestOf = (group: readonly Target[]): Promise<RankedId[]> =>
  rankHits(group, { sort: BY_SCORE, limit: 1 });

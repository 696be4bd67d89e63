import { itemAt } from '../../common/collections.ts';
import { type HighlightRule, highlightHits } from '../../engine/search/highlights.ts';
import {
  type InnerHit,
  type InnerHits,
  type InnerHitsRequest,
  itemSourceOf,
  type ItemStep,
  withOnlyItem,
} from '../../engine/search/inner-hits.ts';
import { matchedQueriesOf } from '../../engine/search/named-queries.ts';
import { checkHitFields } from '../../engine/search/page.ts';
import { scriptFieldsOf } from '../../engine/search/script-fields.ts';
import type { Search } from '../../engine/search/search.ts';
import { asParsing } from '../dsl/query-dsl.ts';
import type { Members } from '../members.ts';
import { readHighlight } from './highlight.ts';
import { HIT_KEYS, type HitShape, readHitShape, renderHit } from './hits.ts';
import { renderMatchedQueries } from './named-queries.ts';
import { withScriptFields } from './script-fields.ts';
import { readSort, type RestSortClause, standInsFor } from './sort.ts';

export const INNER_HITS_KEYS = ['name', 'from', 'size', 'sort', 'track_scores', 'highlight', ...HIT_KEYS];

/** One `inner_hits` of a body, read. */
export interface InnerHitsBody extends InnerHitsRequest {
  readonly sort: readonly RestSortClause[];
  readonly hit: HitShape;
  readonly highlight?: readonly HighlightRule[];
}

export function readInnerHits(body: Members, defaultName: string): InnerHitsBody {
  return {
    name: body.get('name')?.string() ?? defaultName,
    offset: body.get('from')?.integer(0),
    first: body.get('size')?.integer(0),
    sort: body.read('sort', readSort) ?? [],
    trackScores: body.get('track_scores')?.boolean(),
    hit: readHitShape(body),
    highlight: body.read('highlight', (given) => asParsing(() => readHighlight(given))),
  };
}

/** What stands under the lists' name in the `inner_hits` of each hit of a page. `inside` has the lists of their hits. */
export async function renderInnerHits(
  search: Search,
  lists: readonly InnerHits[],
  { sort, hit: shape, highlight }: InnerHitsBody,
  totalAsInt: boolean,
  inside: ReadonlyMap<string, readonly object[]> = new Map(),
): Promise<{ hits: object }[]> {
  const sortTypes = await checkHitFields(search, sort, shape);
  const standIns = sort.length === 0 ? undefined : standInsFor(sort, sortTypes);
  const found = lists.flatMap(({ hits }) => hits.map(withOnlyItem));
  const all = withScriptFields(found, await scriptFieldsOf(search, found, shape.scriptFields));
  const highlights = highlight ? await highlightHits(search, all, highlight) : [];
  const names = await matchedQueriesOf(search, all);
  const rendered = all.map((hit, at) => ({
    ...renderHit(hit, shape, standIns, highlights[at]),
    ...renderItem(hit, shape),
    ...renderMatchedQueries(itemAt(names, at)),
    ...innerHitsAt(inside, at),
  }));
  let taken = 0;
  return lists.map(({ totalCount, maxScore = null, hits }) => ({
    hits: {
      total: totalAsInt ? totalCount : { value: totalCount, relation: 'eq' },
      max_score: maxScore,
      hits: rendered.slice(taken, (taken += hits.length)),
    },
  }));
}

/** The `inner_hits` of one hit, given what each hit has under each name. */
export const innerHitsAt = (
  lists: ReadonlyMap<string, readonly object[]>,
  position: number,
): object | undefined =>
  lists.size === 0
    ? undefined
    : { inner_hits: Object.fromEntries([...lists].map(([name, byHit]) => [name, byHit[position]])) };

const renderItem = (hit: InnerHit, { source }: HitShape): object | undefined =>
  hit.item && { _nested: renderSteps(hit.item.steps, ''), _source: itemSourceOf(hit, source) };

/** Each level names its field from the level above. */
function renderSteps([step, ...deeper]: readonly ItemStep[], above: string): object | undefined {
  if (!step) return undefined;
  const { path, offset } = step;
  return { field: path.slice(above.length), offset, _nested: renderSteps(deeper, `${path}.`) };
}

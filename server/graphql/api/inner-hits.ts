import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { groupHitsOf, type GroupHitsRequest } from '../../engine/search/group-hits.ts';
import {
  checkListNames,
  type InnerHit,
  type InnerHits,
  itemSourceOf,
  type ItemStep,
} from '../../engine/search/inner-hits.ts';
import { itemHitsOf } from '../../engine/search/item-hits.ts';
import type { Page } from '../../engine/search/page.ts';
import type { Search } from '../../engine/search/search.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import type { ItemFilter } from '../../query/item-filters.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { onceForPage } from '../once-for-page.ts';
import { CollapseInput } from './collapse.ts';
import { DocumentRef, SourceFilterInput, toSourceFilter } from './document.ts';
import { detailsOf, type HitEdge, HitEdgeRef, type PageDetails } from './hit-edge.ts';
import { QueryInput, toQuery } from './query.ts';
import { SortInput, toSortClause } from './search-inputs.ts';
import { SearchEdgeRef } from './search.ts';

const InnerHitsInput = builder.inputType('InnerHitsInput', {
  description: 'A list of inner hits that each hit is to bring.',
  fields: (t) => ({
    name: t.string({ description: 'Tells this list from the others. `hits` by default.' }),
    path: t.string({
      description:
        "A nested list, whose items are the hits: those that the search's `nested` queries match, or all if it has none there. Without it, they are the hit's `collapse` group.",
    }),
    query: t.field({
      type: QueryInput,
      description: "With `path`: what the items match, in the place of the search's query.",
    }),
    first: t.int({ description: 'How many, 3 by default. With `offset` it may come to 100.' }),
    offset: t.int({ description: 'How many to skip.' }),
    sort: t.field({ type: [SortInput], description: 'By score by default.' }),
    trackScores: t.boolean({ description: 'Score them even if the sort does not use `_score`.' }),
    source: t.field({
      type: SourceFilterInput,
      description: "Which parts of each source to return. By default the search's `source` applies.",
    }),
    collapse: t.field({ type: CollapseInput, description: 'Collapses each group again, by another field.' }),
  }),
});

export interface List extends InnerHits {
  readonly name: string;
  readonly filter: SourceFilter | undefined;
  /** Those of all the lists of this name on a page, one list after another. */
  readonly details: PageDetails;
  /** Where its hits begin among those of `details`. */
  readonly start: number;
}

const ItemStepRef = builder.objectRef<ItemStep>('ItemStep').implement({
  description: 'One step from a document, or from an item, down to an item of a list in it.',
  fields: (t) => ({
    path: t.exposeString('path', { description: "The list's whole dotted path." }),
    offset: t.exposeInt('offset', { description: "The item's position in the list, from 0." }),
  }),
});

const InnerHitEdgeRef = builder.objectRef<HitEdge<InnerHit>>('InnerHitEdge').implement({
  interfaces: [HitEdgeRef],
  description: 'One inner hit.',
  fields: (t) => ({
    steps: t.field({
      type: [ItemStepRef],
      description: 'The way to the item that the hit is. Empty if it is a whole document.',
      resolve: ({ hit }) => hit.item?.steps ?? [],
    }),
    item: t.field({
      type: 'JSON',
      nullable: true,
      description:
        "The item's part of the source. Null for a whole document, or if the source is turned off.",
      resolve: ({ hit, filter }) => itemSourceOf(hit, filter),
    }),
  }),
});

export const InnerHitsRef = builder.objectRef<List>('InnerHits').implement({
  description: 'One list of inner hits.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'The name that it was asked for by.' }),
    totalCount: t.field({
      type: 'Long',
      description: 'How many match, however few of them the list holds.',
      resolve: ({ totalCount }) => totalCount,
    }),
    maxScore: t.float({
      nullable: true,
      description: 'The best score among all that match. Null if there are none, or they are not scored.',
      resolve: ({ maxScore }) => maxScore,
    }),
    nodes: t.field({
      type: [DocumentRef],
      description: 'The documents.',
      resolve: ({ hits, filter }) => hits.map((hit) => ({ filter, ...hit })),
    }),
    edges: t.field({
      type: [InnerHitEdgeRef],
      description: 'The documents, with their scores.',
      resolve: ({ hits, filter, details, start }) =>
        hits.map((hit, at) => ({ hit, filter, details, position: start + at })),
    }),
  }),
});

builder.objectFields(SearchEdgeRef, (t) => ({
  collapseKey: t.field({
    type: 'JSON',
    nullable: true,
    description: "The value that the hit's group shares. Null if it has none, or without `collapse`.",
    resolve: ({ search, page: { collapse }, hit }) =>
      collapse && search.run((targets) => Promise.resolve(collapse.keyOf(targets, hit))),
  }),
  innerHits: t.field({
    type: [InnerHitsRef],
    description:
      "The hit's matching items of a nested list, or with `collapse` the matches of its group, of which it is one.",
    args: {
      lists: t.arg({ type: [InnerHitsInput], description: 'At most 10. By default one, of the best three.' }),
    },
    resolve: async ({ search, page, filter, position }, { lists }, _context, info) => {
      const all = await onceForPage(page, info, () => readLists({ search, page, filter }, lists ?? [{}]));
      return all.map((byHit) => itemAt(byHit, position));
    },
  }),
}));

/** For each input, the list of each hit on the page. */
async function readLists(
  { search, page, filter }: { search: Search; page: Page; filter: SourceFilter | undefined },
  inputs: readonly (typeof InnerHitsInput.$inferInput)[],
): Promise<List[][]> {
  const requests = inputs
    .map(withoutNulls)
    .map(({ name = 'hits', sort, collapse, source, query, ...rest }) => ({
      name,
      query: query && toQuery(query),
      sort: sort?.map(toSortClause),
      collapse: collapse && withoutNulls(collapse),
      filter: toSourceFilter(source) ?? filter,
      ...rest,
    }));
  checkListNames(requests);
  const all: List[][] = [];
  for (const request of requests) {
    const found = await findHits(search, page, request);
    const details = detailsOf(
      search,
      found.flatMap(({ hits }) => hits),
    );
    const shared = { name: request.name, filter: request.filter, details };
    let end = 0;
    all.push(
      found.map((list) => ({ start: (end += list.hits.length) - list.hits.length, ...shared, ...list })),
    );
  }
  return all;
}

async function findHits(
  search: Search,
  page: Page,
  { path, query, ...request }: GroupHitsRequest & Partial<ItemFilter>,
): Promise<InnerHits[]> {
  if (path === undefined ? query : request.collapse) {
    const [field, word] = query && path === undefined ? ['query', 'with'] : ['collapse', 'without'];
    const message = `"${field}" applies only to inner hits ${word} a "path".`;
    throw new KalendsError('INVALID_ARGUMENT', message, { field, hint: 'Leave it out.' });
  }
  if (path === undefined) return groupHitsOf(search, page, request);
  return itemHitsOf(search, await page.hits(), { path, chains: query && [[{ path, query }]], ...request });
}

import { countFacets, type Facet, withFacets } from '../../engine/aggregations/facets.ts';
import { Page, type PageHit } from '../../engine/search/page.ts';
import { Search } from '../../engine/search/search.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { scoredAtOf } from '../../query/cursor.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { AggregatableRef } from './aggregations/buckets.ts';
import { CollapseInput } from './collapse.ts';
import { DocumentRef, toSourceFilter } from './document.ts';
import { FacetInput, FacetRef } from './facets.ts';
import { detailsOf, type HitEdge, HitEdgeRef } from './hit-edge.ts';
import { searchArgs, toSearchRequest, toSortClause } from './search-inputs.ts';

interface Connection {
  readonly search: Search;
  readonly page: Page;
  readonly filter: SourceFilter | undefined;
  readonly facets: readonly Facet[];
}

export const SearchEdgeRef = builder.objectRef<Connection & HitEdge<PageHit>>('SearchEdge').implement({
  interfaces: [HitEdgeRef],
  description: 'One hit of a search.',
  fields: (t) => ({
    cursor: t.string({
      description: 'Pass it as `after` or `before`, with the same sort. It never expires.',
      resolve: ({ page, hit }) => page.cursorOf(hit),
    }),
  }),
});

async function cursorAt(page: Page, position: 0 | -1): Promise<string | undefined> {
  const hit = (await page.hits()).at(position);
  return hit && page.cursorOf(hit);
}

const PageInfoRef = builder.objectRef<Page>('PageInfo').implement({
  description: 'Where a page lies among the hits.',
  fields: (t) => ({
    hasNextPage: t.boolean({
      description: 'Whether there are hits after this page.',
      resolve: (page) => page.hasNext(),
    }),
    hasPreviousPage: t.boolean({
      description: 'Whether there are hits before this page.',
      resolve: (page) => page.hasPrevious(),
    }),
    startCursor: t.string({
      nullable: true,
      description: "The first hit's cursor. Null on an empty page.",
      resolve: (page) => cursorAt(page, 0),
    }),
    endCursor: t.string({
      nullable: true,
      description: "The last hit's cursor. Null on an empty page.",
      resolve: (page) => cursorAt(page, -1),
    }),
  }),
});

export const SearchConnectionRef = builder.objectRef<Connection>('SearchConnection').implement({
  interfaces: [AggregatableRef],
  description:
    'The matches of a search, at one moment. Only what is selected gets computed: a request for `totalCount` alone fetches no document.',
  fields: (t) => ({
    nodes: t.field({
      type: [DocumentRef],
      description: 'The documents of this page.',
      resolve: async ({ page, filter }) => (await page.hits()).map((hit) => ({ filter, ...hit })),
    }),
    edges: t.field({
      type: [SearchEdgeRef],
      description: 'The documents of this page, with cursors and scores.',
      async resolve(connection) {
        const hits = await connection.page.hits();
        const details = detailsOf(connection.search, hits);
        return hits.map((hit, position) => ({ hit, position, details, ...connection }));
      },
    }),
    pageInfo: t.expose('page', {
      type: PageInfoRef,
      description: 'How to get the next page and the previous one.',
    }),
    droppedWords: t.stringList({
      description: 'The words of a search box that were left out, since nothing had them all. Usually empty.',
      resolve: ({ search }) => search.droppedWords(),
    }),
    staleMillis: t.float({
      description:
        'Above 0 if the search did not wait for a follower: the writes of at most this many of the last milliseconds may be missing.',
      resolve: ({ search }) => search.freshRead.staleMillis,
    }),
    facets: t.field({
      type: [FacetRef],
      description: 'One for each of the argument `facets`, in its order.',
      resolve: ({ search, facets }) => countFacets(search, facets),
    }),
    maxScore: t.float({
      nullable: true,
      description: 'The best score on any page. Null when nothing matches.',
      resolve: ({ page }) => page.maxScore(),
    }),
    totalCount: t.field({
      type: 'Long',
      description: 'The exact number of hits, on all pages. With `collapse`, that is the number of groups.',
      resolve: ({ page }) => page.totalCount(),
    }),
    matchCount: t.field({
      type: 'Long',
      description: 'The exact number of matches before `collapse`. Without it, the same as `totalCount`.',
      resolve: ({ page }) => page.matchCount(),
    }),
  }),
});

builder.queryField('search', (t) =>
  t.field({
    type: SearchConnectionRef,
    description: 'Finds, counts and aggregates documents.',
    args: {
      ...searchArgs,
      facets: t.arg({
        type: [FacetInput],
        description:
          'Fields to count the values of. Their selected values narrow the hits, as `postFilter` does.',
      }),
      collapse: t.arg({
        type: CollapseInput,
        description: 'Keeps one hit for each value of a field. Aggregations still see every match.',
      }),
      pointInTime: t.arg.id({
        description:
          'Search the indexes as they were when `openPointInTime` returned this id. That renews it.',
      }),
      first: t.arg.int({ description: 'The size of a page going forward. 10 by default.' }),
      after: t.arg.string({
        description: 'Start after this cursor. Cursors reach any depth, and see later writes.',
      }),
      afterValues: t.arg({
        type: ['JSON'],
        required: { list: false, items: false },
        description:
          'In the place of `after`: start after every hit with these `sortValues`. A date may be in any form that its field takes.',
      }),
      last: t.arg.int({ description: 'The size of a page going backward.' }),
      before: t.arg.string({ description: 'End before this cursor.' }),
      offset: t.arg.int({
        description: "Hits to skip. With the page's size it may come to the index's `max_result_window`.",
      }),
    },
    resolve: async (_root, args, context) => {
      const { sort, source, pointInTime, ...paging } = withoutNulls(args);
      const facets = args.facets?.map(withoutNulls);
      const search = await Search.open(
        context.requestContext,
        withFacets(
          {
            scoredAt: scoredAtOf(paging.after ?? paging.before),
            pointInTime: pointInTime === undefined ? undefined : { id: pointInTime },
            ...toSearchRequest(args, context),
          },
          facets,
        ),
      );
      context.afterOperation(() => search.close());
      return {
        search,
        page: new Page(search, {
          ...paging,
          afterValues: paging.afterValues?.map((value) => value ?? null),
          collapse: paging.collapse && withoutNulls(paging.collapse),
          sort: sort?.map(toSortClause),
        }),
        filter: toSourceFilter(source),
        facets: facets ?? [],
      };
    },
  }),
);

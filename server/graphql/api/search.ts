import { countMatches } from '../../engine/search/count.ts';
import type { Hit } from '../../engine/search/hits.ts';
import { Page } from '../../engine/search/page.ts';
import { Search } from '../../engine/search/search.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { AggregatableRef } from './aggregation-types.ts';
import { DocumentRef, SourceFilterInput, toSourceFilter } from './document.ts';
import { QueryInput, toQueryWithText } from './query.ts';
import { SortDirectionEnum } from './sort-direction.ts';

const SortMissingEnum = builder.enumType('SortMissing', {
  description: 'Where documents that lack the field go, in either direction.',
  values: enumValues({ first: 'Before all others.', last: 'After all others.' }),
});

const SortModeEnum = builder.enumType('SortMode', {
  description: "Which of a document's several values a sort uses.",
  values: enumValues({ min: 'The lowest.', max: 'The highest.' }),
});

export const SortInput = builder.inputType('SortInput', {
  description: 'One key of a sort. Ties go by id.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A dotted path, `_score` or `_id`.' }),
    direction: t.field({ type: SortDirectionEnum, description: 'DESC for `_score`, and otherwise ASC.' }),
    missing: t.field({ type: SortMissingEnum, description: 'LAST by default.' }),
    missingValue: t.field({
      type: 'JSON',
      description: 'Sort a document that lacks the field as if it had this value.',
    }),
    mode: t.field({ type: SortModeEnum, description: 'MIN when ascending, and MAX when descending.' }),
    ignoreUnmapped: t.boolean({ description: 'Let it be no error that none of the indexes has the field.' }),
  }),
});

interface Connection {
  readonly search: Search;
  readonly page: Page;
  readonly filter: SourceFilter | undefined;
}

const SearchEdgeRef = builder.objectRef<Connection & { hit: Hit }>('SearchEdge').implement({
  description: 'One hit of a search.',
  fields: (t) => ({
    cursor: t.string({
      description: 'Pass it as `after` or `before`, with the same sort. It never expires.',
      resolve: ({ page, hit }) => page.cursorOf(hit),
    }),
    score: t.float({
      nullable: true,
      description: 'Null when the sort does not use `_score`.',
      resolve: ({ hit }) => hit.score,
    }),
    node: t.field({
      type: DocumentRef,
      description: 'The document.',
      resolve: ({ hit, filter }) => ({ ...hit, filter }),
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
      resolve: async ({ page, filter }) => (await page.hits()).map((hit) => ({ ...hit, filter })),
    }),
    edges: t.field({
      type: [SearchEdgeRef],
      description: 'The documents of this page, with cursors and scores.',
      resolve: async (connection) => (await connection.page.hits()).map((hit) => ({ ...connection, hit })),
    }),
    pageInfo: t.expose('page', {
      type: PageInfoRef,
      description: 'How to get the next page and the previous one.',
    }),
    totalCount: t.field({
      type: 'Long',
      description: 'The exact number of matches, on all pages.',
      resolve: ({ search }) => countMatches(search),
    }),
  }),
});

builder.queryField('search', (t) =>
  t.field({
    type: SearchConnectionRef,
    description: 'Finds, counts and aggregates documents.',
    args: {
      index: t.arg.stringList({
        required: true,
        description: 'Names, aliases and wildcards. After a wildcard, `-name` leaves one out.',
      }),
      query: t.arg({ type: QueryInput, description: 'Every document matches by default.' }),
      q: t.arg.string({
        description: 'A query string such as `title:tides AND year:>2000`. With `query`, both must match.',
      }),
      sort: t.arg({ type: [SortInput], description: 'By score by default.' }),
      source: t.arg({ type: SourceFilterInput, description: 'Which parts of each source to return.' }),
      first: t.arg.int({ description: 'The size of a page going forward. 10 by default.' }),
      after: t.arg.string({
        description: 'Start after this cursor. Cursors reach any depth, and see later writes.',
      }),
      last: t.arg.int({ description: 'The size of a page going backward.' }),
      before: t.arg.string({ description: 'End before this cursor.' }),
      offset: t.arg.int({
        description: "Hits to skip. With the page's size it may come to the index's `max_result_window`.",
      }),
      ignoreUnavailable: t.arg.boolean({ description: 'Pass over a named index that does not exist.' }),
    },
    resolve: async (_root, args, context) => {
      const { index, query, q, ignoreUnavailable, sort, source, ...paging } = withoutNulls(args);
      const search = await Search.open(context.engine, {
        index,
        ignoreUnavailable,
        query: toQueryWithText(query, q),
      });
      context.afterOperation(() => search.close());
      return {
        search,
        page: new Page(search, { ...paging, sort: sort?.map(withoutNulls) }),
        filter: toSourceFilter(source),
      };
    },
  }),
);

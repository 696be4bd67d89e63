import type { RankedDocument } from '../../engine/search/hits.ts';
import {
  highlightScrollPage,
  matchedQueriesInScroll,
  scriptFieldsInScroll,
  type ScrollPage,
} from '../../engine/search/scroll-page.ts';
import { clearScrolls, continueScroll, openScroll } from '../../engine/search/scroll.ts';
import { withSearch } from '../../engine/search/search.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { withoutNulls } from '../arguments.ts';
import { builder, type Context } from '../builder.ts';
import { rehearse } from '../rehearse.ts';
import { DocumentRef, SourceFilterInput, toSourceFilter } from './document.ts';
import { type HitEdge, HitEdgeRef, type PageDetails } from './hit-edge.ts';
import { searchFields, toSearchRequest, toSortClause } from './search-inputs.ts';

const DEFAULT_KEEP_ALIVE = 300_000;
const KEEP_ALIVE = 'How long the scroll waits for the next call, up to `1d`.';

export const SliceInput = builder.inputType('SliceInput', {
  description: 'One of several parts that share no document, and together hold every match.',
  fields: (t) => ({
    id: t.int({ required: true, description: 'From 0.' }),
    max: t.int({ required: true, description: 'How many parts there are, up to 1024.' }),
  }),
});

const OpenScrollInput = builder.inputType('OpenScrollInput', {
  description: 'The search to scroll through.',
  fields: (t) => ({
    ...searchFields(t),
    size: t.int({ description: 'Of every page. 10 by default.' }),
    keepAlive: t.field({ type: 'Duration', description: `${KEEP_ALIVE} \`5m\` by default.` }),
    slice: t.field({
      type: SliceInput,
      description: 'Scroll through one part, so that several workers can share the whole.',
    }),
  }),
});

const ContinueScrollInput = builder.inputType('ContinueScrollInput', {
  description: 'The scroll to go on with.',
  fields: (t) => ({
    id: t.id({ required: true, description: 'As `openScroll` returned it.' }),
    position: t.field({
      type: 'Long',
      description:
        'The `position` of the last page that you got. With it, the call is safe to repeat. Without it, each call gets a page of its own.',
    }),
    keepAlive: t.field({ type: 'Duration', description: `${KEEP_ALIVE} As it was, by default.` }),
    source: t.field({
      type: SourceFilterInput,
      description: 'Which parts of each source to return on this page.',
    }),
  }),
});

const ClearScrollsInput = builder.inputType('ClearScrollsInput', {
  description: 'The scrolls to clear.',
  isOneOf: true,
  fields: (t) => ({
    ids: t.idList({ description: 'One that is not open is passed over.' }),
    all: t.boolean({ description: 'True clears every scroll of the database.' }),
  }),
});

interface Filtered {
  readonly filter: SourceFilter | undefined;
}

const ScrollEdgeRef = builder.objectRef<HitEdge>('ScrollEdge').implement({
  interfaces: [HitEdgeRef],
  description:
    'One hit of a scroll, ranked as it was when the scroll was opened. Its document is as it is now.',
});

function edgesOf(page: ScrollPage & Filtered, { requestContext, request: { signal } }: Context): HitEdge[] {
  const details: PageDetails = {
    highlights: (rules) => highlightScrollPage(requestContext, page, rules, { signal }),
    matchedQueries: () => matchedQueriesInScroll(requestContext, page, { signal }),
    scriptFields: (fields) => scriptFieldsInScroll(requestContext, page, fields, { signal }),
  };
  return page.hits.map((hit, position) => ({ hit, position, details, filter: page.filter }));
}

const hitsOf = ({ hits, filter }: ScrollPage & Filtered): (RankedDocument & Filtered)[] =>
  hits.map((hit) => ({ filter, ...hit }));

const ScrollPayloadRef = builder.objectRef<ScrollPage & Filtered>('ScrollPayload').implement({
  description:
    'One page of a scroll. Only the last is short: a document that is deleted, or no longer matches, gives its place to the next.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'The same for every page. It works on any server.' }),
    nodes: t.field({ type: [DocumentRef], description: 'The documents as they are now.', resolve: hitsOf }),
    edges: t.field({
      type: [ScrollEdgeRef],
      description: 'The documents, with scores and sort values.',
      resolve: (page, _args, context) => edgesOf(page, context),
    }),
    totalCount: t.expose('total', {
      type: 'Long',
      description: 'The number of matches when the scroll was opened.',
    }),
    position: t.expose('position', {
      type: 'Long',
      description: 'How many of those lie behind, this page included.',
    }),
    hasNextPage: t.boolean({
      description: 'Whether any match lies ahead. It may since have been deleted, or stopped matching.',
      resolve: ({ position, total }) => position < total,
    }),
    maxScore: t.exposeFloat('maxScore', {
      nullable: true,
      description: 'The best score on any page. Null when no hit has one.',
    }),
  }),
});

const ClearScrollsPayloadRef = builder.objectRef<{ cleared: number }>('ClearScrollsPayload').implement({
  description: 'The outcome of clearing scrolls.',
  fields: (t) => ({ cleared: t.exposeInt('cleared', { description: 'How many were open.' }) }),
});

builder.mutationFields((t) => ({
  openScroll: t.field({
    type: ScrollPayloadRef,
    description:
      'Notes the matches of a search, in order, and returns the first page. No later write makes it repeat one, or skip one that still matches.',
    args: { input: t.arg({ type: OpenScrollInput, required: true, description: 'The search.' }) },
    resolve: (_root, { input }, context, info) => {
      const { size, keepAlive = DEFAULT_KEEP_ALIVE, slice, sort, trackScores } = withoutNulls(input);
      const request = { size, keepAlive, trackScores, sort: sort?.map(toSortClause) };
      const filter = toSourceFilter(input.source);
      return withSearch(context.requestContext, { ...toSearchRequest(input, context), slice }, (search) =>
        openScroll(context.requestContext, search, request, (page) =>
          rehearse({ ...page, filter }, context, info),
        ),
      );
    },
  }),
  continueScroll: t.field({
    type: ScrollPayloadRef,
    description: 'Returns the next page of a scroll, and renews it.',
    args: { input: t.arg({ type: ContinueScrollInput, required: true, description: 'The scroll.' }) },
    resolve: (_root, { input }, context, info) => {
      const { id, keepAlive, position, source } = withoutNulls(input);
      const request = {
        id,
        keepAlive,
        signal: context.request.signal,
        position: position === undefined ? undefined : Number(position),
      };
      const filter = toSourceFilter(source);
      return continueScroll(context.requestContext, request, (page) =>
        rehearse({ ...page, filter }, context, info),
      );
    },
  }),
  clearScrolls: t.field({
    type: ClearScrollsPayloadRef,
    description: 'Frees scrolls before they expire.',
    args: { input: t.arg({ type: ClearScrollsInput, required: true, description: 'Which ones.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      cleared: await clearScrolls(requestContext, input.all ? 'all' : (input.ids ?? [])),
    }),
  }),
}));

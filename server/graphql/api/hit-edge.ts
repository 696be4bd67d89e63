import type { GraphQLResolveInfo } from 'graphql';
import { type Highlight, highlightHits, type HighlightRule } from '../../engine/search/highlights.ts';
import type { RankedDocument } from '../../engine/search/hits.ts';
import { type InnerHit, withOnlyItem } from '../../engine/search/inner-hits.ts';
import { matchedQueriesOf } from '../../engine/search/named-queries.ts';
import { type ScriptField, scriptFieldsOf } from '../../engine/search/script-fields.ts';
import type { Search } from '../../engine/search/search.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import type { JsonObject } from '../../json/value.ts';
import { builder } from '../builder.ts';
import { onceForPage } from '../once-for-page.ts';
import { DocumentRef } from './document.ts';
import { HighlightInput, HighlightRef, toRules } from './highlights.ts';
import { ScriptFieldInput, toScriptField } from './script-fields.ts';

/** What is worked out for all the hits of a page together. Each result is in their order. */
export interface PageDetails {
  highlights(rules: readonly HighlightRule[]): Promise<Highlight[][]>;
  matchedQueries(): Promise<string[][]>;
  scriptFields(fields: readonly ScriptField[]): Promise<JsonObject[]>;
}

export const detailsOf = (search: Search, hits: readonly InnerHit[]): PageDetails => ({
  highlights: (rules) => highlightHits(search, hits.map(withOnlyItem), rules),
  matchedQueries: () => matchedQueriesOf(search, hits),
  scriptFields: (fields) => scriptFieldsOf(search, hits.map(withOnlyItem), fields),
});

export interface HitEdge<Hit extends RankedDocument = RankedDocument> {
  readonly hit: Hit;
  readonly filter: SourceFilter | undefined;
  readonly details: PageDetails;
  /** Among the hits of `details`. */
  readonly position: number;
}

async function detailOf<Detail>(
  { details, position }: HitEdge,
  info: GraphQLResolveInfo,
  work: (details: PageDetails) => Promise<Detail[]>,
): Promise<Detail | undefined> {
  return (await onceForPage(details, info, () => work(details)))[position];
}

export const HitEdgeRef = builder.interfaceRef<HitEdge>('HitEdge').implement({
  description: 'One hit of a search or a scroll, or one inner hit.',
  fields: (t) => ({
    score: t.float({
      nullable: true,
      description: 'Null unless the sort or `trackScores` asks for it.',
      resolve: ({ hit }) => hit.score,
    }),
    sortValues: t.field({
      type: ['JSON'],
      nullable: { list: false, items: true },
      description: 'One for each key of the sort. A date is its epoch number, and a missing value is null.',
      resolve: ({ hit }) => hit.sortValues,
    }),
    node: t.field({
      type: DocumentRef,
      description: 'The document.',
      resolve: ({ hit, filter }) => ({ filter, ...hit }),
    }),
    highlights: t.field({
      type: [HighlightRef],
      description:
        'The fields in which the query matches, with the matches marked. Nothing under `mustNot` is marked.',
      args: {
        options: t.arg({ type: HighlightInput, description: 'By default every field, as escaped HTML.' }),
      },
      resolve: async (edge, { options }, _context, info) =>
        (await detailOf(edge, info, (details) => details.highlights(toRules(options ?? {})))) ?? [],
    }),
    matchedQueries: t.stringList({
      description: 'The names of the clauses that it matches, in the query and the post filter.',
      resolve: async (edge, _args, _context, info) =>
        (await detailOf(edge, info, (details) => details.matchedQueries())) ?? [],
    }),
    scriptFields: t.field({
      type: 'JSON',
      description: 'An object with what each script returns for this hit.',
      args: { scripts: t.arg({ type: [ScriptFieldInput], required: true, description: 'Up to 32.' }) },
      resolve: async (edge, { scripts }, _context, info) =>
        (await detailOf(edge, info, (details) => details.scriptFields(scripts.map(toScriptField)))) ?? {},
    }),
  }),
});

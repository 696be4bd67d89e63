import type { ArgumentRef, InputShapeFromFields } from '@pothos/core';
import type { SearchRequest } from '../../engine/search/search.ts';
import type { SortClause } from '../../query/sort.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder, type Context, type InputFields, type SchemaTypes } from '../builder.ts';
import { SourceFilterInput } from './document.ts';
import { FRESH } from './fresh.ts';
import { DistanceTypeEnum, DistanceUnitEnum, GeoPointInput } from './geo.ts';
import { QueryInput, toQuery, toQueryWithText } from './query.ts';
import { scoringFields, withScoring } from './score-by.ts';
import { ScriptInput, toScript } from './scripts.ts';
import { SortDirectionEnum } from './sort-direction.ts';

const SortMissingEnum = builder.enumType('SortMissing', {
  description: 'Where documents that lack the field go, in either direction.',
  values: enumValues({ first: 'Before all others.', last: 'After all others.' }),
});

const SortModeEnum = builder.enumType('SortMode', {
  description: "Which of a document's several values a sort uses.",
  values: enumValues({
    min: 'The lowest.',
    max: 'The highest.',
    sum: 'Their sum.',
    avg: 'Their mean, rounded if the field holds whole numbers.',
    median: 'The middle one, or the mean of the middle two.',
  }),
});

const ScriptSortTypeEnum = builder.enumType('ScriptSortType', {
  description: 'What the script of a sort returns.',
  values: enumValues({ number: 'A number.', string: 'A text, which sorts by code point.' }),
});

const ItemFilterInput = builder.inputType('ItemFilterInput', {
  description: 'Chooses some of the items of a nested list.',
  fields: (t) => ({
    path: t.string({ required: true, description: 'The dotted path of the list.' }),
    query: t.field({ type: QueryInput, description: 'What an item must match. All do by default.' }),
  }),
});

export const SortInput = builder.inputType('SortInput', {
  description: 'One key of a sort. Ties go by id.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A dotted path, `_score`, `_id` or `_script`.' }),
    direction: t.field({ type: SortDirectionEnum, description: 'DESC for `_score`, and otherwise ASC.' }),
    missing: t.field({ type: SortMissingEnum, description: 'LAST by default.' }),
    missingValue: t.field({
      type: 'JSON',
      description: 'Sort a document that lacks the field as if it had this value.',
    }),
    mode: t.field({ type: SortModeEnum, description: 'MIN when ascending, and MAX when descending.' }),
    nested: t.field({
      type: [ItemFilterInput],
      description:
        'Take the values of only some items. Give one for each list that you filter, the outermost first.',
    }),
    origin: t.field({
      type: GeoPointInput,
      description: 'For a field of points: sort by the distance from here.',
    }),
    origins: t.field({
      type: [GeoPointInput],
      description: 'In the place of `origin`. `mode` chooses among the distances from all of them.',
    }),
    unit: t.field({ type: DistanceUnitEnum, description: 'Of the distance in `sortValues`. M by default.' }),
    distanceType: t.field({ type: DistanceTypeEnum, description: 'ARC by default.' }),
    ignoreUnmapped: t.boolean({ description: 'Let it be no error that none of the indexes has the field.' }),
    script: t.field({
      type: ScriptInput,
      description:
        "With the field `_script`: returns a hit's value, or null. It reads `doc['field']` and `_score`.",
    }),
    scriptType: t.field({ type: ScriptSortTypeEnum, description: 'NUMBER by default.' }),
  }),
});

export const toSortClause = (input: typeof SortInput.$inferInput): SortClause => ({
  ...withoutNulls(input),
  script: toScript(input.script),
  nested: input.nested?.map(({ path, query }) => ({ path, query: query ? toQuery(query) : undefined })),
});

export const IGNORE_UNMAPPED =
  'Lets a field that none of the indexes maps count as empty. By default it is an error.';

/** What a search and a scroll both take: the one as arguments, the other in its input. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Pothos infers the shape from it.
export const searchFields = (t: InputFields) => ({
  index: t.stringList({
    required: true,
    description: 'Names, aliases and wildcards. After a wildcard, `-name` leaves one out.',
  }),
  query: t.field({ type: QueryInput, description: 'Every document matches by default.' }),
  q: t.string({
    description: 'A query string such as `title:tides AND year:>2000`. With `query`, both must match.',
  }),
  postFilter: t.field({
    type: QueryInput,
    description: 'Narrows the hits and `totalCount`, but not what is aggregated.',
  }),
  ...scoringFields(t),
  minScore: t.float({ description: 'A document that scores less is no match.' }),
  sort: t.field({ type: [SortInput], description: 'By score by default.' }),
  trackScores: t.boolean({ description: 'Score the hits even if the sort does not use `_score`.' }),
  source: t.field({ type: SourceFilterInput, description: 'Which parts of each source to return.' }),
  ignoreUnavailable: t.boolean({ description: 'Pass over a named index that does not exist.' }),
  ignoreUnmapped: t.boolean({ description: IGNORE_UNMAPPED }),
  allowNoIndexes: t.boolean({ description: 'False makes it an error for a wildcard to match no index.' }),
  timeout: t.field({
    type: 'Duration',
    description: "Past this, it fails with TIMEOUT. The server's `defaultSearchTimeout` by default.",
  }),
  fresh: t.boolean({ description: FRESH }),
  stats: t.stringList({ description: 'The stats groups that count it. `searchStats` reads them.' }),
});

type SearchShape = InputShapeFromFields<ReturnType<typeof searchFields>>;
type Types = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;

// Pothos builds arguments and input fields by the same calls, but cannot type one function that does both.
export const searchArgs = builder.args(searchFields as never) as unknown as {
  [Name in keyof SearchShape]-?: ArgumentRef<Types, SearchShape[Name]>;
};

export function toSearchRequest(given: SearchShape, { request }: Context): SearchRequest {
  const { index, query, q, postFilter, minScore, ignoreUnavailable, allowNoIndexes, timeout, stats } =
    withoutNulls(given);
  return {
    index,
    query: withScoring(toQueryWithText(query, q), given),
    postFilter: postFilter && toQuery(postFilter),
    minScore,
    strict: true,
    ignoreUnmapped: given.ignoreUnmapped ?? undefined,
    ignoreUnavailable,
    allowNoIndexes,
    timeout,
    stats,
    fresh: given.fresh ?? undefined,
    signal: request.signal,
  };
}

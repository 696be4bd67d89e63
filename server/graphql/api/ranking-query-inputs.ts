import type { InputObjectRef, InputShapeFromFields } from '@pothos/core';
import type { JsonValue } from '../../json/value.ts';
import type { Query } from '../../query/query.ts';
import type { BoostMode, ScoreMode } from '../../query/scoring/formula.ts';
import { withoutNulls } from '../arguments.ts';
import { builder, type InputFields, type SchemaTypes } from '../builder.ts';
import { clauseFields } from './query-inputs.ts';
import { asStored, toSpec, type Translation, translation } from './query-translation.ts';
import {
  BoostModeEnum,
  LENGTH,
  scoreFunctionFields,
  type ScoreFunctionShape,
  ScoreModeEnum,
  showScoreFunction,
  toScoreFunction,
} from './score-function-inputs.ts';
import { ScriptInput, toScript } from './scripts.ts';

type InputRef<Shape> = InputObjectRef<PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>, Shape>;

const DistanceFeatureQueryInput = builder.inputType('DistanceFeatureQueryInput', {
  description: 'Matches documents with a value in a field, and scores them `pivot / (pivot + distance)`.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A date, a point or a number.' }),
    origin: t.field({
      type: 'JSON',
      required: true,
      description: 'The value that scores best, such as `now`.',
    }),
    pivot: t.field({
      type: 'JSON',
      required: true,
      description: `The distance that scores a half. ${LENGTH}`,
    }),
    ...clauseFields(t),
  }),
});

const ScriptQueryInput = builder.inputType('ScriptQueryInput', {
  description: 'Matches the documents for which a script returns true. It runs after the clauses beside it.',
  fields: (t) => ({
    script: t.field({
      type: ScriptInput,
      required: true,
      description: "It reads `doc['field']` and `params`.",
    }),
    ...clauseFields(t),
  }),
});

const TermsSetQueryInput = builder.inputType('TermsSetQueryInput', {
  description: 'Matches documents that have enough of some values. Give exactly one of the three minimums.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A dotted path.' }),
    values: t.field({ type: ['JSON'], required: true, description: 'In any form that the field takes.' }),
    minimumShouldMatch: t.field({ type: 'JSON', description: 'How many must match: `2`, `-1` or `"75%"`.' }),
    minimumShouldMatchField: t.string({
      description: 'The field in which each document says how many. One that lacks it does not match.',
    }),
    minimumShouldMatchScript: t.field({
      type: ScriptInput,
      description: 'Returns how many. `params.num_terms` is the number of values.',
    }),
    ...clauseFields(t),
  }),
});

/** The queries that compute something from a document's values, and hold no other query. */
export const COMPUTED_TRANSLATIONS = {
  distanceFeature: translation('distanceFeature', {
    type: DistanceFeatureQueryInput,
    description: 'A higher score for a nearer date or place.',
    lower: withoutNulls,
    show: asStored,
  }),
  script: translation('script', {
    type: ScriptQueryInput,
    description: 'Whatever a script accepts.',
    lower: (input) => ({ ...withoutNulls(input), script: withoutNulls(input.script) }),
    show: asStored,
  }),
  termsSet: translation('termsSet', {
    type: TermsSetQueryInput,
    description: 'Enough of several exact values.',
    lower: (input) => ({
      ...withoutNulls(input),
      minimumShouldMatch: toSpec(input.minimumShouldMatch),
      minimumShouldMatchScript: toScript(input.minimumShouldMatchScript),
    }),
    show: asStored,
  }),
};

export interface FunctionsShape<Clause> {
  functions: ScoreFunctionShape<Clause>[];
  scoreMode?: ScoreMode | null;
  boostMode?: BoostMode | null;
  maxBoost?: number | null;
}

type Options = InputShapeFromFields<ReturnType<typeof clauseFields>>;

/** The inputs of the queries that change another query's scores. `Clause` is the shape of a `QueryInput`. */
export interface RescoringInputs<Clause> {
  functionScore: FunctionsShape<Clause> & { query?: Clause | null; minScore?: number | null } & Options;
  scriptScore: {
    query: Clause;
    script: typeof ScriptInput.$inferInput;
    minScore?: number | null;
  } & Options;
  boosting: { positive: Clause; negative: Clause; negativeBoost: number } & Options;
  pinned: { ids: string[]; organic: Clause } & Options;
}

const ScoreFunctionInput = builder.inputRef<ScoreFunctionShape<never>, false>('ScoreFunctionInput');

/** What `functionScore` and a search's `scoreBy` both take. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Pothos infers the shape from it.
export const functionsFields = (t: InputFields) => ({
  functions: t.field({ type: [ScoreFunctionInput], required: true, description: 'Each gives a factor.' }),
  scoreMode: t.field({ type: ScoreModeEnum, description: 'MULTIPLY by default.' }),
  boostMode: t.field({ type: BoostModeEnum, description: 'MULTIPLY by default.' }),
  maxBoost: t.float({ description: 'The most that the functions can come to together.' }),
});

const MIN_SCORE = 'A document that scores less is no match.';

/** It is given `QueryInput` and its conversions, since query.ts imports this file. */
export function rescoringTranslations<Clause extends object>(
  clauseInput: InputRef<Clause>,
  toClause: (input: Clause) => Query,
  fromQuery: (query: Query) => JsonValue,
): { [Kind in keyof RescoringInputs<Clause>]: Translation<Kind, RescoringInputs<Clause>[Kind]> } {
  // Pothos cannot work out a field's shape from a type parameter.
  const type = clauseInput as unknown as InputRef<never>;

  ScoreFunctionInput.implement({
    description: 'One factor of a score: a `weight`, one of the functions, or both.',
    fields: (t) => ({
      filter: t.field({ type, description: 'The documents that it applies to. All by default.' }),
      ...scoreFunctionFields(t),
    }),
  });
  const functionScore = builder.inputType('FunctionScoreQueryInput', {
    description: "Changes a query's scores by functions of each document.",
    fields: (t) => ({
      query: t.field({ type, description: 'What must match. Every document by default.' }),
      ...functionsFields(t),
      minScore: t.float({ description: MIN_SCORE }),
      ...clauseFields(t),
    }),
  });
  const scriptScore = builder.inputType('ScriptScoreQueryInput', {
    description: "Replaces a query's scores with what a script returns.",
    fields: (t) => ({
      query: t.field({ type, required: true, description: 'What must match.' }),
      script: t.field({
        type: ScriptInput,
        required: true,
        description: "Returns a number of 0 or more. It reads `doc['field']`, `_score` and `params`.",
      }),
      minScore: t.float({ description: MIN_SCORE }),
      ...clauseFields(t),
    }),
  });
  const boosting = builder.inputType('BoostingQueryInput', {
    description: 'Lowers the scores of some matches, and keeps them.',
    fields: (t) => ({
      positive: t.field({ type, required: true, description: 'What must match.' }),
      negative: t.field({ type, required: true, description: 'Which matches score less.' }),
      negativeBoost: t.float({
        required: true,
        description: 'Multiplies their scores. Usually from 0 to 1.',
      }),
      ...clauseFields(t),
    }),
  });
  const pinned = builder.inputType('PinnedQueryInput', {
    description: 'Puts chosen documents above the matches of a query.',
    fields: (t) => ({
      ids: t.idList({ required: true, description: 'Up to 100. They come first, in this order.' }),
      organic: t.field({ type, required: true, description: 'What the other hits must match.' }),
      ...clauseFields(t),
    }),
  });

  return {
    functionScore: {
      type: functionScore,
      description: 'A query whose scores depend on dates, places, numbers or chance.',
      lower: (input) => ({
        ...withoutNulls(input),
        query: input.query ? toClause(input.query) : undefined,
        functions: input.functions.map((given) => toScoreFunction(given, toClause)),
      }),
      show: (query) => ({
        ...query,
        query: query.query && fromQuery(query.query),
        functions: query.functions.map((given) => showScoreFunction(given, fromQuery)),
        scoreMode: query.scoreMode?.toUpperCase(),
        boostMode: query.boostMode?.toUpperCase(),
      }),
    },
    scriptScore: {
      type: scriptScore,
      description: 'A query that a script scores.',
      lower: (input) => ({
        ...withoutNulls(input),
        query: toClause(input.query),
        script: withoutNulls(input.script),
      }),
      show: (query) => ({ ...query, query: fromQuery(query.query) }),
    },
    boosting: {
      type: boosting,
      description: 'A query with some of its matches moved down.',
      lower: (input) => ({
        ...withoutNulls(input),
        positive: toClause(input.positive),
        negative: toClause(input.negative),
      }),
      show: (query) => ({
        ...query,
        positive: fromQuery(query.positive),
        negative: fromQuery(query.negative),
      }),
    },
    pinned: {
      type: pinned,
      description: 'A query with chosen documents above its matches.',
      lower: (input) => ({ ...withoutNulls(input), organic: toClause(input.organic) }),
      show: (query) => ({ ...query, organic: fromQuery(query.organic) }),
    },
  };
}

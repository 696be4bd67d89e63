import { isFailure } from '../../common/errors.ts';
import type { FieldVector, VectorOptions, VectorTerm } from '../../engine/text/field-vectors.ts';
import {
  getManyTermVectors,
  getTermVectors,
  type TermVectors,
  type TermVectorsResult,
} from '../../engine/text/term-vectors.ts';
import type { FieldTotals } from '../../query/resolved.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { pacedList } from '../paced-list.ts';
import { TokenRef } from './analyze.ts';
import { ItemErrorRef, toItemError } from './errors.ts';
import { FRESH } from './fresh.ts';

const ID = 'The id of a stored document.';
const DOCUMENT =
  'In place of an id: a document that is not stored. It changes neither the mapping nor the statistics.';
const ROUTING = 'Needed only where the mapping requires it.';
const VERSION = 'Fail with VERSION_CONFLICT if the document is at another version.';

const TermFilterInput = builder.inputType('TermFilterInput', {
  description:
    "Keeps each field's most characteristic terms, by tf-idf. A term that no stored document has is left out.",
  fields: (t) => ({
    maxNumTerms: t.int({ description: 'For each field. 25 by default.' }),
    minTermFreq: t.int({ description: 'The fewest occurrences in this document.' }),
    maxTermFreq: t.int({ description: 'The most occurrences in this document.' }),
    minDocFreq: t.int({ description: 'The fewest documents with the term.' }),
    maxDocFreq: t.int({ description: 'The most documents with the term.' }),
    minWordLength: t.int({ description: 'The length of the shortest term.' }),
    maxWordLength: t.int({ description: 'The length of the longest term. 0 is no bound.' }),
  }),
});

const FieldAnalyzerInput = builder.inputType('FieldAnalyzerInput', {
  description: "An analyzer to use in place of a field's own.",
  fields: (t) => ({
    field: t.string({ required: true, description: 'A dotted path.' }),
    analyzer: t.string({ required: true, description: 'A built-in analyzer, or one of the index.' }),
  }),
});

const OptionsInput = builder.inputType('TermVectorOptionsInput', {
  description: 'Which terms to give, and what to say of them.',
  fields: (t) => ({
    fields: t.stringList({ description: 'Names and wildcards. By default every text and keyword field.' }),
    termStatistics: t.boolean({
      description:
        'Fill in `docFreq` and `totalTermFreq`. It reads every document that has one of the terms.',
    }),
    perFieldAnalyzer: t.field({
      type: [FieldAnalyzerInput],
      description: 'Statistics stay those of the indexed terms.',
    }),
    filter: t.field({ type: TermFilterInput, description: 'By default every term is given.' }),
  }),
});

function toOptions(input: typeof OptionsInput.$inferInput | undefined): VectorOptions {
  const { perFieldAnalyzer, filter, ...options } = withoutNulls(input ?? {});
  return {
    ...options,
    ...(filter && { filter: withoutNulls(filter) }),
    ...(perFieldAnalyzer && {
      analyzers: new Map(perFieldAnalyzer.map(({ field, analyzer }) => [field, analyzer])),
    }),
  };
}

const VectorTermRef = builder.objectRef<VectorTerm>('VectorTerm').implement({
  description: "One of a document's terms in a field.",
  fields: (t) => ({
    term: t.exposeString('term', { description: 'As the analyzer leaves it.' }),
    termFreq: t.exposeInt('termFreq', { description: 'How often it occurs here.' }),
    tokens: t.field({
      type: [TokenRef],
      description: 'Where it occurs.',
      resolve: ({ tokens }) => pacedList(tokens),
    }),
    docFreq: t.expose('docFreq', {
      type: 'Long',
      nullable: true,
      description: 'How many stored documents have it in this field. Null without `termStatistics`.',
    }),
    totalTermFreq: t.expose('totalTermFreq', {
      type: 'Long',
      nullable: true,
      description:
        "How often it occurs in all of those: Elasticsearch's `ttf`. Null without `termStatistics`.",
    }),
    score: t.exposeFloat('score', { nullable: true, description: 'Its tf-idf. Null without a `filter`.' }),
  }),
});

const FieldStatisticsRef = builder.objectRef<FieldTotals>('FieldStatistics').implement({
  description: 'What all stored documents of an index have in a field. The numbers are exact.',
  fields: (t) => ({
    docCount: t.expose('documentsWithTerms', { type: 'Long', description: 'How many have a term in it.' }),
    sumDocFreq: t.expose('postings', {
      type: 'Long',
      description: 'The sum of `docFreq` over all its terms.',
    }),
    sumTotalTermFreq: t.expose('terms', {
      type: 'Long',
      description: 'The sum of `totalTermFreq` over all its terms.',
    }),
  }),
});

const FieldVectorRef = builder.objectRef<FieldVector>('FieldTermVector').implement({
  description: "A document's terms in one field.",
  fields: (t) => ({
    field: t.string({ description: 'Its dotted path.', resolve: ({ field }) => field.path }),
    statistics: t.expose('totals', { type: FieldStatisticsRef, description: 'Of the whole index.' }),
    terms: t.field({
      type: [VectorTermRef],
      description: 'In the order of their code points.',
      // Even a short list is paced, since each term may have many tokens.
      resolve: ({ terms }) => pacedList(terms, 1),
    }),
  }),
});

const TermVectorsRef = builder.objectRef<TermVectors>('TermVectors').implement({
  description: 'The terms of one document.',
  fields: (t) => ({
    version: t.expose('version', {
      type: 'Long',
      nullable: true,
      description: 'Null for a document that is not stored.',
    }),
    fields: t.field({
      type: [FieldVectorRef],
      description: 'Those in which it has terms.',
      resolve: ({ fields }) => pacedList(fields, 1),
    }),
  }),
});

builder.queryField('termVectors', (t) =>
  t.field({
    type: TermVectorsRef,
    nullable: true,
    description:
      "A document's terms, with their places and statistics. Takes `id` or `document`. Null when the index holds no such id.",
    args: {
      index: t.arg.string({ required: true, description: 'An index, or an alias of one.' }),
      id: t.arg.id({ description: ID }),
      document: t.arg({ type: 'JSON', description: DOCUMENT }),
      routing: t.arg.string({ description: ROUTING }),
      version: t.arg({ type: 'Long', description: VERSION }),
      options: t.arg({ type: OptionsInput, description: 'By default every term of every field.' }),
      fresh: t.arg.boolean({ description: FRESH }),
    },
    resolve: async (_root, args, { requestContext, request }) => {
      const { options, fresh, ...ref } = withoutNulls(args);
      const control = { fresh, signal: request.signal };
      return (await getTermVectors(requestContext, { ...ref, ...toOptions(options) }, control)).outcome;
    },
  }),
);

const RefInput = builder.inputType('TermVectorsRefInput', {
  description: 'One document of `multiTermVectors`. Takes `id` or `document`.',
  fields: (t) => ({
    index: t.string({ description: 'By default that of the call.' }),
    id: t.id({ description: ID }),
    document: t.field({ type: 'JSON', description: DOCUMENT }),
    routing: t.string({ description: ROUTING }),
    version: t.field({ type: 'Long', description: VERSION }),
    options: t.field({ type: OptionsInput, description: 'Each that it leaves out is that of the call.' }),
  }),
});

const ResultRef = builder.objectRef<TermVectorsResult>('TermVectorsResult').implement({
  description: 'What `multiTermVectors` found for one reference.',
  fields: (t) => ({
    index: t.exposeString('index', {
      description: "The index's own name, or the name that was asked for if that failed.",
    }),
    id: t.exposeID('id', { nullable: true, description: 'Null for a document that is not stored.' }),
    termVectors: t.field({
      type: TermVectorsRef,
      nullable: true,
      description: 'Null when the id is missing, and on an error.',
      resolve: ({ outcome }) => (isFailure(outcome) ? null : outcome),
    }),
    error: t.field({
      type: ItemErrorRef,
      nullable: true,
      description: 'Null unless this reference failed. A missing id is no error.',
      resolve: ({ outcome }) => toItemError(outcome),
    }),
  }),
});

builder.queryField('multiTermVectors', (t) =>
  t.field({
    type: [ResultRef],
    description: 'The term vectors of up to 1,000 documents at one moment, in request order.',
    args: {
      refs: t.arg({ type: [RefInput], required: true, description: 'Documents of any indexes.' }),
      index: t.arg.string({ description: 'The default for `refs`.' }),
      options: t.arg({ type: OptionsInput, description: 'The default for `refs`.' }),
      fresh: t.arg.boolean({ description: FRESH }),
    },
    resolve: (_root, args, { requestContext, request }) => {
      const { refs, index, fresh, options: shared } = withoutNulls(args);
      const requests = refs
        .map(withoutNulls)
        .map(({ options, ...ref }) => ({ index, ...ref, ...toOptions(shared), ...toOptions(options) }));
      return getManyTermVectors(requestContext, requests, { fresh, signal: request.signal });
    },
  }),
);

import { JsonReader } from '../../json/reader.ts';
import type { Example } from '../../query/likeness.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { clauseFields } from './query-inputs.ts';
import { toSpec, translation } from './query-translation.ts';

const StoredExampleInput = builder.inputType('StoredExampleInput', {
  description: 'A stored document.',
  fields: (t) => ({
    index: t.string({ description: 'By default the one that is searched.' }),
    id: t.id({ required: true, description: 'Its id.' }),
    routing: t.string({ description: 'The routing that it was written with.' }),
  }),
});

const ExampleInput = builder.inputType('ExampleInput', {
  description:
    'Exactly one example. A document that is missing, or that the caller may not see, has no terms.',
  isOneOf: true,
  fields: (t) => ({
    text: t.string({ description: 'Any text.' }),
    id: t.id({ description: 'A document of the index that is searched.' }),
    stored: t.field({ type: StoredExampleInput, description: 'A document of any index.' }),
    document: t.field({ type: 'JSON', description: 'A source that need not be stored.' }),
  }),
});

const MoreLikeThisQueryInput = builder.inputType('MoreLikeThisQueryInput', {
  description: 'Selects the most telling terms of some examples, and finds the documents that share them.',
  fields: (t) => ({
    like: t.field({ type: [ExampleInput], required: true, description: 'The examples. At most 100.' }),
    unlike: t.field({ type: [ExampleInput], description: 'The terms of these are not selected.' }),
    fields: t.stringList({
      description:
        'Paths and wildcards. By default those of the setting `query.default_field`, or every text and keyword field.',
    }),
    maxQueryTerms: t.int({
      description:
        'How many terms to select from the texts, and from each field of the documents. 25 by default.',
    }),
    minTermFreq: t.int({ description: 'How often the examples must have a term. 1 by default.' }),
    minDocFreq: t.int({
      description: 'How many documents must have it. 2 by default if an example is stored, and otherwise 1.',
    }),
    maxDocFreq: t.int({ description: 'How many documents may have it.' }),
    minWordLength: t.int({ description: 'Shorter terms are not selected.' }),
    maxWordLength: t.int({ description: 'Longer terms are not selected.' }),
    stopWords: t.stringList({ description: 'Terms that are not selected.' }),
    analyzer: t.string({ description: "For the texts. By default each field's search analyzer." }),
    minimumShouldMatch: t.field({
      type: 'JSON',
      description: 'How many of the selected terms a match must have. `"30%"` by default.',
    }),
    boostTerms: t.float({
      description: 'Gives the least telling term this boost, and the others more in proportion.',
    }),
    include: t.boolean({ description: 'Lets the stored examples match too.' }),
    failOnUnsupportedField: t.boolean({
      description: 'False passes over a named field that is neither text nor keyword.',
    }),
    ...clauseFields(t),
  }),
});

export const MORE_LIKE_THIS_TRANSLATION = translation('moreLikeThis', {
  type: MoreLikeThisQueryInput,
  description: 'Documents that resemble some texts or other documents.',
  lower: (input) => ({
    ...withoutNulls(input),
    like: input.like.map(toExample),
    unlike: input.unlike?.map(toExample),
    minimumShouldMatch: toSpec(input.minimumShouldMatch),
  }),
  show: (query) => ({ ...query, like: query.like.map(fromExample), unlike: query.unlike?.map(fromExample) }),
});

function toExample({ text, id, stored, document }: typeof ExampleInput.$inferInput): Example {
  if (text !== undefined) return { text };
  if (id !== undefined) return { id };
  if (stored) return withoutNulls(stored);
  return { document: new JsonReader(document, 'document', 'INVALID_QUERY').object() };
}

const fromExample = (example: Example): object =>
  'id' in example && (example.index ?? example.routing) !== undefined ? { stored: example } : example;

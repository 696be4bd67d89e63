import type { Highlight, HighlightRule } from '../../engine/search/highlights.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder, type InputFields } from '../builder.ts';
import { QueryInput, toQuery } from './query.ts';

const OrderEnum = builder.enumType('HighlightOrder', {
  description: "The order of a field's fragments. The best ones are chosen either way.",
  values: enumValues({ none: 'As in the text.', score: 'Best first.' }),
});

const EncoderEnum = builder.enumType('HighlightEncoder', {
  description: "What is done to the document's own text. The tags are never changed.",
  values: enumValues({
    html: 'It is escaped, so a fragment can go into a page as it is.',
    none: 'Nothing. Never put such a fragment into a page unescaped.',
  }),
});

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- Pothos infers the shape from it.
const optionFields = (t: InputFields) => ({
  preTag: t.string({ description: 'Goes before each match. `<em>` by default.' }),
  postTag: t.string({ description: 'Goes after each match. `</em>` by default.' }),
  fragmentSize: t.int({ description: 'The length to aim for, 100 by default. 0 gives whole sentences.' }),
  numberOfFragments: t.int({
    description: 'For each field, 5 by default. 0 gives each value with a match, whole.',
  }),
  noMatchSize: t.int({ description: 'How much of its start a field with no match gives. None by default.' }),
  order: t.field({ type: OrderEnum, description: 'NONE by default.' }),
  requireFieldMatch: t.boolean({ description: 'False also marks what the query seeks in other fields.' }),
  encoder: t.field({ type: EncoderEnum, description: 'HTML by default.' }),
  query: t.field({ type: QueryInput, description: "Marks what this seeks, in place of the search's query." }),
});

const FieldHighlightInput = builder.inputType('FieldHighlightInput', {
  description: 'Fields to highlight with options of their own. Those that it leaves out are the shared ones.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A name or a wildcard.' }),
    ...optionFields(t),
  }),
});

export const HighlightInput = builder.inputType('HighlightInput', {
  description: 'Which text and keyword fields to highlight, and how.',
  fields: (t) => ({
    fields: t.stringList({ description: 'Names and wildcards. By default all, unless there is `perField`.' }),
    perField: t.field({
      type: [FieldHighlightInput],
      description: 'More fields, or other options for some.',
    }),
    ...optionFields(t),
  }),
});

export function toRules(input: typeof HighlightInput.$inferInput): HighlightRule[] {
  const { perField = [], fields = perField.length > 0 ? [] : ['*'], ...shared } = withoutNulls(input);
  return [...fields.map((field) => ({ field })), ...perField.map(withoutNulls)].map((own) => {
    const { encoder, query, ...rule } = { ...shared, ...own };
    return { ...rule, escapeHtml: encoder !== 'none', query: query && toQuery(query) };
  });
}

export const HighlightRef = builder.objectRef<Highlight>('Highlight').implement({
  description: 'Where a query matches in one field of a hit.',
  fields: (t) => ({
    field: t.exposeString('field', { description: 'Its dotted path.' }),
    fragments: t.exposeStringList('fragments', {
      description: 'Pieces of its text, with tags around the matches.',
    }),
  }),
});

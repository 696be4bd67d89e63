import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { clauseFields } from './query-inputs.ts';
import { asStored, translation } from './query-translation.ts';

const SearchBoxQueryInput = builder.inputType('SearchBoxQueryInput', {
  description:
    'Matches the words of a text in any of some fields, whatever their case and accents, and despite typos. The last word may be unfinished.',
  fields: (t) => ({
    text: t.string({
      required: true,
      description: 'Quotes make a phrase. No text is an error, and one without words matches everything.',
    }),
    fields: t.stringList({
      description:
        'Paths and wildcards, the most important first. By default those of the setting `query.default_field`, or all text and keyword fields.',
    }),
    dropWords: t.boolean({
      description:
        'Whether a search that would find nothing drops some words, and lists them in `droppedWords`. True by default.',
    }),
    ...clauseFields(t),
  }),
});

export const searchBox = translation('searchBox', {
  type: SearchBoxQueryInput,
  description: 'What a person has typed into a search box.',
  lower: withoutNulls,
  show: asStored,
});

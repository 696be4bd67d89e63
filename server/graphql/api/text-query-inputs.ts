import type { JsonValue } from '../../json/value.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder, type InputFields } from '../builder.ts';
import { FISCAL_YEAR_START, WEEK_START } from './calendar.ts';
import { clauseFields } from './query-inputs.ts';
import { asStored, toSpec, translation } from './query-translation.ts';
import { searchBox } from './search-box.ts';

const OperatorEnum = builder.enumType('Operator', {
  description: "How a text's words are joined.",
  values: enumValues({ or: 'Any word may match.', and: 'Every word must match.' }),
});

const ZeroTermsEnum = builder.enumType('ZeroTermsQuery', {
  description: 'What matches when analysis leaves nothing of a text, as of one that is all stop words.',
  values: enumValues({ none: 'No document.', all: 'Every document.' }),
});

const MultiMatchTypeEnum = builder.enumType('MultiMatchType', {
  description: 'How a text is matched in several fields.',
  values: enumValues({
    best_fields: 'A `match` in each field, scored by the best.',
    most_fields: 'A `match` in each field, with the scores added up.',
    cross_fields: 'Each word may be in any of the fields that share an analyzer.',
    phrase: 'A `matchPhrase` in each field, scored by the best.',
    phrase_prefix: 'A `matchPhrasePrefix` in each field, scored by the best.',
    bool_prefix: 'A `matchBoolPrefix` in each field, with the scores added up.',
  }),
});

const SLOP = 'How many moves the words of a phrase may be from their places. A swap takes two. 0 by default.';

// Pothos infers each input's shape from these objects, so their types cannot be written out.
/* eslint-disable @typescript-eslint/explicit-function-return-type */
const pathField = (t: InputFields) => ({
  field: t.string({ required: true, description: 'A dotted path.' }),
});

const textFields = (t: InputFields) => ({
  text: t.string({ required: true, description: 'What to look for. It is analyzed as its field is.' }),
  analyzer: t.string({ description: "An analyzer of the index, in the place of the field's." }),
  lenient: t.boolean({
    description:
      'Let a field that cannot take the text, such as a number, match nothing and be no error. True by default only when all fields are searched.',
  }),
  ...clauseFields(t),
});

const zeroTermsField = (t: InputFields) => ({
  zeroTermsQuery: t.field({ type: ZeroTermsEnum, description: 'NONE by default.' }),
});

const fewestField = (t: InputFields) => ({
  minimumShouldMatch: t.field({
    type: 'JSON',
    description: 'How many of the optional words must match: `2`, `-1`, `"75%"` or `"3<90%"`.',
  }),
});

const fuzzinessField = (t: InputFields, byDefault: string) => ({
  fuzziness: t.field({
    type: 'JSON',
    description: `How many edits a term may be off: 0, 1, 2, \`"AUTO"\` (one from 3 characters, two from 6) or \`"AUTO:4,8"\`. ${byDefault}`,
  }),
});

const expansionFields = (t: InputFields) => ({
  prefixLength: t.int({
    description: 'How many characters at the start of a fuzzy term must be right. 0 by default.',
  }),
  maxExpansions: t.int({
    description: "How many of the index's terms may stand for one word. 50 by default.",
  }),
  transpositions: t.boolean({ description: 'Whether swapping two neighbours is one edit. True by default.' }),
});

const synonymsField = (t: InputFields) => ({
  autoGenerateSynonymsPhraseQuery: t.boolean({
    description:
      'Whether a synonym of several words must match as a phrase. If not, its words may lie anywhere. True by default.',
  }),
});

const matchFields = (t: InputFields) => ({
  ...textFields(t),
  operator: t.field({ type: OperatorEnum, description: 'OR by default.' }),
  ...fewestField(t),
  ...fuzzinessField(t, '0 by default.'),
  ...expansionFields(t),
  ...synonymsField(t),
  ...zeroTermsField(t),
});

const phraseFields = (t: InputFields) => ({
  ...pathField(t),
  ...textFields(t),
  slop: t.int({ description: SLOP }),
  ...zeroTermsField(t),
});

const pathsField = (t: InputFields) => ({
  fields: t.stringList({
    description:
      'Paths and wildcards, each with an optional boost: `title^2`, `name.*`. By default those of the setting `query.default_field`, or else the global fields, or else all.',
  }),
});

const blendFields = (t: InputFields) => ({
  type: t.field({ type: MultiMatchTypeEnum, description: 'BEST_FIELDS by default.' }),
  tieBreaker: t.float({
    description: 'How much the fields other than the best count, from 0 to 1. The type sets the default.',
  }),
});

const syntaxFields = (t: InputFields) => ({
  ...textFields(t),
  ...pathsField(t),
  defaultOperator: t.field({
    type: OperatorEnum,
    description: 'Between words that have no operator. OR by default.',
  }),
  ...fewestField(t),
  ...expansionFields(t),
  ...synonymsField(t),
  analyzeWildcard: t.boolean({
    description: 'Analyze the text before a final `*`, where it is otherwise only normalized.',
  }),
  quoteFieldSuffix: t.string({
    description: 'A phrase goes to the field with this after its name, such as `.exact`, where there is one.',
  }),
});
/* eslint-enable @typescript-eslint/explicit-function-return-type */

const MatchQueryInput = builder.inputType('MatchQueryInput', {
  description:
    'Matches the words of a text, and scores by BM25. A field that is not text takes the text as one value.',
  fields: (t) => ({ ...pathField(t), ...matchFields(t) }),
});

const MatchPhraseQueryInput = builder.inputType('MatchPhraseQueryInput', {
  description: 'Matches words in their order.',
  fields: phraseFields,
});

const MatchPhrasePrefixQueryInput = builder.inputType('MatchPhrasePrefixQueryInput', {
  description: 'Matches words in their order. The last may be only the start of a word.',
  fields: (t) => ({
    ...phraseFields(t),
    maxExpansions: t.int({
      description: 'How many endings of the last word to try, in alphabetical order. 50 by default.',
    }),
  }),
});

const MultiMatchQueryInput = builder.inputType('MultiMatchQueryInput', {
  description: 'Matches a text in several fields.',
  fields: (t) => ({
    ...pathsField(t),
    ...matchFields(t),
    ...blendFields(t),
    slop: t.int({ description: SLOP }),
  }),
});

const QueryStringQueryInput = builder.inputType('QueryStringQueryInput', {
  description:
    'Matches a query in Lucene\'s syntax, such as `title:(tide OR "full moon") AND year:>2000`. Bad syntax is an error.',
  fields: (t) => ({
    ...syntaxFields(t),
    defaultField: t.string({ description: 'One path or wildcard, in the place of `fields`.' }),
    ...blendFields(t),
    ...fuzzinessField(t, 'It applies to a `~` with no number, and is AUTO by default.'),
    phraseSlop: t.int({ description: SLOP }),
    quoteAnalyzer: t.string({ description: 'The analyzer of phrases.' }),
    allowLeadingWildcard: t.boolean({
      description: 'Whether a pattern may start with `*` or `?`, which is slow. True by default.',
    }),
    timeZone: t.string({ description: 'The zone of dates with no offset, and of rounding.' }),
    weekStart: t.field(WEEK_START),
    fiscalYearStart: t.field(FISCAL_YEAR_START),
  }),
});

const SimpleQueryStringQueryInput = builder.inputType('SimpleQueryStringQueryInput', {
  description: 'Matches a query such as `"full moon" +tide -neap`. What makes no sense in it is passed over.',
  fields: (t) => ({
    ...syntaxFields(t),
    flags: t.string({ description: 'The operators that are on, such as `OR|AND|PREFIX`. All by default.' }),
  }),
});

const PatternQueryInput = builder.inputType('PatternQueryInput', {
  description: 'Matches the terms of a text or keyword field by a pattern. Every match scores the same.',
  fields: (t) => ({
    ...pathField(t),
    value: t.string({ required: true, description: 'The pattern. It is not analyzed.' }),
    caseInsensitive: t.boolean({ description: 'Ignore the case of ASCII letters.' }),
    ...clauseFields(t),
  }),
});

const RegexpFlagEnum = builder.enumType('RegexpFlag', {
  description:
    'An optional operator of a regular expression. When it is off, its character stands for itself.',
  values: enumValues({
    complement: '`~a` matches whatever `a` does not.',
    intersection: '`a&b` matches what both sides do.',
    interval: '`<1-100>` matches the whole numbers from one to the other.',
    anystring: '`@` matches any text.',
    empty: '`#` matches nothing, not even an empty text.',
  }),
});

const RegexpQueryInput = builder.inputType('RegexpQueryInput', {
  description:
    'Matches the terms of a text or keyword field by a regular expression. Every match scores the same.',
  fields: (t) => ({
    ...pathField(t),
    value: t.string({ required: true, description: 'The expression. It is not analyzed.' }),
    caseInsensitive: t.boolean({ description: 'Ignore the case of letters.' }),
    flags: t.field({
      type: [RegexpFlagEnum],
      description: 'The optional operators that are on. All by default.',
    }),
    ...clauseFields(t),
  }),
});

const FuzzyQueryInput = builder.inputType('FuzzyQueryInput', {
  description: 'Matches the terms of a text or keyword field that are a few edits from a value.',
  fields: (t) => ({
    ...pathField(t),
    value: t.string({ required: true, description: 'One term. It is not analyzed.' }),
    ...fuzzinessField(t, 'AUTO by default.'),
    ...expansionFields(t),
    ...clauseFields(t),
  }),
});

/** The queries that analyze a text, and those that match terms by a pattern. */
export const TEXT_TRANSLATIONS = {
  match: translation('match', {
    type: MatchQueryInput,
    description: 'The words of a text.',
    lower: (input) => ({ ...withoutNulls(input), ...specsOf(input) }),
    show: showEnums,
  }),
  matchPhrase: translation('matchPhrase', {
    type: MatchPhraseQueryInput,
    description: 'Words in their order.',
    lower: withoutNulls,
    show: showEnums,
  }),
  matchPhrasePrefix: translation('matchPhrasePrefix', {
    type: MatchPhrasePrefixQueryInput,
    description: 'A phrase whose last word is unfinished.',
    lower: withoutNulls,
    show: showEnums,
  }),
  matchBoolPrefix: translation('matchBoolPrefix', {
    type: MatchQueryInput,
    description: 'The words of a text, of which the last is unfinished.',
    lower: (input) => ({ ...withoutNulls(input), ...specsOf(input) }),
    show: showEnums,
  }),
  multiMatch: translation('multiMatch', {
    type: MultiMatchQueryInput,
    description: 'A text in several fields.',
    lower: (input) => ({ ...withoutNulls(input), ...specsOf(input) }),
    show: showEnums,
  }),
  queryString: translation('queryString', {
    type: QueryStringQueryInput,
    description: "A query in Lucene's syntax.",
    lower: (input) => ({ ...withoutNulls(input), ...specsOf(input) }),
    show: showEnums,
  }),
  simpleQueryString: translation('simpleQueryString', {
    type: SimpleQueryStringQueryInput,
    description: 'A query in a syntax that has no errors.',
    lower: (input) => ({ ...withoutNulls(input), minimumShouldMatch: toSpec(input.minimumShouldMatch) }),
    show: showEnums,
  }),
  searchBox,
  prefix: translation('prefix', {
    type: PatternQueryInput,
    description: 'Terms that start with `value`.',
    lower: withoutNulls,
    show: asStored,
  }),
  wildcard: translation('wildcard', {
    type: PatternQueryInput,
    description: 'Terms that fit `value`, in which `*` is any characters and `?` is one.',
    lower: withoutNulls,
    show: asStored,
  }),
  regexp: translation('regexp', {
    type: RegexpQueryInput,
    description: 'Terms that fit the regular expression `value` as a whole.',
    lower: withoutNulls,
    show: (members) => ({ ...members, flags: members.flags?.map((flag) => flag.toUpperCase()) }),
  }),
  fuzzy: translation('fuzzy', {
    type: FuzzyQueryInput,
    description: 'Terms that are spelt nearly as `value` is.',
    lower: (input) => ({ ...withoutNulls(input), fuzziness: toSpec(input.fuzziness) }),
    show: asStored,
  }),
};

type Specs<Value> = Record<'minimumShouldMatch' | 'fuzziness', Value | undefined>;

function specsOf({ minimumShouldMatch, fuzziness }: Partial<Specs<JsonValue>>): Specs<string> {
  return { minimumShouldMatch: toSpec(minimumShouldMatch), fuzziness: toSpec(fuzziness) };
}

/** Gives the options that are enums their upper-case names. */
function showEnums(
  members: Partial<Record<'operator' | 'defaultOperator' | 'type' | 'zeroTermsQuery', string>>,
): object {
  return {
    ...members,
    operator: members.operator?.toUpperCase(),
    defaultOperator: members.defaultOperator?.toUpperCase(),
    type: members.type?.toUpperCase(),
    zeroTermsQuery: members.zeroTermsQuery?.toUpperCase(),
  };
}

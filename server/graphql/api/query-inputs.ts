import type { Bounds } from '../../query/query.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder, type InputFields } from '../builder.ts';
import { FISCAL_YEAR_START, WEEK_START } from './calendar.ts';
import { asStored, translation } from './query-translation.ts';

const FIELD = 'A dotted path.';

// Pothos infers each input's shape from these objects, so their types cannot be written out.
/* eslint-disable @typescript-eslint/explicit-function-return-type */
export const clauseFields = (t: InputFields) => ({
  boost: t.float({ description: 'Multiplies the score. 1 by default.' }),
  name: t.string({ description: 'A hit that matches this clause has the name in its `matchedQueries`.' }),
});

const boundFields = (t: InputFields) => ({
  gt: t.field({ type: 'JSON', description: 'Greater than.' }),
  gte: t.field({ type: 'JSON', description: 'At least.' }),
  lt: t.field({ type: 'JSON', description: 'Less than.' }),
  lte: t.field({ type: 'JSON', description: 'At most.' }),
});

const dateFields = (t: InputFields) => ({
  format: t.string({
    description: "How this query's dates are written, in the place of the field's format.",
  }),
  timeZone: t.string({
    description: 'The zone of dates with no offset, and of rounding: `Europe/Berlin` or `+01:00`.',
  }),
  weekStart: t.field(WEEK_START),
  fiscalYearStart: t.field(FISCAL_YEAR_START),
});
/* eslint-enable @typescript-eslint/explicit-function-return-type */

const MatchAllQueryInput = builder.inputType('MatchAllQueryInput', {
  description: 'Matches every document.',
  fields: clauseFields,
});

const MatchNoneQueryInput = builder.inputType('MatchNoneQueryInput', {
  description: 'Matches no document.',
  fields: clauseFields,
});

const TermQueryInput = builder.inputType('TermQueryInput', {
  description: 'Matches a value exactly. A date with no time matches its whole day.',
  fields: (t) => ({
    field: t.string({
      description:
        'A dotted path, or one of its accuracies such as `birthday._month`. When absent, the fields with global terms.',
    }),
    value: t.field({ type: 'JSON', required: true, description: 'In any form that the field takes.' }),
    caseInsensitive: t.boolean({
      description: 'Ignore the case of ASCII letters, in a text or keyword field.',
    }),
    ...dateFields(t),
    ...clauseFields(t),
  }),
});

const TermsQueryInput = builder.inputType('TermsQueryInput', {
  description: 'Matches any of several values exactly.',
  fields: (t) => ({
    field: t.string({
      required: true,
      description: 'A dotted path, or one of its accuracies such as `birthday._month`.',
    }),
    values: t.field({ type: ['JSON'], required: true, description: 'In any form that the field takes.' }),
    ...dateFields(t),
    ...clauseFields(t),
  }),
});

const TermsLookupQueryInput = builder.inputType('TermsLookupQueryInput', {
  description: 'Matches any of the values that a stored document holds. A missing document holds none.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'The field to match.' }),
    index: t.string({ required: true, description: 'The index of the document that holds the values.' }),
    id: t.id({ required: true, description: "That document's id." }),
    path: t.string({ required: true, description: 'Where in its source the values are, as a dotted path.' }),
    routing: t.string({ description: 'Its routing, if its index requires one.' }),
    ...clauseFields(t),
  }),
});

const IdsQueryInput = builder.inputType('IdsQueryInput', {
  description: 'Matches documents by id.',
  fields: (t) => ({ values: t.idList({ required: true, description: 'The ids.' }), ...clauseFields(t) }),
});

const ExistsQueryInput = builder.inputType('ExistsQueryInput', {
  description: 'Matches documents with a value in a field. `null` and `[]` are none.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A field, an object or a wildcard.' }),
    ...clauseFields(t),
  }),
});

const RangeRelationEnum = builder.enumType('RangeRelation', {
  description: "How a document's range lies to the range of a query.",
  values: enumValues({
    intersects: 'The two overlap.',
    within: "It lies wholly inside the query's.",
    contains: "It covers the whole of the query's.",
  }),
});

const RangeQueryInput = builder.inputType('RangeQueryInput', {
  description:
    'Matches values between bounds. A date bound is a formatted date, an epoch number, date parts or a date-math expression; `gt` and `lte` round up.',
  fields: (t) => ({
    field: t.string({ description: `${FIELD} When absent, the fields with global values.` }),
    ...boundFields(t),
    relation: t.field({
      type: RangeRelationEnum,
      description: 'For a field that holds ranges, such as a `date_range`. INTERSECTS by default.',
    }),
    ...dateFields(t),
    ...clauseFields(t),
  }),
});

const TimeOfDayQueryInput = builder.inputType('TimeOfDayQueryInput', {
  description:
    'Matches dates or times by the clock, on any day. Bounds are times such as `09:30`; from `22:00` to `06:00` spans midnight.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A date field or a time field.' }),
    ...boundFields(t),
    timeZone: t.string({ description: 'Whose clock. UTC by default.' }),
    ...clauseFields(t),
  }),
});

/** The queries that compare values as they are, with no analysis. */
export const EXACT_TRANSLATIONS = {
  matchAll: translation('matchAll', {
    type: MatchAllQueryInput,
    description: 'Every document.',
    lower: withoutNulls,
    show: asStored,
  }),
  matchNone: translation('matchNone', {
    type: MatchNoneQueryInput,
    description: 'No document.',
    lower: withoutNulls,
    show: asStored,
  }),
  term: translation('term', {
    type: TermQueryInput,
    description: 'An exact value, or an accuracy bucket. On a text field it uses the keyword multi-field.',
    lower: withoutNulls,
    show: asStored,
  }),
  terms: translation('terms', {
    type: TermsQueryInput,
    description: 'Any of several exact values.',
    lower: withoutNulls,
    show: asStored,
  }),
  termsLookup: translation('termsLookup', {
    type: TermsLookupQueryInput,
    description: 'Any of the values in a stored document.',
    lower: withoutNulls,
    show: asStored,
  }),
  ids: translation('ids', {
    type: IdsQueryInput,
    description: 'Documents by id.',
    lower: withoutNulls,
    show: asStored,
  }),
  exists: translation('exists', {
    type: ExistsQueryInput,
    description: 'Any value in a field.',
    lower: withoutNulls,
    show: asStored,
  }),
  range: translation('range', {
    type: RangeQueryInput,
    description: 'Values between bounds.',
    lower: (input) => ({ ...withoutNulls(input), ...boundsOf(input) }),
    show: (query) => ({ ...query, relation: query.relation?.toUpperCase() }),
  }),
  timeOfDay: translation('timeOfDay', {
    type: TimeOfDayQueryInput,
    description: 'A span of the clock, on any day.',
    lower: (input) => ({ ...withoutNulls(input), ...boundsOf(input) }),
    show: asStored,
  }),
};

/** A null bound is open in a search. It is kept, so that a by-query task or a key can refuse it. */
const boundsOf = ({ gt, gte, lt, lte }: Bounds): Bounds => ({ gt, gte, lt, lte });

import {
  type AccuracyTerm,
  accuracyTermsOf,
  type FoundDocument,
  ignoredIn,
  PRIMARY_TERM,
  sourceDatesOf,
  sourceOf,
  storedFieldsOf,
} from '../../engine/documents/document.ts';
import { docValuesOf } from '../../engine/documents/doc-values.ts';
import { sourceFieldsOf } from '../../engine/documents/source-fields.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';

export const SourceFilterInput = builder.inputType('SourceFilterInput', {
  description: 'Which parts of a source to return. Patterns are dotted paths, in which `*` matches anything.',
  fields: (t) => ({
    enabled: t.boolean({ description: 'False returns no source at all.' }),
    includes: t.stringList({
      description: 'Return only these. A pattern that matches an object covers all of it.',
    }),
    excludes: t.stringList({ description: 'Leave these out, even if they are included.' }),
    vectors: t.boolean({
      description:
        "Whether to return `dense_vector` fields. A search's hits lack them by default, unless `includes` covers them. Gets, scrolls and changes have them.",
    }),
  }),
});

export function toSourceFilter(
  input: typeof SourceFilterInput.$inferInput | null | undefined,
): SourceFilter | undefined {
  return input ? withoutNulls(input) : undefined;
}

export const AccuracyEnum = builder.enumType('Accuracy', {
  description: 'A size of bucket under which dates and times are counted. Buckets are in UTC.',
  values: enumValues({
    second: 'One second.',
    minute: 'One minute.',
    hour: 'One hour.',
    day: 'One day.',
    month: 'A calendar month.',
    year: 'A calendar year.',
    decade: 'Ten years, such as 1990 to 1999.',
    century: 'A hundred years, such as 1900 to 1999.',
    millennium: 'A thousand years, such as 2000 to 2999.',
  }),
});

const AccuracyTermRef = builder.objectRef<AccuracyTerm>('AccuracyTerm').implement({
  description: 'A bucket under which a document is counted.',
  fields: (t) => ({
    accuracy: t.field({
      type: AccuracyEnum,
      nullable: true,
      description: 'Null on a numeric field, whose buckets have a `width`.',
      resolve: ({ level }) => (typeof level === 'string' ? level : null),
    }),
    width: t.field({
      type: 'Long',
      nullable: true,
      description: 'Null on a date, a time or a timedelta.',
      resolve: ({ level }) => (typeof level === 'number' ? level : null),
    }),
    start: t.field({
      type: 'JSON',
      description: "An ISO instant, a time or a number, as the field's type is.",
      resolve: ({ start }) => start,
    }),
  }),
});

const DocValueFieldInput = builder.inputType('DocValueFieldInput', {
  description: 'A field whose indexed values are wanted.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A dotted path or a wildcard.' }),
    format: t.string({ description: "How to write dates. The field's first format by default." }),
    timeZone: t.string({ description: 'On whose clock to write dates. UTC by default.' }),
  }),
});

const SourceFieldInput = builder.inputType('SourceFieldInput', {
  description: 'A field whose values are read from the source.',
  fields: (t) => ({
    field: t.string({ required: true, description: 'A dotted path or a wildcard.' }),
    format: t.string({ description: 'For dates a date format, and for points `geojson` or `wkt`.' }),
    includeUnmapped: t.boolean({ description: 'Also give what the source has here that is not mapped.' }),
  }),
});

/** A document, with the source filter of the call that found it. */
export interface DocumentNode extends FoundDocument {
  readonly filter: SourceFilter | undefined;
}

export const DocumentRef = builder.objectRef<DocumentNode>('Document').implement({
  description: 'A stored document.',
  fields: (t) => ({
    index: t.string({
      description: "The index's own name, also when it was reached by an alias.",
      resolve: ({ index }) => index.name,
    }),
    id: t.id({ description: 'Unique in its index.', resolve: ({ stored }) => stored.id }),
    version: t.field({
      type: 'Long',
      description: 'Starts at 1 and rises with each write, unless it is external.',
      resolve: ({ stored }) => stored.version,
    }),
    seqNo: t.field({
      type: 'Long',
      description: 'The number of its last write. Pass it as `ifSeqNo`.',
      resolve: ({ stored }) => stored.seqNo,
    }),
    primaryTerm: t.field({
      type: 'Long',
      description: 'Always 1: sequence numbers outlive an election.',
      resolve: () => PRIMARY_TERM,
    }),
    routing: t.string({
      nullable: true,
      description: 'Null when it was written with none.',
      resolve: ({ stored }) => stored.routing,
    }),
    source: t.field({
      type: 'JSON',
      nullable: true,
      description:
        'As it was sent, with date math resolved. Null when the source filter or the mapping turns it off.',
      resolve: (document) => sourceOf(document, document.filter),
    }),
    sourceDates: t.field({
      type: 'JSON',
      nullable: true,
      description:
        'The dates of `source` in the same shape, as ISO 8601 in UTC, whatever their formats. Other members are left out, other items of a list are null, and a malformed date is an empty text. Null when there is no date.',
      resolve: (document) => sourceDatesOf(document, document.filter),
    }),
    storedFields: t.field({
      type: 'JSON',
      description: 'The fields mapped with `store: true`, each as a list of values under its path.',
      args: { fields: t.arg.stringList({ description: 'Paths or wildcards. All by default.' }) },
      resolve: (document, { fields }) => storedFieldsOf(document, fields ?? ['*']),
    }),
    docValues: t.field({
      type: 'JSON',
      description:
        'Values as they were indexed, ascending, in a list under each path. A field with none is left out.',
      args: {
        fields: t.arg({
          type: [DocValueFieldInput],
          required: true,
          description: 'Fields that can be sorted by.',
        }),
      },
      resolve: (document, { fields }) =>
        docValuesOf(
          document,
          fields.map((field) => ({ ...withoutNulls(field), strict: true })),
        ),
    }),
    fields: t.field({
      type: 'JSON',
      description:
        'Values as their mappings read them, in the order of the source, in a list under each path. A field with none is left out.',
      args: {
        fields: t.arg({ type: [SourceFieldInput], required: true, description: 'Fields of any type.' }),
      },
      resolve: (document, { fields }) => sourceFieldsOf(document, fields.map(withoutNulls)),
    }),
    ignored: t.stringList({
      description: 'The fields in which `ignore_malformed` or `ignore_above` passed over a value.',
      resolve: ignoredIn,
    }),
    accuracyTerms: t.field({
      type: [AccuracyTermRef],
      description: 'The buckets computed for a field when the document was written, finest first.',
      args: { field: t.arg.string({ required: true, description: 'A dotted path.' }) },
      resolve: (document, { field }) => accuracyTermsOf(document, field),
    }),
  }),
});

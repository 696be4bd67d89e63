import type { CompositeSource, SourceDefinition } from '../../../../engine/aggregations/composite-sources.ts';
import type { BucketsPage } from '../../../../engine/aggregations/result.ts';
import { objectFrom } from '../../../../json/value.ts';
import { enumValues } from '../../../arguments.ts';
import { builder } from '../../../builder.ts';
import { FISCAL_YEAR_START, WEEK_START } from '../../calendar.ts';
import { GeoBoxInput } from '../../geo.ts';
import { SortDirectionEnum } from '../../sort-direction.ts';
import { BUCKET_INTERFACES, printPart, type ShownBucket } from '../buckets.ts';
import { aggregationField, bucketHolder, type ShownBuckets } from '../field.ts';
import { CalendarIntervalEnum } from '../inputs.ts';
import { toValuesOptions, VALUES_MEMBERS } from '../values.ts';

const MissingBucketEnum = builder.enumType('MissingBucket', {
  description: 'Where the group of the documents with no value comes, whatever the direction.',
  values: enumValues({ first: 'Before all values.', last: 'After all values.' }),
});

const FIELD = { required: true, description: 'A dotted path.' } as const;
const NAME = { description: 'Its name in the keys. By default the path of the field, or else `script`.' };
const DIRECTION = { type: SortDirectionEnum, description: 'ASC by default.' };
const MISSING_BUCKET = {
  type: MissingBucketEnum,
  description: 'Gives documents with no value the key null. Without it, they are in no bucket.',
};
const TIME_ZONE = { description: 'Whose calendar: `Europe/Berlin` or `+01:00`. UTC by default.' };
const FORMAT = { description: "How the keys are printed, in place of the field's format." };

type Members = Parameters<Parameters<typeof builder.inputType>[1]['fields']>[0];

/** Fields that several input types share, as `builder.args` makes for arguments. */
const inputFields = <Fields>(make: (t: Members) => Fields): typeof make => make;

const sourceFields = inputFields((t) => ({
  field: t.field(VALUES_MEMBERS.field),
  script: t.field(VALUES_MEMBERS.script),
  valueType: t.field(VALUES_MEMBERS.valueType),
  ...keyFields(t),
}));

const keyFields = inputFields((t) => ({
  name: t.string(NAME),
  direction: t.field(DIRECTION),
  missingBucket: t.field(MISSING_BUCKET),
}));

const TermsSourceInput = builder.inputType('TermsSourceInput', {
  description: 'Each value of a field is a key.',
  fields: (t) => ({ ...sourceFields(t), timeZone: t.string(TIME_ZONE), format: t.string(FORMAT) }),
});

const HistogramSourceInput = builder.inputType('HistogramSourceInput', {
  description: 'The start of each interval of a number or a time is a key.',
  fields: (t) => ({
    ...sourceFields(t),
    interval: t.float({ required: true, description: 'Its width. For times, in milliseconds.' }),
    offset: t.float({ description: 'Where one interval starts. 0 by default.' }),
  }),
});

const DateHistogramSourceInput = builder.inputType('DateHistogramSourceInput', {
  description: "The start of each period is a key, printed on the time zone's clock.",
  fields: (t) => ({
    ...sourceFields(t),
    interval: t.field({ type: CalendarIntervalEnum, description: 'Give this or `fixedInterval`.' }),
    fixedInterval: t.field({ type: 'Duration', description: 'Periods of one length, counted from 1970.' }),
    timeZone: t.string(TIME_ZONE),
    format: t.string(FORMAT),
    weekStart: t.field(WEEK_START),
    fiscalYearStart: t.field(FISCAL_YEAR_START),
    offset: t.string({ description: "Moves every period on the zone's clock, as `+6h` does." }),
  }),
});

const GridSourceInput = builder.inputType('GridSourceInput', {
  description: 'The name of each cell of a grid that holds a point is a key.',
  fields: (t) => ({
    field: t.string(FIELD),
    ...keyFields(t),
    precision: t.int({ description: 'The length of a geohash, 5 by default, or the zoom of a tile, 7.' }),
    bounds: t.field({ type: GeoBoxInput, description: 'Only the cells that overlap this box.' }),
  }),
});

const CompositeSourceInput = builder.inputType('CompositeSourceInput', {
  description: 'One part of the keys of a composite.',
  isOneOf: true,
  fields: (t) => ({
    terms: t.field({ type: TermsSourceInput, description: 'By value.' }),
    histogram: t.field({ type: HistogramSourceInput, description: 'By interval.' }),
    dateHistogram: t.field({ type: DateHistogramSourceInput, description: 'By period.' }),
    geohashGrid: t.field({ type: GridSourceInput, description: 'By geohash cell.' }),
    geotileGrid: t.field({ type: GridSourceInput, description: 'By map tile.' }),
  }),
});

type Common = Pick<typeof TermsSourceInput.$inferInput, 'field' | 'name' | 'direction' | 'missingBucket'>;

function sourceOf<Kind extends SourceDefinition['kind'], Input extends Common>(
  kind: Kind,
  input: Input,
): Omit<CompositeSource, 'kind' | 'options'> & {
  kind: Kind;
  options: Omit<ReturnType<typeof toValuesOptions<Input>>, 'name' | 'direction' | 'missingBucket'>;
} {
  const { name, direction, missingBucket, ...options } = toValuesOptions(input);
  return { kind, name: name ?? input.field ?? 'script', direction, missingBucket, options };
}

function toSource(input: typeof CompositeSourceInput.$inferInput): CompositeSource {
  if (input.terms) return sourceOf('terms', input.terms);
  if (input.histogram) return sourceOf('histogram', input.histogram);
  if (input.dateHistogram) return sourceOf('dateHistogram', input.dateHistogram);
  if (input.geohashGrid) return sourceOf('geohashGrid', input.geohashGrid);
  return sourceOf('geotileGrid', input.geotileGrid);
}

const CompositeBucketRef = builder.objectRef<ShownBucket>('CompositeBucket').implement({
  description: 'The matches that have one combination of keys.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.field({
      type: 'JSON',
      description: 'An object with the key of each source, by its name. Null there is its missing bucket.',
      resolve: ({ parts = [] }) => objectFrom(parts.map((part) => [part.name, printPart(part)])),
    }),
  }),
});

const BucketPageInfoRef = builder.objectRef<Partial<BucketsPage>>('BucketPageInfo').implement({
  description: 'Where a page lies among the buckets.',
  fields: (t) => ({
    hasNextPage: t.boolean({
      description: 'Whether there are buckets after this page.',
      resolve: ({ hasNext = false }) => hasNext,
    }),
    endCursor: t.exposeString('endCursor', {
      nullable: true,
      description: 'Pass it as `after` for the next page. Null on an empty page.',
    }),
  }),
});

const CompositePageRef = builder.objectRef<ShownBuckets>('CompositePage').implement({
  description: 'One page of the buckets of a composite.',
  fields: (t) => ({
    buckets: t.field({
      type: [CompositeBucketRef],
      description: 'In the order of their keys.',
      resolve: (page) => page.shown(),
    }),
    pageInfo: t.field({
      type: BucketPageInfoRef,
      description: 'How to go on.',
      resolve: ({ page = {} }) => page,
    }),
  }),
});

export const composite = aggregationField('composite', {
  description:
    'Pages through every combination of some fields, intervals and periods. Only single buckets may be around it.',
  output: bucketHolder(CompositePageRef),
  args: builder.args((t) => ({
    sources: t.field({
      type: [CompositeSourceInput],
      required: true,
      description: 'The parts of each key. Buckets are in the order of the first, and then of the next.',
    }),
    first: t.int({ description: 'How many buckets to return. 10 by default.' }),
    after: t.string({ description: 'The `endCursor` of the page before.' }),
  })),
  toOptions: ({ sources, ...rest }) => ({ ...rest, sources: sources.map(toSource) }),
});

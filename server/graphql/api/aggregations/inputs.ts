import type { BucketOrder } from '../../../engine/aggregations/options.ts';
import { enumValues } from '../../arguments.ts';
import { builder } from '../../builder.ts';
import { QueryInput, toQuery } from '../query.ts';
import { SortDirectionEnum } from '../sort-direction.ts';
import { toValuesOptions, VALUES_MEMBERS, WeightInput } from './values.ts';

// The input types and the arguments that several kinds of aggregation share.

export const CalendarIntervalEnum = builder.enumType('CalendarInterval', {
  description: "A unit of the calendar. Its length follows the time zone's clock.",
  values: enumValues({
    second: 'One second.',
    minute: 'One minute.',
    hour: 'One hour.',
    day: 'From midnight to midnight: 23 or 25 hours when the clock changes.',
    week: 'Seven days, from Monday or from `weekStart`.',
    month: 'A calendar month.',
    quarter: 'Three months, counted from January or from `fiscalYearStart`.',
    year: 'Twelve months, from January or from `fiscalYearStart`.',
    decade: 'Ten years, such as 1990 to 1999.',
    century: 'A hundred years, such as 1900 to 1999.',
    millennium: 'A thousand years, such as 2000 to 2999.',
  }),
});

export const MEASURES = {
  KEY: ['key', "The bucket's key."],
  COUNT: ['count', 'The number of documents.'],
  VALUE_COUNT: ['valueCount', 'The number of values in `field`.'],
  CARDINALITY: ['cardinality', 'The number of distinct values in `field`.'],
  MIN: ['min', 'The lowest value in `field`.'],
  MAX: ['max', 'The highest value in `field`.'],
  SUM: ['sum', 'The sum of `field`.'],
  AVG: ['avg', 'The mean of `field`.'],
  STD_DEVIATION: ['stdDeviation', 'The standard deviation of `field`.'],
  MEDIAN: ['median', 'The median of `field`.'],
  PERCENTILE: ['percentile', 'The percentile of `field` at `percent`.'],
  PERCENTILE_RANK: ['percentileRank', 'The percent of the values in `field` that are at most `value`.'],
  MEDIAN_ABSOLUTE_DEVIATION: ['medianAbsoluteDeviation', 'The median absolute deviation of `field`.'],
  WEIGHTED_AVG: ['weightedAvg', 'The mean of `field`, by `weight`.'],
} as const satisfies Record<string, readonly [BucketOrder['by'], string]>;

const BucketMeasureEnum = builder.enumType('BucketMeasure', {
  description: 'What buckets can be ordered by.',
  values: Object.fromEntries(
    Object.entries(MEASURES).map(([name, [value, description]]) => [name, { value, description }]),
  ),
});

/** What says which number of a bucket is meant, beside the name of its statistic. */
const MEASURE_MEMBERS = {
  field: { type: 'String', description: 'The field of a statistic. It need not be selected.' },
  script: VALUES_MEMBERS.script,
  valueType: VALUES_MEMBERS.valueType,
  missing: { type: 'JSON', description: 'The value of documents that lack `field`.' },
  percent: { type: 'Float', description: 'For PERCENTILE: from 0 to 100.' },
  value: { type: 'JSON', description: 'For PERCENTILE_RANK: the limit.' },
  weight: { type: WeightInput, description: 'For WEIGHTED_AVG: how much each document counts.' },
  filter: {
    type: QueryInput,
    description: "Count or measure only these of a bucket's documents.",
  },
} as const;

export const measureArgs = builder.args((t) => ({
  field: t.field(MEASURE_MEMBERS.field),
  script: t.field(MEASURE_MEMBERS.script),
  valueType: t.field(MEASURE_MEMBERS.valueType),
  missing: t.field(MEASURE_MEMBERS.missing),
  percent: t.field(MEASURE_MEMBERS.percent),
  value: t.field(MEASURE_MEMBERS.value),
  weight: t.field(MEASURE_MEMBERS.weight),
  filter: t.field(MEASURE_MEMBERS.filter),
}));

export const BucketOrderInput = builder.inputType('BucketOrderInput', {
  description: 'One key of an order of buckets. Those that have no value for it come last. Ties go by key.',
  fields: (t) => ({
    by: t.field({ type: BucketMeasureEnum, required: true, description: 'What to compare.' }),
    direction: t.field({ type: SortDirectionEnum, description: 'ASC for KEY, and otherwise DESC.' }),
    field: t.field(MEASURE_MEMBERS.field),
    script: t.field(MEASURE_MEMBERS.script),
    valueType: t.field(MEASURE_MEMBERS.valueType),
    missing: t.field(MEASURE_MEMBERS.missing),
    percent: t.field(MEASURE_MEMBERS.percent),
    value: t.field(MEASURE_MEMBERS.value),
    weight: t.field(MEASURE_MEMBERS.weight),
    filter: t.field(MEASURE_MEMBERS.filter),
  }),
});

export function toOrder(input: typeof BucketOrderInput.$inferInput): BucketOrder {
  const { filter, ...key } = toValuesOptions(input);
  return { ...key, filter: filter && toQuery(filter) };
}

export const ExtendedBoundsInput = builder.inputType('ExtendedBoundsInput', {
  description: 'How far the empty buckets of a histogram reach, at least. It hides no bucket.',
  fields: (t) => ({
    min: t.field({ type: 'JSON', description: 'A value in the first bucket.' }),
    max: t.field({ type: 'JSON', description: 'A value in the last bucket.' }),
  }),
});

const HardBoundsInput = builder.inputType('HardBoundsInput', {
  description: 'The buckets of a histogram to keep. Those that are kept count all their documents.',
  fields: (t) => ({
    min: t.field({ type: 'JSON', description: 'A value in the first bucket to keep.' }),
    max: t.field({ type: 'JSON', description: 'A value in the last bucket to keep.' }),
  }),
});

export const BucketRangeInput = builder.inputType('BucketRangeInput', {
  description: 'The values of one bucket. Ranges may overlap, and an absent end is open.',
  fields: (t) => ({
    key: t.string({ description: 'A name for the bucket.' }),
    from: t.field({ type: 'JSON', description: 'The first value in it.' }),
    to: t.field({ type: 'JSON', description: 'The first value past it.' }),
  }),
});

export const BucketFilterInput = builder.inputType('BucketFilterInput', {
  description: 'The documents of one bucket.',
  fields: (t) => ({
    key: t.string({ required: true, description: 'A name for the bucket, which no other has.' }),
    query: t.field({ type: QueryInput, required: true, description: 'What they match.' }),
  }),
});

export const valuesArgs = builder.args((t) => ({
  field: t.field(VALUES_MEMBERS.field),
  script: t.field(VALUES_MEMBERS.script),
  valueType: t.field(VALUES_MEMBERS.valueType),
  missing: t.field(VALUES_MEMBERS.missing),
}));

export const formatArgs = builder.args((t) => ({
  timeZone: t.string({ description: 'Whose calendar: `Europe/Berlin` or `+01:00`. UTC by default.' }),
  format: t.string({
    description: "For dates, in place of the field's format. For numbers, a pattern such as `#,##0.00`.",
  }),
}));

export const rankingArgs = builder.args((t) => ({
  minCount: t.int({
    description: 'Leave out buckets with fewer documents. With 0, the default, gaps are filled.',
  }),
  order: t.field({ type: [BucketOrderInput], description: 'By key by default.' }),
}));

export const histogramArgs = builder.args((t) => ({
  extendedBounds: t.field({ type: ExtendedBoundsInput, description: 'Add empty buckets this far.' }),
  hardBounds: t.field({ type: HardBoundsInput, description: 'Leave out the buckets beyond these.' }),
  ...rankingArgs,
}));

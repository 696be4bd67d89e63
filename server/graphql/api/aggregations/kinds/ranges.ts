import type { Value } from '../../../../mapping/value.ts';
import { withoutNulls } from '../../../arguments.ts';
import { builder } from '../../../builder.ts';
import { calendarArgs } from '../../calendar.ts';
import { BUCKET_INTERFACES, edgeOf, nameOf, type ShownBucket } from '../buckets.ts';
import { aggregationField, bucketList } from '../field.ts';
import { BucketRangeInput, formatArgs, valuesArgs } from '../inputs.ts';

const RangeBucketRef = builder.objectRef<ShownBucket>('RangeBucket').implement({
  description: 'The matches in one range of values.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.string({ nullable: true, description: 'The name that it was given, if any.', resolve: nameOf }),
    from: t.field({
      type: 'JSON',
      nullable: true,
      description: 'Its first value. Null when it is open.',
      resolve: (bucket) => edgeOf(bucket, bucket.from),
    }),
    to: t.field({
      type: 'JSON',
      nullable: true,
      description: 'The first value past it. Null when it is open.',
      resolve: (bucket) => edgeOf(bucket, bucket.to),
    }),
  }),
});

const instantOf = (value: Value | undefined): number | undefined =>
  value === undefined ? value : Number(value);

const DateRangeBucketRef = builder.objectRef<ShownBucket>('DateRangeBucket').implement({
  description: 'The matches in one range of dates.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.string({ nullable: true, description: 'The name that it was given, if any.', resolve: nameOf }),
    start: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'What `from` resolved to. Null when it is open.',
      resolve: ({ from }) => instantOf(from),
    }),
    end: t.field({
      type: 'DateTime',
      nullable: true,
      description: 'What `to` resolved to. Null when it is open.',
      resolve: ({ to }) => instantOf(to),
    }),
  }),
});

const rangeArgs = builder.args((t) => ({
  ...valuesArgs,
  ranges: t.field({ type: [BucketRangeInput], required: true, description: 'One for each bucket.' }),
}));

export const range = aggregationField('range', {
  description: 'Counts by ranges of a number or a time, in the order given.',
  output: bucketList(RangeBucketRef),
  args: rangeArgs,
  toOptions: ({ ranges, ...rest }) => ({ ...rest, ranges: ranges.map(withoutNulls) }),
});

export const dateRange = aggregationField('dateRange', {
  description:
    'Counts by ranges of a date, in the order given. Their ends take date math, which rounds down.',
  output: bucketList(DateRangeBucketRef),
  args: { ...rangeArgs, ...formatArgs, ...calendarArgs },
  toOptions: ({ ranges, ...rest }) => ({ ...rest, ranges: ranges.map(withoutNulls) }),
});

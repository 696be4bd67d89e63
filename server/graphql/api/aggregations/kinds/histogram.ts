import { withoutNulls } from '../../../arguments.ts';
import { builder } from '../../../builder.ts';
import { edgeOf, type ShownBucket } from '../buckets.ts';
import { aggregationField, bucketList } from '../field.ts';
import { histogramArgs, toOrder, valuesArgs } from '../inputs.ts';
import { SERIES_INTERFACES } from '../trends.ts';

const HistogramBucketRef = builder.objectRef<ShownBucket>('HistogramBucket').implement({
  description: 'The matches in one interval of values.',
  interfaces: SERIES_INTERFACES,
  fields: (t) => ({
    start: t.field({
      type: 'JSON',
      description: 'Its first value: a number, exact in 64 bits, or a time.',
      resolve: (bucket) => edgeOf(bucket, bucket.from),
    }),
    end: t.field({
      type: 'JSON',
      description: 'The first value past it.',
      resolve: (bucket) => edgeOf(bucket, bucket.to),
    }),
  }),
});

export const histogram = aggregationField('histogram', {
  description: 'Counts by intervals of a number or a time.',
  output: bucketList(HistogramBucketRef),
  args: builder.args((t) => ({
    ...valuesArgs,
    interval: t.float({
      required: true,
      description: 'The width of a bucket. For times, in milliseconds.',
    }),
    offset: t.float({ description: 'Where one bucket starts. 0 by default.' }),
    ...histogramArgs,
  })),
  toOptions: ({ extendedBounds, hardBounds, order, ...rest }) => ({
    ...rest,
    extendedBounds: extendedBounds && withoutNulls(extendedBounds),
    hardBounds: hardBounds && withoutNulls(hardBounds),
    order: order?.map(toOrder),
  }),
});

import { builder } from '../../../builder.ts';
import { BUCKET_INTERFACES, printIn, type ShownBucket } from '../buckets.ts';
import {
  aggregationField,
  type AggregationField,
  bucketHolder,
  bucketList,
  type ShownBuckets,
} from '../field.ts';
import { BucketOrderInput, formatArgs, toOrder, valuesArgs } from '../inputs.ts';

const TermBucketRef = builder.objectRef<ShownBucket>('TermBucket').implement({
  description: 'The matches that have one value.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.field({
      type: 'JSON',
      description: 'The value, as a `term` query takes it: text, a number, a boolean or a formatted date.',
      resolve: (bucket) => printIn(bucket, bucket.key),
    }),
  }),
});

export const topArgs = builder.args((t) => ({
  size: t.int({ description: 'How many buckets to return. 10 by default.' }),
  order: t.field({ type: [BucketOrderInput], description: 'The largest first by default.' }),
  minCount: t.int({
    description: '1 by default. With 0, values that only other documents have get empty buckets.',
  }),
}));

const termsArgs = builder.args((t) => ({
  ...valuesArgs,
  ...topArgs,
  include: t.field({ type: ['JSON'], description: 'Only these values.' }),
  exclude: t.field({ type: ['JSON'], description: 'Not these values.' }),
  includeRegexp: t.string({ description: 'Only keywords that a `regexp` query for this would match.' }),
  excludeRegexp: t.string({ description: 'No keywords that a `regexp` query for this would match.' }),
  includePattern: t.string({ description: 'Only keywords that this RE2 pattern matches whole.' }),
  excludePattern: t.string({ description: 'No keywords that this RE2 pattern matches whole.' }),
  ...formatArgs,
}));

/** The type of the top buckets of a kind, with what they leave out. */
export function topBuckets(name: string, bucket: typeof TermBucketRef): AggregationField['output'] {
  const type = builder.objectRef<ShownBuckets>(name).implement({
    description: 'The top buckets, and how much they leave out.',
    fields: (t) => ({
      buckets: t.field({ type: [bucket], description: 'The first `size`.', resolve: (top) => top.shown() }),
      otherCount: t.expose('otherCount', {
        type: 'Long',
        description: 'The sum of the counts of the buckets that `size` cut. A document may be in several.',
      }),
      groupCount: t.expose('groupCount', {
        type: 'Long',
        description: 'How many buckets hold documents, with those that `size` cut. Exact.',
      }),
    }),
  });
  return bucketHolder(type);
}

export const terms = aggregationField('terms', {
  description: 'Counts by value. The counts, and so the choice of the top, are always exact.',
  output: bucketList(TermBucketRef),
  args: termsArgs,
  toOptions: ({ order, ...rest }) => ({ ...rest, order: order?.map(toOrder) }),
});

export const topTerms: AggregationField<'terms'> = {
  ...terms,
  description: 'The buckets of `terms`, with the count of the rest and the number of groups.',
  output: topBuckets('TopTerms', TermBucketRef),
};

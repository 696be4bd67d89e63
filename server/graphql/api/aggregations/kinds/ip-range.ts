import type { Value } from '../../../../mapping/value.ts';
import { withoutNulls } from '../../../arguments.ts';
import { builder } from '../../../builder.ts';
import { BUCKET_INTERFACES, nameOf, printIn, type ShownBucket } from '../buckets.ts';
import { aggregationField, bucketList } from '../field.ts';
import { VALUES_MEMBERS } from '../values.ts';

const IpRangeInput = builder.inputType('IpRangeInput', {
  description: 'The addresses of one bucket. Ranges may overlap, and an absent end is open.',
  fields: (t) => ({
    key: t.string({ description: 'A name for the bucket. Its `mask` by default.' }),
    from: t.string({ description: 'The first address in it.' }),
    to: t.string({ description: 'The first address past it.' }),
    mask: t.string({ description: 'A block such as `10.0.0.0/8`, in place of `from` and `to`.' }),
  }),
});

const addressIn = (bucket: ShownBucket, end: Value | undefined): string | null =>
  printIn(bucket, end) as string | null;

const IpRangeBucketRef = builder.objectRef<ShownBucket>('IpRangeBucket').implement({
  description: 'The matches in one range of addresses.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.string({ nullable: true, description: 'Its name or its mask, if it has one.', resolve: nameOf }),
    from: t.string({
      nullable: true,
      description: 'Its first address. Null when it is open.',
      resolve: (bucket) => addressIn(bucket, bucket.from),
    }),
    to: t.string({
      nullable: true,
      description: 'The first address past it. Null when it is open.',
      resolve: (bucket) => addressIn(bucket, bucket.to),
    }),
  }),
});

export const ipRange = aggregationField('ipRange', {
  description: 'Counts by ranges or blocks of IP addresses, in the order given.',
  output: bucketList(IpRangeBucketRef),
  args: builder.args((t) => ({
    field: t.string({ description: 'The dotted path of an `ip` field. Give this, `script`, or both.' }),
    script: t.field(VALUES_MEMBERS.script),
    missing: t.string({ description: 'The address of documents that have none.' }),
    ranges: t.field({ type: [IpRangeInput], required: true, description: 'One for each bucket.' }),
  })),
  toOptions: ({ ranges, ...rest }) => ({ ...rest, ranges: ranges.map(withoutNulls) }),
});

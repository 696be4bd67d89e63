import type { Bucket, Display, KeyPart, Results } from '../../../engine/aggregations/result.ts';
import type { Search } from '../../../engine/search/search.ts';
import type { JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import type { Value } from '../../../mapping/value.ts';
import { builder } from '../../builder.ts';

/** A search's aggregations are still to be run. A bucket's were run with it. */
export type Aggregatable = { readonly search: Search } | { readonly results: Results };

/** A bucket, with the means to print its key. */
export interface ShownBucket extends Bucket {
  readonly display: Display | undefined;
}

export const AggregatableRef = builder.interfaceRef<Aggregatable>('Aggregatable').implement({
  description:
    'Documents to aggregate: the matches of a search, or those in a bucket. Aggregations nest as selections do, and all of them are planned together. A search may have 65,535 buckets in all.',
});

const BucketRef = builder.interfaceRef<ShownBucket>('Bucket').implement({
  description: 'Some of the matches of a search.',
  interfaces: [AggregatableRef],
  fields: (t) => ({
    count: t.expose('count', {
      type: 'Long',
      description: 'Exact. A document counts once, however many of its values fall here.',
    }),
  }),
});

/** What every type of bucket implements. */
export const BUCKET_INTERFACES = [BucketRef, AggregatableRef];

/** A key or an edge of a bucket, in its field's format. */
export const printIn = ({ display }: ShownBucket, value: Value | undefined): JsonValue =>
  value === undefined ? null : (display?.print(value) ?? value);

export const printPart = ({ value, display }: KeyPart): JsonValue =>
  value === null ? null : display.print(value);

/** Times are text, as in documents. A number is left as it is, since the edge of a bucket is not a stored value. */
export function edgeOf(bucket: ShownBucket, value: Value | undefined): JsonValue {
  const isClock = bucket.display && traitsOf(bucket.display.type).isClock;
  return isClock ? printIn(bucket, value) : (value ?? null);
}

export const nameOf = ({ key }: ShownBucket): string | undefined => (key === undefined ? key : String(key));

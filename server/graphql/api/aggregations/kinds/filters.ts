import { builder } from '../../../builder.ts';
import { QueryInput, toQuery } from '../../query.ts';
import { BUCKET_INTERFACES, nameOf, type ShownBucket } from '../buckets.ts';
import { aggregationField, bucketList, singleBucket } from '../field.ts';
import { BucketFilterInput, valuesArgs } from '../inputs.ts';

const FilterBucketRef = builder.objectRef<ShownBucket>('FilterBucket').implement({
  description: 'The matches that pass a filter.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.string({
      nullable: true,
      description: 'Its name in `filters`, and otherwise null.',
      resolve: nameOf,
    }),
  }),
});

export const filter = aggregationField('filter', {
  description: 'The documents that also match a query.',
  output: singleBucket(FilterBucketRef),
  args: builder.args((t) => ({
    query: t.field({ type: QueryInput, required: true, description: 'What they match.' }),
  })),
  toOptions: ({ query }) => ({ query: toQuery(query) }),
});

export const filters = aggregationField('filters', {
  description: 'Counts by queries, in the order given. A document may be in several buckets.',
  output: bucketList(FilterBucketRef),
  args: builder.args((t) => ({
    filters: t.field({ type: [BucketFilterInput], required: true, description: 'One for each bucket.' }),
    otherKey: t.string({
      description: 'Adds a last bucket of this name, for what no filter matches.',
    }),
  })),
  toOptions: ({ filters, ...rest }) => ({
    ...rest,
    filters: filters.map(({ key, query }) => ({ key, query: toQuery(query) })),
  }),
});

export const missing = aggregationField('missing', {
  description: 'The documents that have no value in a field.',
  output: singleBucket(FilterBucketRef),
  args: { field: valuesArgs.field, script: valuesArgs.script },
  toOptions: (args) => args,
});

export const global = aggregationField('global', {
  description:
    'All the documents of the indexes, whatever the query. The filters of an alias and of an API key still apply. It cannot be inside a bucket.',
  output: singleBucket(FilterBucketRef),
  args: {},
  toOptions: () => ({}),
});

import { builder } from '../../../builder.ts';
import { BUCKET_INTERFACES, printPart, type ShownBucket } from '../buckets.ts';
import { aggregationField } from '../field.ts';
import { toOrder } from '../inputs.ts';
import { toValuesOptions, VALUES_MEMBERS } from '../values.ts';
import { topArgs, topBuckets } from './terms.ts';

const MultiTermInput = builder.inputType('MultiTermInput', {
  description: 'One of the fields whose values are combined.',
  fields: (t) => ({
    field: t.field(VALUES_MEMBERS.field),
    script: t.field(VALUES_MEMBERS.script),
    valueType: t.field(VALUES_MEMBERS.valueType),
    missing: t.field({ type: 'JSON', description: 'The value of documents that have none.' }),
    timeZone: t.string({ description: 'On whose clock dates are printed. UTC by default.' }),
    format: t.string({ description: "How the values are printed, in place of the field's format." }),
  }),
});

const MultiTermBucketRef = builder.objectRef<ShownBucket>('MultiTermBucket').implement({
  description: 'The matches that have one combination of values.',
  interfaces: BUCKET_INTERFACES,
  fields: (t) => ({
    key: t.field({
      type: ['JSON'],
      description: 'The value of each field, in the order of `terms`.',
      resolve: ({ parts = [] }) => parts.map(printPart),
    }),
  }),
});

export const multiTerms = aggregationField('multiTerms', {
  description:
    'Counts by combinations of values. The counts, and so the choice of the top, are always exact.',
  output: topBuckets('TopMultiTerms', MultiTermBucketRef),
  args: builder.args((t) => ({
    terms: t.field({ type: [MultiTermInput], required: true, description: 'Two or more fields.' }),
    ...topArgs,
  })),
  toOptions: ({ terms, order, ...rest }) => ({
    ...rest,
    terms: terms.map(toValuesOptions),
    order: order?.map(toOrder),
  }),
});

import { builder } from '../../../builder.ts';
import { aggregationField, optionalMetric } from '../field.ts';
import { valuesArgs } from '../inputs.ts';
import { WeightInput } from '../values.ts';

export const weightedAvg = aggregationField('weightedAvg', {
  description:
    "The mean in which each value counts by its document's weight. Null if the weights add up to 0.",
  output: optionalMetric('Float', ({ value }) => value ?? undefined),
  args: builder.args((t) => ({
    ...valuesArgs,
    weight: t.field({ type: WeightInput, required: true, description: 'How much each document counts.' }),
  })),
  toOptions: (args) => args,
});

import { metricIn, type PercentilePoint, type Results } from '../../../../engine/aggregations/result.ts';
import { builder } from '../../../builder.ts';
import { aggregationField, optionalMetric } from '../field.ts';
import { formatArgs, valuesArgs } from '../inputs.ts';

const FORMATTED = 'A date or a time as text, or a number that is exact in 64 bits. It follows `format`.';

const PercentileRef = builder.objectRef<PercentilePoint>('Percentile').implement({
  description: 'The value below which some percent of the values lie.',
  fields: (t) => ({
    percent: t.float({
      description: 'The percent that was asked for.',
      resolve: ({ percent }) => percent ?? 0,
    }),
    value: t.float({
      nullable: true,
      description: 'Dates and times count as milliseconds. Null when there are no values.',
      resolve: ({ value }) => (value === null ? null : Number(value)),
    }),
    formatted: t.field({
      type: 'JSON',
      nullable: true,
      description: `The value as the field shows it. ${FORMATTED}`,
      resolve: ({ formatted }) => formatted(),
    }),
  }),
});

const PercentileRankRef = builder.objectRef<PercentilePoint>('PercentileRank').implement({
  description: 'How many of the values are at most a limit.',
  fields: (t) => ({
    value: t.field({
      type: 'JSON',
      description: `The limit. ${FORMATTED}`,
      resolve: ({ formatted }) => formatted(),
    }),
    percent: t.exposeFloat('percent', {
      nullable: true,
      description: 'From 0 to 100. Null when there are no values.',
    }),
  }),
});

const points = (results: Results, name: string): unknown => metricIn(results, name).points?.();

export const percentiles = aggregationField('percentiles', {
  description:
    'Exact percentiles, in the order of `percents`, by linear interpolation between the two nearest ranks.',
  output: { type: [PercentileRef], read: points },
  args: builder.args((t) => ({
    ...valuesArgs,
    percents: t.floatList({ description: 'Each from 0 to 100. By default 1, 5, 25, 50, 75, 95 and 99.' }),
    ...formatArgs,
  })),
  toOptions: (args) => args,
});

export const percentileRanks = aggregationField('percentileRanks', {
  description: 'For each of some limits, the exact percent of the values that are at most that.',
  output: { type: [PercentileRankRef], read: points },
  args: builder.args((t) => ({
    ...valuesArgs,
    values: t.field({ type: ['JSON'], required: true, description: 'The limits, as the field takes them.' }),
    ...formatArgs,
  })),
  toOptions: (args) => args,
});

export const median = aggregationField('percentiles', {
  description: 'The exact middle value, or the mean of the two in the middle. Null when there are no values.',
  output: optionalMetric('Float', (values) => values[50] ?? undefined),
  args: valuesArgs,
  toOptions: (args) => ({ ...args, percents: [50] }),
});

export const medianAbsoluteDeviation = aggregationField('medianAbsoluteDeviation', {
  description: "The exact median of the values' distances from their median. Null when there are no values.",
  output: optionalMetric('Float', ({ value }) => value ?? undefined),
  args: valuesArgs,
  toOptions: (args) => args,
});

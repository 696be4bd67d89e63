// The fields that set a histogram's bucket beside others. Like aggregations, they are read ahead and run with the search.
import type { InputShapeFromFields } from '@pothos/core';
import type { Aggregation, Earlier } from '../../../engine/aggregations/aggregation.ts';
import { metricIn } from '../../../engine/aggregations/result.ts';
import type { Trend, TrendMeasure } from '../../../engine/aggregations/trends/trend.ts';
import { withoutNulls } from '../../arguments.ts';
import { builder } from '../../builder.ts';
import type { Selected } from '../../selection.ts';
import { BUCKET_INTERFACES, type ShownBucket } from './buckets.ts';
import { CalendarIntervalEnum, measureArgs, MEASURES, toOrder } from './inputs.ts';

const TrendMeasureEnum = builder.enumType('TrendMeasure', {
  description: 'The number of each bucket that a trend follows.',
  values: Object.fromEntries(
    Object.entries(MEASURES)
      .filter(([name]) => name !== 'KEY')
      .map(([name, [value, description]]) => [name, { value, description }]),
  ),
});

const followed = builder.args((t) => ({
  of: t.field({ type: TrendMeasureEnum, description: 'What to follow. COUNT by default.' }),
  ...measureArgs,
}));

const changeArgs = builder.args((t) => ({
  ...followed,
  lag: t.int({ description: 'How many buckets back the other one lies. 1 by default.' }),
  relative: t.boolean({
    description:
      'As a fraction of the size of the other number, so that 0.25 is a rise of 25%. Null if that is 0.',
  }),
}));

const averageArgs = builder.args((t) => ({
  ...followed,
  window: t.int({ required: true, description: 'How many buckets, this one included.' }),
}));

export const earlierArgs = builder.args((t) => ({
  by: t.field({
    type: CalendarIntervalEnum,
    required: true,
    description: 'How far back: at least one bucket.',
  }),
  times: t.int({ description: 'How many of those units. 1 by default.' }),
}));

const valueIn = ({ results }: ShownBucket, key: string | number): number | null =>
  metricIn(results, String(key)).values.value ?? null;

const SeriesBucketRef = builder.interfaceRef<ShownBucket>('SeriesBucket').implement({
  description:
    'A bucket of a histogram, which has neighbours. Trends follow the keys whatever the `order`, and take in the buckets that `minCount` leaves out.',
  fields: (t) => ({
    runningTotal: t.float({
      description: 'A count or a sum, added up from the first bucket to this one.',
      args: followed,
      resolve: (bucket, _args, _context, { path }) => valueIn(bucket, path.key) ?? 0,
    }),
    change: t.float({
      nullable: true,
      description:
        "This bucket's number minus that of the one before. Null for the first, or if either has none.",
      args: changeArgs,
      resolve: (bucket, _args, _context, { path }) => valueIn(bucket, path.key),
    }),
    movingAverage: t.float({
      nullable: true,
      description:
        'The mean of the numbers of the last few buckets. Null until there are that many, or if none of them has a number.',
      args: averageArgs,
      resolve: (bucket, _args, _context, { path }) => valueIn(bucket, path.key),
    }),
  }),
});

/** What the buckets of a histogram implement. */
export const SERIES_INTERFACES = [SeriesBucketRef, ...BUCKET_INTERFACES];

const TREND_NAMES = ['runningTotal', 'change', 'movingAverage'] as const;

/** What is asked of each bucket. */
interface Asked {
  readonly aggregations: Aggregation[];
  readonly trends: Trend[];
  readonly earlier: Earlier[];
}

/** `count` is called for each trend and each earlier period, which count as aggregations. */
export function toContents(
  selection: readonly Selected[],
  toAggregations: (selection: readonly Selected[]) => Aggregation[],
  count: () => void,
): Asked {
  const asked: Asked = { aggregations: toAggregations(selection), trends: [], earlier: [] };
  for (const selected of selection) {
    const kind = TREND_NAMES.find((name) => name === selected.name);
    if (!kind && selected.name !== 'earlier') continue;
    count();
    if (kind) asked.trends.push(toTrend(kind, selected));
    else {
      const args = withoutNulls(selected.args as InputShapeFromFields<typeof earlierArgs>);
      asked.earlier.push({
        name: selected.key,
        ...args,
        ...toContents(selected.children(), toAggregations, count),
      });
    }
  }
  return asked;
}

function toTrend(kind: Trend['kind'], { key: name, args }: Selected): Trend {
  // GraphQL has coerced them, and each field has only its own.
  const given = args as InputShapeFromFields<typeof changeArgs & typeof averageArgs>;
  const { of: by = 'count', lag, relative, window, ...rest } = withoutNulls(given);
  const measure: TrendMeasure = toOrder({ by, ...rest });
  return { kind, name, measure, lag, relative, window };
}

import { printInterval } from '../../../../dates/rounding.ts';
import { withoutNulls } from '../../../arguments.ts';
import { builder } from '../../../builder.ts';
import { calendarArgs } from '../../calendar.ts';
import { printIn, type ShownBucket } from '../buckets.ts';
import { aggregationField, bucketList, singleBucket } from '../field.ts';
import { CalendarIntervalEnum, formatArgs, histogramArgs, toOrder, valuesArgs } from '../inputs.ts';
import { earlierArgs, SERIES_INTERFACES } from '../trends.ts';

const PeriodRef = builder.interfaceRef<ShownBucket>('Period').implement({
  description: 'The time that a bucket covers.',
  fields: (t) => ({
    start: t.field({
      type: 'DateTime',
      description: 'Its first instant.',
      resolve: ({ from }) => Number(from),
    }),
    end: t.field({
      type: 'DateTime',
      description: 'The first instant after it.',
      resolve: ({ to }) => Number(to),
    }),
    label: t.string({
      description: "The start on the time zone's clock, in `format` or else in the field's.",
      resolve: (bucket) => printIn(bucket, bucket.from) as string,
    }),
    interval: t.string({
      description: 'The interval of its histogram, such as `5m`, `1w`, `1M` (a month) or `1q`.',
      resolve({ display }) {
        if (!display?.interval) throw new Error('A date bucket has no interval.');
        return printInterval(display.interval);
      },
    }),
  }),
});

const EarlierBucketRef = builder.objectRef<ShownBucket>('EarlierBucket').implement({
  description: 'The same period some time before. Its trends follow the earlier periods.',
  interfaces: [PeriodRef, ...SERIES_INTERFACES],
});

const DateBucketRef = builder.objectRef<ShownBucket>('DateBucket').implement({
  description: 'The matches in one period.',
  interfaces: [PeriodRef, ...SERIES_INTERFACES],
  fields: (t) => ({
    earlier: t.field({
      type: EarlierBucketRef,
      description:
        "The same period some time before, such as a week or a year. The query's limits on the histogram's field move back with it, so a month up to the 15th is compared with a month up to the 15th.",
      args: earlierArgs,
      resolve: ({ results }, _args, context, { path }) =>
        singleBucket(EarlierBucketRef).read(results, String(path.key), context) as ShownBucket,
    }),
  }),
});

export const dateHistogram = aggregationField('dateHistogram', {
  description: 'Counts by period, from the first that has documents to the last.',
  output: bucketList(DateBucketRef),
  args: builder.args((t) => ({
    ...valuesArgs,
    interval: t.field({ type: CalendarIntervalEnum, description: 'Give this or `fixedInterval`.' }),
    fixedInterval: t.field({ type: 'Duration', description: 'Buckets of one length, counted from 1970.' }),
    ...formatArgs,
    ...calendarArgs,
    offset: t.string({
      description: "Moves every bucket on the zone's clock: with `+6h`, days start at 06:00.",
    }),
    ...histogramArgs,
  })),
  toOptions: ({ extendedBounds, hardBounds, order, ...rest }) => ({
    ...rest,
    extendedBounds: extendedBounds && withoutNulls(extendedBounds),
    hardBounds: hardBounds && withoutNulls(hardBounds),
    order: order?.map(toOrder),
  }),
});

export const autoDateHistogram = aggregationField('dateHistogram', {
  description:
    'Counts by the shortest round period that needs no more than `buckets`. Each bucket tells its `interval`.',
  output: bucketList(DateBucketRef),
  args: builder.args((t) => ({
    ...valuesArgs,
    buckets: t.int({ description: 'The most that are wanted. 10 by default.' }),
    minimumInterval: t.field({
      type: CalendarIntervalEnum,
      description: 'The shortest to pick. SECOND by default.',
    }),
    ...formatArgs,
    ...calendarArgs,
    extendedBounds: histogramArgs.extendedBounds,
  })),
  toOptions: ({ extendedBounds, ...rest }) => ({
    ...rest,
    isAuto: true,
    extendedBounds: extendedBounds && withoutNulls(extendedBounds),
  }),
});

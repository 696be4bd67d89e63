// Trends set a histogram's bucket beside others. trends.ts computes a number from its neighbours, and earlier.ts
// aggregates the same period some time before, in passes (passes.ts) for which date-filters.ts moves the query's dates.
import type { BucketOrder } from '../options.ts';

/** The number of each bucket that a trend follows. */
export type TrendMeasure = Omit<BucketOrder, 'direction'>;

export type TrendDefinition =
  | { readonly kind: 'runningTotal' }
  // A relative change is a fraction of the size of the earlier number.
  | { readonly kind: 'change'; readonly lag?: number; readonly relative?: boolean }
  // The window ends with the bucket itself.
  | { readonly kind: 'movingAverage'; readonly window: number };

export type Trend = TrendDefinition & { readonly name: string; readonly measure: TrendMeasure };

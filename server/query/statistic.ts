/** What can be computed from the values of a field. */
export type Statistic =
  | 'valueCount'
  | 'cardinality'
  | 'min'
  | 'max'
  | 'sum'
  | 'avg'
  | 'sumOfSquares'
  | 'variance'
  | 'stdDeviation'
  | 'sampleVariance'
  | 'sampleStdDeviation';

/** Statistics that take more than a field: a point at which to compute them, weights, or memory. */
export type FurtherStatistic = 'percentile' | 'percentileRank' | 'medianAbsoluteDeviation' | 'weightedAvg';

/** Those that follow from running sums, which the pass that finds the buckets keeps. */
export type RunningStatistic = Exclude<Statistic, 'cardinality'>;

const NOT_RUNNING = ['cardinality', 'percentile', 'percentileRank', 'medianAbsoluteDeviation', 'weightedAvg'];

export const isRunning = (statistic: Statistic | FurtherStatistic): statistic is RunningStatistic =>
  !NOT_RUNNING.includes(statistic);

export const needsNumbers = (statistic: Statistic | FurtherStatistic): boolean =>
  statistic !== 'valueCount' && statistic !== 'cardinality';

/** What a statistic is when there are no values. */
export const ofNoValues = (statistic: Statistic | FurtherStatistic): 0 | null =>
  !needsNumbers(statistic) || statistic === 'sum' || statistic === 'sumOfSquares' ? 0 : null;

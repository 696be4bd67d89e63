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

export const needsNumbers = (statistic: Statistic): boolean =>
  statistic !== 'valueCount' && statistic !== 'cardinality';

/** What a statistic is when there are no values. */
export const ofNoValues = (statistic: Statistic): 0 | null =>
  !needsNumbers(statistic) || statistic === 'sum' || statistic === 'sumOfSquares' ? 0 : null;

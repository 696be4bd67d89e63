import { max, mean, min, squaredDeviations, sum } from '../../../common/moving-functions.ts';
import { boundsAround } from '../kinds/stats.ts';
import { computed, type ComputedResult, type Results } from '../result.ts';
import { type Summary, valueIn } from './pipeline.ts';

/** Its values have the names that those of `stats` have. */
export function summarise(summary: Summary, results: Results): ComputedResult {
  const { input, gaps, sigma, percents = [], locates } = summary;
  const buckets = summary.bucketsIn(results);
  const series = buckets.map((bucket) => valueIn(bucket, input, gaps) ?? NaN);
  const values = series.filter((value) => !Number.isNaN(value));
  const [count, avg] = [values.length, mean(values)];
  const squares = squaredDeviations(values, avg);
  const [variance, sampleVariance] = [squares / count, count > 1 ? squares / (count - 1) : NaN];
  const statistics = {
    valueCount: count,
    min: min(values),
    max: max(values),
    sum: sum(values),
    avg,
    sumOfSquares: count > 0 ? squaredDeviations(values, 0) : NaN,
    variance,
    sampleVariance,
    stdDeviation: Math.sqrt(variance),
    sampleStdDeviation: Math.sqrt(sampleVariance),
  };
  // As in Elasticsearch, a percentile of buckets is the number of the nearest one.
  const sorted = percents.length > 0 ? Float64Array.from(values).sort() : [];
  const percentiles = percents.map(
    (percent) => [percent, sorted[Math.round((percent / 100) * (count - 1))] ?? NaN] as const,
  );
  return {
    ...computed({ ...statistics, ...boundsAround(statistics, sigma), ...Object.fromEntries(percentiles) }),
    located: locates && buckets.filter((_, at) => series[at] === statistics[locates]),
  };
}

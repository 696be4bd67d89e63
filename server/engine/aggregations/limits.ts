import { KalendsError } from '../../errors.ts';

/** For a whole request, nested buckets included, as Elasticsearch's `search.max_buckets` is. */
export const MAX_BUCKETS = 65_535;
const MAX_AGGREGATIONS = 300;

export function checkBucketCount(count: number): void {
  if (count <= MAX_BUCKETS) return;
  throw new KalendsError('TOO_MANY_BUCKETS', `The aggregations span more than ${MAX_BUCKETS} buckets.`, {
    hint: 'Use a longer interval, a smaller size, a minimum count of 1, or a query that narrows the range.',
  });
}

export function checkAggregationCount(count: number): void {
  if (count <= MAX_AGGREGATIONS) return;
  throw new KalendsError('LIMIT_EXCEEDED', `The search has more than ${MAX_AGGREGATIONS} aggregations.`, {
    hint: 'Put filters that are alike in one "filters" aggregation, or make several searches.',
  });
}

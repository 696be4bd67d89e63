import { KalendsError } from '../../errors.ts';

export const MAX_BUCKETS = 65_535;

export function checkBucketCount(count: number): void {
  if (count <= MAX_BUCKETS) return;
  throw new KalendsError('TOO_MANY_BUCKETS', `The aggregation spans more than ${MAX_BUCKETS} buckets.`, {
    hint: 'Use a longer interval, or a query that narrows the range.',
  });
}

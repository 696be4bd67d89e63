import { KalendsError } from '../../common/errors.ts';
import { DEFAULT_LIMITS, type Limits, pastLimit } from '../../common/limits.ts';
import { NUMBER_BYTES, replyTooLarge, TOO_MANY_NUMBERS } from '../admission.ts';
import type { Target } from '../search/target.ts';

const MAX_AGGREGATIONS = 300;

export const limitsOf = (targets: readonly Target[]): Limits => targets[0]?.scope.limits ?? DEFAULT_LIMITS;

/** For a whole request, nested buckets included, as Elasticsearch's `search.max_buckets` is. */
export const maxBucketsOf = (targets: readonly Target[]): number => limitsOf(targets).maxBuckets;

export function checkBucketCount(count: number, targets: readonly Target[]): void {
  const maxBuckets = maxBucketsOf(targets);
  if (count <= maxBuckets) return;
  throw pastLimit('maxBuckets', maxBuckets, 'The aggregations span too many buckets', {
    code: 'TOO_MANY_BUCKETS',
    hint: 'Use a longer interval, a smaller size, a minimum count of 1, or a query that narrows the range.',
  });
}

/** The most groups that may be held at once, if each has this many numbers. */
export function maxGroupsOf(numbersInEach: number, targets: readonly Target[]): number {
  const { maxBuckets, maxReplySize } = limitsOf(targets);
  return Math.min(maxBuckets, Math.floor(maxReplySize / (numbersInEach * NUMBER_BYTES)));
}

export function checkGroupCount(count: number, numbersInEach: number, targets: readonly Target[]): void {
  checkBucketCount(count, targets);
  if (count > maxGroupsOf(numbersInEach, targets)) throw replyTooLarge(TOO_MANY_NUMBERS, limitsOf(targets));
}

export function checkAggregationCount(count: number): void {
  if (count <= MAX_AGGREGATIONS) return;
  throw new KalendsError('LIMIT_EXCEEDED', `The search has more than ${MAX_AGGREGATIONS} aggregations.`, {
    hint: 'Put filters that are alike in one "filters" aggregation, or make several searches.',
  });
}

/** JSON cannot hold an infinity. */
export function checkFinite(name: string, value: number | null | undefined): void {
  if (Number.isFinite(value ?? 0)) return;
  throw new KalendsError(
    'LIMIT_EXCEEDED',
    `A statistic of aggregation "${name}" is too large for a double.`,
    {
      hint: 'Leave out the largest values with a range query, or ask for other statistics.',
    },
  );
}

import { type CalendarUnit, createRounding, type Interval, type Rounding } from '../../dates/rounding.ts';
import { parseTimeZone, UTC } from '../../dates/zone.ts';
import { KalendsError } from '../../errors.ts';
import { DATE_TYPES } from '../../mapping/field-types.ts';
import { type DateField, isDateField } from '../../mapping/field.ts';
import { requireAbility } from '../../query/scope.ts';
import { countDateBuckets } from './date-buckets.ts';
import { checkBucketCount } from './bucket-limit.ts';
import type { Search } from './search.ts';
import type { Target } from './target.ts';

export interface DateHistogramRequest {
  readonly field: string;
  /** Exactly one of these two. */
  readonly interval?: CalendarUnit;
  readonly fixedInterval?: number;
  readonly timeZone?: string;
  /** Milliseconds by which every bucket is moved. */
  readonly offset?: number;
  /** Buckets with fewer documents are left out. With 0, the default, gaps are filled with empty ones. */
  readonly minCount?: number;
}

export interface DateBucket {
  readonly start: number;
  readonly end: number;
  readonly count: number;
}

export async function dateHistogram(search: Search, request: DateHistogramRequest): Promise<DateBucket[]> {
  const { timeZone, offset, minCount = 0 } = request;
  const rounding = createRounding(
    intervalOf(request),
    timeZone === undefined ? UTC : parseTimeZone(timeZone),
    offset,
  );

  const counts = await search.run(async (targets) => {
    const sums = new Map<number, number>();
    for (const target of targets) {
      const field = dateFieldIn(target, request.field);
      for (const [start, count] of field ? await countDateBuckets(target, field, rounding) : []) {
        sums.set(start, (sums.get(start) ?? 0) + count);
      }
      checkBucketCount(sums.size);
    }
    return sums;
  });

  const filled = [...counts.keys()].sort((left, right) => left - right);
  return (minCount === 0 ? withGaps(filled, rounding) : filled)
    .map((start) => ({ start, end: rounding.next(start), count: counts.get(start) ?? 0 }))
    .filter(({ count }) => count >= minCount);
}

function withGaps(filled: readonly number[], rounding: Rounding): number[] {
  const starts: number[] = [];
  for (const [position, first] of filled.entries()) {
    const following = filled[position + 1] ?? first + 1;
    for (let start = first; start < following; start = rounding.next(start))
      checkBucketCount(starts.push(start));
  }
  return starts;
}

function intervalOf({ interval, fixedInterval }: DateHistogramRequest): Interval {
  if (interval !== undefined && fixedInterval === undefined) return { unit: interval };
  if (interval !== undefined || fixedInterval === undefined) {
    throw new KalendsError(
      'INVALID_REQUEST',
      'A date histogram takes either "interval" or "fixedInterval".',
      {
        hint: 'Pass exactly one of them.',
      },
    );
  }
  if (Number.isInteger(fixedInterval) && fixedInterval > 0) return { millis: fixedInterval };
  throw new KalendsError(
    'INVALID_ARGUMENT',
    'A fixed interval must be a whole number of milliseconds, and at least one.',
    {
      field: 'fixedInterval',
      hint: 'Use one such as "90m".',
    },
  );
}

/** An index that lacks the field has no dates to count. */
function dateFieldIn({ index }: Target, path: string): DateField | undefined {
  const field = index.mapping.field(path);
  if (!field) return undefined;
  if (!isDateField(field)) {
    throw new KalendsError(
      'INVALID_QUERY',
      `Field "${path}" is of type ${field.type}, and a date histogram needs a date.`,
      {
        index: index.name,
        field: path,
        hint: `Name a field of one of these types: ${DATE_TYPES.join(', ')}.`,
      },
    );
  }
  requireAbility(field, 'aggregation');
  return field;
}

import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import type { JsonValue } from '../../json/value.ts';
import type { FieldType } from '../../mapping/field-types.ts';
import type { DateOptions, Query } from '../../query/query.ts';
import type { FurtherStatistic, Statistic } from '../../query/statistic.ts';
import type { Script } from '../../script/request.ts';

// The options that several kinds of aggregation share, and their checks.

/** The values to aggregate. `format` and `timeZone` say how to read and print dates. `format` also prints numbers. */
export interface ValuesOptions extends DateOptions {
  /** One of these two, or both. Then the script runs on each of the field's values. */
  readonly field?: string;
  readonly script?: Script;
  /** The value of documents that have none. */
  readonly missing?: JsonValue;
  /** The type of the script's results, or that to assume when no index maps the field. */
  readonly valueType?: FieldType;
}

/** One key of an order of buckets. */
export interface BucketOrder extends ValuesOptions {
  /** A statistic needs a `field` or a `script`. */
  readonly by: 'key' | 'count' | 'median' | Statistic | FurtherStatistic;
  /** For `percentile`, `percentileRank` and `weightedAvg`, in that order. */
  readonly percent?: number;
  readonly value?: JsonValue;
  readonly weight?: ValuesOptions;
  /** Ascending for keys, and otherwise descending. */
  readonly direction?: 'asc' | 'desc';
  /** Only these of a bucket's documents are counted or measured. */
  readonly filter?: Query;
  /** Counts or measures the items of this nested list, or with "" the documents, and not what the buckets hold. */
  readonly list?: string;
}

export interface RankingOptions {
  /** Buckets with fewer documents are left out. With 0, empty ones are added. */
  readonly minCount?: number;
  /** Ties go by key. */
  readonly order?: readonly BucketOrder[];
}

export function atLeast(least: number, option: string, value: number): number {
  if (Number.isInteger(value) && value >= least) return value;
  throw invalidOption(option, value, `Give a whole number of at least ${least}.`);
}

export function invalidOption(option: string, value: unknown, hint: string): KalendsError {
  return new KalendsError(
    'INVALID_ARGUMENT',
    `An aggregation cannot have ${quote(value)} as its "${option}".`,
    {
      field: option,
      value,
      hint,
    },
  );
}

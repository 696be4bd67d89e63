// Pipelines compute from the results of other aggregations, once those are complete. run.ts walks the results,
// steps.ts works on a list of buckets, and summaries.ts makes one result of such a list.
import type { Script } from '../../../script/request.ts';
import type { Bucket, Results } from '../result.ts';
import type { WindowShape } from '../series.ts';

/**
 * What becomes of a gap: a bucket with no documents, or one whose number could not be computed. It is skipped, or
 * counts as 0. `keep_values` skips only the second sort.
 */
export const GAP_POLICIES = ['skip', 'insert_zeros', 'keep_values'] as const;
export type GapPolicy = (typeof GAP_POLICIES)[number];

/** One number of each bucket. */
export interface Input {
  /** NaN if it could not be computed, and undefined if an earlier pipeline gave this bucket no result. */
  read(bucket: Bucket): number | undefined;
  /** Whether it is the bucket's own count, which is no gap when it is 0. */
  readonly isCount?: boolean;
}

export function valueIn(bucket: Bucket, input: Input, gaps: GapPolicy): number | undefined {
  const value = input.read(bucket);
  if (value === undefined) return value;
  const isEmpty = bucket.count === 0 && !input.isCount && gaps !== 'keep_values';
  if (Number.isFinite(value) && !isEmpty) return value;
  return gaps === 'insert_zeros' ? 0 : NaN;
}

export interface SortKey {
  readonly by: Input | 'key';
  readonly direction: 1 | -1;
}

/** The variables of a script, by name. */
export type Inputs = ReadonlyMap<string, Input>;

export type StepDefinition =
  // A derivative with a `unit` is also divided by how many of those lie between the keys.
  | { readonly kind: 'derivative'; readonly input: Input; readonly unit?: number }
  | { readonly kind: 'cumulativeSum'; readonly input: Input }
  | { readonly kind: 'serialDifference'; readonly input: Input; readonly lag: number }
  | {
      readonly kind: 'movingFunction';
      readonly input: Input;
      readonly window: WindowShape;
      readonly script: Script;
    }
  | { readonly kind: 'script' | 'selector'; readonly inputs: Inputs; readonly script: Script }
  | {
      readonly kind: 'sort';
      readonly keys: readonly SortKey[];
      readonly from: number;
      readonly size?: number;
    };

/** Adds a result to each bucket of an aggregation, or drops or reorders its buckets. */
export type Step = StepDefinition & { readonly name: string; readonly gaps: GapPolicy };

/** Statistics of one number across the buckets of another aggregation. */
export interface Summary {
  readonly name: string;
  readonly gaps: GapPolicy;
  readonly bucketsIn: (results: Results) => readonly Bucket[];
  readonly input: Input;
  /** How many standard deviations the bounds lie from the mean. */
  readonly sigma?: number;
  /** Each is among the values of the result, under its own number. */
  readonly percents?: readonly number[];
  /** Lists the buckets that have this statistic as their number. */
  readonly locates?: 'min' | 'max';
}

/** The pipelines in one aggregation, or at the top of a search. Steps run in the order given. */
export interface Pipelines {
  readonly steps: readonly Step[];
  readonly summaries: readonly Summary[];
  /** The order in which the first step gets the buckets, if it is not the one that they have. */
  readonly order?: (left: Bucket, right: Bucket) => number;
  /** By the name of each aggregation inside that has pipelines, at any depth. */
  readonly inside: ReadonlyMap<string, Pipelines>;
}

// The arithmetic of trends and of pipelines, on one number for each bucket. NaN marks a bucket that has none.
import type { Pacer } from '../../common/pace.ts';

/** The widest moving window. */
export const MAX_WINDOW = 10_000;

export type Series = readonly number[];

/** A missing number adds nothing. */
export function runningTotals(series: Series): number[] {
  let total = 0;
  return series.map((value) => (total += Number.isNaN(value) ? 0 : value));
}

/** Each number minus the one that is `lag` places before it. */
export const differences = (series: Series, lag: number): number[] =>
  series.map((value, at) => value - (series[at - lag] ?? NaN));

/** With a `shift` of 0 a window ends just before its own place, and with 1 it ends with it. */
export interface WindowShape {
  readonly size: number;
  readonly shift: number;
}

/** Sums up the window of each place. Missing numbers are left out of it, and the ends of the series cut it short. */
export async function overWindows(
  series: Series,
  { size, shift }: WindowShape,
  summarise: (values: readonly number[]) => number,
  pacer: Pacer,
): Promise<number[]> {
  const summaries: number[] = [];
  for (let end = shift; summaries.length < series.length; end++) {
    if (pacer.isDue) await pacer.pause();
    const window = series.slice(Math.max(end - size, 0), Math.max(end, 0));
    summaries.push(summarise(window.filter((value) => !Number.isNaN(value))));
  }
  return summaries;
}

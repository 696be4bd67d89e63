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

/** The mean of the last `size` places up to each. Missing numbers are left out of it. */
export function movingMeans(series: Series, size: number): number[] {
  const sums = movingSums(
    series.map((value) => (Number.isNaN(value) ? 0 : value)),
    size,
  );
  const counts = movingSums(
    series.map((value) => (Number.isNaN(value) ? 0 : 1)),
    size,
  );
  return sums.map((sum, at) => sum / (counts[at] ?? 0));
}

/**
 * With the series cut into blocks of `size`, a window is the end of one block and the start of the next. Subtracting
 * the number that leaves the window would be simpler, but a large one would leave its rounding error behind.
 */
function movingSums(series: Series, size: number): number[] {
  const toBlockEnd = Float64Array.from(series);
  for (let at = series.length - 2; at >= 0; at--)
    if ((at + 1) % size > 0) toBlockEnd[at] = (toBlockEnd[at] ?? 0) + (toBlockEnd[at + 1] ?? 0);
  let fromBlockStart = 0;
  return series.map((value, at) => {
    fromBlockStart = at % size === 0 ? value : fromBlockStart + value;
    const first = at - size + 1;
    return first > 0 && first % size > 0 ? (toBlockEnd[first] ?? 0) + fromBlockStart : fromBlockStart;
  });
}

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

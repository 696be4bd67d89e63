import { KalendsError } from '../errors.ts';
import type { Grid } from './calendar-units.ts';
import { offsetSpans, type TimeZone } from './zone.ts';

/** From `from` until the next run, the bucket of `t` starts at `origin + floor((t - origin) / width) * width`. */
export interface Run {
  readonly from: number;
  readonly origin: number;
  readonly width: number;
}

interface ZonedGrid {
  readonly grid: Grid;
  readonly timeZone: TimeZone;
  readonly floor: (millis: number) => number;
}

const MAX_RUNS = 100_000;

export function findRuns({ grid, timeZone, floor }: ZonedGrid, min: number, max: number): Run[] {
  const runs: Run[] = [];
  const spans = offsetSpans(timeZone, min, Math.max(min, max));
  for (const [i, { from: spanStart, offset }] of spans.entries()) {
    const spanEnd = spans[i + 1]?.from ?? max + 1;
    let from = spanStart;
    do {
      const origin = floor(from);
      const end = grid.next(from + offset) - offset;
      append(runs, { from, origin, width: end - origin });
      // Once a bucket lies on an even grid, so do all the others until the offset changes.
      from = grid.isEven && end - origin === grid.width ? spanEnd : end;
    } while (from < spanEnd);
  }
  return runs;
}

function append(runs: Run[], run: Run): void {
  const last = runs.at(-1);
  if (last?.width === run.width && (run.origin - last.origin) % run.width === 0) return;
  // A transition inside a bucket only changes that bucket's length.
  if (last?.origin === run.origin && run.from - run.origin <= last.width) {
    runs[runs.length - 1] = { ...run, from: last.from };
  } else if (runs.push(run) > MAX_RUNS) {
    const message = `The dates span more than ${MAX_RUNS} months or clock changes.`;
    throw new KalendsError('TOO_MANY_BUCKETS', message, { hint: 'Narrow the dates with a range query.' });
  }
}

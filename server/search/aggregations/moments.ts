import type { RunningStatistic } from '../../query/statistic.ts';
import { LongDictionary } from '../../segment/dictionary.ts';
import type { Assignments } from './assignments.ts';
import type { LeafValues } from './leaf-values.ts';

const SUMS: readonly RunningStatistic[] = ['valueCount', 'sum', 'avg'];

export type Sums = Pick<Cells, 'count' | 'sum' | 'error'>;

/** The running statistics of some groups, by group. */
class Cells {
  readonly count: Float64Array;
  readonly sum: Float64Array;
  /** What rounding has lost from the sum. */
  readonly error: Float64Array;
  readonly min: Float64Array;
  readonly max: Float64Array;
  readonly squares: Float64Array;
  readonly mean: Float64Array;
  /** The sum of the squared differences from the mean. */
  readonly spread: Float64Array;

  /** The first groups start from `earlier`. */
  constructor(size: number, earlier?: Cells) {
    const all = new Float64Array(8 * size);
    let start = 0;
    const next = (values: Float64Array | undefined): Float64Array => {
      if (values) all.set(values, start);
      return all.subarray(start, (start += size));
    };
    this.count = next(earlier?.count);
    this.sum = next(earlier?.sum);
    this.error = next(earlier?.error);
    this.min = next(earlier?.min);
    this.max = next(earlier?.max);
    this.squares = next(earlier?.squares);
    this.mean = next(earlier?.mean);
    this.spread = next(earlier?.spread);
  }

  clear(group: number): void {
    this.count[group] = this.sum[group] = this.error[group] = 0;
    this.squares[group] = this.mean[group] = this.spread[group] = 0;
  }
}

/** The running statistics of one value source in every group. */
export class Moments {
  readonly needsOnlySums: boolean;
  #cells = new Cells(0);

  constructor(statistics: readonly RunningStatistic[]) {
    this.needsOnlySums = statistics.every((statistic) => SUMS.includes(statistic));
  }

  /** `groupCount` is how many groups there are by now. */
  collect({ column, missing, when }: LeafValues, pairs: Assignments, groupCount: number): void {
    const cells = this.#cellsFor(groupCount);
    if (column?.isDense && !column.dictionary && !when) {
      (this.needsOnlySums ? addSums : addValues)(cells, column.codes, pairs);
      return;
    }
    const { docs, groups, size } = pairs;
    // A document's values are summed up once, however many groups it is in.
    const own = new Cells(1);
    const longs = column?.dictionary instanceof LongDictionary ? column.dictionary : undefined;
    for (let at = 0, last = -1; at < size; at++) {
      const doc = docs[at] ?? 0;
      if (when && !when.has(doc)) continue;
      if (doc !== last) {
        last = doc;
        own.clear(0);
        for (let next = column?.start(doc) ?? 0, end = column?.end(doc) ?? 0; next < end; next++) {
          const code = column?.codes[next] ?? 0;
          addValue(own, 0, longs ? (longs.nearest[code] ?? 0) : code);
          if (longs) own.error[0] = (own.error[0] ?? 0) + (longs.remainders[code] ?? 0);
        }
        if (own.count[0] === 0 && missing !== undefined) addValue(own, 0, Number(missing));
      }
      if (own.count[0] !== 0) addMoments(cells, groups[at] ?? 0, own);
    }
  }

  /** Adds each of some sums to a group, or to none for -1. It keeps no other statistic up to date. */
  addSums(added: Sums, groups: readonly number[]): void {
    const { count, sum, error } = this.#cellsFor(
      groups.reduce((most, group) => Math.max(most, group + 1), 0),
    );
    groups.forEach((group, at) => {
      if (group < 0) return;
      count[group] = (count[group] ?? 0) + (added.count[at] ?? 0);
      addToSum(sum, error, group, added.sum[at] ?? 0);
      error[group] = (error[group] ?? 0) + (added.error[at] ?? 0);
    });
  }

  /** Null where there are too few values. */
  statisticOf(group: number, statistic: RunningStatistic): number | null {
    const read = (cell: Exclude<keyof Cells, 'clear'>): number => this.#cells[cell][group] ?? 0;
    const count = read('count');
    const sum = Number.isFinite(read('sum')) ? read('sum') + read('error') : read('sum');
    const over = (amount: number, divisor: number): number | null => (divisor > 0 ? amount / divisor : null);
    const root = (square: number | null): number | null => square && Math.sqrt(square);
    switch (statistic) {
      case 'valueCount':
        return count;
      case 'min':
      case 'max':
        return count === 0 ? null : read(statistic);
      case 'sum':
        return sum;
      case 'avg':
        return over(sum, count);
      case 'sumOfSquares':
        return read('squares');
      case 'variance':
        return over(read('spread'), count);
      case 'stdDeviation':
        return root(over(read('spread'), count));
      case 'sampleVariance':
        return over(read('spread'), count - 1);
      case 'sampleStdDeviation':
        return root(over(read('spread'), count - 1));
    }
  }

  #cellsFor(groupCount: number): Cells {
    if (this.#cells.count.length < groupCount) this.#cells = new Cells(2 * groupCount, this.#cells);
    return this.#cells;
  }
}

function addSums(
  { count, sum, error }: Cells,
  values: Float64Array,
  { docs, groups, size }: Assignments,
): void {
  for (let at = 0; at < size; at++) {
    const group = groups[at] ?? 0;
    count[group] = (count[group] ?? 0) + 1;
    addToSum(sum, error, group, values[docs[at] ?? 0] ?? 0);
  }
}

function addValues(cells: Cells, values: Float64Array, { docs, groups, size }: Assignments): void {
  for (let at = 0; at < size; at++) addValue(cells, groups[at] ?? 0, values[docs[at] ?? 0] ?? 0);
}

function addValue(
  { count, sum, error, min, max, squares, mean, spread }: Cells,
  group: number,
  value: number,
): void {
  const size = (count[group] = (count[group] ?? 0) + 1);
  addToSum(sum, error, group, value);
  if (size === 1 || value < (min[group] ?? 0)) min[group] = value;
  if (size === 1 || value > (max[group] ?? 0)) max[group] = value;
  // Welford's method, which stays exact where the values are large and close together.
  const offset = value - (mean[group] ?? 0);
  const moved = (mean[group] = (mean[group] ?? 0) + offset / size);
  spread[group] = (spread[group] ?? 0) + offset * (value - moved);
  squares[group] = (squares[group] ?? 0) + value * value;
}

/** Knuth's two-sum, which gives the exact rounding error of an addition. */
export function addToSum(sum: Float64Array, error: Float64Array, group: number, value: number): void {
  const before = sum[group] ?? 0;
  const after = (sum[group] = before + value);
  const added = after - before;
  error[group] = (error[group] ?? 0) + (before - (after - added) + (value - added));
}

/** Adds the first group of `other`. */
function addMoments(
  { count, sum, error, min, max, squares, mean, spread }: Cells,
  group: number,
  other: Cells,
): void {
  const before = count[group] ?? 0;
  const added = other.count[0] ?? 0;
  const size = (count[group] = before + added);
  const offset = (other.mean[0] ?? 0) - (mean[group] ?? 0);
  addToSum(sum, error, group, other.sum[0] ?? 0);
  error[group] = (error[group] ?? 0) + (other.error[0] ?? 0);
  min[group] = Math.min(before === 0 ? Infinity : (min[group] ?? 0), other.min[0] ?? 0);
  max[group] = Math.max(before === 0 ? -Infinity : (max[group] ?? 0), other.max[0] ?? 0);
  squares[group] = (squares[group] ?? 0) + (other.squares[0] ?? 0);
  mean[group] = (mean[group] ?? 0) + offset * (added / size);
  const between = before === 0 ? 0 : (offset * offset * before * added) / size;
  spread[group] = (spread[group] ?? 0) + (other.spread[0] ?? 0) + between;
}

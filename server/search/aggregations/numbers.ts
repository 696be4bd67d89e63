import { LongDictionary } from '../../segment/dictionary.ts';
import type { Assignments } from './assignments.ts';
import type { LeafValues } from './leaf-values.ts';

/** A document's values are multiplied by its groups, so a block is handed over when it has this many. */
const BLOCK_SIZE = 2048;

/** Numbers, each with the group that it counts in. */
export class NumberBlock {
  readonly groups = new Int32Array(BLOCK_SIZE);
  readonly values = new Float64Array(BLOCK_SIZE);
  /** What a 64-bit integer has beyond its value, which is the nearest double. */
  readonly remainders = new Float64Array(BLOCK_SIZE);
  /** Whether any remainder so far was not 0. */
  hasRemainders = false;
  size = 0;
  readonly #take: TakeNumbers;

  constructor(take: TakeNumbers) {
    this.#take = take;
  }

  add(group: number, value: number, remainder = 0): void {
    this.groups[this.size] = group;
    this.values[this.size] = value;
    this.remainders[this.size] = remainder;
    if (remainder !== 0) this.hasRemainders = true;
    if (++this.size === BLOCK_SIZE) this.flush();
  }

  flush(): void {
    this.#take(this);
    this.size = 0;
  }
}

export type TakeNumbers = (block: NumberBlock) => void;

/** Reads the same numbers each time that it is called. */
export type NumberPass = (take: TakeNumbers) => Promise<void>;

/** A pass over the numbers that `convert` makes of those of another. */
export const converted =
  (pass: NumberPass, convert: (from: NumberBlock, at: number, into: NumberBlock) => void): NumberPass =>
  async (take) => {
    const into = new NumberBlock(take);
    await pass((from) => {
      for (let at = 0; at < from.size; at++) convert(from, at, into);
    });
    into.flush();
  };

export const remainderOf = (value: number | bigint | string): number =>
  typeof value === 'bigint' ? Number(value - BigInt(Number(value))) : 0;

/** Adds every value of some documents, once for each of their groups. */
export function addNumbers(
  { column, missing, when }: LeafValues,
  { docs, groups, size }: Assignments,
  into: NumberBlock,
): void {
  if (column?.isDense && !column.dictionary && !when) {
    const { codes } = column;
    for (let at = 0; at < size; at++) into.add(groups[at] ?? 0, codes[docs[at] ?? 0] ?? 0);
    return;
  }
  const longs = column?.dictionary instanceof LongDictionary ? column.dictionary : undefined;
  for (let at = 0; at < size; at++) {
    const doc = docs[at] ?? 0;
    const group = groups[at] ?? 0;
    if (when && !when.has(doc)) continue;
    const start = column?.start(doc) ?? 0;
    const end = column?.end(doc) ?? 0;
    if (start === end && missing !== undefined) into.add(group, Number(missing), remainderOf(missing));
    for (let next = start; next < end; next++) {
      const code = column?.codes[next] ?? 0;
      if (longs) into.add(group, longs.nearest[code] ?? 0, longs.remainders[code]);
      else into.add(group, code);
    }
  }
}

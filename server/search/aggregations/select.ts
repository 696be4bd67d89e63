// Finds the numbers at some ranks in each group, exactly. If all the numbers fit into memory, that takes one pass and a
// quickselect. Otherwise each further pass counts a group's numbers in bins, and the next looks only at the bins in
// which a wanted rank lies, until those are small enough to be held.
import { groupBy } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import type { Pacer } from '../../common/pace.ts';
import { lowerBound } from '../../segment/binary-search.ts';
import type { NumberBlock, NumberPass } from './numbers.ts';
import { placeRanks } from './quickselect.ts';

/** The first pass holds a number with its group, and then a copy in order of group. */
const BYTES_PER_HELD = 20;
/** A bin has a count, a lowest number and a highest. */
const SLOTS_PER_BIN = 3;
const [MIN_BINS, MAX_BINS] = [16, 4096];

export interface Workspace {
  readonly groupCount: number;
  /** The most memory that the numbers may take. */
  readonly maxBytes: number;
  /** About how many numbers there are. */
  readonly expected: number;
  readonly pacer: Pacer;
}

export interface Selection {
  /** The ranks to find among a group's numbers: ascending, distinct, and counted from 0. */
  ranksOf(group: number, count: number): readonly number[];
  found(group: number, rank: number, value: number): void;
}

/** The numbers of one group from `low` to `high`, among which some wanted ranks lie. */
interface Window {
  readonly group: number;
  readonly low: number;
  readonly high: number;
  readonly count: number;
  /** How many of the group's numbers are lower. */
  readonly below: number;
  readonly ranks: readonly number[];
}

export async function select(pass: NumberPass, selection: Selection, space: Workspace): Promise<void> {
  const first = new FirstPass(space);
  await pass((block) => first.add(block));
  const sorted = first.takeByGroup();
  let windows: Window[] = [];
  for (let group = 0, start = 0; group < space.groupCount; group++) {
    if (space.pacer.isDue) await space.pacer.pause();
    const { low, high, count } = first.bins.at(group);
    if (count === 0) continue;
    const window = { group, low, high, count, below: 0, ranks: selection.ranksOf(group, count) };
    if (sorted) settle(window, sorted.subarray(start, (start += count)), selection);
    else windows.push(window);
  }
  while (windows.length > 0) windows = await narrow(windows, pass, selection, space);
}

function settle({ group, below, ranks }: Window, values: Float64Array, selection: Selection): void {
  placeRanks(
    values,
    ranks.map((rank) => rank - below),
  );
  for (const rank of ranks) selection.found(group, rank, values[rank - below] ?? NaN);
}

class Bins {
  readonly counts: Float64Array;
  readonly #lows: Float64Array;
  readonly #highs: Float64Array;

  constructor(size: number) {
    this.counts = new Float64Array(size);
    this.#lows = new Float64Array(size).fill(Infinity);
    this.#highs = new Float64Array(size).fill(-Infinity);
  }

  add(bin: number, value: number): void {
    this.counts[bin] = (this.counts[bin] ?? 0) + 1;
    if (value < (this.#lows[bin] ?? 0)) this.#lows[bin] = value;
    if (value > (this.#highs[bin] ?? 0)) this.#highs[bin] = value;
  }

  at(bin: number): Pick<Window, 'low' | 'high' | 'count'> {
    return { low: this.#lows[bin] ?? 0, high: this.#highs[bin] ?? 0, count: this.counts[bin] ?? 0 };
  }
}

/** Has a bin for each group, and holds the numbers for as long as they fit. */
class FirstPass {
  readonly bins: Bins;
  readonly #capacity: number;
  #held: { groups: Int32Array; values: Float64Array } | undefined;
  #size = 0;

  constructor({ groupCount, maxBytes, expected }: Workspace) {
    this.bins = new Bins(groupCount);
    this.#capacity = Math.floor(maxBytes / BYTES_PER_HELD);
    this.#held = arraysOf(Math.min(expected, this.#capacity));
  }

  add({ groups, values, size }: NumberBlock): void {
    for (let at = 0; at < size; at++) this.bins.add(groups[at] ?? 0, values[at] ?? 0);
    const end = this.#size + size;
    if (end > this.#capacity) this.#held = undefined;
    if (!this.#held) return;
    if (end > this.#held.values.length) {
      const larger = arraysOf(Math.min(2 * end, this.#capacity));
      larger.groups.set(this.#held.groups);
      larger.values.set(this.#held.values);
      this.#held = larger;
    }
    this.#held.groups.set(groups.subarray(0, size), this.#size);
    this.#held.values.set(values.subarray(0, size), this.#size);
    this.#size = end;
  }

  /** All the numbers in order of group, if they were held. */
  takeByGroup(): Float64Array | undefined {
    if (!this.#held) return undefined;
    const [{ groups, values }, { counts }, size] = [this.#held, this.bins, this.#size];
    this.#held = undefined;
    if (counts.length === 1) return values;
    const [next, sorted] = [new Uint32Array(counts.length), new Float64Array(size)];
    for (let group = 1; group < next.length; group++)
      next[group] = (next[group - 1] ?? 0) + (counts[group - 1] ?? 0);
    for (let at = 0; at < size; at++) {
      const group = groups[at] ?? 0;
      const place = next[group] ?? 0;
      sorted[place] = values[at] ?? 0;
      next[group] = place + 1;
    }
    return sorted;
  }
}

const arraysOf = (size: number): { groups: Int32Array; values: Float64Array } => ({
  groups: new Int32Array(size),
  values: new Float64Array(size),
});

/** Looks into as many windows as fit into memory. It returns the others, and the narrower ones that it has found. */
async function narrow(
  windows: readonly Window[],
  pass: NumberPass,
  selection: Selection,
  { maxBytes, pacer }: Workspace,
): Promise<Window[]> {
  let slots = maxBytes / Float64Array.BYTES_PER_ELEMENT;
  const share = Math.max(slots / windows.length, MIN_BINS * SLOTS_PER_BIN);
  const binCount = Math.min(Math.floor(share / SLOTS_PER_BIN), MAX_BINS);
  const [probes, rest]: [Probe[], Window[]] = [[], []];
  for (const window of windows) {
    const { group, low, high, count, ranks } = window;
    if (low === high) for (const rank of ranks) selection.found(group, rank, low);
    else if (slots <= 0) rest.push(window);
    else {
      probes.push(count <= share ? new Holder(window, selection) : new Divider(window, binCount));
      slots -= count <= share ? count : binCount * SLOTS_PER_BIN;
    }
  }
  if (probes.length === 0) return rest;

  const byGroup: ({ own: Probe[]; highs: Float64Array } | undefined)[] = [];
  for (const [group, own] of groupBy(probes, ({ window }) => window.group)) {
    own.sort((left, right) => left.window.high - right.window.high);
    byGroup[group] = { own, highs: Float64Array.from(own, ({ window }) => window.high) };
  }
  await pass(({ groups, values, size }) => {
    for (let at = 0; at < size; at++) {
      const value = values[at] ?? 0;
      const open = byGroup[groups[at] ?? 0];
      const probe = open?.own[lowerBound(open.highs, value)];
      if (probe && value >= probe.window.low) probe.add(value);
    }
  });
  for (const probe of probes) {
    if (pacer.isDue) await pacer.pause();
    if (probe.size !== probe.window.count) throw unrepeatable();
    rest.push(...probe.finish());
  }
  return rest;
}

export const unrepeatable = (): KalendsError =>
  new KalendsError('INVALID_QUERY', 'The values of a percentile changed between two passes over them.', {
    hint: 'A script must give the same value each time that it runs on a document.',
  });

/** What one pass learns about a window. */
interface Probe {
  readonly window: Window;
  /** How many numbers it was given. */
  readonly size: number;
  add(value: number): void;
  /** Returns the windows that are still to be looked into. */
  finish(): Window[];
}

class Holder implements Probe {
  readonly window: Window;
  size = 0;
  readonly #values: Float64Array;
  readonly #selection: Selection;

  constructor(window: Window, selection: Selection) {
    this.window = window;
    this.#values = new Float64Array(window.count);
    this.#selection = selection;
  }

  add(value: number): void {
    this.#values[this.size++] = value;
  }

  finish(): Window[] {
    settle(this.window, this.#values, this.#selection);
    return [];
  }
}

/** The lowest number falls into its first bin and the highest into its last, so every window that it leaves is smaller. */
class Divider implements Probe {
  readonly window: Window;
  size = 0;
  readonly #bins: Bins;
  readonly #scale: (value: number) => number;

  constructor(window: Window, binCount: number) {
    this.window = window;
    this.#bins = new Bins(binCount);
    // Bins of equal width would need hundreds of passes for numbers of very different sizes.
    this.#scale = magnitudeOf(window.high) - magnitudeOf(window.low) > 4 * DOUBLING ? magnitudeOf : Number;
  }

  add(value: number): void {
    const from = this.#scale(this.window.low);
    const part = (this.#scale(value) - from) / (this.#scale(this.window.high) - from);
    this.#bins.add(Math.floor(part * (this.#bins.counts.length - 1)), value);
    this.size++;
  }

  finish(): Window[] {
    const { group, ranks } = this.window;
    const windows: Window[] = [];
    for (let bin = 0, { below } = this.window, next = 0; next < ranks.length; bin++) {
      const [inBin, first] = [this.#bins.at(bin), next];
      while ((ranks[next] ?? Infinity) < below + inBin.count) next++;
      if (next > first) windows.push({ group, below, ranks: ranks.slice(first, next), ...inBin });
      below += inBin.count;
    }
    return windows;
  }
}

const BITS = new DataView(new ArrayBuffer(8));
/** How much `magnitudeOf` grows when a number doubles. */
const DOUBLING = 2 ** 20;

/** Like a logarithm with the number's sign, and sure never to descend: the upper half of the double's bits. */
function magnitudeOf(value: number): number {
  BITS.setFloat64(0, Math.abs(value));
  return Math.sign(value) * BITS.getUint32(0);
}

import { getOrCreate } from '../../common/collections.ts';
import { narrowInteger } from '../../json/value.ts';
import type { Value } from '../../mapping/value.ts';
import type { Measured } from './grouping.ts';
import { converted, type NumberPass, remainderOf } from './numbers.ts';
import { select, unrepeatable, type Workspace } from './select.ts';

/** One number for each group, at each of some points. */
export type AtPoints = (group: number, point: number) => Measured;

/** Where a percent lies among some sorted numbers: between two ranks, and how far from the first. */
function positionOf(percent: number, count: number): [lower: number, upper: number, fraction: number] {
  const position = (percent * (count - 1)) / 100;
  return [Math.floor(position), Math.ceil(position), position % 1];
}

/** The numbers on both sides of a percent. A 64-bit integer is its nearest double plus its rest. */
interface Neighbours {
  /** Of all the group's numbers. */
  readonly count: number;
  readonly low: number;
  readonly high: number;
  readonly lowRest: number;
  readonly highRest: number;
}

/** By linear interpolation between the two nearest ranks. Past 2^53, those of 64-bit integers are rounded to whole ones. */
export async function percentilesOf(
  pass: NumberPass,
  percents: readonly number[],
  space: Workspace,
): Promise<AtPoints> {
  const neighboursAt = await neighboursOf(pass, percents, space);
  return (group, point) => {
    const [found, percent = 0] = [neighboursAt(group, point), percents[point]];
    const { count, low, high, lowRest, highRest } = found;
    if (count === 0) return null;
    if (!areLongs(found)) return between(low, high, positionOf(percent, count)[2]);
    return wholeBetween(BigInt(low) + BigInt(lowRest), BigInt(high) + BigInt(highRest), percent, count);
  };
}

async function neighboursOf(
  pass: NumberPass,
  percents: readonly number[],
  space: Workspace,
): Promise<(group: number, point: number) => Neighbours> {
  const counts = new Float64Array(space.groupCount);
  /** For each group and percent, the numbers at the two ranks. */
  const ends = new Float64Array(2 * space.groupCount * percents.length);
  const large: RankedNumber[] = [];
  let hasRemainders = false;
  /** The places in `ends` of each rank of the group that was asked about last. */
  let known = { group: -1, places: new Map<number, number[]>() };
  function placesIn(group: number): Map<number, number[]> {
    if (known.group === group) return known.places;
    const places = new Map<number, number[]>();
    percents.forEach((percent, at) => {
      const [lower, upper] = positionOf(percent, counts[group] ?? 0);
      getOrCreate(places, lower, () => []).push(2 * (group * percents.length + at));
      getOrCreate(places, upper, () => []).push(2 * (group * percents.length + at) + 1);
    });
    known = { group, places };
    return places;
  }
  await select(
    (take) =>
      pass((block) => {
        hasRemainders ||= block.hasRemainders;
        take(block);
      }),
    {
      ranksOf(group, count) {
        counts[group] = count;
        return [...placesIn(group).keys()].sort((left, right) => left - right);
      },
      found(group, rank, value) {
        for (const place of placesIn(group).get(rank) ?? []) ends[place] = value;
        if (hasRemainders && isLong(value)) large.push({ group, rank, value });
      },
    },
    space,
  );
  const remainders = new Float64Array(large.length === 0 ? 0 : ends.length);
  await selectRemainders(pass, large, space, (group, rank, remainder) => {
    for (const place of placesIn(group).get(rank) ?? []) remainders[place] = remainder;
  });

  return (group, point) => {
    const place = 2 * (group * percents.length + point);
    return {
      count: counts[group] ?? 0,
      low: ends[place] ?? 0,
      high: ends[place + 1] ?? 0,
      lowRest: remainders[place] ?? 0,
      highRest: remainders[place + 1] ?? 0,
    };
  };
}

const isWhole = (value: number): boolean => Number.isInteger(value) && Math.abs(value) <= 2 ** 63;
const isLong = (value: number): boolean => isWhole(value) && !Number.isSafeInteger(value);
const areLongs = ({ low, high }: Neighbours): boolean =>
  isWhole(low) && isWhole(high) && (isLong(low) || isLong(high));

function between(low: number, high: number, fraction: number): number {
  const gap = high - low;
  return Number.isFinite(gap) ? low + gap * fraction : low * (1 - fraction) + high * fraction;
}

/** The same without rounding on the way, to 12 decimals of the percent. A fraction is kept where a double has room for it. */
function wholeBetween(low: bigint, high: bigint, percent: number, count: number): number | bigint {
  const unit = 10n ** 14n;
  const [lower] = positionOf(percent, count);
  const fraction = BigInt(Math.round(percent * 1e12)) * BigInt(count - 1) - BigInt(lower) * unit;
  const scaled = low * unit + (high - low) * fraction;
  const whole = narrowInteger((scaled + (scaled < 0n ? -unit : unit) / 2n) / unit);
  return typeof whole === 'bigint' ? whole : Number(scaled / unit) + Number(scaled % unit) / Number(unit);
}

interface RankedNumber {
  readonly group: number;
  readonly rank: number;
  readonly value: number;
}

/** Many 64-bit integers round to one double. This finds which of them is at a rank, by selecting among their remainders. */
async function selectRemainders(
  pass: NumberPass,
  wanted: readonly RankedNumber[],
  space: Workspace,
  found: (group: number, rank: number, remainder: number) => void,
): Promise<void> {
  if (wanted.length === 0) return;
  // The numbers of a group that round to one wanted value are a group of their own.
  const ties: { group: number; value: number; ranks: number[]; below: number }[] = [];
  const byGroup = new Map<number, Map<number, number>>();
  for (const { group, rank, value } of wanted) {
    const own = getOrCreate(byGroup, group, () => new Map<number, number>());
    ties[getOrCreate(own, value, () => ties.push({ group, value, ranks: [], below: 0 }) - 1)]?.ranks.push(
      rank,
    );
  }
  const inTies = converted(pass, ({ groups, values, remainders }, at, into) => {
    const tie = byGroup.get(groups[at] ?? 0)?.get(values[at] ?? 0);
    if (tie !== undefined) into.add(tie, remainders[at] ?? 0);
  });
  await pass(({ groups, values, size }) => {
    for (let at = 0; at < size; at++) {
      for (const position of byGroup.get(groups[at] ?? 0)?.values() ?? []) {
        const tie = ties[position];
        if (tie && (values[at] ?? 0) < tie.value) tie.below++;
      }
    }
  });
  await select(
    inTies,
    {
      ranksOf(position, count) {
        const { ranks = [], below = 0 } = ties[position] ?? {};
        if (ranks.some((rank) => rank < below || rank >= below + count)) throw unrepeatable();
        return ranks.map((rank) => rank - below).sort((left, right) => left - right);
      },
      found(position, rank, remainder) {
        const { group = 0, below = 0 } = ties[position] ?? {};
        found(group, below + rank, remainder);
      },
    },
    { ...space, groupCount: ties.length, expected: ties.length },
  );
}

/** The median of the distances from the median. */
export async function medianDeviationsOf(pass: NumberPass, space: Workspace): Promise<AtPoints> {
  const middleOf = await neighboursOf(pass, [50], space);
  const [nearest, rests] = [new Float64Array(space.groupCount), new Float64Array(space.groupCount)];
  for (let group = 0; group < space.groupCount; group++) {
    const middle = middleOf(group, 0);
    const { low, high, lowRest, highRest } = middle;
    // The median of 64-bit integers may be neither whole nor a double.
    nearest[group] = areLongs(middle) ? low : between(low, high, 0.5);
    rests[group] = areLongs(middle) ? (high - low + lowRest + highRest) / 2 : 0;
  }
  const distances = converted(pass, ({ groups, values, remainders }, at, into) => {
    const group = groups[at] ?? 0;
    const distance =
      (values[at] ?? 0) - (nearest[group] ?? 0) + ((remainders[at] ?? 0) - (rests[group] ?? 0));
    into.add(group, Math.min(Math.abs(distance), Number.MAX_VALUE));
  });
  return percentilesOf(distances, [50], space);
}

/** The percent of a group's numbers that are at most each of some limits. */
export async function percentileRanksOf(
  pass: NumberPass,
  limits: readonly Value[],
  { groupCount }: Workspace,
): Promise<AtPoints> {
  const [nearest, rests] = [Float64Array.from(limits, Number), Float64Array.from(limits, remainderOf)];
  const [counts, within] = [new Float64Array(groupCount), new Float64Array(groupCount * limits.length)];
  await pass(({ groups, values, remainders, size }) => {
    for (let at = 0; at < size; at++) {
      const group = groups[at] ?? 0;
      const value = values[at] ?? 0;
      counts[group] = (counts[group] ?? 0) + 1;
      for (let point = 0, place = group * limits.length; point < limits.length; point++, place++) {
        const limit = nearest[point] ?? 0;
        if (value < limit || (value === limit && (remainders[at] ?? 0) <= (rests[point] ?? 0)))
          within[place] = (within[place] ?? 0) + 1;
      }
    }
  });
  return (group, point) => {
    const count = counts[group] ?? 0;
    return count === 0 ? null : (100 * (within[group * limits.length + point] ?? 0)) / count;
  };
}

import type { Timing } from './measure.ts';

/** The CPU time of each process, in milliseconds. */
export type Cpu = Readonly<Record<'client' | 'server' | 'mongod', number>>;

export interface Turn extends Timing {
  /** For one operation. */
  readonly cpu: Cpu;
}

export interface Sides<Each> {
  readonly kalends: Each;
  readonly peer?: Each;
  readonly driver?: Each;
}

/** One workload, with a turn for each contender that can do it. */
export interface Race {
  readonly name: string;
  readonly isRate?: boolean;
  /** The least that the peer's time over ours may be, or the most that ours over the driver's may. */
  readonly target?: { readonly ratio: number } | { readonly timesDriver: number };
  readonly turns: Sides<Turn>;
}

/** A measure of Kalends alone. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** The target. */
  readonly under?: number;
}

export interface Size {
  readonly name: string;
  readonly bytes: Sides<number>;
}

export interface Profile {
  readonly name: string;
  /** In percent, one for each of `OWNERS`. */
  readonly shares: readonly number[];
}

export type Result = Race | Figure | Size | Profile;

/** The peer's time over ours, so above 1 is ahead. */
export const ratioOf = ({ turns }: Race): number => (turns.peer?.typical ?? NaN) / turns.kalends.typical;

export const timesDriverOf = ({ turns }: Race): number =>
  turns.kalends.typical / (turns.driver?.typical ?? NaN);

/** Undefined without a target, or without the contender that it names. */
export function isMet(race: Race): boolean | undefined {
  const { target } = race;
  if (!target) return undefined;
  const margin = 'ratio' in target ? ratioOf(race) - target.ratio : target.timesDriver - timesDriverOf(race);
  return Number.isNaN(margin) ? undefined : margin >= 0;
}

export const short = (value: number, digits = 3): string =>
  value.toLocaleString('en', { maximumSignificantDigits: digits });

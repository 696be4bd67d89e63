import type { Options } from './arena.ts';
import type { Contender } from './contenders/contender.ts';
import { fromClients, latency, rate } from './measure.ts';
import type { Work } from './race.ts';

// Two ways to make numbered calls. Each warms up for a time first, with other numbers than the timed ones.

export const CLIENTS = 64;
/** Odd, so that a rate's median is one lap's. */
const LAPS = 9;

type Call = (contender: Contender, run: number) => Promise<unknown>;
type Calls = Pick<Work, 'laps' | 'prepare' | 'measure'>;

const warmUp = (seconds: number, call: (run: number) => Promise<unknown>): Promise<unknown> =>
  latency(call, (_, millis) => millis < seconds * 1000);

/** A slow contender stops short of `runs`. */
export function oneAfterAnother({ runs, seconds }: Options, call: Call): Calls {
  const laps = Math.min(LAPS, runs);
  return {
    laps,
    prepare: (contender) => warmUp(seconds, (run) => call(contender, runs + run)),
    measure: (contender, done) =>
      latency(
        (run) => call(contender, done + run),
        (calls, millis) => calls < Math.floor(runs / laps) && millis < (seconds * 2000) / laps,
      ),
  };
}

/** Each lap has `runs` calls. */
export function allAtOnce({ runs, seconds }: Options, call: Call): Calls {
  const lap = (contender: Contender, first: number): Promise<unknown[]> =>
    fromClients(CLIENTS, runs, (job) => call(contender, first + job));
  return {
    laps: LAPS,
    prepare: (contender) => warmUp(seconds, (warmUps) => lap(contender, (LAPS + warmUps) * runs)),
    measure: (contender, done) => rate(runs, () => lap(contender, done)),
  };
}

import { groupBy, itemAt } from '../../server/common/collections.ts';
import { oneAfterAnother } from '../calls.ts';
import type { Contender } from '../contenders/contender.ts';
import type { Flight } from '../data.ts';
import { compare } from '../measure.ts';
import { race } from '../race.ts';
import { FLIGHTS } from './indexes.ts';
import { period } from './reads.ts';
import type { Workload } from './workload.ts';

/** A race over 30 days of flights. The bare driver sits out. */
function ofThirtyDays(
  name: string,
  floor: number,
  call: (contender: Contender, run: number) => Promise<unknown>,
): Workload {
  return async (stage, id) => {
    await stage.loadFlights();
    const turns = await race(stage, { id, isText: true, ...oneAfterAnother(stage.options, call) });
    return [{ name, target: { floor, aim: 2 * floor }, turns }];
  };
}

const raceDailyP95 = ofThirtyDays('p95 of the delay for each of 30 days', 1, async (contender, run) =>
  (await contender.dailyP95?.(FLIGHTS, period(run, 30)))?.map(({ count }) => count),
);

/** OpenSearch only estimates percentiles. So the race compares the days' counts, and ours are checked against a sort. */
export const dailyP95: Workload = async (stage, id) => {
  const results = await raceDailyP95(stage, id);
  const { gte, lt } = period(0, 30);
  const flights = (await stage.flights()).filter(({ date }) => date >= gte && date < lt);
  const days = [...groupBy(flights, ({ date }) => date.slice(0, 10))].sort(([a], [b]) => a.localeCompare(b));
  const ours = await stage.kalends.dailyP95?.(FLIGHTS, { gte, lt });
  compare(
    id,
    { name: stage.kalends.name, answers: [ours?.flatMap(({ p95 }) => p95 ?? [])] },
    { name: 'A sort', answers: [days.map(([, own]) => p95Of(own))] },
  );
  return results;
};

function p95Of(flights: readonly Flight[]): number {
  const delays = flights.map(({ delay }) => delay).sort((left, right) => left - right);
  const position = (95 * (delays.length - 1)) / 100;
  const [low, high] = [itemAt(delays, Math.floor(position)), itemAt(delays, Math.ceil(position))];
  return low + (high - low) * (position % 1);
}

export const topByOrigin = ofThirtyDays('Top 3 flights for each origin, 30 days', 1, async (contender, run) =>
  contender.mostDelayedByOrigin?.(FLIGHTS, period(run, 30)),
);

export const distinctValues = ofThirtyDays('Distinct destinations in 30 days', 0.7, async (contender, run) =>
  contender.distinctDestinations?.(FLIGHTS, period(run, 30)),
);

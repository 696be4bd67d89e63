import { oneAfterAnother } from '../calls.ts';
import type { Contender } from '../contenders/contender.ts';
import { spread } from '../data.ts';
import { race } from '../race.ts';
import { FLIGHTS } from './indexes.ts';
import type { Workload } from './workload.ts';

const PAGE_SIZE = 100;

/** Where each page of a contender's routes starts. */
async function startsOf(contender: Contender): Promise<unknown[]> {
  const starts: unknown[] = [];
  for (let after: unknown; ;) {
    const page = await contender.routesAfter?.(FLIGHTS, PAGE_SIZE, after);
    starts.push(after);
    if (!page || page.routes.length < PAGE_SIZE) return starts;
    after = page.end;
  }
}

/** Reads one page of all the routes, each with its average delay. The bare driver sits out. */
export const compositePage: Workload = async (stage, id) => {
  await stage.loadFlights();
  const starts = new Map<Contender, unknown[]>();
  for (const contender of stage.peer ? [stage.kalends, stage.peer] : [stage.kalends])
    starts.set(contender, await startsOf(contender));

  const calls = oneAfterAnother(stage.options, async (contender, run) => {
    const own = starts.get(contender) ?? [];
    return (await contender.routesAfter?.(FLIGHTS, PAGE_SIZE, own[spread(run, own.length)]))?.routes;
  });
  const turns = await race(stage, { id, isText: true, ...calls });
  return [{ name: `A composite's page of ${PAGE_SIZE} routes`, target: { floor: 1, aim: 1.5 }, turns }];
};

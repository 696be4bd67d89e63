import { itemAt } from '../../server/collections.ts';
import { allAtOnce, CLIENTS, oneAfterAnother } from '../calls.ts';
import type { Contender, Period } from '../contenders/contender.ts';
import { type Flight, spread } from '../data.ts';
import { race } from '../race.ts';
import type { Race } from '../results.ts';
import { FLIGHTS, GLOSSES } from './indexes.ts';
import type { Workload } from './workload.ts';

const DAY = 86_400_000;
const FIRST_FLIGHT = Date.UTC(2001, 0, 1);
const DAYS_OF_FLIGHTS = 181;

export interface Read extends Pick<Race, 'name' | 'target'> {
  /** Its parameters depend on `run` alone, so all contenders get the same, and no cache of results can answer. */
  call(contender: Contender, index: string, run: number, flights: readonly Flight[]): Promise<unknown>;
}

function period(run: number, days: number): Period {
  const start = FIRST_FLIGHT + spread(run, (DAYS_OF_FLIGHTS - days) * DAY);
  return { gte: new Date(start).toISOString(), lt: new Date(start + days * DAY).toISOString() };
}

const anyOf = <Item>(items: readonly Item[], run: number): Item => itemAt(items, spread(run, items.length));

export const READS = {
  get: {
    name: 'Get by id',
    target: { ratio: 0.4 },
    call: (contender, index, run, { length }) => contender.get(index, String(spread(run, length))),
  },
  multiGet: {
    name: 'Multi-get of 100',
    target: { ratio: 0.8 },
    call: (contender, index, run, { length }) =>
      contender.getMany(
        index,
        Array.from({ length: 100 }, (_, place) => String(spread(run * 100 + place, length))),
      ),
  },
  newest: {
    name: 'Newest 20 in 30 days',
    target: { ratio: 1.5 },
    call: (contender, index, run) => contender.newest(index, period(run, 30)),
  },
  filtered: {
    name: 'Newest 20 for one origin',
    target: { ratio: 1 },
    call: (contender, index, run, flights) =>
      contender.newest(index, period(run, 30), anyOf(flights, run).origin),
  },
  count: {
    name: 'Exact count in 30 days',
    target: { ratio: 0.4 },
    call: (contender, index, run) => contender.count(index, period(run, 30)),
  },
  histogram: {
    name: 'Daily histogram over 170 days',
    target: { ratio: 1 },
    // A pipeline has no row for an empty day.
    call: async (contender, index, run) =>
      (await contender.dailyCounts(index, period(run, 170))).filter((count) => count > 0),
  },
  average: {
    name: 'Average delay by origin, 30 days',
    target: { timesDriver: 1.25 },
    call: (contender, index, run) => contender.delayByOrigin(index, period(run, 30)),
  },
} satisfies Record<string, Read>;

export function reading(read: Read): Workload {
  return async (stage, id) => {
    const flights = await stage.flights();
    await stage.loadFlights();
    const calls = oneAfterAnother(stage.options, (contender, run) =>
      read.call(contender, FLIGHTS, run, flights),
    );
    return [{ name: read.name, target: read.target, turns: await race(stage, { id, ...calls }) }];
  };
}

export const manyGets: Workload = async (stage, id) => {
  const flights = await stage.flights();
  await stage.loadFlights();
  const calls = allAtOnce(stage.options, (contender, run) =>
    READS.get.call(contender, FLIGHTS, run, flights),
  );
  return [{ name: `Gets from ${CLIENTS} clients`, isRate: true, turns: await race(stage, { id, ...calls }) }];
};

/** What a request costs before it has touched any data, and so the best that another workload could reach. */
export const emptyRequests: Workload = async (stage, id) => {
  const ping = (contender: Contender): Promise<void> => contender.ping();
  const many = await race(stage, { id: `${id}-many`, ...allAtOnce(stage.options, ping) });
  const one = await race(stage, { id, ...oneAfterAnother(stage.options, ping) });
  return [
    { name: `Empty requests from ${CLIENTS} clients`, isRate: true, turns: many },
    { name: 'An empty request', turns: one },
  ];
};

export const bm25: Workload = async (stage, id) => {
  const glosses = await stage.glosses();
  await stage.loadGlosses();
  // Words are drawn from running text, so common ones come as often as they do there.
  const wordFor = (run: number): string => {
    const words = anyOf(glosses, run).gloss.split(' ');
    return itemAt(words, run % words.length);
  };
  const calls = oneAfterAnother(stage.options, async (contender, run) =>
    contender.topTen?.(GLOSSES, [0, 1, 2].map((place) => wordFor(run * 3 + place)).join(' ')),
  );
  const turns = await race(stage, { id, isText: true, ...calls });
  return [{ name: 'Top 10 by BM25 for three words', target: { ratio: 0.2 }, turns }];
};

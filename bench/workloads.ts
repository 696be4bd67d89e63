import { itemAt } from '../server/collections.ts';
import type { Contender, Period } from './contender.ts';
import type { Flight } from './data.ts';

export const INDEXES = {
  flights: 'bench-flights',
  glosses: 'bench-glosses',
  writes: 'bench-writes',
  copy: 'bench-copy',
};

const DAY = 86_400_000;
const FIRST_FLIGHT = Date.UTC(2001, 0, 1);
const DAYS_OF_FLIGHTS = 181;

export interface Workload {
  readonly name: string;
  /** Slow workloads run fewer times. */
  readonly isSlow?: boolean;
  /** Its parameters depend on `run` alone, so both servers get the same, and no cache can answer. */
  call(server: Contender, run: number): Promise<unknown>;
}

/** Multiples of the golden ratio spread evenly, and never repeat. */
const spread = (run: number, size: number): number => Math.floor((((run + 1) * 0.618_033_988_75) % 1) * size);

function period(run: number, days: number): Period {
  const start = FIRST_FLIGHT + spread(run, (DAYS_OF_FLIGHTS - days) * DAY);
  return { gte: new Date(start).toISOString(), lt: new Date(start + days * DAY).toISOString() };
}

export function latencyWorkloads(
  flights: readonly Flight[],
  glosses: readonly { gloss: string }[],
): Workload[] {
  const flightFor = (run: number): Flight => itemAt(flights, spread(run, flights.length));
  const idFor = (run: number): string => String(spread(run, flights.length));
  // Words are drawn from running text, so common ones come as often as they do there.
  const wordFor = (run: number): string => {
    const words = itemAt(glosses, spread(run, glosses.length)).gloss.split(' ');
    return itemAt(words, run % words.length);
  };
  return [
    {
      name: 'Write one document, then find it',
      async call(server, run) {
        const date = new Date(FIRST_FLIGHT - (run + 1) * DAY).toISOString();
        await server.write(INDEXES.writes, `found-${run}`, { ...flightFor(run), date }, true);
        return server.newest(INDEXES.writes, { gte: date, lt: new Date(Date.parse(date) + 1).toISOString() });
      },
    },
    { name: 'Get by id', call: (server, run) => server.get(INDEXES.flights, idFor(run)) },
    {
      name: 'Multi-get of 100',
      call: (server, run) =>
        server.getMany(
          INDEXES.flights,
          Array.from({ length: 100 }, (_, place) => idFor(run * 100 + place)),
        ),
    },
    { name: 'Newest 20 in 30 days', call: (server, run) => server.newest(INDEXES.flights, period(run, 30)) },
    {
      name: 'The same, for one origin',
      call: (server, run) => server.newest(INDEXES.flights, period(run, 30), flightFor(run).origin),
    },
    { name: 'Exact count in 30 days', call: (server, run) => server.count(INDEXES.flights, period(run, 30)) },
    {
      name: 'Daily histogram over 170 days',
      call: (server, run) => server.dailyCounts(INDEXES.flights, period(run, 170)),
    },
    {
      name: 'Average delay by origin, 30 days',
      isSlow: true,
      call: (server, run) => server.delayByOrigin(INDEXES.flights, period(run, 30)),
    },
    {
      name: 'Top 10 by BM25 for three words',
      isSlow: true,
      call: (server, run) =>
        server.topTen(INDEXES.glosses, [0, 1, 2].map((place) => wordFor(run * 3 + place)).join(' ')),
    },
  ];
}

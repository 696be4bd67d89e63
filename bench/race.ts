import { itemAt } from '../server/collections.ts';
import type { Contender } from './contender.ts';
import { type Flight, FLIGHT_MAPPINGS, GLOSS_MAPPINGS } from './data.ts';
import { agree, fromClients, latency, timed, type Timing } from './measure.ts';
import { INDEXES, type Workload } from './workloads.ts';

const BATCH_SIZE = 5000;
const SLOW_SHARE = 10;

/** One workload, with a timing for each server. */
export interface Row {
  readonly name: string;
  readonly isRate: boolean;
  readonly timings: readonly Timing[];
}

/** The servers take turns, so that each has the whole machine. */
async function eachAlone<Result>(
  servers: readonly Contender[],
  work: (server: Contender) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const server of servers) results.push(await work(server));
  return results;
}

/** The time runs until the documents are searchable. */
async function load(server: Contender, index: string, documents: readonly object[]): Promise<Timing> {
  const sending = await fromClients(2, Math.ceil(documents.length / BATCH_SIZE), (batch) =>
    server.bulk(index, batch * BATCH_SIZE, documents.slice(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE)),
  );
  return { typical: (sending + (await timed(() => server.refresh(index))).millis) / documents.length };
}

export async function raceBulk(
  servers: readonly Contender[],
  flights: readonly Flight[],
  lanes: number,
): Promise<Row> {
  const timings = await eachAlone(servers, async (server) => {
    await server.createIndex(INDEXES.copy, FLIGHT_MAPPINGS, lanes);
    await load(server, INDEXES.copy, flights.slice(0, flights.length / 10));
    await server.deleteIndex(INDEXES.copy);
    await server.createIndex(INDEXES.flights, FLIGHT_MAPPINGS, lanes);
    return load(server, INDEXES.flights, flights);
  });
  return { name: 'Bulk load of flights, two clients', isRate: true, timings };
}

/** One lane, since OpenSearch scores by each shard's own statistics. */
export async function raceTextBulk(servers: readonly Contender[], glosses: readonly object[]): Promise<Row> {
  const timings = await eachAlone(servers, async (server) => {
    await server.createIndex(INDEXES.glosses, GLOSS_MAPPINGS, 1);
    return load(server, INDEXES.glosses, glosses);
  });
  return { name: 'Bulk load of glosses, two clients', isRate: true, timings };
}

export async function raceSingleWrites(
  servers: readonly Contender[],
  flights: readonly Flight[],
  lanes: number,
  writes: number,
): Promise<Row> {
  const timings = await eachAlone(servers, async (server) => {
    await server.createIndex(INDEXES.writes, FLIGHT_MAPPINGS, lanes);
    const round = (name: string): Promise<number> =>
      fromClients(64, writes, (job) =>
        server.write(INDEXES.writes, `${name}-${job}`, itemAt(flights, job % flights.length), false),
      );
    await round('warm');
    return { typical: (await round('timed')) / writes };
  });
  return { name: 'Single writes from 64 clients', isRate: true, timings };
}

export async function raceLatency(
  servers: readonly Contender[],
  workload: Workload,
  runs: number,
): Promise<Row> {
  const count = workload.isSlow ? Math.ceil(runs / SLOW_SHARE) : runs;
  const timings = await eachAlone(servers, (server) => latency(count, (run) => workload.call(server, run)));
  const [ours, theirs] = timings.map(({ answers }) => answers);
  const differing = theirs ? (ours?.findIndex((answer, run) => !agree(answer, theirs[run])) ?? -1) : -1;
  if (differing >= 0) {
    const answers = [ours, theirs].map((own) => JSON.stringify(own?.[differing]));
    throw new Error(`The answers to "${workload.name}" differ in run ${differing}:\n${answers.join('\n')}`);
  }
  return { name: workload.name, isRate: false, timings };
}

import { itemAt } from '../../server/collections.ts';
import { allAtOnce, CLIENTS, oneAfterAnother } from '../calls.ts';
import { FLIGHT_MAPPINGS, overACentury } from '../data.ts';
import { peakMegabytesOf } from '../machine.ts';
import { race, type Work } from '../race.ts';
import type { Sides } from '../results.ts';
import { FLIGHTS, GLOSSES, loading, type Stage } from './indexes.ts';
import type { Workload } from './workload.ts';

async function sizesOf(stage: Stage, index: string, loaded: Sides<unknown>): Promise<Sides<number>> {
  await stage.mongo.client.db('admin').command({ fsync: 1 });
  return {
    kalends: await stage.kalends.bytesOnDisk(index),
    peer: await stage.peer?.bytesOnDisk(index),
    driver: loaded.driver ? await stage.driver?.bytesOnDisk(index) : undefined,
  };
}

export const bulk: Workload = async (stage) => {
  const turns = await stage.loadFlights();
  const peak = peakMegabytesOf(stage.server.pid);
  return [
    { name: 'Bulk load of flights, two clients', isRate: true, target: { ratio: 0.5 }, turns },
    { name: 'Peak memory while loading', value: peak, unit: ' MB', under: 400 },
    { name: 'Flights', bytes: await sizesOf(stage, FLIGHTS, turns) },
  ];
};

export const bulkText: Workload = async (stage) => {
  const turns = await stage.loadGlosses();
  return [
    { name: 'Bulk load of glosses', isRate: true, turns },
    { name: 'Glosses', bytes: await sizesOf(stage, GLOSSES, turns) },
  ];
};

export const bulkCentury: Workload = async (stage, id) => {
  const turns = await race(stage, loading(stage, id, 'bench-century', overACentury(await stage.tenth())));
  return [{ name: 'Bulk load, shuffled over a century', isRate: true, turns }];
};

/** The calls go to a new index. */
function writingTo({ options }: Stage, index: string, work: Work): Work {
  return {
    ...work,
    async prepare(contender) {
      await contender.createIndex(index, FLIGHT_MAPPINGS, options.lanes);
      await work.prepare(contender);
    },
  };
}

export const singleWrites: Workload = async (stage, id) => {
  const index = 'bench-writes';
  const flights = await stage.tenth();
  const calls = allAtOnce(stage.options, (contender, run) =>
    contender.write(index, String(run), itemAt(flights, run % flights.length), false),
  );
  const turns = await race(stage, writingTo(stage, index, { id, ...calls }));
  return [{ name: `Single writes from ${CLIENTS} clients`, isRate: true, target: { ratio: 1 }, turns }];
};

export const writeThenFind: Workload = async (stage, id) => {
  const index = 'bench-found';
  const flights = await stage.tenth();
  const calls = oneAfterAnother(stage.options, async (contender, run) => {
    const instant = Date.UTC(2001, 0, 1) + run * 60_000;
    const [date, lt] = [new Date(instant).toISOString(), new Date(instant + 1).toISOString()];
    await contender.write(index, String(run), { ...itemAt(flights, run % flights.length), date }, true);
    const found = await contender.newest(index, { gte: date, lt });
    if (found.length !== 1) throw new Error(`${contender.name} did not find what it had written.`);
    return found;
  });
  const turns = await race(stage, writingTo(stage, index, { id, ...calls }));
  return [{ name: 'Write one document, then find it', target: { ratio: 1.5 }, turns }];
};

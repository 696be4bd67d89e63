import { join } from 'node:path';
import { oneAfterAnother } from '../calls.ts';
import { kalendsAt } from '../contenders/kalends.ts';
import { FLIGHT_MAPPINGS } from '../data.ts';
import { deploy, npmStart, runCommand } from '../deployment.ts';
import { peakMegabytesOf } from '../machine.ts';
import { latency, summarize, timed } from '../measure.ts';
import { profileFile } from '../profiles.ts';
import { alternate } from '../race.ts';
import type { Figure } from '../results.ts';
import { FLIGHTS, load, type Stage, TENTH } from './indexes.ts';
import { READS } from './reads.ts';
import type { Workload } from './workload.ts';

// What is asked of Kalends alone.

const WARM_STARTS = 3;

export const growth: Workload = async (stage, id) => {
  const [all, tenth] = [(await stage.loadFlights()).kalends, await stage.loadTenth()];
  const fall = 100 * (1 - tenth.typical / all.typical);
  const figures: Figure[] = [
    { name: 'Fall of the bulk rate, from a tenth to all', value: fall, unit: '%', under: 100 / 3 },
  ];
  for (const key of ['newest', 'count', 'histogram'] as const) {
    const { name, call } = READS[key];
    const works = [FLIGHTS, TENTH].map((index) => ({
      id: `${id}-${key}`,
      ...oneAfterAnother(stage.options, (contender, run) => call(contender, index, run)),
    }));
    const [inAll = NaN, inTenth = NaN] = (await alternate(stage, works)).map(({ typical }) => typical);
    const value = inAll / inTenth;
    figures.push({ name: `${name}, from a tenth to all`, value, unit: '×', under: 1.5 });
  }
  return figures;
};

export const getUnderLoad: Workload = async (stage) => {
  const { kalends, options } = stage;
  const [flights, tenth] = [await stage.flights(), await stage.tenth()];
  await stage.loadFlights();
  await kalends.createIndex('bench-busy', FLIGHT_MAPPINGS, options.lanes);
  let isLoading = true;
  const [, gets] = await Promise.all([
    load(kalends, 'bench-busy', tenth).finally(() => (isLoading = false)),
    latency(
      (run) => READS.get.call(kalends, FLIGHTS, run, flights),
      () => isLoading,
    ),
  ]);
  const { p99 = NaN } = summarize(gets);
  return [{ name: 'p99 of a get while a bulk load runs', value: p99, unit: ' ms', under: 100 }];
};

/** Runs a job over all the flights on a new server, so that the peak memory is the job's own. */
async function onNewServer(
  stage: Stage,
  id: string,
  job: (url: string) => Promise<number>,
): Promise<{ perSecond: number; peak: number }> {
  const { operations: flights } = (await stage.loadFlights()).kalends;
  const { profile } = stage.options;
  const server = await deploy(stage.mongo.uri);
  async function work(): Promise<void> {
    const done = await job(server.url);
    if (done !== flights) throw new Error(`The ${id} covered ${done} of ${flights} flights.`);
  }
  try {
    const { millis } = await timed(() => (profile ? server.profile(profileFile(profile, id), work) : work()));
    return { perSecond: (1000 * flights) / millis, peak: peakMegabytesOf(server.pid) };
  } finally {
    await server.stop();
  }
}

export const exporting: Workload = async (stage, id) => {
  const { perSecond, peak } = await onNewServer(stage, id, async (url) => {
    const file = join(stage.folder, 'flights.ndjson');
    const report = await runCommand(['export', file, '--index', FLIGHTS, '--url', url]);
    return Number(/Exported ([\d,]+)/.exec(report)?.[1]?.replaceAll(',', ''));
  });
  return [
    { name: 'Export of the flights', value: perSecond, unit: '/s' },
    { name: 'Peak memory while exporting', value: peak, unit: ' MB', under: 400 },
  ];
};

export const reindex: Workload = async (stage, id) => {
  await stage.kalends.createIndex('bench-copy', FLIGHT_MAPPINGS, stage.options.lanes);
  const { perSecond, peak } = await onNewServer(stage, id, (url) =>
    kalendsAt(url).reindex(FLIGHTS, 'bench-copy'),
  );
  return [
    { name: 'Reindex of the flights', value: perSecond, unit: '/s' },
    { name: 'Peak memory while reindexing', value: peak, unit: ' MB' },
  ];
};

export const warmStart: Workload = async ({ folder }) => {
  const seconds = [];
  for (let start = 0; start <= WARM_STARTS; start++) {
    const { millis, result: server } = await timed(() => npmStart(join(folder, 'start')));
    await server.stop();
    // The first start makes the data folder.
    if (start > 0) seconds.push(millis / 1000);
  }
  const median = seconds.sort((left, right) => left - right)[Math.floor(WARM_STARTS / 2)] ?? NaN;
  return [{ name: 'A warm `npm start`', value: median, unit: ' s', under: 3 }];
};

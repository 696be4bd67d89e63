import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { inArena, type Options } from './arena.ts';
import { chart } from './chart.ts';
import { describeMachine } from './machine.ts';
import { profileFile, sharesIn } from './profiles.ts';
import { report } from './report.ts';
import { type Profile, type Result, short } from './results.ts';
import { exporting, getUnderLoad, growth, reindex, warmStart } from './workloads/alone.ts';
import { stageIn } from './workloads/indexes.ts';
import { bm25, emptyRequests, manyGets, reading, READS } from './workloads/reads.ts';
import type { Workload } from './workloads/workload.ts';
import { bulk, bulkCentury, bulkText, singleWrites, writeThenFind } from './workloads/writes.ts';

const CHART = 'docs/images/benchmark.svg';

/** In the order in which they run. The load is first, so that the server's peak memory is its own. */
const WORKLOADS: Record<string, Workload> = {
  bulk,
  'bulk-century': bulkCentury,
  'bulk-text': bulkText,
  empty: emptyRequests,
  writes: singleWrites,
  'write-find': writeThenFind,
  get: reading(READS.get),
  gets: manyGets,
  'multi-get': reading(READS.multiGet),
  newest: reading(READS.newest),
  filtered: reading(READS.filtered),
  count: reading(READS.count),
  histogram: reading(READS.histogram),
  average: reading(READS.average),
  bm25,
  growth,
  'get-under-load': getUnderLoad,
  export: exporting,
  reindex,
  start: warmStart,
};
const NAMES = Object.keys(WORKLOADS);

function parseNames(text: string): string[] {
  const names = text.split(',');
  if (names.every((name) => NAMES.includes(name))) return names;
  throw new InvalidArgumentError(`The workloads are ${NAMES.join(', ')}.`);
}

function countUpTo(most: number): (text: string) => number {
  return (text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 1 to ${most}.`);
  };
}

function parseSeconds(text: string): number {
  if (Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

const command = new Command('npm run bench --')
  .description('Times Kalends beside the bare MongoDB driver and another server, and compares their answers.')
  .option('--opensearch <url>', 'an OpenSearch to race; indexes named bench-* are made and deleted there')
  .option('--only <workloads>', `some of these, with commas between: ${NAMES.join(', ')}`, parseNames)
  .option('--documents <count>', 'how many flights to load', countUpTo(3_000_000), 1_000_000)
  .option('--lanes <count>', 'number_of_shards, on both servers', countUpTo(1024), 1)
  .option(
    '--runs <count>',
    'timed calls of each read, and the calls in a lap of 64 clients',
    countUpTo(1_000_000),
    2000,
  )
  .option('--seconds <time>', 'how long each warm-up lasts; timed calls stop at twice that', parseSeconds, 4)
  .option('--profile <folder>', 'write a V8 CPU profile of the server for each workload, and sum it up')
  .option('--chart', `draw the ratios in ${CHART}`)
  .parse();
const options = command.opts<Options & { only?: string[]; chart?: boolean }>();
if (options.chart && !options.opensearch) command.error('error: --chart needs --opensearch, for the ratios.');

/** A workload has none if it only compares or starts servers. */
function profilesOf(id: string): Profile[] {
  const file = options.profile && profileFile(options.profile, id);
  return file && existsSync(file) ? [{ name: id, shares: sharesIn(file) }] : [];
}

const results: Result[] = [];
await inArena(options, async (arena) => {
  const stage = stageIn(arena);
  const { version } = await arena.mongo.client.db('admin').command({ buildInfo: 1 });
  const software = `Node ${process.versions.node}, MongoDB ${String(version)}`;
  const size = `${short(options.documents, 7)} flights, number_of_shards ${options.lanes}`;
  console.log(`${describeMachine()}. ${software}. ${size}.\n`);
  try {
    for (const [id, workload] of Object.entries(WORKLOADS)) {
      if (options.only && !options.only.includes(id)) continue;
      console.error(`${Math.round(process.uptime())} s: ${id}`);
      results.push(...(await workload(stage, id)), ...profilesOf(id));
    }
  } finally {
    // A late failure does not cost the figures before it.
    console.log(report(results));
  }
});

if (options.chart) {
  await mkdir(dirname(CHART), { recursive: true });
  await writeFile(CHART, chart(results.filter((result) => 'turns' in result)));
}

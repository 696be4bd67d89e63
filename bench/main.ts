import { existsSync } from 'node:fs';
import { Command, InvalidArgumentError } from 'commander';
import { type Arena, inArena, type Options } from './arena.ts';
import { call } from './contenders/http.ts';
import { describeMachine } from './machine.ts';
import { profileFile, sharesIn } from './profiles.ts';
import { type Outcome, publish, resultsOf } from './publish.ts';
import { report } from './report.ts';
import { type Profile, short } from './results.ts';
import { exporting, reindex, warmStart } from './workloads/alone.ts';
import { againstBaseline } from './workloads/baseline.ts';
import { compositePage } from './workloads/composite.ts';
import { besideWrites, emptyCache, smallCache, tenfold } from './workloads/conditions.ts';
import { decayScore } from './workloads/decay.ts';
import { fairness } from './workloads/fairness.ts';
import { followCopy, followLag } from './workloads/follow.ts';
import { stageIn } from './workloads/indexes.ts';
import { peakMemory } from './workloads/memory.ts';
import { dailyP95, distinctValues, topByOrigin } from './workloads/metrics.ts';
import { nearestPlaces } from './workloads/nearest.ts';
import { nestedQuery } from './workloads/nested.ts';
import { oplog } from './workloads/oplog.ts';
import { emptyRequests, manyGets, reading, READS } from './workloads/reads.ts';
import { searchBox } from './workloads/search-box.ts';
import { vectors } from './workloads/vectors.ts';
import type { Workload } from './workloads/workload.ts';
import { bulk, bulkCentury, bulkText, singleWrites, writeThenFind } from './workloads/writes.ts';

/** In the order in which they run. `busy` changes the shared indexes, so it follows all that time them. `tenfold` is last, so that its peak memory counts for no other. */
const WORKLOADS: Record<string, Workload> = {
  bulk,
  'bulk-century': bulkCentury,
  'bulk-text': bulkText,
  empty: emptyRequests,
  writes: singleWrites,
  'write-find': writeThenFind,
  gets: manyGets,
  ...Object.fromEntries(Object.entries(READS).map(([id, read]) => [id, reading(read)])),
  'search-box': searchBox,
  p95: dailyP95,
  'top-hits': topByOrigin,
  distinct: distinctValues,
  decay: decayScore,
  nearest: nearestPlaces,
  nested: nestedQuery,
  composite: compositePage,
  cold: emptyCache,
  'small-cache': smallCache,
  fairness,
  export: exporting,
  reindex,
  'follow-copy': followCopy,
  'follow-lag': followLag,
  busy: besideWrites,
  baseline: againstBaseline,
  oplog,
  vectors,
  start: warmStart,
  tenfold,
};
const NAMES = Object.keys(WORKLOADS);

const readsOf = (isText: boolean): string[] =>
  Object.entries(READS).flatMap(([id, { query }]) => ((query !== undefined) === isText ? id : []));

const GROUPS = new Map([
  ['loads', ['bulk', 'bulk-century', 'bulk-text']],
  ['singles', ['writes', 'write-find']],
  ['reads', readsOf(false)],
  ['text', readsOf(true)],
  ['conditions', ['cold', 'small-cache', 'fairness', 'busy']],
]);
const CHOICES = `The workloads are ${NAMES.join(', ')}. The groups are ${[...GROUPS.keys()].join(', ')}.`;

function parseNames(text: string): string[] {
  const names = text.split(',').flatMap((name) => GROUPS.get(name) ?? name);
  if (names.every((name) => NAMES.includes(name))) return names;
  throw new InvalidArgumentError(CHOICES);
}

function parseFile(path: string): string {
  if (existsSync(path)) return path;
  throw new InvalidArgumentError('There is no such file.');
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
  .option('--only <names>', `workloads or groups, with commas between. ${CHOICES}`, parseNames)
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
  .option('--no-driver', 'leave out the bare driver')
  .option(
    '--baseline <file>',
    "another build's dist/cli/main.js, whose times for single documents and whose oplog bytes are targets",
    parseFile,
  )
  .option('--publish', 'put the figures of these workloads into docs/benchmark.md')
  .parse();
const options = command.opts<Options & { only?: string[]; publish?: boolean }>();
if (options.publish && options.profile)
  command.error('error: --publish cannot go with --profile, which slows the server.');

/** A workload has none if it only compares or starts servers. */
function profilesOf(id: string): Profile[] {
  const file = options.profile && profileFile(options.profile, id);
  return file && existsSync(file) ? [{ name: id, shares: sharesIn(file) }] : [];
}

async function describeSetting({ mongo }: Arena): Promise<string> {
  const { version } = await mongo.client.db('admin').command({ buildInfo: 1 });
  const peer = options.opensearch && (await call<{ version: { number: string } }>('GET', options.opensearch));
  const software = `Node ${process.versions.node}, MongoDB ${String(version)}${peer ? `, OpenSearch ${peer.version.number}` : ''}`;
  const flags = `--lanes ${options.lanes} --runs ${options.runs} --seconds ${options.seconds}`;
  return `${describeMachine()}. ${software}. ${short(options.documents, 7)} flights, with \`${flags}\`.`;
}

const outcomes: Outcome[] = [];
await inArena(options, async (arena) => {
  const [stage, setting] = [stageIn(arena), await describeSetting(arena)];
  console.log(`${setting}\n`);
  for (const [id, workload] of Object.entries(WORKLOADS)) {
    if (options.only && !options.only.includes(id)) continue;
    console.error(`${Math.round(process.uptime())} s: ${id}`);
    try {
      const results = [...(await workload(stage, id)), ...profilesOf(id)];
      const peak = workload === tenfold ? undefined : peakMemory('of the shared server', arena.server);
      const outcome = { setting, results, peak };
      outcomes.push(outcome);
      if (options.publish) await publish('docs', NAMES, { [id]: outcome });
    } catch (error) {
      // One failure does not cost the other workloads' figures.
      console.error(`${id} failed:`, error);
      process.exitCode = 1;
    }
  }
  console.log(report(resultsOf(outcomes)));
});

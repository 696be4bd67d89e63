import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command } from 'commander';
import { itemAt } from '../server/collections.ts';
import { createLog } from '../server/log.ts';
import { startEmbeddedMongo } from '../server/store/embedded/start.ts';
import { FLIGHT_MAPPINGS, readFlights, readGlosses } from './data.ts';
import { deploy } from './deployment.ts';
import { kalendsAt } from './kalends.ts';
import { timed } from './measure.ts';
import { openSearchAt } from './opensearch.ts';
import { raceBulk, raceLatency, raceSingleWrites, raceTextBulk, type Row } from './race.ts';
import { megabytes, tableHead, tableRow } from './report.ts';
import { INDEXES, latencyWorkloads } from './workloads.ts';

const options = new Command('npm run bench --')
  .description('Times Kalends on a MongoDB of its own, and checks its answers against another server.')
  .option('--documents <count>', 'how many flights to load', Number, 1_000_000)
  .option('--lanes <count>', 'number_of_shards, on both servers', Number, 1)
  .option('--runs <count>', 'timed calls for each kind of read', Number, 300)
  .option(
    '--opensearch <url>',
    'an OpenSearch or Elasticsearch to race; indexes named bench-* are made and deleted there',
  )
  .parse()
  .opts<{ documents: number; lanes: number; runs: number; opensearch?: string }>();

const flights = await readFlights(options.documents);
const glosses = await readGlosses(options.documents);
const peers = options.opensearch ? [openSearchAt(options.opensearch)] : [];

/** Returns the time that each flight took to load. */
async function race(mongodbUri: string): Promise<number> {
  const deployment = await deploy(mongodbUri);
  const servers = [kalendsAt(deployment.url), ...peers];
  const show = (row: Row): void => console.log(tableRow(row));
  try {
    console.log(tableHead(servers.map(({ name }) => name)));
    const bulk = await raceBulk(servers, flights, options.lanes);
    const peak = await deployment.peakMegabytes();
    show(bulk);
    show(await raceTextBulk(servers, glosses));
    show(await raceSingleWrites(servers, flights, options.lanes, options.runs * 20));
    for (const workload of latencyWorkloads(flights, glosses))
      show(await raceLatency(servers, workload, options.runs));
    console.log(`\nPeak memory of the server while loading the flights: ${megabytes(peak)}.`);
    return itemAt(bulk.timings, 0).typical;
  } finally {
    await deployment.stop();
    await Promise.all(peers.map((peer) => peer.deleteIndex('bench-*')));
  }
}

/** On a new server, so that its peak memory is the reindex's own. */
async function reindex(mongodbUri: string, bulkMillis: number): Promise<void> {
  const deployment = await deploy(mongodbUri);
  try {
    const kalends = kalendsAt(deployment.url);
    await kalends.createIndex(INDEXES.copy, FLIGHT_MAPPINGS, options.lanes);
    const { millis, result: copied } = await timed(() => kalends.reindex(INDEXES.flights, INDEXES.copy));
    if (copied !== flights.length)
      throw new Error(`The reindex copied ${copied} of ${flights.length} flights.`);
    const share = Math.round((100 * bulkMillis * copied) / millis);
    const peak = megabytes(await deployment.peakMegabytes());
    console.log(
      `Reindex: ${Math.round((1000 * copied) / millis)}/s, which is ${share}% of the bulk rate. Peak memory: ${peak}.`,
    );
  } finally {
    await deployment.stop();
  }
}

const dataDir = await mkdtemp(join(tmpdir(), 'kalends-bench-'));
const mongo = await startEmbeddedMongo({ dataDir, log: createLog('warn') });
try {
  await reindex(mongo.uri, await race(mongo.uri));
} finally {
  await mongo.stop();
  await rm(dataDir, { recursive: true });
}

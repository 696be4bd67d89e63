import { setTimeout as sleep } from 'node:timers/promises';
import { type Collection, ObjectId } from 'mongodb';
import { type Client, createClient } from '../../sdk/index.ts';
import { itemAt } from '../../server/common/collections.ts';
import { kalendsAt } from '../contenders/kalends.ts';
import { type Flight, FLIGHT_MAPPINGS } from '../data.ts';
import type { Deployment } from '../deployment.ts';
import { untilQuiet } from '../machine.ts';
import { beside, fromClients, latency, summarize, timed } from '../measure.ts';
import { profiled } from '../race.ts';
import type { Figure } from '../results.ts';
import { withOwnDatabase } from './baseline.ts';
import { load, type Stage } from './indexes.ts';
import { peakMemory } from './memory.ts';
import type { Workload } from './workload.ts';

// Following a collection, which is asked of Kalends alone. The collection lies in the same mongod as the index.

const DATABASE = 'application';
const INSERT_SIZE = 10_000;
const WRITES_PER_SECOND = 1000;
const POLL_MILLIS = 10;
/** A copy must run at 70% of a bulk load's rate. */
const MAX_COPY_TIME = 1 / 0.7;

/** As an application would store it: with an ObjectId and a BSON date. */
const stored = (flight: Flight): object => ({ _id: new ObjectId(), ...flight, date: new Date(flight.date) });

async function fill({ mongo }: Stage, name: string, flights: readonly Flight[]): Promise<Collection> {
  const collection = mongo.client.db(DATABASE).collection(name);
  await fromClients(1, Math.ceil(flights.length / INSERT_SIZE), (batch) =>
    collection.insertMany(flights.slice(batch * INSERT_SIZE, (batch + 1) * INSERT_SIZE).map(stored)),
  );
  return collection;
}

/** The time runs until the index can be searched. */
async function firstCopy(
  client: Client,
  { options }: Stage,
  collection: string,
  count: number,
): Promise<void> {
  const settings = { number_of_shards: options.lanes };
  const input = { database: DATABASE, collection, mappings: FLIGHT_MAPPINGS, settings };
  await client.followers.follow({ ...input, wait: false });
  const state = `{ follower(index: "${collection}") { state error { message } } }`;
  for (;;) {
    const { follower } = await client.graphql<{ follower: { state: string; error: object | null } }>(state);
    if (follower.error) throw new Error(JSON.stringify(follower.error));
    if (follower.state === 'FOLLOWING') break;
    await sleep(5 * POLL_MILLIS);
  }
  const copied = await client.index(collection).count();
  if (copied !== count) throw new Error(`The follower copied ${copied} of ${count} flights.`);
}

/** Runs `work` on a new server with a database of its own, whose peak memory is that of the work. */
async function withFollowing(
  stage: Stage,
  id: string,
  work: (client: Client, server: Deployment) => Promise<Figure[]>,
): Promise<Figure[]> {
  const launch = { database: id, flags: ['--follow-allow', `${DATABASE}.*`] };
  try {
    return await withOwnDatabase(stage, launch, (server) => work(createClient({ url: server.url }), server));
  } finally {
    for (const name of [id, DATABASE]) await stage.mongo.client.db(name).dropDatabase();
  }
}

export const followCopy: Workload = async (stage, id) => {
  const { options } = stage;
  const [flights, tenth] = [await stage.flights(), await stage.tenth()];
  return withFollowing(stage, id, async (client, server) => {
    const settle = (): Promise<unknown> => untilQuiet(options.seconds * 5000);
    await fill(stage, 'warm-up', tenth);
    await fill(stage, 'flights', flights);
    await firstCopy(client, stage, 'warm-up', tenth.length);
    await settle();
    const { millis } = await timed(() =>
      profiled(options, server, id, () => firstCopy(client, stage, 'flights', flights.length)),
    );
    const peak = peakMemory('in a first copy', server);

    const kalends = kalendsAt(server.url);
    for (const index of ['bulk-warm-up', 'bulk'])
      await kalends.createIndex(index, FLIGHT_MAPPINGS, options.lanes);
    await load(kalends, 'bulk-warm-up', tenth);
    await settle();
    const bulk = await timed(() => load(kalends, 'bulk', flights));
    return [
      { name: 'First copy of a collection of flights', value: (1000 * flights.length) / millis, unit: '/s' },
      {
        name: "First copy, over a bulk load's time",
        value: millis / bulk.millis,
        unit: '×',
        under: MAX_COPY_TIME,
      },
      peak,
    ];
  });
};

/**
 * Inserts flights on a schedule, and counts the index without waiting for it. The follower applies changes in order,
 * so the nth acknowledged insert has arrived by the time that the count has risen by n.
 */
async function lagsUnderWrites(stage: Stage, client: Client, collection: Collection): Promise<number[]> {
  const flights = await stage.tenth();
  const index = client.index(collection.collectionName);
  const before = await index.count(undefined, { fresh: true });
  const [acknowledged, found] = [new Array<number>(), new Array<number>()];
  async function poll(): Promise<void> {
    await sleep(POLL_MILLIS);
    const count = await index.count(undefined, { fresh: false });
    while (before + found.length < count) found.push(performance.now());
  }
  async function insert(run: number): Promise<void> {
    await collection.insertOne(stored(itemAt(flights, run % flights.length)));
    acknowledged.push(performance.now());
  }
  const end = performance.now() + stage.options.seconds * 5000;
  const { perSecond } = await beside(WRITES_PER_SECOND, insert, async () => {
    while (performance.now() < end) await poll();
  });
  if (perSecond < 0.9 * WRITES_PER_SECOND)
    console.error(`The source took only ${Math.round(perSecond)} writes a second.`);
  while (found.length < acknowledged.length) await poll();
  return acknowledged.map((at, place) => Math.max(0, itemAt(found, place) - at));
}

export const followLag: Workload = async (stage, id) => {
  const { options } = stage;
  const tenth = await stage.tenth();
  return withFollowing(stage, id, async (client, server) => {
    const collection = await fill(stage, 'flights', tenth);
    await firstCopy(client, stage, 'flights', tenth.length);
    const millis = await profiled(options, server, id, () => lagsUnderWrites(stage, client, collection));
    const lag = summarize({ operations: millis.length, millis, answers: [] });

    const index = client.index('flights');
    const median = async (call: (run: number) => Promise<unknown>): Promise<number> =>
      summarize(await latency(call, (calls, spent) => calls < options.runs && spent < options.seconds * 1000))
        .typical;
    const writeThenFind = await median(async (run) => {
      const { insertedId } = await collection.insertOne(stored(itemAt(tenth, run % tenth.length)));
      if (!(await index.exists(insertedId.toHexString()))) throw new Error('A fresh read missed a write.');
    });
    const plain = await median(() => index.count(undefined, { fresh: false }));
    const fresh = await median(() => index.count());
    const name = `A follower's lag at ${WRITES_PER_SECOND.toLocaleString('en')} writes a second`;
    return [
      { name: `${name}, median`, value: lag.typical, unit: ' ms' },
      { name: `${name}, p99`, value: lag.p99 ?? NaN, unit: ' ms', under: 1000 },
      { name: 'Insert into a followed collection, then find it', value: writeThenFind, unit: ' ms' },
      { name: 'Count of an idle followed index, fresh', value: fresh, unit: ' ms' },
      { name: 'Count of an idle followed index, with `fresh: false`', value: plain, unit: ' ms' },
    ];
  });
};

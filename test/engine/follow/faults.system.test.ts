import { setTimeout as sleep } from 'node:timers/promises';
import { type ClientSession, type Collection, MongoError } from 'mongodb';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { isOutage } from '../../../server/store/failures.ts';
import { startCluster } from '../../support/cluster.ts';
import { databaseUri, freshDatabaseName } from '../../support/mongo.ts';
import { serve } from '../../support/process.ts';
import { type Member, startReplicaSet } from '../../support/replica-set.ts';
import { type Random, seeded } from '../search/vectors/brute-force.ts';
import { applicationOn, followerOf, PATIENCE, send } from './support.ts';

// An application writes at random while servers are killed, MongoDB fails over, and the oplog drops the follower's
// position. Kalends's own data lies in the same deployment, so each fault hits both sides.

const SEED = Number(process.env.KALENDS_TEST_SEED ?? 18);
const FIRST_COUNT = 3000;
const FILTER = { n: { $gte: 10 } };

/** Numbers and strings, which MongoDB sorts apart. */
const keyAt = (at: number) => (at % 2 === 0 ? at : `key-${at}`);

function writeOnce(collection: Collection<any>, random: Random, session?: ClientSession) {
  const below = (bound: number) => Math.floor(random() * bound);
  const _id = keyAt(below(FIRST_COUNT * 1.2));
  const document = { n: below(100), [`f${below(5)}`]: `word${below(20)}` };
  const writes = [
    () => collection.updateOne({ _id }, { $setOnInsert: document }, { upsert: true, session }),
    () => collection.insertOne({ _id: `new-${below(2 ** 30)}`, ...document }, { session }),
    () => collection.updateOne({ _id }, { $set: document, $unset: { first: 1 } }, { session }),
    () => collection.updateMany({ n: document.n }, { $inc: { n: below(7) - 3 } }, { session }),
    () => collection.replaceOne({ _id }, document, { session }),
    () => collection.deleteOne({ _id }, { session }),
  ];
  return writes[below(writes.length)]!();
}

/** Writes until it is stopped. The collection itself is the truth, so a write that fails in an outage needs no note. */
function keepWriting({ client }: ReturnType<typeof applicationOn>, collection: Collection<any>) {
  const random = seeded(SEED);
  let [count, isStopped] = [0, false];
  const inTransaction = async (session: ClientSession) => {
    session.startTransaction();
    for (let step = 0; step < 5; step++) await writeOnce(collection, random, session);
    await (random() < 0.8 ? session.commitTransaction() : session.abortTransaction());
  };
  const running = (async () => {
    while (!isStopped) {
      try {
        await (random() < 0.2 ? client.withSession(inTransaction) : writeOnce(collection, random));
        count++;
      } catch (error) {
        if (!(error instanceof MongoError) && !isOutage(error)) throw error;
      }
      await sleep(10);
    }
  })();
  onTestFinished(() => void (isStopped = true));
  return {
    advance: (goal = count + 30) => Promise.race([running, vi.waitUntil(() => count >= goal, PATIENCE)]),
    stop() {
      isStopped = true;
      return running;
    },
  };
}

/** Writes filler until no member's oplog has any of the entries that it has now. */
async function rollOplogs(members: Member[], filler: Collection<any>) {
  const endOf = async (member: Member, $natural: 1 | -1) =>
    (await member
      .db('local')
      .collection('oplog.rs')
      .findOne({}, { sort: { $natural }, projection: { ts: 1 } }))!.ts;
  const newest = await Promise.all(members.map((member) => endOf(member, -1)));
  // A read of the oldest entry fails if the oplog is cut just then.
  await vi.waitFor(
    async () => {
      for (const [at, member] of members.entries()) {
        while (!(await endOf(member, 1)).greaterThan(newest[at])) {
          for (let n = 0; n < 5; n++) {
            const text = Buffer.alloc(2e6, String(Math.random())).toString();
            await filler.replaceOne(
              { _id: 0 },
              { text },
              { upsert: true, writeConcern: { w: members.length } },
            );
          }
          // An oplog is cut only up to the last checkpoint.
          await Promise.all(members.map((each) => each.command({ fsync: 1 })));
        }
      }
    },
    { timeout: 200_000 },
  );
}

interface Deployment {
  /** One for each of the servers, which take turns. */
  readonly uris: readonly string[];
  readonly app: ReturnType<typeof applicationOn>;
  readonly collection: Collection<any>;
  /** Those that hold the application's database. */
  readonly members: Member[];
  failOver(meanwhile: () => Promise<unknown>): Promise<void>;
}

async function replicaSet(): Promise<Deployment> {
  const set = await startReplicaSet(3, ['--oplogSize', '30']);
  const app = applicationOn(set.uri);
  return {
    uris: [databaseUri(freshDatabaseName(), set.uri)],
    app,
    collection: await app.newCollection(),
    members: set.members,
    async failOver(meanwhile) {
      await (await set.roles()).primary.kill();
      await meanwhile();
      await set.heal();
    },
  };
}

async function twoRouters(): Promise<Deployment> {
  const cluster = await startCluster();
  const [own, app] = [await cluster.newDatabase(), applicationOn(cluster.uri, await cluster.newDatabase())];
  const collection = await app.newCollection();
  await cluster.routers[0].command({ shardCollection: collection.namespace, key: { _id: 'hashed' } });
  const hosts = [cluster.uri, ...cluster.routers.map(({ host }) => `mongodb://${host}`)];
  return {
    uris: hosts.map((uri) => databaseUri(own, uri)),
    app,
    collection,
    members: [cluster.shards[0]!],
    async failOver(meanwhile) {
      for (const member of [cluster.routers[1], cluster.shards[1]!]) {
        await member.kill();
        await member.start();
        await meanwhile();
      }
    },
  };
}

describe.each([
  { on: 'a replica set', deploy: replicaSet },
  { on: 'a sharded collection behind two routers', deploy: twoRouters },
])('on $on', ({ deploy }) => {
  test('the index ends equal to the collection', { timeout: 400_000 }, async () => {
    const { uris, app, collection, members, failOver } = await deploy();
    await collection.insertMany(
      Array.from({ length: FIRST_COUNT }, (_, at) => ({ _id: keyAt(at), n: at % 100, first: true })),
    );
    let starts = 0;
    const start = () => serve(['--follow-allow', '*'], { MONGODB_URI: uris[starts++ % uris.length] });
    let kalends = await start();
    const server = { url: kalends.url };
    const follower = followerOf(server, collection);
    const restart = async (meanwhile?: () => Promise<unknown>) => {
      await kalends.stop('SIGKILL');
      await meanwhile?.();
      server.url = (kalends = await start()).url;
    };
    const writer = keepWriting(app, collection);
    const hasMarker = async (_id: string) => {
      await collection.insertOne({ _id, n: 1000 });
      const query = `{ documentExists(index: "${follower.index}", id: "${_id}", fresh: false) }`;
      await vi.waitUntil(() => send(server.url, query).catch(() => false), PATIENCE);
    };
    const isHalfway = (state: string) =>
      vi.waitUntil(async () => {
        const found = await follower.read();
        return found.state === state && found.copied > 0 && found.progress < 0.8;
      }, PATIENCE);

    await follower.start({ filter: FILTER, requestsPerSecond: 600 });
    await isHalfway('COPYING');
    await restart();
    await hasMarker('after a kill in the first copy');
    await writer.advance();
    await restart(writer.advance);
    await hasMarker('after a kill in the stream');
    await failOver(writer.advance);
    await hasMarker('after a failover');
    // So far it must have carried on from its checkpoints, and a new copy would hide what that had missed.
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED' });
    expect(kalends.stderr).not.toContain('Copying a followed collection again');

    await restart(async () => {
      await writer.advance();
      await collection.deleteOne({ _id: 'after a failover' });
      await rollOplogs(members, app.db.collection('filler'));
    });
    await isHalfway('COPYING_AGAIN');
    expect(kalends.stderr).toContain('oplog no longer holds');
    expect(await follower.sources()).toHaveProperty(['after a failover']);
    await restart();
    await hasMarker('after a lost position');
    await writer.advance();
    await writer.stop();

    await follower.equals(FILTER);
    expect(await follower.verify()).toMatchObject({ status: 'SUCCEEDED' });
    expect(await follower.settled()).toMatchObject({ failureCount: 0 });
    const check = `mutation { checkIndexes(input: { index: "${follower.index}" }) { task { status check { differences { message } } } } }`;
    expect((await send(server.url, check)).task).toEqual({ status: 'SUCCEEDED', check: { differences: [] } });
    await kalends.stop();
  });
});

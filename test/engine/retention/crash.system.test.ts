import { setTimeout as sleep } from 'node:timers/promises';
import { MongoClient } from 'mongodb';
import { expect, onTestFinished, test, vi } from 'vitest';
import { databaseUri, mongoUri } from '../../support/mongo.ts';
import { serve, until } from '../../support/process.ts';
import { startServer } from '../../support/server.ts';

const DAY = 86_400_000;
const [EXPIRED, KEPT] = [20_000, 500];

/** Freezes the process until it is caught with a transaction open, which MongoDB then keeps after the kill. */
async function killInTransaction(victim: Awaited<ReturnType<typeof serve>>, database: string) {
  const mongo = await MongoClient.connect(mongoUri());
  onTestFinished(() => mongo.close());
  const stalled = [
    { $currentOp: { idleSessions: true } },
    { $match: { appName: `kalends:${database}`, type: 'idleSession', 'locks.Database': 'w' } },
  ];
  const freeze = async () => {
    process.kill(victim.pid, 'SIGSTOP');
    await sleep(100);
    if ((await mongo.db('admin').aggregate(stalled).toArray()).length > 0) return true;
    process.kill(victim.pid, 'SIGCONT');
    return false;
  };
  await vi.waitUntil(freeze, { timeout: 60_000, interval: 10 });
  await victim.stop('SIGKILL');
}

test('another server finishes the sweep of one that is killed in a commit', async () => {
  const heir = await startServer(undefined, { sweepPause: DAY });
  const index = await heir.newIndex({ properties: { at: { type: 'date' } } });
  const now = Date.now();
  const dates = Array.from({ length: EXPIRED + KEPT }, (_, n) => (n < KEPT ? now : now - 40 * DAY - n));
  await index.load(dates, { operation: (at) => ({ index: { document: { at } } }) });
  await index.updateSettings({ retention: '30d' });

  const victim = await serve([], { MONGODB_URI: databaseUri(heir.database) });
  await until(async () => (await index.count()) < EXPIRED + KEPT);
  await killInTransaction(victim, heir.database);
  expect(await index.count()).toBeGreaterThan(KEPT);

  await index.index({ at: now });
  await until(async () => {
    await heir.engine.sweeper.sweep();
    return (await index.count()) === KEPT + 1;
  });
  expect(await index.previewRetention()).toMatchObject({ expiredCount: 0, keptCount: KEPT + 1 });
  expect(heir.engine.sweeper.counters.failures).toBe(0);
}, 180_000);

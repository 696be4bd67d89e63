import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { findExpired, removeExpired } from '../../../server/engine/retention/remove.ts';
import { startServer, type TestServer } from '../../support/server.ts';

const DAY = 86_400_000;
const DATED = { properties: { at: { type: 'date' } } };
const ago = (days: number) => new Date(Date.now() - days * DAY).toISOString();

/** Sweeps run only when a test asks. */
const BY_HAND = { sweepPause: DAY };
let server: TestServer;
beforeAll(async () => {
  server = await startServer(undefined, BY_HAND);
});

type Index = Awaited<ReturnType<TestServer['newIndex']>>;

async function filled(
  documents: Record<string, object>,
  settings = {},
  mappings: object = DATED,
  on = server,
) {
  const index = await on.newIndex(mappings, { retention: '30d', ...settings });
  onTestFinished(async () => void (await index.deleteIndex({ ignoreUnavailable: true }).catch(() => 0)));
  const lines = Object.entries(documents).flatMap(([_id, source]) => [{ index: { _id } }, source]);
  expect((await on.rest('POST', `/${index.name}/_bulk`, lines)).body.errors).toBe(false);
  return index;
}

const oldOnes = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`old${at}`, { at: ago(40 + at / 100) }]));

const idsIn = async (index: Index) => (await index.search({ first: 100 })).hits.map(({ id }) => id).sort();

const found = async (index: Index) => (await findExpired(server.engine, index.name, Date.now(), 100))!;

test.each(['date', 'date_nanos', 'datetime'])('a %s goes only if all its values are old', async (type) => {
  const index = await filled(
    {
      old: { at: ago(30.001) },
      allOld: { at: [ago(31), ago(400)] },
      recent: { at: ago(29.999) },
      future: { at: ago(-5) },
      oneRecent: { at: [ago(400), ago(1)] },
      undated: {},
      nulled: { at: null },
      malformed: { at: 'soon' },
      partlyMalformed: { at: [ago(400), 'soon'] },
    },
    { number_of_shards: 3 },
    { properties: { at: { type, ignore_malformed: true } } },
  );
  expect(await index.previewRetention()).toMatchObject({ expiredCount: 2, keptCount: 7, undatedCount: 3 });
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual([
    'future',
    'malformed',
    'nulled',
    'oneRecent',
    'partlyMalformed',
    'recent',
    'undated',
  ]);
  expect(await index.get('old')).toBeNull();
});

test.each([
  ['in a nested list', { type: 'nested', properties: { at: { type: 'date' } } }],
  ['with no doc values', { properties: { at: { type: 'date', doc_values: false } } }],
])('a date %s serves too', async (_, visits) => {
  const documents = {
    old: { visits: [{ at: ago(50) }] },
    mixed: { visits: [{ at: ago(50) }, { at: ago(2) }] },
    none: { visits: [] },
  };
  const index = await filled(documents, {}, { properties: { visits } });
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual(['mixed', 'none']);
});

test('documents that need a routing value are removed', async () => {
  const index = await server.newIndex({ ...DATED, _routing: { required: true } }, { retention: '1h' });
  await index.index({ at: ago(1) }, { id: '1', routing: 'north' });
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual([]);
});

test('a backlog of several batches goes in one sweep, and the metrics count it', async () => {
  const index = await filled({ ...oldOnes(2300), recent: { at: ago(1) } });
  const before = server.engine.sweeper.counters.removed;
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual(['recent']);
  const metrics = await (await fetch(`${server.url}/_metrics`)).text();
  expect(metrics).toContain(`kalends_documents_expired_total ${before + 2300}\n`);
  expect(metrics).toContain('kalends_retention_failures_total 0\n');
  expect(metrics).toContain('kalends_retention_sweep_seconds 0\n');
});

test('a document that is written after the sweep found it survives', async () => {
  const index = await filled(oldOnes(3));
  const expired = await found(index);
  await index.update('old0', { doc: { at: ago(0) } });
  await index.delete('old1');
  await index.index({ at: ago(1) }, { id: 'old1' });
  expect(await removeExpired(server.engine, expired)).toBe(1);
  expect(await idsIn(index)).toEqual(['old0', 'old1']);
});

test('every update that races a sweep is kept', async () => {
  const other = await startServer(server.database, BY_HAND);
  const index = await filled(oldOnes(3000));
  const sweeping = server.engine.sweeper.sweep();
  const renewed: string[] = [];
  // The sweep starts with the oldest, which have the highest numbers.
  for (let at = 2999; at > 0; at -= 100) {
    const { status } = await other.rest('POST', `/${index.name}/_update/old${at}`, { doc: { at: ago(0) } });
    if (status === 200) renewed.push(`old${at}`);
    else expect(status).toBe(404);
  }
  await sweeping;
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual(renewed.sort());
});

test.each([
  ['turned off', { retention: null }],
  ['lengthened', { retention: '365d' }],
  ['moved to another date', { retention_field: 'seen' }],
])('a batch is dropped when retention is %s on another server', async (_, settings) => {
  const other = await startServer(server.database, BY_HAND);
  const mappings = { properties: { at: { type: 'date' }, seen: { type: 'date' } } };
  const index = await filled(oldOnes(2), { retention_field: 'at' }, mappings);
  const expired = await found(index);
  await other.client.index(index.name).updateSettings(settings);
  expect(await removeExpired(server.engine, expired)).toBe(0);
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual(['old0', 'old1']);
});

test('a batch spares a new index of the same name', async () => {
  const index = await filled(oldOnes(1));
  const expired = await found(index);
  await index.deleteIndex();
  expect(await removeExpired(server.engine, expired)).toBe(0);
  await index.createIndex({ mappings: DATED, settings: { retention: '30d' } });
  await index.index({ at: ago(0) }, { id: 'old0' });
  expect(await removeExpired(server.engine, expired)).toBe(0);
  expect(await idsIn(index)).toEqual(['old0']);
});

test('one server sweeps, and another takes over when it stops', async () => {
  const first = await startServer(undefined, BY_HAND);
  const second = await startServer(first.database, BY_HAND);
  const index = await filled(oldOnes(1), {}, DATED, second);
  await first.engine.sweeper.sweep();
  await index.index({ at: ago(50) }, { id: 'late' });
  await second.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual(['late']);
  await first.stop();
  await second.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual([]);
});

test('the lease of a server that died is taken when it runs out', async () => {
  const index = await filled(oldOnes(1));
  const heldUntil = (until: number) =>
    server.engine.database.leases.updateOne(
      { _id: 'retention' },
      { $set: { token: 'dead', until: new Date(until) } },
      { upsert: true },
    );
  await heldUntil(Date.now() + DAY);
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual(['old0']);
  await heldUntil(Date.now() - 1000);
  await server.engine.sweeper.sweep();
  expect(await idsIn(index)).toEqual([]);
});

test('a server whose clock runs ahead removes nothing early', async () => {
  const index = await filled({ recent: { at: ago(1) }, ...oldOnes(1) });
  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 90 * DAY, shouldAdvanceTime: true });
  await server.engine.sweeper.sweep().finally(() => vi.useRealTimers());
  expect(await idsIn(index)).toEqual(['recent']);
});

test('a running server removes a document when its time comes', async () => {
  const running = await startServer(undefined, { sweepPause: 20 });
  const index = await filled(
    { brief: { at: ago(0) }, later: { at: ago(-1) } },
    { retention: '300ms' },
    DATED,
    running,
  );
  await expect.poll(() => idsIn(index)).toEqual(['later']);
});

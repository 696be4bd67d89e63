import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { ACME, startVault, type TestKey, type Vault } from './vault.ts';

let vault: Vault;
let acme: TestKey;

beforeAll(async () => {
  vault = await startVault();
  acme = await vault.newKey({ read: ['vault'], filter: ACME });
});

const decoded = (cursor: string) => Buffer.from(cursor.split('.')[0]!, 'hex').toString('latin1');
const write = (...documents: [id: string, tenant: string][]) =>
  vault.root.index('vault').bulk(documents.map(([id, tenant]) => ({ index: { id, document: { tenant } } })));

function subscribe(after?: string) {
  const stream = acme.client.index('vault').changes({ after });
  onTestFinished(async () => void (await stream.return(undefined)));
  return async () => (await stream.next()).value;
}

async function firstChangeAfter(cursor: string) {
  for (const next = subscribe(cursor); ;) {
    const change = await next();
    if (change.id) return change;
  }
}

// A subscription that resumes opens with a checkpoint, whose position is that of the first event.
test.each([
  ["another tenant's document", () => write(['classified', 'globex'])],
  ['an index that the key cannot read', () => vault.root.index('classified').createIndex()],
])("a checkpoint's cursor does not name %s, and resumes with no gap", async (_, hide) => {
  const start = await subscribe()();
  // The start is the time of MongoDB's next write. If that were the hidden one, the two cursors would be the same.
  await vault.server.engine.database.db.collection('unwatched').insertOne({});
  await hide();
  await write(['own', 'acme']);
  const checkpoint = await subscribe(start.cursor)();
  expect(checkpoint.kind).toBe('CHECKPOINT');
  expect(checkpoint.cursor).not.toBe(start.cursor);
  expect(decoded(checkpoint.cursor)).not.toContain('classified');
  expect((await firstChangeAfter(checkpoint.cursor)).id).toBe('own');
});

test('a checkpoint in the middle of a commit repeats no change of it', async () => {
  const start = await subscribe()();
  await write(['a', 'acme'], ['classified-too', 'globex'], ['b', 'acme']);
  const first = await firstChangeAfter(start.cursor);
  const checkpoint = await subscribe(first.cursor)();
  expect([first.id, checkpoint.kind]).toEqual(['a', 'CHECKPOINT']);
  expect(decoded(checkpoint.cursor)).not.toContain('classified');
  expect((await firstChangeAfter(checkpoint.cursor)).id).toBe('b');
});

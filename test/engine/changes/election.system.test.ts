import { expect, onTestFinished, test } from 'vitest';
import { startReplicaSet } from '../../support/replica-set.ts';
import { startServer } from '../../support/server.ts';

test('a subscription goes on with a new primary, and misses and repeats nothing', async () => {
  const set = await startReplicaSet(3);
  // A stream that waited for the old primary to come back would outlast this test.
  const server = await startServer(undefined, { uri: set.uri, mongodbTimeout: 600_000 });
  const index = await server.newIndex();
  const changes = index.with({ retries: 0 }).changes();
  onTestFinished(async () => void (await changes.return(undefined)));
  async function nextId() {
    for (;;) {
      const { id } = (await changes.next()).value!;
      if (id) return id;
    }
  }
  await changes.next();
  await index.index({}, { id: 'before' });
  expect(await nextId()).toBe('before');

  await (await set.roles()).primary.kill();
  for (const id of ['during', 'after']) await index.index({}, { id });
  expect([await nextId(), await nextId()]).toEqual(['during', 'after']);
});

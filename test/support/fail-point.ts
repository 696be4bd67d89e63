import { onTestFinished, vi } from 'vitest';
import type { TestServer } from './server.ts';

/**
 * Makes MongoDB fail or block a deployment's next commands, until the test ends. A mongod has one
 * `failCommand` setting for all its clients, so test files take turns with it.
 */
export async function failCommands(server: TestServer, mode: object | 'alwaysOn', data: object) {
  const { client } = server.engine.database;
  const locks = client.db('kalends_test').collection<{ _id: string }>('locks');
  const configure = (settings: object) =>
    client.db('admin').command({ configureFailPoint: 'failCommand', ...settings });

  await vi.waitFor(() => locks.insertOne({ _id: 'failCommand' }), { timeout: 100_000 });
  onTestFinished(async () => {
    await configure({ mode: 'off' });
    await locks.deleteOne({ _id: 'failCommand' });
  });
  await configure({ mode, data: { appName: client.options.appName, ...data } });
}

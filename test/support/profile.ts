import type { TestServer } from './server.ts';

/** The commands that MongoDB's profiler sees during a call. */
export async function profileOf(server: TestServer, call: () => Promise<unknown>) {
  const { db } = server.engine.database;
  await db.collection('system.profile').drop();
  await db.command({ profile: 2 });
  await call();
  await db.command({ profile: 0 });
  return db.collection('system.profile').find().toArray();
}

/** Those on the rows of documents. */
export async function commandsOf(server: TestServer, call: () => Promise<unknown>) {
  return (await profileOf(server, call)).filter(({ ns }) => ns.includes('.documents.'));
}

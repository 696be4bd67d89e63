import { mkdtempSync, rmSync, statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MongoClient } from 'mongodb';
import { pino } from 'pino';
import type { TestProject } from 'vitest/node';
import { startEmbeddedMongo } from '../../server/mongod/start.ts';

declare module 'vitest' {
  interface ProvidedContext {
    mongoUri: string;
    /** Holds the data of the run's mongods, and is removed when the run ends. */
    dataRoot: string;
  }
}

const MEMORY_FOLDER = '/dev/shm';
const MEMORY_NEEDED = 6 * 2 ** 30;

/** Each new collection and each commit waits for the disk, so the data is kept in memory where there is room. */
function fastestFolder() {
  try {
    const { bavail, bsize } = statfsSync(MEMORY_FOLDER);
    return bavail * bsize >= MEMORY_NEEDED ? MEMORY_FOLDER : tmpdir();
  } catch {
    return tmpdir();
  }
}

/** A run makes more collections than a process may have files open, and mongod would keep each one's for hours. */
async function closeIdleFiles(uri: string) {
  const client = new MongoClient(uri);
  const wiredTigerEngineRuntimeConfig = 'file_manager=(close_idle_time=20,close_scan_interval=5)';
  await client.db('admin').command({ setParameter: 1, wiredTigerEngineRuntimeConfig });
  await client.close();
}

/** Starts the one mongod that a whole run shares, unless KALENDS_TEST_MONGODB_URI names a replica set. */
export default async function setup(project: TestProject) {
  const dataRoot = mkdtempSync(join(fastestFolder(), 'kalends-test-'));
  // Unlike the teardown below, this also runs after Ctrl-C.
  process.once('exit', () => rmSync(dataRoot, { recursive: true, force: true, maxRetries: 5 }));
  project.provide('dataRoot', dataRoot);

  const external = process.env.KALENDS_TEST_MONGODB_URI;
  if (external) {
    project.provide('mongoUri', external);
    return undefined;
  }
  const dataDir = join(dataRoot, 'shared');
  const mongo = await startEmbeddedMongo({ dataDir, log: pino(), testCommands: true });
  await closeIdleFiles(mongo.uri);
  project.provide('mongoUri', mongo.uri);
  return () => mongo.stop();
}

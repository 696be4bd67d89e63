// Usage: npm run release:dump [-- --force]
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { type Db, MongoClient } from 'mongodb';
import { TASK_KINDS } from '../../server/engine/tasks/task.ts';
import { createServer } from '../../server/index.ts';
import { createLog } from '../../server/log/log.ts';
import { ENTRY_TYPES } from '../../server/mapping/field-types.ts';
import { startEmbeddedMongo } from '../../server/mongod/start.ts';
import { STORAGE_FORMAT } from '../../server/store/layout.ts';
import { writeDump } from './dump.ts';
import { FOLLOWED } from './format-2/data.ts';
import { seed } from './format-2/seed.ts';

/** By storage format. Only that of the present one can run. */
const SEEDS: Record<number, typeof seed | undefined> = { 2: seed };
/** Their rows live for minutes at most. */
const FLEETING = ['drops', 'leases', 'longSearches', 'marks', 'pointsInTime', 'waiters'];

const { force } = parseArgs({ options: { force: { type: 'boolean' } } }).values;
const file = `test/compatibility/format-${STORAGE_FORMAT}/dump.jsonl`;
const fill = SEEDS[STORAGE_FORMAT] ?? refuse(`Format ${STORAGE_FORMAT} has no seed. See CONTRIBUTING.md.`);
if (existsSync(file) && !force)
  refuse(
    `${file} exists, and stands for the databases that were written by its release. Pass --force only if there is none.`,
  );

const dataDir = mkdtempSync(join(tmpdir(), 'kalends-dump-'));
const mongo = await startEmbeddedMongo({ dataDir, log: createLog('warn') });
const client = new MongoClient(mongo.uri);
try {
  const db = client.db('kalends');
  const server = await createServer({
    mongodbUri: mongo.uri,
    port: 0,
    logLevel: 'warn',
    followAllow: [`${FOLLOWED.database}.*`],
  });
  const notes = await fill(await server.listen(), db).finally(() => server.close());
  const unused = await unusedIn(db);
  if (unused.length > 0) throw new Error(`The seed must also use: ${unused.join(', ')}.`);
  await writeDump(db, file, notes);
  console.log(`Wrote ${file}.`);
} finally {
  await client.close();
  await mongo.stop();
  rmSync(dataDir, { recursive: true, force: true });
}

/** The collections, the types of field and the kinds of task that the database has no example of. */
async function unusedIn(db: Db) {
  const empty = [];
  for (const { name } of await db.listCollections().toArray())
    if (!name.includes('.') && !FLEETING.includes(name) && !(await db.collection(name).findOne()))
      empty.push(name);
  const parts = await db.listCollections({ name: /^parts\./ }).toArray();
  if (!(await Promise.all(parts.map(({ name }) => db.collection(name).findOne()))).some(Boolean))
    empty.push('parts.<id>');
  const catalog = (await db.collection('catalog').distinct('json')).join();
  const running = await db.collection('tasks').distinct('kind', { status: 'running' });
  return [
    ...empty,
    ...ENTRY_TYPES.filter((type) => !catalog.includes(`"type":"${type}"`)),
    ...Object.keys(TASK_KINDS).filter((kind) => !running.includes(kind)),
  ];
}

function refuse(message: string): never {
  console.error(message);
  process.exit(1);
}

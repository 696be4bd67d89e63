import { isDeepStrictEqual } from 'node:util';
import type { IndexDescription } from 'mongodb';
import { KalendsError } from '../common/errors.ts';
import { ensureCatalogVersion } from './catalog.ts';
import type { Database } from './database.ts';
import { hasCode } from './failures.ts';
import { INDEX_COLLECTION, type RootRow, STORAGE_FORMAT } from './layout.ts';

const EXPIRES = { key: { expires: 1 }, expireAfterSeconds: 0 };

/** The collections that must exist beforehand, since a transaction cannot wait for one to be created, and their indexes. */
const SYSTEM_COLLECTIONS: Readonly<Record<string, readonly IndexDescription[]>> = {
  catalog: [],
  drops: [],
  lanes: [],
  waiters: [{ key: { until: 1 }, expireAfterSeconds: 0 }],
  tombstones: [EXPIRES],
  receipts: [EXPIRES, { key: { key: 1 } }],
  tasks: [
    EXPIRES,
    { key: { 'lease.claim': 1 }, sparse: true },
    { key: { 'idempotency.key': 1 }, sparse: true, unique: true },
  ],
  taskLists: [],
  followFailures: [],
  keys: [EXPIRES],
  segments: [],
  marks: [EXPIRES],
  scrolls: [EXPIRES],
  scrollChunks: [EXPIRES],
  pointsInTime: [EXPIRES],
  longSearches: [EXPIRES],
} satisfies Partial<Record<keyof Database | 'segments', unknown>>;

/** The collections that MongoDB may create on first use, apart from the root's. */
const OTHER_COLLECTIONS = ['leases', 'searchStats'] satisfies (keyof Database)[];

/**
 * Checks the storage format of a database, and creates what it lacks: everything if it is empty, and otherwise
 * what a restore has left out or an earlier release did not have. Several servers may do so at once.
 */
export async function prepareDatabase(database: Database): Promise<void> {
  const root = (await readRoot(database)) ?? (await requireUnused(database));
  if (root && root.format > STORAGE_FORMAT) {
    const message = `Database "${database.db.databaseName}" has storage format ${root.format}, and this Kalends knows format ${STORAGE_FORMAT}.`;
    throw new KalendsError('UNAVAILABLE', message, { hint: 'Upgrade Kalends.' });
  }
  if (!root) await writeRoot(database);
  await Promise.all(
    Object.entries(SYSTEM_COLLECTIONS).map(([name, indexes]) => ensureCollection(database, name, indexes)),
  );
  await ensureCatalogVersion(database);
}

async function writeRoot({ root }: Database): Promise<void> {
  const $setOnInsert = { format: STORAGE_FORMAT };
  await root.updateOne({ _id: 'root' }, { $setOnInsert }, { upsert: true });
}

const readRoot = ({ root }: Database): Promise<RootRow | null> =>
  root.findOne({ _id: 'root', format: { $gte: 1 } });

/**
 * Refuses another application's database, whose rows the TTL indexes would delete, and a restore that has not
 * reached the root, whose place a new root would take. Kalends writes its root before it creates any other
 * collection, so a server that has got there first has left one, which this returns.
 */
async function requireUnused(database: Database): Promise<RootRow | null> {
  const { db } = database;
  const names = [...Object.keys(SYSTEM_COLLECTIONS), ...OTHER_COLLECTIONS];
  // The root's own collection can be there a moment before its row.
  if (await database.root.findOne({}, { projection: { _id: 1 } })) names.push('root');
  const found = await db.listCollections({}, { nameOnly: true }).toArray();
  const used = found
    .filter(({ name }) => names.includes(name) || INDEX_COLLECTION.test(name))
    .map(({ name }) => `"${name}"`)
    .sort();
  const root = await readRoot(database);
  if (root || used.length === 0) return root;
  const message = `Kalends did not set up database "${db.databaseName}", and could delete the rows of ${used.join(', ')}.`;
  throw new KalendsError('UNAVAILABLE', message, {
    hint: 'Name a database for Kalends alone in MONGODB_URI. If this one is a restored backup, restore its collection "root" too.',
  });
}

/**
 * Creates a collection and its missing indexes. If nothing is missing it only reads, and so waits for no lock or
 * replica.
 */
async function ensureCollection(
  { db }: Database,
  name: string,
  wanted: readonly IndexDescription[],
): Promise<void> {
  const collection = db.collection(name);
  const existing = await collection.indexes().catch((error: unknown) => {
    if (hasCode(error, 'namespaceNotFound')) return [];
    throw error;
  });
  const missing = wanted.filter(({ key }) => !existing.some((built) => isDeepStrictEqual(built.key, key)));
  try {
    if (missing.length > 0) await collection.createIndexes(missing);
    else if (existing.length === 0) await db.createCollection(name);
  } catch (error) {
    if (!hasCode(error, 'namespaceExists')) throw error;
  }
}

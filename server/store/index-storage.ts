import { type ClientSession, ObjectId } from 'mongodb';
import { sumOf } from '../common/collections.ts';
import { KalendsError } from '../common/errors.ts';
import type { Database } from './database.ts';
import { hasCode } from './failures.ts';
import { documentsName, type DropRow, INDEX_COLLECTION, type IndexStorage } from './layout.ts';
import { keysUnder } from './segment-layout.ts';
import type { Snapshot } from './snapshot.ts';
import { writeAlone } from './transaction.ts';

// Creating, dropping and measuring an index's collections.
//
// MongoDB cannot create or drop an index's collections in the transaction that changes the catalog. So a row of
// `drops` marks them for the time in between, and a start drops what a crash left marked. It drops nothing else:
// a collection that the catalog does not name may be a part of a restore.

/** Longer than any server takes between creating an index's collections and naming them in the catalog. */
const CREATION_MILLIS = 3_600_000;

type IndexRef = Pick<IndexStorage, 'id' | 'name'>;

export const newIndexId = (): string => new ObjectId().toHexString();

/**
 * Creates the collections of an index. It fails if there is an election meanwhile, which could undo the first command
 * and keep the last.
 */
export async function createIndexStorage(database: Database, index: IndexRef): Promise<void> {
  await markCreating(database, index);
  await database.primary.withinTerm(async () => {
    // Only the last command waits for the journal and the other members, and that covers the one before it.
    await database.db.createCollection(database.documents(index).collectionName, {
      changeStreamPreAndPostImages: { enabled: true },
      writeConcern: { w: 1, journal: false },
    });
    await database.db.createCollection(database.chunks(index).collectionName);
  });
}

/** Marks an index as being created, before its collections are. */
async function markCreating(database: Database, { id, name }: IndexRef): Promise<void> {
  const $setOnInsert = { name, reason: 'unfinished', since: new Date() } as const;
  await database.primary.acrossTerms(() =>
    database.drops.updateOne({ _id: id }, { $setOnInsert }, { upsert: true }),
  );
}

/** A part of the transaction that names the indexes in the catalog. It fails if a start has taken their marks. */
export async function unmarkCreated(
  database: Database,
  session: ClientSession,
  indexes: readonly IndexRef[],
): Promise<void> {
  if (indexes.length === 0) return;
  const ids = indexes.map(({ id }) => id);
  const { deletedCount } = await database.drops.deleteMany({ _id: { $in: ids } }, { session });
  if (deletedCount === ids.length) return;
  throw new KalendsError('TIMEOUT', 'Creating the index took so long that it was given up.', {
    hint: 'Try again.',
  });
}

/** A part of the transaction that takes the indexes out of the catalog. */
export async function markDeleted(
  database: Database,
  session: ClientSession,
  indexes: readonly IndexRef[],
): Promise<void> {
  if (indexes.length === 0) return;
  const uuids = await collectionUuids(database, indexes.map(documentsName));
  const since = new Date();
  const marks = indexes.map(({ id, name }) => {
    const replacement = { name, reason: 'deleted', since, uuid: uuids.get(documentsName({ id })) } as const;
    return { replaceOne: { filter: { _id: id }, replacement, upsert: true } };
  });
  await database.drops.bulkWrite(marks, { session });
}

/** Drops the collections of an index that the catalog no longer names. Its tombstones expire by themselves. */
export async function dropIndexStorage(database: Database, index: Pick<IndexRef, 'id'>): Promise<void> {
  await Promise.all([
    database.documents(index).drop(),
    database.chunks(index).drop(),
    database.headers.deleteMany({ _id: keysUnder(index.id) }),
    database.followFailures.deleteMany({ _id: keysUnder(index.id) }),
    database.searchStats.deleteMany({ '_id.index': index.id }),
  ]);
  await unmark(database, index.id);
}

/** The marks of deleted indexes, and of creations that no server is still working on. */
export function readDueMarks({ drops }: Database): Promise<DropRow[]> {
  const begunBefore = new Date(Date.now() - CREATION_MILLIS);
  return drops.find({ $or: [{ reason: 'deleted' }, { since: { $lt: begunBefore } }] }).toArray();
}

/**
 * Removes a mark, and drops its collections if they are still what was marked. Returns whether it dropped them.
 * A restored collection has a new UUID, and one that the catalog never named cannot have been written to.
 */
export async function settleMark(database: Database, { _id: id, reason, uuid }: DropRow): Promise<boolean> {
  const name = documentsName({ id });
  let isAsMarked: boolean;
  if (reason === 'deleted') {
    const found = await collectionUuids(database, [name]);
    isAsMarked = !found.has(name) || found.get(name) === uuid;
  } else {
    // Taking the mark first makes a creation that is still running fail.
    const isTaken = await unmark(database, id);
    isAsMarked = isTaken && !(await database.documents({ id }).findOne({}, { projection: { _id: 1 } }));
  }
  await (isAsMarked ? dropIndexStorage(database, { id }) : unmark(database, id));
  return isAsMarked;
}

/** Returns whether there was a mark. */
export async function unmark(database: Database, id: string): Promise<boolean> {
  return (await writeAlone(database, () => database.drops.deleteOne({ _id: id }))).deletedCount > 0;
}

/** The collections of indexes that have no mark, each with the id of its index. */
export async function listUnmarked(database: Database): Promise<{ name: string; id: string }[]> {
  const collections = await database.db.listCollections({}, { nameOnly: true }).toArray();
  const marked = new Set(await database.drops.distinct('_id'));
  return collections.flatMap(({ name }) => {
    const id = INDEX_COLLECTION.exec(name)?.[1];
    return id === undefined || marked.has(id) ? [] : [{ name, id }];
  });
}

async function collectionUuids(
  { db }: Database,
  names: readonly string[],
): Promise<Map<string, string | undefined>> {
  const found = await db.listCollections({ name: { $in: names } }, { nameOnly: false }).toArray();
  return new Map(found.map(({ name, info }) => [name, info?.uuid?.toString('hex')]));
}

/** The bytes that an index takes on one member's disk, as of MongoDB's last checkpoint. */
export async function readIndexSize(database: Database, index: Pick<IndexStorage, 'id'>): Promise<number> {
  const reads = [database.documents(index), database.chunks(index)].map((collection) =>
    collection
      .aggregate<{ bytes: number | bigint }>(
        [{ $collStats: { storageStats: {} } }, { $project: { bytes: '$storageStats.totalSize' } }],
        { readConcern: { level: 'local' } },
      )
      .toArray()
      .catch((error: unknown) => {
        // The index has just been deleted, or is damaged.
        if (hasCode(error, 'namespaceNotFound')) return [];
        throw error;
      }),
  );
  return sumOf((await Promise.all(reads)).flat(), ({ bytes }) => Number(bytes));
}

/** Counts the rows of an index by visiting them all. It is only for an index whose segments are damaged. */
export const countRowsAt = (snapshot: Snapshot, index: Pick<IndexStorage, 'id'>): Promise<number> =>
  snapshot.read((database, options) => database.documents(index).countDocuments({}, options));

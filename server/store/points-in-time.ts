import { MongoServerError } from 'mongodb';
import type { Database } from './database.ts';
import type { PointInTimeRow } from './search-layout.ts';

/** The TTL index removes a row up to a minute late. */
const isRenewed = (): object => ({ expires: { $gt: new Date() } });
const isOpen = (): object => ({ ...isRenewed(), ends: { $gt: new Date() } });

/**
 * For how many milliseconds MongoDB can still read a past moment. Undefined if it does not tell, as a router does not,
 * nor a server to a user who may not read its parameters.
 */
export async function readHistoryWindow({ client, primary }: Database): Promise<number | undefined> {
  try {
    const { minSnapshotHistoryWindowInSeconds: seconds } = await primary.acrossTerms(() =>
      client.db('admin').command({ getParameter: 1, minSnapshotHistoryWindowInSeconds: 1 }),
    );
    return seconds === undefined ? undefined : Number(seconds) * 1000;
  } catch (error) {
    if (error instanceof MongoServerError) return undefined;
    throw error;
  }
}

export async function insertPointInTime({ pointsInTime }: Database, row: PointInTimeRow): Promise<void> {
  await pointsInTime.insertOne(row);
}

/** It also finds one that is past its end, so that the caller can be told why it is gone. */
export async function readPointInTime(database: Database, id: string): Promise<PointInTimeRow | undefined> {
  const row = await database.primary.acrossTerms(() =>
    database.pointsInTime.findOne({ _id: id, ...isRenewed() }),
  );
  return row ?? undefined;
}

/** It never shortens a life. */
export async function renewPointInTime(database: Database, id: string, keepAlive: number): Promise<void> {
  const later = { keepAlive, expires: new Date(Date.now() + keepAlive) };
  await database.primary.acrossTerms(() => database.pointsInTime.updateOne({ _id: id }, { $max: later }));
}

/** Oldest first. */
export function readPointsInTime(database: Database, owner?: string): Promise<PointInTimeRow[]> {
  return database.primary.acrossTerms(() =>
    database.pointsInTime.find({ owner, ...isOpen() }, { sort: { openedAt: 1 } }).toArray(),
  );
}

export function countPointsInTime({ pointsInTime }: Database, owner?: string): Promise<number> {
  return pointsInTime.countDocuments({ owner, ...isOpen() });
}

/** Returns the ids of those that were open. */
export async function deletePointsInTime(
  { pointsInTime }: Database,
  ids: readonly string[] | 'all',
  owner?: string,
): Promise<string[]> {
  const open = await pointsInTime.distinct('_id', {
    ...(ids !== 'all' && { _id: { $in: ids } }),
    owner,
    ...isOpen(),
  });
  if (open.length > 0) await pointsInTime.deleteMany({ _id: { $in: open } });
  return open;
}

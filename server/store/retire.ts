import type { Field } from '../mapping/field.ts';
import { levelKey } from './counts.ts';
import type { Database } from './database.ts';
import { hasCode } from './failures.ts';
import { sortIndexName } from './index-storage.ts';
import { type IndexStorage, laneKeys } from './layout.ts';
import type { Rider } from './transaction.ts';

// What a retired field leaves outside the rows. No write counts such a field any more.

const COUNT_ROWS_AT_ONCE = 2000;

/** Deletes some of the fields' count rows. Undefined when none are left. */
export async function countRemoval(
  database: Database,
  index: IndexStorage,
  fields: readonly Field[],
): Promise<Rider | undefined> {
  const levels = fields.flatMap((field) => field.levels.map((level) => levelKey(field, level)));
  if (levels.length === 0) return undefined;
  const ranges = levels.map((level) => ({
    _id: { $gte: { level, page: -Infinity, lane: 0 }, $lte: { level, page: Infinity, lane: 0 } },
  }));
  const counts = database.counts(index);
  const rows = await counts
    .find({ $or: ranges }, { projection: { _id: 1 }, limit: COUNT_ROWS_AT_ONCE })
    .toArray();
  if (rows.length === 0) return undefined;
  return async (session) => {
    await counts.deleteMany({ _id: { $in: rows.map(({ _id }) => _id) } }, { session });
  };
}

export function totalsRemoval(database: Database, index: IndexStorage, fields: readonly Field[]): Rider {
  const $unset = Object.fromEntries(fields.map(({ slot }) => [`totals.${slot}`, true] as const));
  return async (session) => {
    await database.lanes.updateMany({ _id: { $in: laneKeys(index) } }, { $unset }, { session });
  };
}

export async function dropSortIndexes(
  database: Database,
  index: IndexStorage,
  fields: readonly Field[],
): Promise<void> {
  for (const field of fields) {
    try {
      await database.documents(index).dropIndex(sortIndexName(field));
    } catch (error) {
      if (!hasCode(error, 'indexNotFound', 'namespaceNotFound')) throw error;
    }
  }
}

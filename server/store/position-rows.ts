import type { FindOptions } from 'mongodb';
import type { Database } from './database.ts';

/** A row of `lanes` that says how far the catalog, a lane's commits or its merges have come. */
export interface PositionRow {
  readonly _id: string;
  readonly version?: number;
  readonly nextSeqNo?: number;
  readonly generation?: number;
}

/** What a reader has taken some rows of `lanes` to be, without reading them. */
export interface Assumption {
  readonly keys: readonly string[];
  holdsFor(rows: readonly PositionRow[]): boolean;
}

/** A read that also fetches an assumption's rows must hand them to `check` before it returns. */
export interface AssumptionCheck {
  readonly keys: readonly string[];
  check(rows: readonly PositionRow[]): void;
}

export function readPositionRows(
  { db, lanes }: Database,
  keys: readonly string[],
  options: FindOptions,
): Promise<PositionRow[]> {
  return db
    .collection<PositionRow>(lanes.collectionName)
    .find({ _id: { $in: keys } }, { batchSize: keys.length + 1, ...options })
    .toArray();
}

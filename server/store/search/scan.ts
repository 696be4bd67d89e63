import type { Document } from 'mongodb';
import type { Field } from '../../mapping/field.ts';
import type { Condition } from '../../query/condition.ts';
import { type IndexStorage, listPath, lowestPath } from '../layout.ts';
import type { Snapshot } from '../snapshot.ts';
import type { Expression } from './expression.ts';
import { toFilter } from './filter.ts';
import { hintFor } from './hint.ts';

/** The documents of one index that match a condition, at one moment. */
export interface Matches {
  readonly snapshot: Snapshot;
  readonly index: IndexStorage;
  readonly condition: Condition;
}

/** Runs pipeline stages over the matches. */
export async function aggregateMatches<Row extends Document>(
  { snapshot, index, condition }: Matches,
  stages: readonly Document[],
): Promise<Row[]> {
  if (condition.kind === 'none') return [];
  const pipeline = [{ $match: toFilter(condition) }, ...stages];
  const settings = { hint: hintFor(condition), allowDiskUse: true, batchSize: 100_000 };
  return snapshot.read((database, options) =>
    database
      .documents(index)
      .aggregate<Row>(pipeline, { ...options, ...settings })
      .toArray(),
  );
}

export async function scanCount(matches: Matches): Promise<number> {
  const [row] = await aggregateMatches<{ documents: number | bigint }>(matches, [{ $count: 'documents' }]);
  return Number(row?.documents ?? 0);
}

export const highestOf = (field: Field): Expression =>
  field.holdsSeveral
    ? { $ifNull: [{ $last: `$${listPath(field)}` }, `$${lowestPath(field)}`] }
    : `$${lowestPath(field)}`;

import type { Document } from 'mongodb';
import type { Field } from '../../mapping/field.ts';
import type { Condition } from '../../query/condition.ts';
import { decodeEach } from '../decode.ts';
import { type IndexStorage, listPath, lowestPath } from '../layout.ts';
import type { CountSource } from '../rows.ts';
import type { Snapshot } from '../snapshot.ts';
import type { Expression } from './expression.ts';
import { toFilter } from './filter.ts';
import { hintFor } from './hint.ts';
import type { Command, Trace } from './trace.ts';

/** The documents of one index that match a condition, at one moment. */
export interface Matches {
  readonly snapshot: Snapshot;
  readonly index: IndexStorage;
  readonly condition: Condition;
  /** Only when the search is being explained. */
  readonly trace?: Trace;
  /** Only when the documents that are read go into a reply. */
  readonly countSource?: CountSource;
}

/** Every command that reads matches goes through here, so that `explain` sees it. */
export function readMatches<Row extends Document>(
  { snapshot, condition, trace, countSource }: Matches,
  command: Command<Row>,
): Promise<Row[]> {
  trace?.note(condition, command);
  return snapshot.read(async (database, options) => {
    const rows: Row[] = [];
    // It holds at most one batch more than it has counted.
    await decodeEach(
      (raw) => command(database, Object.assign({}, options, raw)),
      (row) => {
        if (countSource && typeof row.src === 'string') countSource(row.src);
        rows.push(row);
      },
    );
    return rows;
  });
}

/** Runs pipeline stages over the matches. */
export async function aggregateMatches<Row extends Document>(
  matches: Matches,
  stages: readonly Document[],
): Promise<Row[]> {
  const { index, condition } = matches;
  if (condition.kind === 'none') return [];
  const pipeline = [{ $match: toFilter(condition) }, ...stages];
  const settings = { hint: hintFor(condition), allowDiskUse: true, batchSize: 100_000 };
  return readMatches(matches, (database, options) =>
    database.documents(index).aggregate<Row>(pipeline, { ...options, ...settings }),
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

import type { Document } from 'mongodb';
import type { Field } from '../../mapping/field.ts';
import type { Condition } from '../../query/condition.ts';
import { type IndexStorage, listPath, lowestPath } from '../layout.ts';
import type { Snapshot } from '../snapshot.ts';
import { type Expression, valuesOf } from './expression.ts';
import { toFilter } from './filter.ts';
import { hintFor } from './hint.ts';
import { bucketStartOf, millisOf, type Runs } from './time-expressions.ts';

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

export interface Extent {
  readonly min: number;
  readonly max: number;
}

export const highestOf = (field: Field): Expression =>
  field.holdsSeveral
    ? { $ifNull: [{ $last: `$${listPath(field)}` }, `$${lowestPath(field)}`] }
    : `$${lowestPath(field)}`;

/** The earliest and the latest date among the matches, in milliseconds. */
export async function scanExtent(matches: Matches, field: Field): Promise<Extent | undefined> {
  const [row] = await aggregateMatches<{ min: number | bigint | null; max: number | bigint | null }>(
    matches,
    [
      { $group: { _id: null, min: { $min: `$${lowestPath(field)}` }, max: { $max: highestOf(field) } } },
      { $project: { min: millisOf(field, '$min'), max: millisOf(field, '$max') } },
    ],
  );
  return !row || row.min === null ? undefined : { min: Number(row.min), max: Number(row.max) };
}

/** How many matches fall in each date bucket, by its start, for up to `limit` buckets. The runs span all their dates. */
export async function scanDateBuckets(
  matches: Matches,
  { field, runs, limit }: { field: Field; runs: Runs; limit: number },
): Promise<Map<number, number>> {
  const startOf = (value: Expression): Expression => bucketStartOf(millisOf(field, value), runs);
  const grouping = field.holdsSeveral
    ? [
        // A document counts once in a bucket, however many of its dates fall there.
        {
          $project: {
            _id: 0,
            start: { $setUnion: [{ $map: { input: valuesOf(field), as: 'date', in: startOf('$$date') } }] },
          },
        },
        { $unwind: '$start' },
        { $group: { _id: '$start', documents: { $sum: 1 } } },
      ]
    : [
        { $group: { _id: startOf(`$${lowestPath(field)}`), documents: { $sum: 1 } } },
        { $match: { _id: { $ne: null } } },
      ];
  const rows = await aggregateMatches<{ _id: number | bigint; documents: number | bigint }>(matches, [
    ...grouping,
    { $limit: limit },
  ]);
  return new Map(rows.map(({ _id, documents }) => [Number(_id), Number(documents)]));
}

import { BSON } from 'mongodb';
import { itemAt } from '../../collections.ts';
import type { Value } from '../../mapping/values/value.ts';
import type { SortKey } from '../../query/sort.ts';
import { type Expression, literal } from './expression.ts';
import { toFilter } from './filter.ts';
import { hintFor } from './hint.ts';
import type { Matches } from './scan.ts';
import { computedKeys, type ComputedKeys, sortByKeys, valuesIn } from './sort-computed.ts';
import { type Pipeline, union } from './union.ts';

const BATCH_SIZE = 5000;
const DECODING = { useBigInt64: true };

/** One index's matches, and how they are ranked. */
export interface Ranking {
  readonly matches: Matches;
  readonly keys: readonly SortKey[];
  /** Without it, no match has a score. */
  readonly score?: Expression;
}

export interface RankedId {
  /** The place of its index among the rankings. */
  readonly part: number;
  readonly id: string;
  readonly score?: number;
  readonly values: readonly (Value | null)[];
}

interface RankedRow extends ComputedKeys {
  _id: string;
  part: number;
  score?: number | bigint;
}

/** Hands the id of every match to `take`, batch by batch, in the order of a search. MongoDB sorts them, on disk if need be. */
export async function sortAllMatches(
  rankings: readonly Ranking[],
  idsDescend: boolean,
  take: (batch: readonly RankedId[]) => Promise<void>,
): Promise<void> {
  const parts = [...rankings.entries()].filter(([, { matches }]) => matches.condition.kind !== 'none');
  if (parts.length === 0) return;
  const [, { keys }] = itemAt(parts, 0);
  const { matches, stages } = union(parts.map(([part, ranking]) => rankedRows(part, ranking)));
  const { snapshot, index, condition } = matches;
  const sort = { ...sortByKeys(keys, idsDescend), part: idsDescend ? -1 : 1 };
  // The driver copies its options for each row that it decodes, which costs more than the decoding.
  const settings = { hint: hintFor(condition), allowDiskUse: true, batchSize: BATCH_SIZE, raw: true };

  await snapshot.read(async (database, options) => {
    const pipeline = [{ $match: toFilter(condition) }, ...stages, { $sort: sort }];
    const cursor = database.documents(index).aggregate<Uint8Array>(pipeline, { ...options, ...settings });
    try {
      while (await cursor.hasNext()) {
        await take(cursor.readBufferedDocuments().map((bytes) => toRankedId(bytes, keys)));
        snapshot.throwIfStopped();
      }
    } finally {
      await cursor.close();
    }
  });
}

function rankedRows(part: number, { matches, keys, score }: Ranking): Pipeline {
  const scored = typeof score === 'number' ? literal(score) : score;
  return {
    matches,
    stages: [{ $project: { part: literal(part), score: scored, ...computedKeys(keys, score) } }],
  };
}

function toRankedId(bytes: Uint8Array, keys: readonly SortKey[]): RankedId {
  const row = BSON.deserialize(bytes, DECODING) as RankedRow;
  const { _id, part, score } = row;
  return {
    part,
    id: _id,
    score: score === undefined ? undefined : Number(score),
    values: valuesIn(row, keys),
  };
}

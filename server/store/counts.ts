import { getOrCreate, groupBy } from '../collections.ts';
import type { AccuracyLevel } from '../mapping/accuracy-levels.ts';
import type { Field } from '../mapping/field.ts';
import { compareValues } from '../mapping/values/value.ts';
import type { BucketSpan } from '../query/cover.ts';
import { BUCKETS_PER_PAGE, type IndexStorage } from './layout.ts';
import type { Snapshot } from './snapshot.ts';

export const levelKey = (field: Field, level: AccuracyLevel): string => `${field.prefix}${level.name}`;

/** Adding 0 turns -0, which MongoDB would store as a double, into 0. */
export const pageOf = (bucket: number): number => Math.floor(bucket / BUCKETS_PER_PAGE) + 0;

/** Past this, one read of all the pages between the spans costs less than a look-up for each. */
const MAX_SEPARATE_SPANS = 32;

export interface BucketCount {
  readonly level: AccuracyLevel;
  readonly bucket: number;
  readonly documents: number;
}

/** The buckets in the spans that hold documents, in one command. Within a level they ascend. */
export async function readBucketCounts(
  snapshot: Snapshot,
  index: IndexStorage,
  field: Field,
  spans: readonly BucketSpan[],
): Promise<BucketCount[]> {
  if (spans.length === 0) return [];
  const spansByLevel = groupBy(
    spans.toSorted((left, right) => compareValues(left.first, right.first)),
    (span) => span.level,
  );
  const ranges = [...spansByLevel].flatMap(([level, own]) =>
    widened(own).map(({ first, last }) => ({
      _id: {
        $gte: { level: levelKey(field, level), page: pageOf(first), lane: 0 },
        $lte: { level: levelKey(field, level), page: pageOf(last), lane: index.lanes },
      },
    })),
  );
  const rows = await snapshot.read((database, options) =>
    database
      .counts(index)
      .find({ $or: ranges }, { ...options, batchSize: 10_000 })
      .toArray(),
  );

  const sums = new Map<string, Map<number, number>>();
  for (const { _id, n } of rows) {
    const buckets = getOrCreate(sums, _id.level, () => new Map<number, number>());
    for (const [place, count] of Object.entries(n)) {
      const bucket = _id.page * BUCKETS_PER_PAGE + Number(place);
      buckets.set(bucket, (buckets.get(bucket) ?? 0) + Number(count));
    }
  }
  return [...spansByLevel].flatMap(([level, own]) =>
    within(own, level, sums.get(levelKey(field, level)) ?? new Map()),
  );
}

function widened(spans: readonly BucketSpan[]): readonly Pick<BucketSpan, 'first' | 'last'>[] {
  if (spans.length <= MAX_SEPARATE_SPANS) return spans;
  return [{ first: spans[0]?.first ?? -Infinity, last: spans.at(-1)?.last ?? Infinity }];
}

function within(
  spans: readonly BucketSpan[],
  level: AccuracyLevel,
  sums: ReadonlyMap<number, number>,
): BucketCount[] {
  const counts: BucketCount[] = [];
  let next = 0;
  for (const [bucket, documents] of [...sums].sort(([left], [right]) => left - right)) {
    while ((spans[next]?.last ?? Infinity) < bucket) next++;
    if (documents > 0 && (spans[next]?.first ?? Infinity) <= bucket)
      counts.push({ level, bucket, documents });
  }
  return counts;
}

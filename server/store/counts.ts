import { groupBy, itemAt } from '../collections.ts';
import type { AccuracyLevel } from '../mapping/accuracy-levels.ts';
import type { Field } from '../mapping/field.ts';
import { compareValues } from '../mapping/values/value.ts';
import type { BucketSpan } from '../query/cover.ts';
import { decodeEach } from './decode.ts';
import { BUCKETS_PER_PAGE, type CountRow, type IndexStorage } from './layout.ts';
import type { Snapshot } from './snapshot.ts';

export const levelKey = (field: Field, level: AccuracyLevel): string => `${field.prefix}${level.name}`;

/** Adding 0 turns -0, which MongoDB would store as a double, into 0. */
export const pageOf = (bucket: number): number => Math.floor(bucket / BUCKETS_PER_PAGE) + 0;

/** Past this, one read of all the pages between the spans costs less than a look-up for each. */
const MAX_SEPARATE_SPANS = 32;

/**
 * Tells `take` of the documents in each bucket of the spans, in one command and in no order. A bucket comes once
 * for each lane that has any. Nothing is kept, as a fine accuracy may have a bucket for every document.
 */
export async function readBucketCounts(
  snapshot: Snapshot,
  index: IndexStorage,
  field: Field,
  spans: readonly BucketSpan[],
  take: (level: AccuracyLevel, bucket: number, documents: number) => void,
): Promise<void> {
  if (spans.length === 0) return;
  const spansByLevel = groupBy(
    spans.toSorted((left, right) => compareValues(left.first, right.first)),
    (span) => levelKey(field, span.level),
  );
  const ranges = [...spansByLevel].flatMap(([level, own]) =>
    widened(own).map(({ first, last }) => ({
      _id: {
        $gte: { level, page: pageOf(first), lane: 0 },
        $lte: { level, page: pageOf(last), lane: index.lanes },
      },
    })),
  );
  const takeFrom = ({ _id, n }: CountRow): void => {
    const own = spansByLevel.get(_id.level) ?? [];
    for (const [place, count] of Object.entries(n)) {
      const bucket = _id.page * BUCKETS_PER_PAGE + Number(place);
      const span = count > 0 ? spanOf(bucket, own) : undefined;
      if (span) take(span.level, bucket, Number(count));
    }
  };
  await snapshot.read((database, options) =>
    decodeEach(
      (raw) => database.counts(index).find({ $or: ranges }, { batchSize: 10_000, ...options, ...raw }),
      takeFrom,
    ),
  );
}

function widened(spans: readonly BucketSpan[]): readonly Pick<BucketSpan, 'first' | 'last'>[] {
  if (spans.length <= MAX_SEPARATE_SPANS) return spans;
  return [{ first: spans[0]?.first ?? -Infinity, last: spans.at(-1)?.last ?? Infinity }];
}

/** The spans ascend. */
function spanOf(bucket: number, spans: readonly BucketSpan[]): BucketSpan | undefined {
  let [low, high] = [0, spans.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (itemAt(spans, middle).last < bucket) low = middle + 1;
    else high = middle;
  }
  const span = spans[low];
  return span && span.first <= bucket ? span : undefined;
}

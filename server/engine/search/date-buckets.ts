import { bucketStart } from '../../dates/accuracy.ts';
import type { Rounding } from '../../dates/rounding.ts';
import { type AccuracyLevel, rangeOfBuckets } from '../../mapping/accuracy-levels.ts';
import type { DateField } from '../../mapping/field.ts';
import { toInstant } from '../../mapping/values/date.ts';
import type { Value, ValueRange } from '../../mapping/values/value.ts';
import { type Condition, conjunctsOf } from '../../query/condition.ts';
import { coverAtLevel } from '../../query/cover.ts';
import { readBucketCounts } from '../../store/counts.ts';
import { type Extent, type Matches, scanDateBuckets, scanExtent } from '../../store/search/scan.ts';
import { checkBucketCount, MAX_BUCKETS } from './bucket-limit.ts';
import { inAnyRange } from './count.ts';

/** Past this, one scan of all the matches costs less than a range for each part that is left. */
const MAX_SCANNED_RANGES = 2000;
const CENTURY = 3_155_760_000_000;
/** Each run adds about 300 bytes to a command, which may have 16 MB. */
const BUCKETS_PER_RUN = 2;

/** Documents by the start of their bucket. Only buckets that hold some are present. */
type Counts = Map<number, number>;

/** A date histogram of one index: from accuracy terms wherever those are exact, and otherwise by a scan. */
export async function countDateBuckets(
  matches: Matches,
  field: DateField,
  rounding: Rounding,
): Promise<Counts> {
  const range = wholeRangeOf(matches.condition, field);
  if (!range) return scanBuckets(matches, field, rounding);

  const { counts, rest } = await countFromTerms(matches, field, rounding, range);
  if (rest.length > MAX_SCANNED_RANGES || (field.holdsSeveral && rest.length > 0))
    return scanBuckets(matches, field, rounding);
  for (const [start, count] of await scanBuckets(
    { ...matches, condition: inAnyRange(field, rest) },
    field,
    rounding,
  ))
    add(counts, start, count);
  return counts;
}

/** The range of dates whose documents are exactly the matches, if there is one. */
function wholeRangeOf(condition: Condition, field: DateField): ValueRange | undefined {
  if (condition.kind === 'all' || (condition.kind === 'exists' && condition.field === field)) return {};
  // A document that one of its dates brings in is counted under the others too.
  return condition.kind === 'range' && condition.field === field && !field.holdsSeveral
    ? condition.range
    : undefined;
}

/** From coarse to fine: a term that lies within one bucket is added to it, and one that straddles two goes down a level. */
async function countFromTerms(
  { snapshot, index }: Matches,
  field: DateField,
  rounding: Rounding,
  range: ValueRange,
): Promise<{ counts: Counts; rest: readonly ValueRange[] }> {
  const counts: Counts = new Map();
  let rest: readonly ValueRange[] = [range];
  for (const level of field.levels.filter((candidate) => fitsIn(candidate, rounding)).reverse()) {
    const { spans, edges } = coverAtLevel(field, level, rest);
    const straddling: { first: number; last: number }[] = [];
    for (const { bucket, documents } of await readBucketCounts(snapshot, index, field, spans)) {
      const start = enclosingBucket(field, level, bucket, rounding);
      const previous = straddling.at(-1);
      if (start !== undefined) add(counts, start, documents);
      else if (previous?.last === bucket - 1) previous.last = bucket;
      else straddling.push({ first: bucket, last: bucket });
    }
    rest = [...edges, ...straddling.map(({ first, last }) => rangeOfBuckets(level, first, last))];
    if (field.holdsSeveral) break;
  }
  return { counts, rest };
}

function fitsIn({ name }: AccuracyLevel, { nominalMillis }: Rounding): boolean {
  // Months and years vary in length, by less than this.
  return typeof name !== 'number' && bucketStart(name, 1) - bucketStart(name, 0) < nominalMillis * 1.1;
}

function enclosingBucket(
  field: DateField,
  level: AccuracyLevel,
  bucket: number,
  rounding: Rounding,
): number | undefined {
  if (typeof level.name === 'number') return undefined;
  const [from, to] = [bucketStart(level.name, bucket), bucketStart(level.name, bucket + 1)];
  const start = rounding.floor(from);
  const end = rounding.next(start);
  // Two terms in one bucket could count a document with several dates twice.
  if (field.holdsSeveral) return start === from && end === to ? start : undefined;
  return to <= end && rounding.floor(to - 1) === start ? start : undefined;
}

async function scanBuckets(matches: Matches, field: DateField, rounding: Rounding): Promise<Counts> {
  const extent = statedExtent(matches.condition, field) ?? (await scanExtent(matches, field));
  if (!extent) return new Map();
  const length = extent.max - extent.min;
  if (length > 100 * CENTURY) checkBucketCount(length / rounding.nominalMillis);
  const runs = rounding.runs(extent.min, extent.max);
  checkBucketCount(runs.length * BUCKETS_PER_RUN);

  const counts = await scanDateBuckets(matches, { field, runs, limit: MAX_BUCKETS + 1 });
  checkBucketCount(counts.size);
  return counts;
}

/** A query that bounds the dates closely saves the scan that would find the first and the last. */
function statedExtent(condition: Condition, field: DateField): Extent | undefined {
  const range = conjunctsOf(condition)
    .map((clause) => wholeRangeOf(clause, field))
    .find((found) => found?.from && found.to);
  if (!range?.from || !range.to) return undefined;
  const millisOf = (value: Value): number => toInstant(field.type, value).millis;
  const [min, max] = [millisOf(range.from.value), millisOf(range.to.value)];
  return max - min < CENTURY ? { min, max } : undefined;
}

function add(counts: Counts, start: number, documents: number): void {
  checkBucketCount(counts.set(start, (counts.get(start) ?? 0) + documents).size);
}

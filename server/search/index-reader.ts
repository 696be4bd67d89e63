import type { FieldEntry } from '../mapping/entry.ts';
import type { Field } from '../mapping/field.ts';
import type { Mapping } from '../mapping/mapping.ts';
import type { Pacer } from '../common/pace.ts';
import type { Condition } from '../query/resolved.ts';
import type { SegmentReader } from '../segment/reader.ts';
import { keyOf } from '../segment/segment.ts';

// This folder answers resolved queries from segments, and does no I/O of its own. matches.ts turns a condition into
// a set of documents in each segment. The collectors take those sets: count.ts, top-docs.ts with scorer.ts, and
// aggregations/. They work on a whole segment at a time, and pause between steps for other requests.

/** One index as one request sees it. */
export interface IndexReader {
  /** It has the fields that a key hides too. Look up a name from a request in its `Scope`, and never here. */
  readonly mapping: Mapping;
  /** Those of all its lanes. */
  readonly segments: readonly SegmentReader[];
  readonly pacer: Pacer;
  /** The error for a field that some of the segments are older than. */
  readonly notYetIndexed: (field: FieldEntry) => Error;
}

/** The documents of an index that meet a condition. */
export interface Matches {
  readonly reader: IndexReader;
  readonly condition: Condition;
}

/** One segment of an index. */
export interface Leaf extends Omit<IndexReader, 'segments'> {
  readonly segment: SegmentReader;
}

export const leavesOf = ({ mapping, segments, pacer, notYetIndexed }: IndexReader): Leaf[] =>
  segments
    .filter(({ liveCount }) => liveCount > 0)
    .map((segment) => ({ mapping, pacer, notYetIndexed, segment }));

/** The key of a field's parts. Every read of a field starts here, so none can take an unfinished one for empty. */
export function keyIn({ segment, notYetIndexed }: Leaf, field: Field): string {
  if ((field.epoch ?? 0) > segment.segment.epoch) throw notYetIndexed(field);
  return keyOf(field);
}

import { crc32 } from 'node:zlib';
import type { Field } from '../mapping/field.ts';
import { keepsPositions } from '../mapping/postings.ts';
import type { Value } from '../mapping/value.ts';
import type { Pacer } from '../common/pace.ts';
import { partitionPoint } from './binary-search.ts';
import { type FieldColumns, SegmentBuilder } from './builder.ts';
import { mergeColumns } from './merge-columns.ts';
import type { SegmentReader } from './reader.ts';
import { COLUMNS, keyOf, partName, type Segment } from './segment.ts';
import { readVectors } from './vectors.ts';

// For `kalends check`: what a segment holds, in a form that can be compared with another segment's.

/** By document, a hash of all that it has in one field, or 0 for nothing. It is the same in any segment. */
export type Digests = (doc: number) => number;

/** `lists` has the keys of the nested lists around the field, outermost first. What each item has counts too. */
export async function digestField(
  reader: SegmentReader,
  field: Field,
  pacer: Pacer,
  lists: readonly string[] = [],
): Promise<Digests> {
  const digests = new Uint32Array(reader.segment.size);
  const columns = COLUMNS.map((kind) => ({ key: keyOf(field), kind }));
  if (field.fielddata) columns.push({ key: keyOf(field.fielddata), kind: 'values' });
  for (const [seed, { key, kind }] of columns.entries()) {
    const column = await reader.column(key, kind);
    for (let doc = 0; column && doc < digests.length; doc++) {
      if (doc % 1024 === 0 && pacer.isDue) await pacer.pause();
      for (let at = column.start(doc), end = column.end(doc); at < end; at++)
        digests[doc] = mix(digests[doc] ?? 0, crc32(exactText(column.valueOf(column.codes[at] ?? 0)), seed));
    }
  }
  for (const { doc, vector } of await readVectors(reader, keyOf(field), pacer))
    digests[doc] = mix(digests[doc] ?? 0, crc32(vector));
  const terms = await reader.terms(field);
  for (let ordinal = 0; terms && ordinal < terms.dictionary.size; ordinal++) {
    if (pacer.isDue) await pacer.pause();
    const [entry, term] = [terms.entryAt(ordinal), crc32(terms.dictionary.valueAt(ordinal))];
    const { docs, frequencies } = await reader.postings(field, entry);
    const found = keepsPositions(field) ? await reader.positions(field, entry) : undefined;
    docs.forEach((doc, posting) => {
      let digest = mix(mix(digests[doc] ?? 0, term), frequencies[posting] ?? 0);
      for (let at = found?.starts[posting] ?? 0; at < (found?.starts[posting + 1] ?? 0); at++)
        digest = mix(digest, found?.positions[at] ?? 0);
      digests[doc] = digest;
    });
  }
  const [key, ...deeper] = lists;
  const items = key === undefined ? undefined : await reader.items(key);
  if (items) {
    const digestOf = await digestField(items.reader, field, pacer, deeper);
    items.ranges.parents.forEach((doc, item) => (digests[doc] = mix(digests[doc] ?? 0, digestOf(item))));
  }
  return compacted(digests);
}

/** A double and a bigint may be the same number. */
const exactText = (value: Value): string =>
  String(
    typeof value === 'number' && Number.isInteger(value) && !Number.isSafeInteger(value)
      ? BigInt(value)
      : value,
  );

function mix(digest: number, next: number): number {
  const product = Math.imul(digest ^ next, 0x9e3779b1);
  return (product ^ (product >>> 15)) + 1;
}

/** A field that few documents have takes room for those alone. */
function compacted(digests: Uint32Array): Digests {
  const filled = digests.filter((digest) => digest !== 0);
  return 2 * filled.length > digests.length ? dense(digests) : sparse(filled, filledDocs(digests));
}

const filledDocs = (digests: Uint32Array): Uint32Array =>
  digests.map((_, doc) => doc).filter((doc) => digests[doc] !== 0);

const dense =
  (digests: Uint32Array): Digests =>
  (doc) =>
    digests[doc] ?? 0;

const sparse =
  (digests: Uint32Array, docs: Uint32Array): Digests =>
  (doc) => {
    const at = partitionPoint(0, docs.length, (position) => (docs[position] ?? 0) < doc);
    return docs[at] === doc ? (digests[at] ?? 0) : 0;
  };

/** Whether a field's accuracy terms and totals are those that its columns give. */
export async function compareDerived(
  reader: SegmentReader,
  field: Field,
  pacer: Pacer,
): Promise<{ hasRightAccuracyTerms: boolean; hasRightTotals: boolean }> {
  const { segment } = reader;
  const [key, sources] = [keyOf(field), new Uint32Array(segment.size)];
  const origins = { sources, docs: sources.map((_, doc) => doc) };
  const columns: FieldColumns = {};
  for (const kind of COLUMNS) {
    const column = await reader.column(key, kind);
    if (column) columns[kind] = await mergeColumns([column], origins, pacer);
    if (pacer.isDue) await pacer.pause();
  }
  const builder = new SegmentBuilder(segment.size);
  builder.addField(field, columns);
  const expected = builder.finish(segment, []);
  const agree = (read: (own: Segment) => unknown): boolean => read(segment) === read(expected);
  return {
    hasRightAccuracyTerms: agree(({ parts }) => parts.get(partName(key, 'accuracy'))?.checksum),
    hasRightTotals: agree(({ fields }) =>
      Object.entries(fields.get(key) ?? {})
        .sort()
        .join(),
    ),
  };
}

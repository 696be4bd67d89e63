import { itemAt, sumOf } from '../common/collections.ts';
import type { Field } from '../mapping/field.ts';
import type { Mapping } from '../mapping/mapping.ts';
import type { Pacer } from '../common/pace.ts';
import { type NestedList, writtenLists } from '../mapping/nested-lists.ts';
import { isWithin } from '../mapping/paths.ts';
import { ascendingOrder } from './ascending-order.ts';
import { type FieldColumns, SegmentBuilder } from './builder.ts';
import { mergeColumns, type Origins } from './merge-columns.ts';
import { mergePostings } from './merge-postings.ts';
import type { SegmentReader } from './reader.ts';
import { COLUMNS, ID, keyOf, partName, ROUTING, SEQ_NO, type WrittenSegment } from './segment.ts';
import { mergeVectors } from './vectors.ts';

export interface MergeOptions {
  /** Fields that it no longer has are left out. */
  readonly mapping: Mapping;
  readonly pacer: Pacer;
  /** Given the sequence numbers of earlier segments that these supersede, returns those that still need it. */
  readonly prune?: (superseded: number[]) => Promise<number[]>;
}

/** Joins neighbouring segments of a lane, without their deleted documents. It holds one field in memory at a time. */
export async function mergeSegments(
  readers: readonly SegmentReader[],
  { mapping, pacer, prune }: MergeOptions,
): Promise<WrittenSegment> {
  const sortedBy = mapping.mainDate ? keyOf(mapping.mainDate) : '';
  const origins = await orderDocuments(readers, sortedBy, pacer);
  const builder = new SegmentBuilder(origins.docs.length);
  const merging = { readers, origins, pacer };
  for (const key of [ID, SEQ_NO, ROUTING]) builder.addColumns(key, await columnsOf(merging, key));
  await mergeValues(merging, mapping.writtenFields, writtenLists(mapping), builder);

  const { from } = itemAt(readers, 0).segment;
  const lists = await Promise.all(readers.map((reader) => reader.superseded()));
  const earlier = lists.flatMap((list) => Array.from(list.filter((seqNo) => seqNo < from)));
  const epoch = Math.min(...readers.map(({ segment }) => segment.epoch));
  const head = { from, to: itemAt(readers, -1).segment.to, epoch, sortedBy };
  return builder.finish(head, prune && earlier.length > 0 ? await prune(earlier) : earlier);
}

/** The documents that are being joined, or the items of one of their lists. */
interface Merging {
  readonly readers: readonly SegmentReader[];
  readonly origins: Origins;
  readonly pacer: Pacer;
}

async function columnsOf({ readers, origins, pacer }: Merging, key: string): Promise<FieldColumns> {
  const merged: FieldColumns = {};
  for (const kind of COLUMNS) {
    if (!readers.some(({ segment }) => segment.parts.has(partName(key, kind)))) continue;
    const columns = [];
    for (const reader of readers) {
      if (pacer.isDue) await pacer.pause();
      columns.push(await reader.column(key, kind));
    }
    merged[kind] = await mergeColumns(columns, origins, pacer);
    if (pacer.isDue) await pacer.pause();
  }
  return merged;
}

async function mergeValues(
  merging: Merging,
  fields: readonly Field[],
  lists: readonly NestedList[],
  builder: SegmentBuilder,
): Promise<void> {
  const { readers, origins, pacer } = merging;
  const newDocs = readers.map(({ segment }) => new Int32Array(segment.size).fill(-1));
  origins.docs.forEach((old, doc) => (itemAt(newDocs, origins.sources[doc] ?? 0)[old] = doc));
  for (const field of fields) {
    const columns = await columnsOf(merging, keyOf(field));
    builder.addField(field, columns);
    if (columns.occurrences) builder.addTerms(field, await mergePostings(readers, field, newDocs, pacer));
    if (field.fielddata) builder.addField(field.fielddata, await columnsOf(merging, keyOf(field.fielddata)));
    if (field.traits.isVector)
      await builder.addVectors(field, await mergeVectors(readers, keyOf(field), newDocs, pacer), pacer);
  }
  for (const { key, path, children } of lists) {
    const { counts, ...items } = await itemsOf(merging, key);
    const inner = new SegmentBuilder(items.origins.docs.length);
    const inside = fields.filter((field) => isWithin(field.path, path));
    await mergeValues(items, inside, children, inner);
    builder.addItems(key, counts, inner);
  }
}

/** The items of one list in their new order, which is that of their parents, and how many each parent has. */
async function itemsOf(
  { readers, origins, pacer }: Merging,
  key: string,
): Promise<Merging & { counts: Uint32Array }> {
  const opened = await Promise.all(readers.map((reader) => reader.items(key)));
  const present = opened.filter((items) => items !== undefined);
  const positions = opened.map((items) => (items ? present.indexOf(items) : -1));
  const most = sumOf(present, ({ ranges }) => ranges.size);
  const [sources, docs] = [new Uint32Array(most), new Uint32Array(most)];
  let size = 0;
  const counts = origins.docs.map((parent, at) => {
    const source = origins.sources[at] ?? 0;
    const ranges = opened[source]?.ranges;
    const [start, end] = ranges ? [ranges.start(parent), ranges.end(parent)] : [0, 0];
    sources.fill(positions[source] ?? 0, size, size + end - start);
    for (let item = start; item < end; item++) docs[size++] = item;
    return end - start;
  });
  return {
    readers: present.map(({ reader }) => reader),
    origins: { sources: sources.subarray(0, size), docs: docs.subarray(0, size) },
    pacer,
    counts,
  };
}

/** The live documents, in order of their lowest value in a field, and otherwise as they came. */
async function orderDocuments(
  readers: readonly SegmentReader[],
  key: string,
  pacer: Pacer,
): Promise<Origins> {
  const size = sumOf(readers, ({ liveCount }) => liveCount);
  const [sources, docs] = [new Uint32Array(size), new Uint32Array(size)];
  let next = 0;
  for (const [source, reader] of readers.entries()) {
    docs.set(reader.liveDocs().toArray(), next);
    sources.fill(source, next, (next += reader.liveCount));
  }
  const columns = await Promise.all(readers.map((reader) => reader.column(key)));
  const entries = await mergeColumns(columns, { sources, docs }, pacer);
  const lowest = new Float64Array(size).fill(Infinity);
  for (let at = entries.docs.length - 1; at >= 0; at--)
    lowest[entries.docs[at] ?? 0] = entries.codes[at] ?? 0;
  if (pacer.isDue) await pacer.pause();
  const order = ascendingOrder(lowest);
  return { sources: order.map((at) => sources[at] ?? 0), docs: order.map((at) => docs[at] ?? 0) };
}

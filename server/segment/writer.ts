import { getOrCreate } from '../common/collections.ts';
import { type FieldValues, sortedTerms } from '../mapping/field-values.ts';
import type { Field } from '../mapping/field.ts';
import type { ValuesWithItems } from '../mapping/items.ts';
import type { Mapping } from '../mapping/mapping.ts';
import { keepsPositions, type Postings } from '../mapping/postings.ts';
import { compareValues, type Value } from '../mapping/value.ts';
import { Pacer } from '../common/pace.ts';
import { forEachInSteps, runSteps, sortInSteps, type Steps } from '../common/steps.ts';
import { ascendingOrder } from './ascending-order.ts';
import { type FieldColumns, SegmentBuilder } from './builder.ts';
import { type ColumnEntries, entriesInSteps, entriesOf } from './column.ts';
import { ItemRanges } from './items.ts';
import { type NewDocs, renumbered } from './new-docs.ts';
import { PostingsBuffer } from './postings-buffer.ts';
import { type ColumnKind, ID, keyOf, ROUTING, SEQ_NO, type WrittenSegment } from './segment.ts';
import { type DocVector, renumberVectors } from './vectors.ts';

export interface DocumentKeys {
  readonly id: string;
  readonly seqNo: number;
  readonly routing: string | undefined;
}

export type SegmentDocument = DocumentKeys & ValuesWithItems;

export interface SegmentRange {
  readonly from: number;
  readonly to: number;
  /** The earlier sequence numbers that these writes replaced or deleted. */
  readonly superseded: readonly number[];
}

/** Indexes some documents at once. */
export async function writeSegment(
  mapping: Mapping,
  input: SegmentRange & { readonly documents: readonly SegmentDocument[] },
  pacer = new Pacer(),
): Promise<WrittenSegment> {
  const writer = new SegmentWriter();
  for (const document of input.documents)
    if (writer.add(document, document) % 64 === 63 && pacer.isDue) await pacer.pause();
  return writer.finish(mapping, input, pacer);
}

/** Takes documents one by one, and keeps only their values, so that what was parsed is freed while it is young. */
export class SegmentWriter {
  readonly #ids = new ColumnBuffer();
  readonly #seqNos = new ColumnBuffer();
  readonly #routings = new ColumnBuffer();
  readonly #values = new ValuesBuffer();
  readonly #removed: number[] = [];
  /** A large document waits here for `finish`, which can pause. So do those after it, to stay in order. */
  readonly #waiting: { doc: number; values: ValuesWithItems }[] = [];
  #size = 0;

  /** Returns the number by which `remove` knows the document. */
  add({ id, seqNo, routing }: DocumentKeys, values: ValuesWithItems): number {
    const doc = this.#size++;
    this.#ids.add(doc, id);
    this.#seqNos.add(doc, seqNo);
    if (routing !== undefined) this.#routings.add(doc, routing);
    if (values.isLarge || this.#waiting.length > 0) this.#waiting.push({ doc, values });
    else this.#values.add(doc, values);
    return doc;
  }

  remove(doc: number): void {
    this.#removed.push(doc);
  }

  /** Writes the documents in order of the mapping's main date. */
  async finish(mapping: Mapping, range: SegmentRange, pacer: Pacer): Promise<WrittenSegment> {
    const { mainDate, epoch } = mapping;
    for (const { doc, values } of this.#waiting.splice(0))
      await runSteps(this.#values.addInSteps(doc, values), pacer);
    const newDocs = this.#renumber(mainDate);
    const builder = new SegmentBuilder(this.#size - this.#removed.length);
    builder.addColumns(ID, { values: this.#ids.finish(newDocs, entriesOf) });
    builder.addColumns(SEQ_NO, { values: this.#seqNos.finish(newDocs, entriesOf) });
    builder.addColumns(ROUTING, { values: this.#routings.finish(newDocs, entriesOf) });
    await this.#values.finish(builder, { size: this.#size - this.#removed.length, newDocs }, pacer);
    const { from, to, superseded } = range;
    return builder.finish({ from, to, epoch, sortedBy: mainDate ? keyOf(mainDate) : '' }, superseded);
  }

  #renumber(mainDate: Field | undefined): NewDocs {
    if (this.#size === 1 && this.#removed.length === 0) return undefined;
    const lowest = new Float64Array(this.#size).fill(Infinity);
    const dates = mainDate && this.#values.fields.get(mainDate.number)?.values.finish(undefined, entriesOf);
    if (dates)
      for (let at = dates.docs.length - 1; at >= 0; at--) lowest[dates.docs[at] ?? 0] = dates.codes[at] ?? 0;
    const newDocs = new Int32Array(this.#size);
    for (const doc of this.#removed) newDocs[doc] = -1;
    let next = 0;
    for (const doc of ascendingOrder(lowest)) if (newDocs[doc] === 0) newDocs[doc] = next++;
    return newDocs.every((doc, old) => doc === old) ? undefined : newDocs;
  }
}

/** The documents that a `ValuesBuffer` is to write: how many remain, and their numbers. */
interface Numbering {
  readonly size: number;
  readonly newDocs: NewDocs;
}

/** The fields and nested lists of the documents, or those of the items of one list. */
class ValuesBuffer {
  /** By number, since what a mapping learns about a field within a batch makes a new object of it. */
  readonly fields = new Map<number, FieldBuffer>();
  /** By key. `parents` has the document of each item. */
  readonly #lists = new Map<string, { parents: number[]; items: ValuesBuffer }>();

  add(doc: number, { fields, ignored, lists }: ValuesWithItems): void {
    for (const values of fields) this.#bufferOf(values.field).add(doc, values);
    for (const field of ignored) this.#bufferOf(field).column('ignored').add(doc, 1);
    if (!lists) return;
    for (const { key, items } of lists) {
      const list = getOrCreate(this.#lists, key, () => ({ parents: [], items: new ValuesBuffer() }));
      for (const item of items) list.items.add(list.parents.push(doc) - 1, item);
    }
  }

  *addInSteps(doc: number, { fields, ignored, lists = [] }: ValuesWithItems): Steps<void> {
    for (const values of fields) yield* this.#bufferOf(values.field).addInSteps(doc, values);
    this.add(doc, { fields: [], ignored });
    yield;
    for (const { key, items } of lists) {
      const list = getOrCreate(this.#lists, key, () => ({ parents: [], items: new ValuesBuffer() }));
      for (const item of items) yield* list.items.addInSteps(list.parents.push(doc) - 1, item);
    }
  }

  async finish(builder: SegmentBuilder, numbering: Numbering, pacer: Pacer): Promise<void> {
    const { newDocs } = numbering;
    for (const buffer of this.fields.values()) {
      if (pacer.isDue) await pacer.pause();
      const { field } = buffer;
      const values = buffer.isInSteps
        ? await runSteps(buffer.values.finish(newDocs, entriesInSteps), pacer)
        : buffer.values.finish(newDocs, entriesOf);
      builder.addField(field, buffer.finishColumns(values, newDocs));
      if (field.traits.isText)
        builder.addTerms(field, await buffer.postings.finish(newDocs, keepsPositions(field), pacer));
      if (field.fielddata) {
        const terms = await runSteps(buffer.terms.finish(newDocs, entriesInSteps), pacer);
        builder.addField(field.fielddata, { values: terms });
      }
      if (buffer.vectors) await builder.addVectors(field, renumberVectors(buffer.vectors, newDocs), pacer);
    }
    for (const [key, { parents, items }] of this.#lists) {
      const { counts, ...own } = numberItems(parents, numbering);
      const inner = new SegmentBuilder(own.size);
      await items.finish(inner, own, pacer);
      builder.addItems(key, counts, inner);
    }
  }

  #bufferOf(field: Field): FieldBuffer {
    let buffer = this.fields.get(field.number);
    if (!buffer) this.fields.set(field.number, (buffer = new FieldBuffer(field)));
    return buffer;
  }
}

/** Items follow the new order of their parents, and those of a parent that was removed are left out. */
function numberItems(
  parents: readonly number[],
  { size, newDocs }: Numbering,
): Numbering & { counts: Uint32Array } {
  const moved = newDocs ? parents.map((parent) => newDocs[parent] ?? -1) : parents;
  const counts = new Uint32Array(size);
  for (const parent of moved) if (parent >= 0) counts[parent] = (counts[parent] ?? 0) + 1;
  if (!newDocs) return { counts, size: parents.length, newDocs };
  const ranges = new ItemRanges(counts);
  const next = ranges.starts.slice();
  const take = (parent: number): number => (next[parent] = (next[parent] ?? 0) + 1) - 1;
  return { counts, size: ranges.size, newDocs: Int32Array.from(moved, (own) => (own < 0 ? -1 : take(own))) };
}

class ColumnBuffer {
  /** The document of each value. Undefined while each document has had exactly one. */
  #docs: number[] | undefined;
  readonly #values: Value[] = [];

  add(doc: number, value: Value): void {
    if (this.#docs || doc !== this.#values.length) (this.#docs ??= [...this.#values.keys()]).push(doc);
    this.#values.push(value);
  }

  finish<Entries>(newDocs: NewDocs, encode: (docs: number[], values: Value[]) => Entries): Entries {
    const given = this.#docs ?? this.#values.map((_, doc) => doc);
    if (!newDocs) return encode(given, this.#values);
    const [docs, values]: [number[], Value[]] = [[], []];
    for (const at of renumbered(given, newDocs)) {
      docs.push(newDocs[given[at] ?? 0] ?? 0);
      values.push(this.#values[at] ?? 0);
    }
    return encode(docs, values);
  }
}

/** What the documents have in one field, in the order in which they came. */
class FieldBuffer {
  readonly field: Field;
  readonly values = new ColumnBuffer();
  readonly postings = new PostingsBuffer();
  /** The column of a text's `fielddata`. */
  readonly terms = new ColumnBuffer();
  vectors: DocVector[] | undefined;
  /** Whether it has a large document, and so may have too many values to sort at once. */
  isInSteps = false;
  readonly #others = new Map<ColumnKind, ColumnBuffer>();

  constructor(field: Field) {
    this.field = field;
  }

  column(kind: ColumnKind): ColumnBuffer {
    const buffer = this.#others.get(kind) ?? new ColumnBuffer();
    this.#others.set(kind, buffer);
    return buffer;
  }

  add(doc: number, { values, weights, postings, vectors }: FieldValues): void {
    for (const value of values) this.values.add(doc, value);
    if (weights) for (const weight of weights) this.column('weights').add(doc, weight);
    if (vectors) for (const vector of vectors) (this.vectors ??= []).push({ doc, vector });
    if (!postings) return;
    this.#addCounts(doc, postings);
    postings.positions.forEach((positions, term) => this.postings.add(doc, term, positions));
    if (this.field.fielddata) for (const term of sortedTerms(postings)) this.terms.add(doc, term);
  }

  *addInSteps(doc: number, { field, values, weights, postings, vectors }: FieldValues): Steps<void> {
    this.isInSteps = true;
    yield* forEachInSteps(values, (value) => this.values.add(doc, value));
    this.add(doc, { field, values: [], weights, vectors });
    if (!postings) return;
    this.#addCounts(doc, postings);
    yield* forEachInSteps(postings.positions, ([term, positions]) => this.postings.add(doc, term, positions));
    if (!this.field.fielddata) return;
    const terms = yield* sortInSteps([...postings.positions.keys()], compareValues);
    yield* forEachInSteps(terms, (term) => this.terms.add(doc, term));
  }

  #addCounts(doc: number, { occurrences, positions }: Postings): void {
    this.column('occurrences').add(doc, occurrences);
    this.column('distinct').add(doc, positions.size);
  }

  finishColumns(values: ColumnEntries, newDocs: NewDocs): FieldColumns {
    const columns: FieldColumns = { values };
    for (const [kind, buffer] of this.#others) columns[kind] = buffer.finish(newDocs, entriesOf);
    return columns;
  }
}

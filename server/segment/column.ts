import { forEachInSteps, sortInSteps, type Steps } from '../common/steps.ts';
import { compareValues, type Value, type ValueRange } from '../mapping/value.ts';
import { ByteReader, type ByteWriter } from './bytes.ts';
import { type Dictionary, LongDictionary, sortTerms, TermDictionary } from './dictionary.ts';

const CODING = { numbers: 0, terms: 1, longs: 2 } as const;

/** A column as it is written: one entry for each value, in order of document. */
export interface ColumnEntries {
  readonly docs: Uint32Array;
  /** The numbers themselves, or with a dictionary their ordinals. */
  readonly codes: Float64Array;
  readonly dictionary?: Dictionary;
}

/** Strings and 64-bit integers become ordinals, so that every column is searched as an array of doubles. */
export function entriesOf(given: ArrayLike<number>, values: readonly Value[]): ColumnEntries {
  const docs = new Uint32Array(given);
  if (values.every((value) => typeof value === 'number')) return { docs, codes: new Float64Array(values) };
  if (values.every((value) => typeof value === 'string')) return { docs, ...ordinalsOf(values) };
  const codes = new Float64Array(values.length);
  // A double and a bigint may be the same number.
  const sorted = [...new Set(values)].sort(compareValues);
  const dictionary = LongDictionary.of(
    sorted.filter((value, at) => at === 0 || value > (sorted[at - 1] ?? 0)),
  );
  values.forEach((value, at) => (codes[at] = dictionary.locate(value)));
  return { docs, codes, dictionary };
}

/** Numbers the strings as they first come, and then sorts the distinct ones, so that each is looked up only once. */
function ordinalsOf(values: readonly string[]): { codes: Float64Array; dictionary: TermDictionary } {
  const codes = new Float64Array(values.length);
  const firstSeen = new Map<string, number>();
  for (let at = 0; at < values.length; at++) {
    const value = values[at] ?? '';
    const known = firstSeen.get(value);
    codes[at] = known ?? firstSeen.size;
    if (known === undefined) firstSeen.set(value, firstSeen.size);
  }
  const terms = sortTerms([...firstSeen.keys()]);
  const ordinals = new Uint32Array(terms.length);
  terms.forEach((term, ordinal) => (ordinals[firstSeen.get(term) ?? 0] = ordinal));
  for (let at = 0; at < codes.length; at++) codes[at] = ordinals[codes[at] ?? 0] ?? 0;
  return { codes, dictionary: TermDictionary.of(terms) };
}

export function* entriesInSteps(docs: ArrayLike<number>, values: readonly Value[]): Steps<ColumnEntries> {
  if (values.length === 0 || !values.every((value) => typeof value === 'string'))
    return entriesOf(docs, values);
  const ordinals = new Map<string, number>();
  yield* forEachInSteps(values, (value) => ordinals.set(value, 0));
  const terms = yield* sortInSteps([...ordinals.keys()], compareValues);
  yield* forEachInSteps(terms.entries(), ([ordinal, term]) => ordinals.set(term, ordinal));
  const codes = new Float64Array(values.length);
  yield* forEachInSteps(values.entries(), ([at, value]) => (codes[at] = ordinals.get(value) ?? 0));
  return { docs: new Uint32Array(docs), codes, dictionary: TermDictionary.of(terms) };
}

export function isDense({ docs }: ColumnEntries, capacity: number): boolean {
  if (docs.length !== capacity) return false;
  for (let at = 0; at < capacity; at++) if (docs[at] !== at) return false;
  return true;
}

export function writeColumn(out: ByteWriter, entries: ColumnEntries, capacity: number): void {
  const { docs, codes, dictionary } = entries;
  out.varint(
    !dictionary ? CODING.numbers : dictionary instanceof TermDictionary ? CODING.terms : CODING.longs,
  );
  dictionary?.write(out);
  out.numbers(isDense(entries, capacity) ? [] : docs);
  out.numbers(codes);
}

/** One field's values in one segment. Codes compare as their values do. */
export class Column {
  /** By document, with NaN for none. With `starts`, all the values in order of document. */
  readonly codes: Float64Array;
  /** Only if some document has several values: where each document's begin in `codes`, and then the end. */
  readonly starts: Uint32Array | undefined;
  readonly dictionary: Dictionary | undefined;
  /** Whether every document has exactly one value. */
  readonly isDense: boolean;

  constructor({ docs, codes, dictionary }: ColumnEntries, capacity: number) {
    this.dictionary = dictionary;
    this.isDense = codes.length === capacity && (docs.length === 0 || isDense({ docs, codes }, capacity));
    this.starts = this.isDense ? undefined : startsOf(docs, capacity);
    this.codes = this.isDense || this.starts ? codes : new Float64Array(capacity).fill(NaN);
    if (this.codes !== codes)
      for (let at = 0; at < codes.length; at++) this.codes[docs[at] ?? 0] = codes[at] ?? NaN;
  }

  static read(bytes: Buffer, capacity: number): Column {
    const input = new ByteReader(bytes);
    const coding = input.varint();
    const dictionary =
      coding === CODING.numbers
        ? undefined
        : (coding === CODING.terms ? TermDictionary : LongDictionary).read(input);
    return new Column({ dictionary, docs: input.integers(), codes: input.numbers() }, capacity);
  }

  get byteLength(): number {
    return this.codes.byteLength + (this.starts?.byteLength ?? 0) + (this.dictionary?.byteLength ?? 0);
  }

  /** The document's values are the `codes` from here up to `end`. */
  start(doc: number): number {
    return this.starts ? (this.starts[doc] ?? 0) : doc;
  }

  end(doc: number): number {
    if (this.starts) return this.starts[doc + 1] ?? 0;
    return Number.isNaN(this.codes[doc]) ? doc : doc + 1;
  }

  codesOf(doc: number): Float64Array {
    return this.codes.subarray(this.start(doc), this.end(doc));
  }

  valueOf(code: number): Value {
    return this.dictionary ? this.dictionary.valueAt(code) : code;
  }

  /** A number that stands among the codes where the value stands among the values. */
  codeOf(value: Value): number {
    return this.dictionary ? this.dictionary.locate(value) : Number(value);
  }

  /** The least and the greatest code that a value in the range can have. */
  codesIn({ from, to }: ValueRange): readonly [low: number, high: number] {
    const edge = (value: Value, inclusive: boolean, inward: 1 | -1): number => {
      const code = this.codeOf(value);
      // A double may have rounded a 64-bit bound to either side.
      const beyond = this.dictionary ? 0 : compareValues(code, value) * inward;
      return beyond > 0 || (beyond === 0 && inclusive) ? code : nextDouble(code, inward);
    };
    return [
      from ? edge(from.value, from.inclusive, 1) : -Infinity,
      to ? edge(to.value, to.inclusive, -1) : Infinity,
    ];
  }
}

/** Undefined if no document has several values. */
function startsOf(docs: Uint32Array, capacity: number): Uint32Array | undefined {
  let at = 1;
  while (at < docs.length && docs[at] !== docs[at - 1]) at++;
  if (at >= docs.length) return undefined;
  const starts = new Uint32Array(capacity + 1);
  for (let doc = 0, entry = 0; doc < capacity; doc++) {
    while (entry < docs.length && docs[entry] === doc) entry++;
    starts[doc + 1] = entry;
  }
  return starts;
}

const DOUBLE = new Float64Array(1);
const DOUBLE_BITS = new BigInt64Array(DOUBLE.buffer);

function nextDouble(value: number, direction: 1 | -1): number {
  if (value === 0) return direction * Number.MIN_VALUE;
  if (value === direction * Infinity) return value;
  DOUBLE[0] = value;
  DOUBLE_BITS[0] = (DOUBLE_BITS[0] ?? 0n) + BigInt(Math.sign(value) * direction);
  return DOUBLE[0];
}

/**
 * The lowest or the highest code of each 32 documents, which are one word of a `DocSet`. It is NaN if one of them has
 * no value. A sort passes over the words that cannot reach its page.
 */
export function wordBounds({ codes }: Column, bound: 'min' | 'max'): Float64Array {
  const pick = bound === 'min' ? Math.min : Math.max;
  const bounds = new Float64Array(Math.ceil(codes.length / 32)).fill(pick());
  for (let doc = 0; doc < codes.length; doc++)
    bounds[doc >>> 5] = pick(bounds[doc >>> 5] ?? NaN, codes[doc] ?? NaN);
  return bounds;
}

/** The documents that have each ordinal of a column: the postings of a keyword. They are derived, and not stored. */
export class InvertedColumn {
  /** In order of ordinal, and then ascending. */
  readonly docs: Uint32Array;
  /** Where each ordinal's documents begin in `docs`, and then the end. */
  readonly starts: Uint32Array;
  readonly dictionary: Dictionary | undefined;

  constructor(column: Column, capacity: number) {
    const { codes } = column;
    this.dictionary = column.dictionary;
    const starts = new Uint32Array((column.dictionary?.size ?? 2) + 1);
    for (let at = 0; at < codes.length; at++) {
      const code = codes[at] ?? NaN;
      if (code >= 0) starts[code + 1] = (starts[code + 1] ?? 0) + 1;
    }
    for (let code = 1; code < starts.length; code++)
      starts[code] = (starts[code] ?? 0) + (starts[code - 1] ?? 0);
    const next = starts.slice();
    this.starts = starts;
    this.docs = new Uint32Array(starts.at(-1) ?? 0);
    for (let doc = 0; doc < capacity; doc++) {
      for (let at = column.start(doc), end = column.end(doc); at < end; at++) {
        const code = codes[at] ?? 0;
        this.docs[next[code] ?? 0] = doc;
        next[code] = (next[code] ?? 0) + 1;
      }
    }
  }

  get byteLength(): number {
    return this.docs.byteLength + this.starts.byteLength + (this.dictionary?.byteLength ?? 0);
  }
}

import type { Field } from '../../mapping/field.ts';
import { hasPositions } from '../../mapping/postings.ts';
import { advance } from '../../segment/binary-search.ts';
import { DocSet } from '../../segment/doc-set.ts';
import { TermPositions } from '../../segment/postings.ts';
import { keyIn, type Leaf } from '../index-reader.ts';
import { countFrom, type Terms, termsUnder } from '../terms.ts';
import { type Candidates, candidatesOf } from './compact-docs.ts';
import { PrefixPostings } from './prefix-postings.ts';
import { Vocabulary } from './vocabulary.ts';

/** An **occurrence** is a document times this, plus a position. So occurrences sort by document, and subtract to distances. */
export const OCCURRENCES_PER_DOC = 2 ** 32;
/** More than the words of any one value of a keyword. */
const OCCURRENCES_PER_VALUE = 2 ** 15;
/** A term of more documents has its positions decoded once, and cached. */
const MAX_STREAMED = 256;
/** So many words with one start are merged once, and cached. */
const MIN_RUN = 8;

/** Some neighbouring entries of a vocabulary. */
export type Run = readonly [from: number, to: number];
const entriesIn = ([from, to]: Run): number[] => [...countFrom(from, to)];

type Visit = (doc: number, position: number) => unknown;

/** A text or a keyword field in one segment, as words that have documents and positions. */
export class FieldWords {
  readonly vocabulary: Vocabulary;
  readonly #leaf: Leaf;
  readonly #field: Field;
  readonly #terms: Terms;

  private constructor(leaf: Leaf, field: Field, terms: Terms, vocabulary: Vocabulary) {
    this.#leaf = leaf;
    this.#field = field;
    this.#terms = terms;
    this.vocabulary = vocabulary;
  }

  /** Undefined if the segment has no term of the field. */
  static async open(leaf: Leaf, field: Field): Promise<FieldWords | undefined> {
    const terms = await termsUnder(leaf, field.prefix);
    if (!terms) return undefined;
    const vocabulary = await leaf.segment.cached(`${keyIn(leaf, field)}/vocabulary`, () =>
      Vocabulary.of(terms.dictionary, field.traits.isText, leaf.pacer),
    );
    return new FieldWords(leaf, field, terms, vocabulary);
  }

  /** Adds the documents of some entries of the vocabulary to a set. */
  async addDocs(entries: readonly Run[], into: DocSet): Promise<DocSet> {
    const { runs, others } = this.#split(entries);
    for (const run of runs) (await this.#postingsOf(run)).compact.addTo(into);
    if (others.length > 0) await this.#terms.addDocs(this.#ordinalsOf(others), into);
    return into;
  }

  /** Adds the occurrences of some entries in some documents to a list, in no order. */
  addOccurrences(entries: readonly Run[], candidates: Candidates, into: number[]): Promise<void> {
    if (!this.#field.traits.isText)
      return this.#addKeywordOccurrences(entries.flatMap(entriesIn), candidates, into);
    return hasPositions(this.#field)
      ? this.#addTextOccurrences(entries, candidates, into)
      : Promise.resolve();
  }

  /** By document, how many words it has in the field. Undefined for a text that keeps no lengths. */
  async lengths(): Promise<ArrayLike<number> | undefined> {
    const { segment } = this.#leaf;
    const key = keyIn(this.#leaf, this.#field);
    if (this.#field.traits.isText) return (await segment.column(key))?.codes;
    return segment.cached(`${key}/word-counts`, async () => {
      const { ordinals, positions } = this.vocabulary;
      const byOrdinal = new Uint16Array(this.#terms.dictionary.size);
      ordinals.forEach((ordinal, entry) => {
        byOrdinal[ordinal] = Math.max(byOrdinal[ordinal] ?? 0, (positions[entry] ?? 0) + 1);
      });
      const column = await segment.column(key);
      const counts = new Uint8ClampedArray(segment.segment.size);
      for (let doc = 0; column && doc < counts.length; doc++)
        for (let at = column.start(doc); at < column.end(doc); at++)
          counts[doc] = (counts[doc] ?? 0) + (byOrdinal[column.codes[at] ?? 0] ?? 0);
      return counts;
    });
  }

  #ordinalsOf(entries: readonly number[]): number[] {
    const { ordinals } = this.vocabulary;
    return entries.map((entry) => ordinals[entry] ?? 0);
  }

  /** Neighbouring entries are words with the same start. A long run of them is read as one term. */
  #split(entries: readonly Run[]): { runs: Run[]; others: number[] } {
    const [runs, others]: [Run[], number[]] = [[], []];
    const isMergeable = this.#field.traits.isText && hasPositions(this.#field);
    for (const run of entries) {
      const [from, to] = run;
      if (isMergeable && to - from >= MIN_RUN) runs.push(run);
      else for (let entry = from; entry < to; entry++) others.push(entry);
    }
    return { runs, others };
  }

  #postingsOf([from, to]: Run): Promise<PrefixPostings> {
    const { segment } = this.#leaf;
    return segment.cached(`${keyIn(this.#leaf, this.#field)}/prefix/${from}-${to}`, async () => {
      const all = DocSet.all(segment.segment.size);
      const pairs: number[] = [];
      const add = (doc: number, position: number): unknown => pairs.push(doc, position);
      await this.#visit(entriesIn([from, to]), candidatesOf(all), add);
      return new PrefixPostings(pairs, all.capacity);
    });
  }

  async #addTextOccurrences(entries: readonly Run[], candidates: Candidates, into: number[]): Promise<void> {
    const add: Visit = (doc, position) => into.push(doc * OCCURRENCES_PER_DOC + position);
    const { runs, others } = this.#split(entries);
    for (const run of runs) visitCommon(await this.#postingsOf(run), candidates.list, add);
    await this.#visit(others, candidates, add);
  }

  /** Visits the occurrences of some entries of a text in some documents. */
  async #visit(entries: readonly number[], candidates: Candidates, visit: Visit): Promise<void> {
    const { segment, pacer } = this.#leaf;
    const field = this.#field;
    const terms = entries.length === 0 ? undefined : await segment.terms(field);
    if (!terms) return;
    let block: { number: number; postings: Buffer; positions: Buffer } | undefined;
    for (const ordinal of this.#ordinalsOf(entries)) {
      const entry = terms.entryAt(ordinal);
      if (entry.documents > MAX_STREAMED) {
        if (pacer.isDue) await pacer.pause();
        visitCommon(await segment.positions(field, entry), candidates.list, visit);
        continue;
      }
      if (block?.number !== entry.block) {
        if (pacer.isDue) await pacer.pause();
        block = {
          number: entry.block,
          postings: await segment.block(field, 'postings', entry.block),
          positions: await segment.block(field, 'positions', entry.block),
        };
      }
      TermPositions.forEachIn(candidates.docs, block, entry, visit);
    }
  }

  async #addKeywordOccurrences(
    entries: readonly number[],
    { docs }: Candidates,
    into: number[],
  ): Promise<void> {
    const { segment, pacer } = this.#leaf;
    const { ordinals, positions } = this.vocabulary;
    const column = await segment.column(keyIn(this.#leaf, this.#field));
    for (const entry of entries) {
      if (pacer.isDue) await pacer.pause();
      const ordinal = ordinals[entry] ?? 0;
      for (const doc of await this.#terms.docsOf(ordinal)) {
        if (!docs.has(doc)) continue;
        // The values of a list lie far apart, so that no phrase runs from one into the next.
        const value = column?.starts ? column.codesOf(doc).indexOf(ordinal) : 0;
        into.push(doc * OCCURRENCES_PER_DOC + value * OCCURRENCES_PER_VALUE + (positions[entry] ?? 0));
      }
    }
  }
}

/** Each of the two lists skips ahead to the other, so the shorter one sets the cost. */
function visitCommon(
  { docs, starts, positions }: TermPositions | PrefixPostings,
  wanted: Uint32Array,
  visit: Visit,
): void {
  for (let at = 0, next = 0; at < docs.length && next < wanted.length;) {
    const doc = docs[at] ?? 0;
    const other = wanted[next] ?? 0;
    if (doc < other) at = advance(docs, other, at);
    else if (doc > other) next = advance(wanted, doc, next);
    else {
      for (let own = starts[at] ?? 0, end = starts[at + 1] ?? 0; own < end; own++)
        visit(doc, positions[own] ?? 0);
      at++;
      next++;
    }
  }
}

export const docOf = (occurrence: number): number => Math.floor(occurrence / OCCURRENCES_PER_DOC);

/** The occurrences of a single term already ascend. */
export function ascending(occurrences: readonly number[]): ArrayLike<number> {
  for (let at = 1; at < occurrences.length; at++)
    if ((occurrences[at] ?? 0) < (occurrences[at - 1] ?? 0)) return new Float64Array(occurrences).sort();
  return occurrences;
}

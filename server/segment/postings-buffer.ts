import type { Pacer } from '../common/pace.ts';
import { runSteps, sortInSteps } from '../common/steps.ts';
import type { Positions } from '../mapping/postings.ts';
import { compareValues } from '../mapping/value.ts';
import { sortTerms, TermDictionary } from './dictionary.ts';
import { type NewDocs, renumbered } from './new-docs.ts';
import { PostingsWriter, type WrittenTerms } from './postings.ts';

/** More terms than this are sorted with pauses. */
const MAX_SORTED_AT_ONCE = 30_000;

/**
 * A text field's postings, as documents bring them. They lie in three flat lists and are grouped by term at the end,
 * because lists for each term would be most of what the garbage collector has to copy.
 */
export class PostingsBuffer {
  /** Terms are numbered as they first come. */
  readonly #numbers = new Map<string, number>();
  readonly #terms: number[] = [];
  readonly #docs: number[] = [];
  readonly #positions: Positions[] = [];

  add(doc: number, term: string, positions: Positions): void {
    const known = this.#numbers.get(term);
    this.#terms.push(known ?? this.#numbers.size);
    if (known === undefined) this.#numbers.set(term, this.#numbers.size);
    this.#docs.push(doc);
    this.#positions.push(positions);
  }

  async finish(newDocs: NewDocs, withPositions: boolean, pacer: Pacer): Promise<WrittenTerms> {
    const { order, starts } = this.#byTerm(newDocs);
    const all = [...this.#numbers.keys()];
    const sorted =
      all.length > MAX_SORTED_AT_ONCE
        ? await runSteps(sortInSteps(all, compareValues), pacer)
        : sortTerms(all);
    const writer = new PostingsWriter();
    const written: string[] = [];
    for (const term of sorted) {
      if (written.length % 256 === 255 && pacer.isDue) await pacer.pause();
      const number = this.#numbers.get(term) ?? 0;
      const from = starts[number] ?? 0;
      const to = starts[number + 1] ?? 0;
      if (from === to) continue;
      written.push(term);
      writer.startTerm(to - from);
      for (let step = from; step < to; step++) this.#write(writer, order[step] ?? 0, newDocs, withPositions);
    }
    return writer.finish(TermDictionary.of(written));
  }

  #write(writer: PostingsWriter, posting: number, newDocs: NewDocs, withPositions: boolean): void {
    const doc = this.#docs[posting] ?? 0;
    const positions = this.#positions[posting] ?? 0;
    writer.addPosting(newDocs?.[doc] ?? doc, typeof positions === 'number' ? 1 : positions.length);
    if (withPositions) writer.addPositions(positions);
  }

  /** The postings that remain, by term number and then by new document, and where each term's begin. */
  #byTerm(newDocs: NewDocs): { order: Uint32Array; starts: Uint32Array } {
    const terms = this.#terms;
    const byDoc = newDocs && renumbered(this.#docs, newDocs);
    const order = new Uint32Array((byDoc ?? terms).length);
    // Counts are kept two places up, so that placing the postings moves each term's start to where it belongs.
    const starts = new Uint32Array(this.#numbers.size + 2);
    for (let at = 0; at < order.length; at++) {
      const slot = (terms[byDoc?.[at] ?? at] ?? 0) + 2;
      starts[slot] = (starts[slot] ?? 0) + 1;
    }
    for (let slot = 2; slot < starts.length; slot++)
      starts[slot] = (starts[slot] ?? 0) + (starts[slot - 1] ?? 0);
    for (let at = 0; at < order.length; at++) {
      const posting = byDoc?.[at] ?? at;
      const slot = (terms[posting] ?? 0) + 1;
      const place = starts[slot] ?? 0;
      order[place] = posting;
      starts[slot] = place + 1;
    }
    return { order, starts };
  }
}

import type { Document } from 'mongodb';
import type { IndexStorage } from '../layout.ts';
import type { Snapshot } from '../snapshot.ts';
import { occurrencesOf } from './postings.ts';

/** MongoDB allows a pipeline 1,000 stages. */
const TERMS_PER_COMMAND = 500;

interface IndexView {
  readonly snapshot: Snapshot;
  readonly index: IndexStorage;
}

/** How many documents have each term. Only the MongoDB index is read. A term that none has is left out. */
export function readDocumentFrequencies(
  view: IndexView,
  terms: Iterable<string>,
): Promise<Map<string, number>> {
  return sumPerTerm(view, [...new Set(terms)], () => 1);
}

/** How often each term of a text field occurs in all documents together. It reads every row that has one. */
export function readTotalFrequencies(view: IndexView, terms: Iterable<string>): Promise<Map<string, number>> {
  return sumPerTerm(view, [...new Set(terms)], occurrencesOf);
}

/** Each term gets a pipeline of its own, and so its own index scan, but they travel in one command. */
async function sumPerTerm(
  { snapshot, index }: IndexView,
  terms: readonly string[],
  amountOf: (term: string) => Document | number,
): Promise<Map<string, number>> {
  const sums = new Map<string, number>();
  for (let from = 0; from < terms.length; from += TERMS_PER_COMMAND) {
    const [first = [], ...others] = terms
      .slice(from, from + TERMS_PER_COMMAND)
      .map((term) => [
        { $match: { t: term } },
        { $group: { _id: { $literal: term }, sum: { $sum: amountOf(term) } } },
      ]);
    const rows = await snapshot.read((database, options) => {
      const documents = database.documents(index);
      const unions = others.map((pipeline) => ({ $unionWith: { coll: documents.collectionName, pipeline } }));
      return documents
        .aggregate<{ _id: string; sum: number | bigint }>([...first, ...unions], {
          ...options,
          batchSize: TERMS_PER_COMMAND + 1,
        })
        .toArray();
    });
    for (const { _id, sum } of rows) sums.set(_id, Number(sum));
  }
  return sums;
}

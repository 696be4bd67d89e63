import type { IndexStorage } from '../layout.ts';
import type { Snapshot } from '../snapshot.ts';

/** A pipeline may have 1,000 stages, but 200 in a debug build of MongoDB. */
export const TERMS_PER_COMMAND = 190;

interface IndexView {
  readonly snapshot: Snapshot;
  readonly index: IndexStorage;
}

/**
 * How many documents have each term. Only the MongoDB index is read. A term that none has is left out.
 * Each term gets a pipeline of its own, and so its own index scan, but they travel in one command.
 */
export async function readDocumentFrequencies(
  { snapshot, index }: IndexView,
  given: Iterable<string>,
): Promise<Map<string, number>> {
  const terms = [...new Set(given)];
  const sums = new Map<string, number>();
  for (let from = 0; from < terms.length; from += TERMS_PER_COMMAND) {
    const [first = [], ...others] = terms
      .slice(from, from + TERMS_PER_COMMAND)
      .map((term) => [{ $match: { t: term } }, { $group: { _id: { $literal: term }, sum: { $sum: 1 } } }]);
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

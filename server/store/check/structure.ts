import type { IndexDescription, IndexDescriptionInfo } from 'mongodb';
import type { Database } from '../database.ts';
import { hasCode } from '../failures.ts';
import { missingSortIndexes, sortIndexesOf } from '../index-storage.ts';
import { DOCUMENT_INDEXES, type IndexStorage, laneKey, type LaneRow } from '../layout.ts';

/** Something that MongoDB should have for an index, and does not. */
export interface Flaw {
  readonly message: string;
  /** A server builds such an index a moment after the mapping asks for it. */
  readonly mayBeComing?: boolean;
  repair(): Promise<unknown>;
}

const IMAGES = { changeStreamPreAndPostImages: { enabled: true } };

export async function findCollectionFlaws(database: Database, index: IndexStorage): Promise<Flaw[]> {
  const { db } = database;
  const { collectionName: name } = database.documents(index);
  const [collection] = await db.listCollections({ name }, { nameOnly: false }).toArray();
  const flaws: Flaw[] = [];
  if (!collection) {
    const message = 'The collection of its documents is missing.';
    flaws.push({ message, repair: () => db.createCollection(name, IMAGES) });
  } else if (!(collection.options as Partial<typeof IMAGES>).changeStreamPreAndPostImages?.enabled) {
    const message = 'The collection of its documents does not have "changeStreamPreAndPostImages" enabled.';
    flaws.push({ message, repair: () => db.command({ collMod: name, ...IMAGES }) });
  }
  return [...flaws, ...(await findIndexFlaws(database, index))];
}

async function findIndexFlaws(database: Database, index: IndexStorage): Promise<Flaw[]> {
  const documents = database.documents(index);
  const existing = await documents.indexes().catch((error: unknown) => {
    if (hasCode(error, 'namespaceNotFound')) return [];
    throw error;
  });
  const fixed: IndexDescription[] = Object.entries(DOCUMENT_INDEXES).map(([name, key]) => ({ name, key }));
  const unbuilt = missingSortIndexes(index.mapping, existing);

  return [...fixed, ...sortIndexesOf(index.mapping)].flatMap((wanted): Flaw[] => {
    const { name = '' } = wanted;
    const built = existing.find((other) => other.name === name);
    const build = (): Promise<unknown> => documents.createIndexes([wanted]);
    if (built) {
      const message = `The MongoDB index "${name}" is not as Kalends defines it.`;
      return isAsWanted(built, wanted)
        ? []
        : [{ message, repair: () => documents.dropIndex(name).then(build) }];
    }
    const mayBeComing = unbuilt.some((other) => other.name === name);
    const message = `The MongoDB index "${name}" is missing.`;
    return mayBeComing || fixed.includes(wanted) ? [{ message, mayBeComing, repair: build }] : [];
  });
}

function isAsWanted(built: IndexDescriptionInfo, wanted: IndexDescription): boolean {
  const keysOf = ({ key }: IndexDescription): string => Object.entries(key).join();
  const { unique, sparse, hidden, partialFilterExpression, collation } = built;
  return (
    keysOf(built) === keysOf(wanted) &&
    ![unique, sparse, hidden, partialFilterExpression, collation].some(Boolean)
  );
}

/** No write to such a lane can commit. The lanes must have been read at the same moment as the index. */
export function findLaneFlaws(
  database: Database,
  index: IndexStorage,
  lanes: readonly (LaneRow | undefined)[],
): Flaw[] {
  const { revision } = index;
  return lanes.flatMap((row, lane): Flaw[] => {
    if (!row)
      return [{ message: `Lane ${lane} is missing.`, repair: () => restoreLane(database, index, lane) }];
    const flaws: Flaw[] = [];
    if (row.revision !== revision) {
      const filter = { _id: row._id, revision: row.revision };
      const message = `Lane ${lane} is not at the index's revision.`;
      flaws.push({ message, repair: () => database.lanes.updateOne(filter, { $set: { revision } }) });
    }
    if (!Number.isSafeInteger(row.nextSeqNo)) {
      const message = `The next sequence number of lane ${lane} is not a whole number.`;
      flaws.push({ message, repair: () => restoreSeqNo(database, index, row) });
    }
    return flaws;
  });
}

async function seqNoAboveAllRows(database: Database, index: IndexStorage): Promise<number> {
  const latest = await database.documents(index).findOne({}, { sort: { seq: -1 }, projection: { seq: 1 } });
  return (latest?.seq ?? -1) + 1;
}

async function restoreSeqNo(database: Database, index: IndexStorage, row: LaneRow): Promise<void> {
  const nextSeqNo = await seqNoAboveAllRows(database, index);
  // In a list, a missing number goes as null, which matches it. Alone it would be left out.
  const unchanged = { _id: row._id, nextSeqNo: { $in: [row.nextSeqNo] } };
  await database.lanes.updateOne(unchanged, { $set: { nextSeqNo } });
}

/** Its counts are corrected with the others. */
async function restoreLane(database: Database, index: IndexStorage, lane: number): Promise<void> {
  const nextSeqNo = await seqNoAboveAllRows(database, index);
  const $setOnInsert = { revision: index.revision, nextSeqNo, documents: 0 };
  await database.lanes.updateOne({ _id: laneKey(index, lane) }, { $setOnInsert }, { upsert: true });
}

/** It never lowers the number. A commit that has read the old one is refused, and starts again. */
export async function raiseSeqNo(
  { lanes }: Database,
  index: IndexStorage,
  lane: number,
  nextSeqNo: number,
): Promise<void> {
  await lanes.updateOne({ _id: laneKey(index, lane) }, { $max: { nextSeqNo } });
}

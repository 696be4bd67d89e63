import type { AnyBulkWriteOperation, Collection, UnorderedBulkOperation } from 'mongodb';
import { giveWay, shouldGiveWay } from '../pace.ts';
import type { Database } from './database.ts';
import { tombstoneKey } from './documents.ts';
import type { LaneState } from './lanes.ts';
import type { CountRow, DocumentRow, IndexStorage, TombstoneRow } from './layout.ts';
import type { StoredDocument } from './rows.ts';
import { Tally } from './tally.ts';

/** What a whole batch did to one id. */
export interface DocumentChange {
  readonly id: string;
  readonly before: StoredDocument | undefined;
  readonly after: StoredDocument | undefined;
  /** Set when the id ends up deleted. */
  readonly tombstone?: Omit<TombstoneRow, '_id'>;
  readonly hadTombstone: boolean;
}

export interface LaneChanges {
  readonly lane: number;
  /** The commit fails if the lane is no longer like this. */
  readonly before: LaneState;
  readonly after: LaneState;
  readonly changes: readonly DocumentChange[];
}

/** One index's part of a commit, ready to be sent once. */
export interface EncodedChanges {
  readonly index: IndexStorage;
  readonly lanes: readonly (LaneChanges & { readonly increments: Record<string, number> })[];
  /** Of rows, tombstones and counts. None is empty. */
  readonly writes: readonly UnorderedBulkOperation[];
}

/** Does all of a commit's computing, so that no lane is held meanwhile. `index` has the mapping as the changes leave it. */
export async function encodeChanges(
  database: Database,
  index: IndexStorage,
  lanes: readonly LaneChanges[],
): Promise<EncodedChanges> {
  const rows = new Writes(() => database.documents(index));
  const tombstones = new Writes(() => database.tombstones);
  const counts = new Writes(() => database.counts(index));
  const tallied: EncodedChanges['lanes'][number][] = [];
  for (const lane of lanes) {
    const tally = new Tally(index.mapping);
    for (const change of lane.changes) {
      if (shouldGiveWay()) await giveWay();
      if (change.before) tally.count(change.before, -1);
      if (change.after) tally.count(change.after, 1);
      rows.add(rowWriteFor(change));
      tombstones.add(tombstoneWriteFor(index, change));
    }
    for (const update of tally.countUpdates(lane.lane)) counts.add(update);
    tallied.push({ increments: tally.laneIncrements(), ...lane });
  }
  return { index, lanes: tallied, writes: [rows, tombstones, counts].flatMap(({ bulk }) => bulk ?? []) };
}

/** The driver encodes each write as it is added. Each id comes once, so order is free, which saves commands. */
class Writes<Row extends DocumentRow | TombstoneRow | CountRow> {
  bulk: UnorderedBulkOperation | undefined;
  readonly #collection: () => Collection<Row>;

  constructor(collection: () => Collection<Row>) {
    this.#collection = collection;
  }

  add(write: AnyBulkWriteOperation<Row> | undefined): void {
    if (write)
      (this.bulk ??= this.#collection().initializeUnorderedBulkOp()).raw(write as AnyBulkWriteOperation);
  }
}

/** An upsert costs three times an insert. A whole row is replaced so that change streams carry all of it. */
function rowWriteFor({ id, before, after }: DocumentChange): AnyBulkWriteOperation<DocumentRow> | undefined {
  if (!before) return after && { insertOne: { document: after.row } };
  const filter = { _id: id };
  return after ? { replaceOne: { filter, replacement: after.row } } : { deleteOne: { filter } };
}

function tombstoneWriteFor(
  index: IndexStorage,
  { id, tombstone, hadTombstone }: DocumentChange,
): AnyBulkWriteOperation<TombstoneRow> | undefined {
  if (!tombstone && !hadTombstone) return undefined;
  const filter = { _id: tombstoneKey(index, id) };
  return tombstone
    ? { replaceOne: { filter, replacement: tombstone, upsert: true } }
    : { deleteOne: { filter } };
}

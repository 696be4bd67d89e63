import type { Database } from './database.ts';
import { decodeEach } from './decode.ts';
import { BatchTooLarge } from './failures.ts';
import type { DocumentRow, IndexStorage } from './layout.ts';
import type { AssumptionCheck, PositionRow } from './position-rows.ts';
import { type CountSource, StoredDocument } from './rows.ts';
import { readLatest, type Snapshot, type SnapshotOptions } from './snapshot.ts';

export interface DocumentRead {
  /** False leaves each source empty, for a caller that is about to replace it. */
  readonly withSource: boolean;
  /** Past this length of all sources together, the read stops with `BatchTooLarge`. */
  readonly maxLength?: number;
  readonly countSource?: CountSource;
}

/** The documents that exist among `ids`, by id. */
export function readDocuments(
  database: Database,
  index: IndexStorage,
  ids: readonly string[],
  read: DocumentRead,
): Promise<Map<string, StoredDocument>> {
  if (ids.length === 0) return Promise.resolve(new Map<string, StoredDocument>());
  return readLatest(database, (options) => findDocuments(database, index, ids, read, options));
}

async function findDocuments(
  database: Database,
  index: IndexStorage,
  ids: readonly string[],
  { withSource, maxLength = Infinity, countSource }: DocumentRead,
  options?: SnapshotOptions,
  unchecked?: AssumptionCheck,
): Promise<Map<string, StoredDocument>> {
  const documents = new Map<string, StoredDocument>();
  // MongoDB skips its planner for a plain match on one id.
  const filter = { _id: ids.length === 1 ? ids[0] : { $in: ids } };
  const projection = withSource ? undefined : { src: 0 };
  let length = 0;
  const take = (row: DocumentRow): void => {
    if (!withSource) row.src = '';
    countSource?.(row.src);
    length += row.src.length;
    if (length > maxLength) throw new BatchTooLarge();
    if (withSource && index.filterSource) row.src = index.filterSource(row.src);
    documents.set(row._id, new StoredDocument(row));
  };
  const collection = database.documents(index);
  const settings = { batchSize: ids.length + (unchecked?.keys.length ?? 0) + 1, ...options };
  if (!unchecked) {
    await decodeEach((raw) => collection.find(filter, Object.assign(settings, { projection }, raw)), take);
    return documents;
  }

  const pipeline = [
    { $match: filter },
    ...(projection ? [{ $project: projection }] : []),
    {
      $unionWith: {
        coll: database.lanes.collectionName,
        pipeline: [{ $match: { _id: { $in: unchecked.keys } } }],
      },
    },
  ];
  const positions: PositionRow[] = [];
  await decodeEach(
    (raw) => collection.aggregate<PositionRow | DocumentRow>(pipeline, Object.assign(settings, raw)),
    (row) => ('seq' in row ? take(row) : positions.push(row)),
  );
  unchecked.check(positions);
  return documents;
}

/** The same, as a snapshot sees them. */
export function readDocumentsAt(
  snapshot: Snapshot,
  index: IndexStorage,
  ids: readonly string[],
  read: DocumentRead = { withSource: true },
): Promise<Map<string, StoredDocument>> {
  if (ids.length === 0) return Promise.resolve(new Map<string, StoredDocument>());
  return snapshot.readChecking((database, options, unchecked) =>
    findDocuments(database, index, ids, read, options, unchecked),
  );
}

export const tombstoneKey = (index: IndexStorage, id: string): string => `${index.id}:${id}`;

/** The versions at which these ids were deleted, where that is still remembered. */
export async function readTombstones(
  database: Database,
  index: IndexStorage,
  ids: readonly string[],
  now: number,
): Promise<Map<string, number | bigint>> {
  if (ids.length === 0) return new Map();
  const keys = ids.map((id) => tombstoneKey(index, id));
  const rows = await readLatest(database, (options) =>
    database.tombstones.find({ _id: { $in: keys } }, { batchSize: ids.length + 1, ...options }).toArray(),
  );
  // The TTL index removes a row up to a minute late.
  const live = rows.filter(({ expires }) => expires.getTime() > now);
  return new Map(live.map(({ _id, version }) => [_id.slice(tombstoneKey(index, '').length), version]));
}

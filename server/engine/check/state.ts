import type { FeedPosition } from '../../store/change-feed.ts';
import type { CountRow } from '../../store/layout.ts';
import { type Snapshot, withSnapshot } from '../../store/snapshot.ts';
import type { Catalog, IndexDefinition } from '../catalog/catalog.ts';
import type { Advance } from '../tasks/job.ts';
import type { TaskRun } from '../tasks/run.ts';
import { type CheckCounts, type Difference, NOTHING_CHECKED } from './difference.ts';

// The request and the checkpoint are part of the storage format.

export interface StoredCheck {
  readonly indexes: readonly { readonly id: string; readonly name: string }[];
  readonly rebuild: boolean;
}

export interface CheckCheckpoint {
  /** The place, in the request, of the index that is being checked. */
  readonly index: number;
  readonly stage: 'structure' | 'documents' | 'recount' | 'counts' | 'lanes';
  /** The last id that the stage has dealt with. */
  readonly after?: string;
  /** By lane, the highest sequence number that the stage has met in a row before the lane had given it out. */
  readonly seqNosAhead?: Readonly<Record<string, number>>;
  readonly recount?: RecountState;
  /** The last count row that has been compared. It outlasts a recount that starts again. */
  readonly compared?: CountRow['_id'];
  /** How often the recount has started again because the oplog was too short. */
  readonly losses?: number;
}

export interface RecountState {
  readonly id: string;
  /** The recount is that of the rows as they were at this position. */
  readonly position: FeedPosition;
  /** MongoDB's clock when the position was last moved. After a restore elsewhere, it may lie in the future. */
  readonly seconds?: number;
  /** How many entries the mapping had discarded when it began. */
  readonly discarded: number;
}

export type CheckRun = TaskRun<StoredCheck, CheckCheckpoint>;

/** The index that is being checked has been deleted. */
export class IndexGone extends Error {}

export function indexIn(catalog: Catalog, { request, checkpoint }: CheckRun): IndexDefinition {
  const { id, name = '' } = request.indexes[checkpoint.index] ?? {};
  const index = catalog.indexes.get(name);
  if (!index || index.id !== id) throw new IndexGone(name);
  return index;
}

/** Reads with the mapping of the same moment, which alone is sure to fit the rows. */
export function readIndex<Result>(
  run: CheckRun,
  read: (snapshot: Snapshot, index: IndexDefinition, catalog: Catalog) => Promise<Result>,
): Promise<Result> {
  return withSnapshot(run.engine.database, async (snapshot) => {
    const catalog = await run.engine.catalog.at(snapshot);
    return read(snapshot, indexIn(catalog, run), catalog);
  });
}

/** A path may have any length, and a full report must fit its task's row. */
const MAX_FIELD_LENGTH = 1000;

interface Done extends Partial<Omit<CheckCounts, 'found' | 'repaired'>> {
  readonly differences?: readonly Difference[];
  /** The rows that were read, in either pass. */
  readonly read?: number;
  readonly rewritten?: number;
}

export function advanceTo(
  { progress }: CheckRun,
  checkpoint: CheckCheckpoint,
  { differences = [], read = 0, rewritten = 0, indexes = 0, documents = 0, outdated = 0 }: Done = {},
): Advance<CheckCheckpoint> {
  const { check = NOTHING_CHECKED } = progress;
  const processed = progress.processed + read;
  return {
    checkpoint,
    differences: differences.map((one) => ({
      ...one,
      field: one.field?.slice(0, MAX_FIELD_LENGTH).toWellFormed(),
    })),
    progress: {
      total: Math.max(progress.total, processed),
      processed,
      updated: progress.updated + rewritten,
      batches: progress.batches + Number(read > 0),
      check: {
        indexes: check.indexes + indexes,
        documents: check.documents + documents,
        outdated: check.outdated + outdated,
        found: check.found + differences.length,
        repaired: check.repaired + differences.filter(({ isRepaired }) => isRepaired).length,
      },
    },
  };
}

export const nextIndex = ({ checkpoint }: CheckRun): CheckCheckpoint => ({
  index: checkpoint.index + 1,
  stage: 'structure',
});

import type { JsonObject } from '../../json/value.ts';
import type { Database } from '../../store/database.ts';
import type { Namespace } from '../../store/follow/source.ts';
import type { StreamPosition } from '../../store/follow/stream.ts';
import { readTaskState } from '../../store/tasks.ts';
import { decode, type Progress, type StoredError } from '../tasks/task.ts';

// A follower's request and checkpoint, which are part of the storage format. Neither holds the source's URI.

export interface FollowRequest extends Namespace {
  readonly index: string;
  /** A MongoDB filter, in Extended JSON. */
  readonly filter?: JsonObject;
  readonly include?: readonly string[];
  readonly exclude?: readonly string[];
}

export interface CopyCheckpoint {
  /** The index that is being filled has every change up to here. */
  readonly position: StreamPosition;
}

export interface FollowCheckpoint {
  /** The index that is served has every change up to here. It stands still during a new copy. */
  readonly position?: StreamPosition;
  /** Present while a copy is under way. */
  readonly copy?: CopyCheckpoint;
  /** Why the follower cannot get on just now. */
  readonly error?: StoredError;
}

export interface FollowState {
  readonly request: FollowRequest;
  readonly checkpoint: FollowCheckpoint;
  readonly progress: Progress;
}

/** A follower as it was last committed, by the id of its task. */
export async function readFollowState(database: Database, task: string): Promise<FollowState | undefined> {
  const row = await readTaskState(database, task);
  return (
    row && {
      request: decode(row.request),
      checkpoint: decode(row.checkpoint),
      progress: decode(row.progress),
    }
  );
}

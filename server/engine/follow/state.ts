import type { ConversionRules } from '../../bson/converter.ts';
import type { JsonObject } from '../../json/value.ts';
import type { Database } from '../../store/database.ts';
import type { Deployment } from '../../store/follow/inspect.ts';
import type { Namespace } from '../../store/follow/source.ts';
import type { StreamPosition } from '../../store/follow/stream.ts';
import { readTaskState } from '../../store/tasks.ts';
import type { Followed, IndexDefinition } from '../catalog/catalog.ts';
import { decode, type Progress, type StoredError } from '../tasks/task.ts';

// A follower's request and checkpoint, which are part of the storage format. Neither holds the source's URI.

export interface FollowRequest extends Namespace, ConversionRules {
  readonly index: string;
  /** A MongoDB filter, in Extended JSON. */
  readonly filter?: JsonObject;
}

export interface CopyCheckpoint {
  /** The index that is being filled has every change up to here. */
  readonly position: StreamPosition;
  /** The `_id` of the last document that was copied, from `encodeKey`. */
  readonly after?: string;
  /** Set once the last page has been stored. */
  readonly isRead?: true;
  /** For a copy into a hidden index: the served index's definition, from `basisOf`, which that index was given. */
  readonly basis?: string;
}

export interface FollowCheckpoint {
  /** The index that is served has every change up to here. It stands still during a new copy. */
  readonly position?: StreamPosition;
  /** Present while a copy is under way. */
  readonly copy?: CopyCheckpoint;
  /** Why the follower cannot get on just now. */
  readonly error?: StoredError;
  /** Where the positions come from. They would mean nothing in another deployment. */
  readonly deployment: Deployment;
  /** The mark's `copies` when the last copy began. */
  readonly copies: number;
  /** The fields that have been left out because they look like secrets. */
  readonly omitted: readonly string[];
  /** The definition, from `basisOf`, under which the listed failures are tried again, and the last one tried so far. */
  readonly retried?: { readonly basis: string; readonly after?: string };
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

export type FollowedIndex = IndexDefinition & { readonly followed: Followed };

export const isFollowed = (index: IndexDefinition | undefined): index is FollowedIndex =>
  index?.followed !== undefined;

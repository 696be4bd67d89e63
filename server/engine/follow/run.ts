import type { Catalog } from '../catalog/catalog.ts';
import type { TaskRun } from '../tasks/run.ts';
import { type FollowCheckpoint, type FollowedIndex, type FollowRequest, isFollowed } from './state.ts';

/** A follower while this server holds its lease. */
export type FollowRun = TaskRun<FollowRequest, FollowCheckpoint>;

/** The index that a follower serves. Undefined once it has been deleted, or the follower has been stopped. */
export function servedIn(catalog: Catalog, { request, lease }: FollowRun): FollowedIndex | undefined {
  const index = catalog.indexes.get(request.index);
  return isFollowed(index) && index.followed.task === lease.id ? index : undefined;
}

/** The catalog has changed under a step, which wrote nothing. The next step starts from the new catalog. */
export class Overtaken extends Error {}

/** Throws unless the follower may still write. A commit that has passed this fails if the mark changes later. */
export function requireActive(catalog: Catalog, run: FollowRun): FollowedIndex {
  const served = servedIn(catalog, run);
  if (!served || served.followed.isPaused) throw new Overtaken();
  return served;
}

import { KalendsError } from '../../common/errors.ts';
import { quote } from '../../json/stringify.ts';
import { countFailureList, dropFailureList, readFailureList } from '../../store/follow/failure-list.ts';
import type { StreamPosition } from '../../store/follow/stream.ts';
import type { Permit } from '../access/access.ts';
import type { Catalog, Followed } from '../catalog/catalog.ts';
import { changeCatalog } from '../catalog/change.ts';
import { resolveOneIndex } from '../catalog/resolve.ts';
import { reaches, requireName } from '../catalog/visibility.ts';
import type { Uses } from '../engine.ts';
import { decode, reviveError } from '../tasks/task.ts';
import { MAX_PAGE_SIZE } from '../tasks/tasks.ts';
import { hiddenIn } from './hidden-index.ts';
import {
  type FollowCheckpoint,
  type FollowedIndex,
  type FollowRequest,
  isFollowed,
  readFollowState,
} from './state.ts';

export const FOLLOWER_STATES = {
  copying: 'It is making its first copy. Until that is complete, the index cannot be read.',
  following: 'It applies each change as it comes.',
  copying_again: 'It is making a new copy. The old one is searched meanwhile, and takes no changes.',
  paused: 'It has been paused. The index is searched as it stands.',
  stalled: 'Something holds it up, which `error` names. It keeps trying.',
} as const;

export type FollowerState = keyof typeof FOLLOWER_STATES;

export interface Follower extends Omit<FollowRequest, 'index' | 'idType'> {
  readonly index: FollowedIndex;
  readonly state: FollowerState;
  /** The documents that the latest copy has read, and an estimate of all that it will. */
  readonly copied: number;
  readonly total: number;
  /** From 0 to 1. It is 1 only when no copy is under way. */
  readonly progress: number;
  readonly error: KalendsError | undefined;
  /** The fields that are left out because they look like secrets. */
  readonly omittedFields: readonly string[];
  /** The index has every change up to here. Undefined until the first copy is complete. */
  readonly position: StreamPosition | undefined;
}

export interface FollowerFailure {
  readonly id: string;
  readonly error: KalendsError;
}

type FollowerContext = Uses<'access' | 'database' | 'catalog'>;

/** Counts and failures cover all documents, so they would show a key what its filter hides. */
const SEEING = 'see followers';

/** Those of the indexes that the caller can read, in order of name. */
export async function listFollowers(context: FollowerContext): Promise<Follower[]> {
  context.access.requireNoFilter(SEEING);
  const catalog = await context.catalog.current();
  const indexes = [...catalog.indexes.values()]
    .filter(isFollowed)
    .filter(({ name }) => reaches(catalog, name, context.access.read));
  return (await Promise.all(indexes.map((index) => describe(context, index)))).filter((found) => !!found);
}

/** Takes the name of an index, or an alias of one. */
export async function findFollower(context: FollowerContext, name: string): Promise<Follower | undefined> {
  context.access.requireNoFilter(SEEING);
  const [catalog, { read }] = [await context.catalog.current(), context.access];
  requireName(catalog, name, read);
  const index = catalog.has(name) ? resolveOneIndex(catalog, name, read).index : undefined;
  return isFollowed(index) ? describe(context, index) : undefined;
}

export async function getFollower(context: FollowerContext, name: string): Promise<Follower> {
  const follower = await findFollower(context, name);
  if (!follower) throw notFollowed(name);
  return follower;
}

async function describe({ database }: FollowerContext, index: FollowedIndex): Promise<Follower | undefined> {
  const stored = await readFollowState(database, index.followed.task);
  if (!stored) return undefined;
  const { request, checkpoint, progress } = stored;
  const state = stateOf(index.followed, checkpoint);
  const isAsked = checkpoint.copies < index.followed.copies;
  const copied = isAsked ? 0 : progress.processed;
  return {
    ...request,
    index,
    state,
    copied,
    total: progress.total,
    progress: isAsked || checkpoint.copy ? Math.min(copied / Math.max(progress.total, 1), 0.99) : 1,
    error: state === 'stalled' && checkpoint.error ? reviveError(checkpoint.error) : undefined,
    omittedFields: checkpoint.omitted,
    position: checkpoint.position,
  };
}

function stateOf({ isPaused, copies }: Followed, checkpoint: FollowCheckpoint): FollowerState {
  if (isPaused) return 'paused';
  if (checkpoint.error) return 'stalled';
  if (!checkpoint.position) return 'copying';
  return checkpoint.copy || checkpoint.copies < copies ? 'copying_again' : 'following';
}

/** The documents that did not fit the index, in order of id. */
export async function listFailures(
  { database }: Uses<'database'>,
  { index }: Follower,
  { first, after }: { readonly first: number; readonly after?: string },
): Promise<FollowerFailure[]> {
  if (first < 1 || first > MAX_PAGE_SIZE) {
    throw new KalendsError('INVALID_ARGUMENT', `A page cannot have ${first} failures.`, {
      value: first,
      hint: `Ask for 1 to ${MAX_PAGE_SIZE}.`,
    });
  }
  const listed = await readFailureList(database, index.id, { after, limit: first });
  return listed.map(({ id, error }) => ({ id, error: reviveError(decode(error)) }));
}

export const countFailures = ({ database }: Uses<'database'>, { index }: Follower): Promise<number> =>
  countFailureList(database, index.id);

/** Once this returns, the index takes no more changes. */
export const pauseFollower = (context: FollowerContext, name: string): Promise<Follower> =>
  changeMark(context, name, (mark) => ({ ...mark, isPaused: true }));

export const resumeFollower = (context: FollowerContext, name: string): Promise<Follower> =>
  changeMark(context, name, (mark) => ({ ...mark, isPaused: undefined }));

/** Asks for a new copy, which is swapped in when it is complete. A paused follower makes it once it is resumed. */
export const copyAgain = (context: FollowerContext, name: string): Promise<Follower> =>
  changeMark(context, name, (mark) => ({ ...mark, copies: mark.copies + 1 }));

async function changeMark(
  context: FollowerContext,
  name: string,
  change: (mark: Followed) => Followed,
): Promise<Follower> {
  await changeCatalog(context, (catalog) => {
    const index = followedIn(catalog, name, context.access.admin);
    return catalog.withIndexes([{ ...index, followed: change(index.followed) }]);
  });
  return getFollower(context, name);
}

/** Makes the index an ordinary one. If its first copy is not complete it is deleted, since it would pass for whole. */
export async function stopFollowing(
  context: FollowerContext,
  name: string,
): Promise<{ index: string; isIndexDeleted: boolean }> {
  let stopped = followedIn(await context.catalog.current(), name, context.access.admin);
  await changeCatalog(context, (catalog) => {
    stopped = followedIn(catalog, name, context.access.admin);
    const rest = catalog.withoutIndexes([stopped, ...hiddenIn(catalog, stopped.followed.task)]);
    return stopped.followed.isCopied ? rest.withIndexes([{ ...stopped, followed: undefined }]) : rest;
  });
  await dropFailureList(context.database, stopped.id);
  return { index: stopped.name, isIndexDeleted: !stopped.followed.isCopied };
}

export function followedIn(catalog: Catalog, name: string, permit: Permit): FollowedIndex {
  const { index } = resolveOneIndex(catalog, name, permit);
  if (!isFollowed(index)) throw notFollowed(index.name);
  return index;
}

const notFollowed = (index: string): KalendsError =>
  new KalendsError('FOLLOWER_NOT_FOUND', `Index ${quote(index)} follows no collection.`, {
    index,
    hint: 'The query "followers" lists those that do.',
  });

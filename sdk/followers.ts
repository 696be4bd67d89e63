import { type Failure, KalendsError } from './errors.ts';
import {
  CopyAgainDocument,
  FollowCollectionDocument,
  GetFollowerDocument,
  ListFollowerFailuresDocument,
  ListFollowersDocument,
  PauseFollowerDocument,
  ResumeFollowerDocument,
  StopFollowingDocument,
  VerifyFollowerDocument,
} from './generated/admin-operations.ts';
import type {
  FollowCollectionInput,
  FollowerFieldsFragment,
  ListFollowerFailuresQueryVariables,
  StopFollowingMutation,
  VerifyFollowerInput,
} from './generated/operations.ts';
import { FOLLOWER_CALLS } from './generated/admin-signatures.ts';
import { checked, invalidRequest } from './options.ts';
import { REPEATABLE } from './retry.ts';
import { pause } from './signals.ts';
import type { Task } from './task.ts';
import { runTask, type TaskOptions } from './tasks.ts';
import type { Send } from './transport.ts';

const MAX_POLL_MILLIS = 500;
const DEFAULT_PATIENCE_MILLIS = 60_000;

export type Follower = FollowerFieldsFragment;

/** A document with a value that did not fit its field. */
export interface FollowerFailure {
  readonly id: string;
  readonly error: Failure;
}

export interface CopyOptions {
  /** False returns at once, while the copy runs. */
  readonly wait?: boolean;
  /** Called about twice a second, and last when the copy is complete. */
  readonly onProgress?: (follower: Follower) => void;
  /** Ends the waiting. The follower goes on. */
  readonly signal?: AbortSignal;
  /** How long the follower may have an error before that is thrown. One minute by default. It goes on trying. */
  readonly patienceMillis?: number;
}

export type FollowOptions = FollowCollectionInput & CopyOptions;
export type VerifyFollowerOptions = Omit<VerifyFollowerInput, 'index' | 'wait'> & TaskOptions;

/** A follower is named by its index. */
export interface Followers {
  /** Makes an index that stays equal to a MongoDB collection, and waits for the first copy. It is safe to repeat. */
  follow(options: FollowOptions): Promise<Follower>;
  list(): Promise<Follower[]>;
  /** Null when the index follows nothing. */
  get(index: string): Promise<Follower | null>;
  /** One page, in the order of the ids. Pass the last id as `after` for the next. */
  failures(
    index: string,
    options?: Omit<ListFollowerFailuresQueryVariables, 'index'>,
  ): Promise<FollowerFailure[]>;
  /** The index stays searchable, and falls behind. */
  pause(index: string): Promise<Follower>;
  resume(index: string): Promise<Follower>;
  /** Copies the collection again beside the index, and waits until the copy has taken its place. */
  copyAgain(index: string, options?: CopyOptions): Promise<Follower>;
  /** Compares the index with its collection. If they differ it throws a `TaskError`, whose task lists the documents. */
  verify(index: string, options?: VerifyFollowerOptions): Promise<Task>;
  /** The index stays, and takes writes. It is deleted if its first copy was not complete. */
  stop(index: string): Promise<StopFollowingMutation['stopFollowing']>;
}

export function followers(send: Send): Followers {
  const get = async (index: string): Promise<Follower | null> =>
    (await send(GetFollowerDocument, { index })).follower;

  async function untilCopied(started: Follower, options: CopyOptions): Promise<Follower> {
    const { wait = true, onProgress, signal, patienceMillis = DEFAULT_PATIENCE_MILLIS } = options;
    let follower = started;
    for (let poll = 25, lastWell = Date.now(); wait; poll = Math.min(2 * poll, MAX_POLL_MILLIS)) {
      onProgress?.(follower);
      if (follower.state === 'FOLLOWING' || follower.state === 'PAUSED') break;
      if (!follower.error) lastWell = Date.now();
      else if (Date.now() - lastWell >= patienceMillis) throw new KalendsError(follower.error);
      await pause(poll, signal);
      follower = (await get(started.index)) ?? notFound(started.index);
    }
    return follower;
  }

  return checked<Followers>(FOLLOWER_CALLS, {
    async follow({ wait, onProgress, signal, patienceMillis, ...input }) {
      // Left out by accident, any of these would publish more than was meant.
      for (const key of ['filter', 'include', 'exclude'] as const)
        if (key in input) Object.assign(input, { [key]: toExtendedJson(input[key], key) });
      const { follower } = (await send(FollowCollectionDocument, { input }, REPEATABLE)).followCollection;
      return untilCopied(follower, { wait, onProgress, signal, patienceMillis });
    },
    list: async () => (await send(ListFollowersDocument, {})).followers,
    get,
    failures: async (index, options) =>
      ((await send(ListFollowerFailuresDocument, { ...options, index })).follower ?? notFound(index))
        .failures,
    pause: async (index) =>
      (await send(PauseFollowerDocument, { input: { index } }, REPEATABLE)).pauseFollower.follower,
    resume: async (index) =>
      (await send(ResumeFollowerDocument, { input: { index } }, REPEATABLE)).resumeFollower.follower,
    copyAgain: async (index, options = {}) =>
      untilCopied((await send(CopyAgainDocument, { input: { index } })).copyAgain.follower, options),
    verify: (index, options) =>
      runTask(
        send,
        { ...options, index },
        async (input) => (await send(VerifyFollowerDocument, { input })).verifyFollower,
      ),
    stop: async (index) => (await send(StopFollowingDocument, { input: { index } })).stopFollowing,
  });
}

function notFound(index: string): never {
  const message = `Index "${index}" follows no collection.`;
  throw new KalendsError({ code: 'FOLLOWER_NOT_FOUND', status: 404, message, index });
}

/** Plain JSON would turn a date or an ObjectId into text, which matches nothing in MongoDB. */
function toExtendedJson(value: unknown, field: string): unknown {
  if (value instanceof Date) return { $date: value.toISOString() };
  if (value instanceof RegExp) return { $regularExpression: { pattern: value.source, options: value.flags } };
  if (Array.isArray(value)) return value.map((item, at) => toExtendedJson(item, `${field}[${at}]`));
  if (typeof value !== 'object' ? value !== undefined : value === null) return value;
  const bson = value as { _bsontype?: string; toHexString(): string } | undefined;
  if (bson?._bsontype === 'ObjectId') return { $oid: bson.toHexString() };
  if (value && [Object.prototype, null].includes(Object.getPrototypeOf(value) as object | null)) {
    const members = Object.entries(value);
    return Object.fromEntries(members.map(([key, one]) => [key, toExtendedJson(one, `${field}.${key}`)]));
  }
  const hint = value ? 'Write it in Extended JSON.' : 'Give it a value, or leave the key out.';
  throw invalidRequest(`"${field}" is ${value ? 'no JSON value' : 'undefined'}. ${hint}`, { field, hint });
}

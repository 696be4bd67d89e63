import {
  copyAgain,
  countFailures,
  findFollower,
  type Follower,
  FOLLOWER_STATES,
  type FollowerFailure,
  listFailures,
  listFollowers,
  pauseFollower,
  resumeFollower,
  stopFollowing,
} from '../../engine/follow/followers.ts';
import { lagOf } from '../../engine/follow/lag.ts';
import { followCollection } from '../../engine/follow/start.ts';
import { verifyFollower } from '../../engine/follow/verify.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { ItemErrorRef, toItemError } from './errors.ts';
import { taskFields, TaskPayloadRef, toTaskPayload } from './tasks.ts';

const INDEX = 'A followed index, or an alias of one.';

const FollowerStateEnum = builder.enumType('FollowerState', {
  description: 'What a follower is doing.',
  values: enumValues(FOLLOWER_STATES),
});

const FollowerFailureRef = builder.objectRef<FollowerFailure>('FollowerFailure').implement({
  description: 'A document with a value that does not fit its field. The rest of it is indexed.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Its id in the index.' }),
    error: t.field({
      type: ItemErrorRef,
      description: 'The first value that did not fit.',
      resolve: ({ error: { code, status, message, details } }) => ({ code, status, message, details }),
    }),
  }),
});

const FollowerRef = builder.objectRef<Follower>('Follower').implement({
  description: 'Keeps an index equal to a MongoDB collection.',
  fields: (t) => ({
    index: t.string({ description: 'The name of the index.', resolve: ({ index }) => index.name }),
    database: t.exposeString('database', { description: "The collection's database." }),
    collection: t.exposeString('collection', { description: 'The collection that is followed.' }),
    state: t.expose('state', { type: FollowerStateEnum, description: 'What it is doing.' }),
    lagMillis: t.float({
      nullable: true,
      description:
        'The age of the oldest change that the index lacks, or 0 if it lacks none. Null until the first copy is complete.',
      resolve: (follower, _args, { requestContext }) => lagOf(requestContext, follower),
    }),
    progress: t.exposeFloat('progress', {
      description: 'How far the copy has come, from 0 to 1. It is 1 only when no copy is under way.',
    }),
    copied: t.expose('copied', { type: 'Long', description: 'The documents that the latest copy has read.' }),
    total: t.expose('total', { type: 'Long', description: 'An estimate of all that it will read.' }),
    error: t.field({
      type: ItemErrorRef,
      nullable: true,
      description: 'What holds it up. Null unless it is STALLED.',
      resolve: ({ error }) => toItemError(error),
    }),
    omittedFields: t.exposeStringList('omittedFields', {
      description: 'The fields that are left out because they look like secrets, up to 100.',
    }),
    filter: t.expose('filter', {
      type: 'JSON',
      nullable: true,
      description: 'Null if it takes every document.',
    }),
    include: t.exposeStringList('include', { nullable: true, description: 'Null if no list was given.' }),
    exclude: t.exposeStringList('exclude', { nullable: true, description: 'Null if no list was given.' }),
    failureCount: t.field({
      type: 'Long',
      description: 'How many documents `failures` lists.',
      resolve: (follower, _args, { requestContext }) => countFailures(requestContext, follower),
    }),
    failures: t.field({
      type: [FollowerFailureRef],
      description:
        'The documents that did not fit, in order of id. One that is corrected or deleted leaves the list.',
      args: {
        first: t.arg.int({ required: true, defaultValue: 100, description: 'How many, up to 1,000.' }),
        after: t.arg.id({ description: 'The id of the last failure of the page before.' }),
      },
      resolve: (follower, args, { requestContext }) =>
        listFailures(requestContext, follower, withoutNulls(args)),
    }),
  }),
});

builder.queryFields((t) => ({
  followers: t.field({
    type: [FollowerRef],
    description: 'The followers of the indexes that the caller can read, in order of name.',
    resolve: (_root, _args, { requestContext }) => listFollowers(requestContext),
  }),
  follower: t.field({
    type: FollowerRef,
    nullable: true,
    description: 'The follower of one index. Null if there is no such index, or it follows no collection.',
    args: { index: t.arg.string({ required: true, description: INDEX }) },
    resolve: (_root, { index }, { requestContext }) => findFollower(requestContext, index),
  }),
}));

const FollowCollectionInput = builder.inputType('FollowCollectionInput', {
  description: 'A collection to follow, and the index to create for it.',
  fields: (t) => ({
    index: t.string({ description: "A new index. By default the collection's name, in lower case." }),
    database: t.string({ required: true, description: "The collection's database." }),
    collection: t.string({ required: true, description: "It must match the server's `--follow-allow`." }),
    mappings: t.field({
      type: 'JSON',
      description: 'As for `createIndex`. The fields that it leaves out are inferred from a sample.',
    }),
    settings: t.field({ type: 'JSON', description: 'As for `createIndex`.' }),
    filter: t.field({
      type: 'JSON',
      description: 'A MongoDB filter in Extended JSON. The index holds only the documents that match.',
    }),
    include: t.stringList({
      description:
        'The only fields to store, as dotted paths with `*` for any text. One that looks like a secret must be named exactly.',
    }),
    exclude: t.stringList({ description: 'The fields that are never stored. It overrides `include`.' }),
    requestsPerSecond: t.float({
      description: 'The most documents that a copy reads in a second. No limit by default.',
    }),
  }),
});

const FollowerInput = builder.inputType('FollowerInput', {
  description: 'A follower, by its index.',
  fields: (t) => ({ index: t.string({ required: true, description: INDEX }) }),
});

const VerifyFollowerInput = builder.inputType('VerifyFollowerInput', {
  description: 'An index to compare with its collection.',
  fields: (t) => ({ index: t.string({ required: true, description: INDEX }), ...taskFields(t) }),
});

const FollowerPayloadRef = builder.objectRef<{ follower: Follower }>('FollowerPayload').implement({
  description: 'The outcome of a call that starts or steers a follower.',
  fields: (t) => ({
    follower: t.expose('follower', { type: FollowerRef, description: 'As it now stands.' }),
  }),
});

const StopFollowingPayloadRef = builder
  .objectRef<{ index: string; isIndexDeleted: boolean }>('StopFollowingPayload')
  .implement({
    description: 'What became of the index.',
    fields: (t) => ({
      index: t.exposeString('index', { description: 'Its name.' }),
      isIndexDeleted: t.exposeBoolean('isIndexDeleted', {
        description: 'True if its first copy was not complete.',
      }),
    }),
  });

const STEERING = {
  pauseFollower: [pauseFollower, 'Pauses a follower. Its index takes no change after this returns.'],
  resumeFollower: [resumeFollower, 'Lets a paused follower go on from where it stood.'],
  copyAgain: [
    copyAgain,
    'Starts a new copy of a followed collection, which takes the place of the old one when it is complete.',
  ],
} as const;

builder.mutationFields((t) => ({
  followCollection: t.field({
    type: FollowerPayloadRef,
    description:
      'Creates an index and keeps it equal to a MongoDB collection. It returns once the first copy has begun. Asking again returns the same follower.',
    args: { input: t.arg({ type: FollowCollectionInput, required: true, description: 'The collection.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      follower: await followCollection(requestContext, withoutNulls(input)),
    }),
  }),
  ...Object.fromEntries(
    Object.entries(STEERING).map(([name, [steer, description]]) => [
      name,
      t.field({
        type: FollowerPayloadRef,
        description,
        args: { input: t.arg({ type: FollowerInput, required: true, description: 'The follower.' }) },
        resolve: async (_root, { input }, { requestContext }) => ({
          follower: await steer(requestContext, input.index),
        }),
      }),
    ]),
  ),
  verifyFollower: t.field({
    type: TaskPayloadRef,
    description:
      'Compares a followed index with its collection. The task fails if they differ, and its failures name the documents.',
    args: { input: t.arg({ type: VerifyFollowerInput, required: true, description: 'The follower.' }) },
    resolve: async (_root, { input }, context) =>
      toTaskPayload(context, await verifyFollower(context.requestContext, withoutNulls(input)), input),
  }),
  stopFollowing: t.field({
    type: StopFollowingPayloadRef,
    description:
      'Ends a follower. Its index stays and takes writes, unless its first copy was not complete. The collection is not touched.',
    args: { input: t.arg({ type: FollowerInput, required: true, description: 'The follower.' }) },
    resolve: (_root, { input }, { requestContext }) => stopFollowing(requestContext, input.index),
  }),
}));

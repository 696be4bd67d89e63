import {
  closePointsInTime,
  listPointsInTime,
  openPointInTime,
  type PointInTime,
} from '../../engine/points-in-time/points-in-time.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { FRESH } from './fresh.ts';

const DEFAULT_KEEP_ALIVE = 60_000;

const PointInTimeRef = builder.objectRef<PointInTime>('PointInTime').implement({
  description: 'A moment at which some indexes can be searched again, as they were.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'Pass it to `search` as `pointInTime`, on any server.' }),
    openedAt: t.field({ type: 'DateTime', description: 'The moment.', resolve: ({ openedAt }) => openedAt }),
    endsAt: t.field({
      type: 'DateTime',
      nullable: true,
      description:
        "When MongoDB's history of it ends, however often it is used. Null if MongoDB does not tell how much it keeps.",
      resolve: ({ endsAt }) => endsAt,
    }),
  }),
});

const OpenPointInTimeInput = builder.inputType('OpenPointInTimeInput', {
  description: 'The indexes to search later.',
  fields: (t) => ({
    index: t.stringList({ required: true, description: 'Names, aliases and wildcards.' }),
    keepAlive: t.field({
      type: 'Duration',
      description: "How long it waits for each next search. `1m` by default, and at most MongoDB's history.",
    }),
    ignoreUnavailable: t.boolean({ description: 'Pass over a named index that does not exist.' }),
    fresh: t.boolean({ description: FRESH }),
  }),
});

const ClosePointsInTimeInput = builder.inputType('ClosePointsInTimeInput', {
  description: 'The points in time to close.',
  isOneOf: true,
  fields: (t) => ({
    ids: t.idList({ description: 'One that is not open is passed over.' }),
    all: t.boolean({ description: 'True closes all that `pointsInTime` lists.' }),
  }),
});

const OpenPayloadRef = builder.objectRef<PointInTime>('OpenPointInTimePayload').implement({
  description: 'The outcome of opening a point in time.',
  fields: (t) => ({
    pointInTime: t.field({ type: PointInTimeRef, description: 'The new one.', resolve: (opened) => opened }),
  }),
});

const ClosePayloadRef = builder.objectRef<{ closed: number }>('ClosePointsInTimePayload').implement({
  description: 'The outcome of closing points in time.',
  fields: (t) => ({ closed: t.exposeInt('closed', { description: 'How many were open.' }) }),
});

builder.queryField('pointsInTime', (t) =>
  t.field({
    type: [PointInTimeRef],
    description: "The open ones of the caller's key, oldest first. An admin of every index sees all.",
    resolve: (_root, _args, { requestContext }) => listPointsInTime(requestContext),
  }),
);

builder.mutationFields((t) => ({
  openPointInTime: t.field({
    type: OpenPayloadRef,
    description: 'Notes the present moment, so that several searches can see the same documents.',
    args: { input: t.arg({ type: OpenPointInTimeInput, required: true, description: 'The indexes.' }) },
    resolve: (_root, { input }, { requestContext, request: { signal } }) => {
      const { keepAlive = DEFAULT_KEEP_ALIVE, ...request } = withoutNulls(input);
      return openPointInTime(requestContext, { ...request, keepAlive, signal });
    },
  }),
  closePointsInTime: t.field({
    type: ClosePayloadRef,
    description: 'Frees points in time before they expire.',
    args: { input: t.arg({ type: ClosePointsInTimeInput, required: true, description: 'Which ones.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      closed: (await closePointsInTime(requestContext, input.all ? 'all' : (input.ids ?? []))).length,
    }),
  }),
}));

import { KalendsError } from '../../common/errors.ts';
import type { ApiKey, KeyLimits } from '../../engine/access/access.ts';
import { createApiKey, type CreatedKey, listApiKeys, revokeApiKey } from '../../engine/access/keys.ts';
import type { Query } from '../../query/query.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { fromQuery, QueryInput, type QueryShape, toQuery } from './query.ts';

const NAME = 'For people. Several keys may share one.';
const READ = 'The names and wildcards whose documents and mappings it may read.';
const WRITE = 'Those whose documents it may also write.';
const ADMIN = 'Those that it may also create, change, delete and make keys for. `*` adds the whole server.';
const FILTER = 'It sees only the documents that match. A key with a filter can only read.';
const FIELDS =
  'The paths and wildcards of the only fields that it sees. A key that names its fields can only read.';
const LIMITS =
  'What it may use of the server. A limit that it lacks has its default, or none for an admin of `*`.';
const RATE = 'On each server. By default `maxKeyRate` for a key with a filter or fields, and else unlimited.';
const IN_FLIGHT = 'On each server. By default a quarter of `maxRequestsInFlight`.';
const SCROLLS = 'In the database. By default a tenth of `maxOpenScrolls`.';
const SUBSCRIPTIONS = 'On each server. By default a tenth of `maxSubscriptions`.';

const ApiKeyLimitsRef = builder.objectRef<KeyLimits>('ApiKeyLimits').implement({
  description: 'The limits that a key was given. Each is null where the default holds.',
  fields: (t) => ({
    requestsPerSecond: t.exposeInt('requestsPerSecond', { nullable: true, description: RATE }),
    requestsInFlight: t.exposeInt('requestsInFlight', { nullable: true, description: IN_FLIGHT }),
    openScrolls: t.exposeInt('openScrolls', { nullable: true, description: SCROLLS }),
    subscriptions: t.exposeInt('subscriptions', { nullable: true, description: SUBSCRIPTIONS }),
  }),
});

const ApiKeyLimitsInput = builder.inputType('ApiKeyLimitsInput', {
  description: "A key's own limits. Only an admin of `*` can give more than it has itself.",
  fields: (t) => ({
    requestsPerSecond: t.int({ description: RATE }),
    requestsInFlight: t.int({ description: IN_FLIGHT }),
    openScrolls: t.int({ description: SCROLLS }),
    subscriptions: t.int({ description: SUBSCRIPTIONS }),
  }),
});

const ApiKeyRef = builder.objectRef<ApiKey>('ApiKey').implement({
  description: 'What the holder of a secret may do.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'It is no secret. That of `KALENDS_API_KEY` is `environment`.' }),
    name: t.exposeString('name', { description: NAME }),
    read: t.exposeStringList('read', { description: READ }),
    write: t.exposeStringList('write', { description: WRITE }),
    admin: t.exposeStringList('admin', { description: ADMIN }),
    filter: t.field({
      type: 'JSON',
      nullable: true,
      description: `${FILTER} In the shape of QueryInput.`,
      resolve: ({ filter }) => filter && fromQuery(filter),
    }),
    fields: t.exposeStringList('fields', { nullable: true, description: `${FIELDS} Null if it sees all.` }),
    limits: t.field({ type: ApiKeyLimitsRef, description: LIMITS, resolve: ({ limits }) => limits ?? {} }),
    createdAt: t.expose('createdAt', { type: 'DateTime', description: 'When it was made.' }),
    createdBy: t.exposeID('createdBy', {
      nullable: true,
      description: 'The id of the key that made it. Null when none did.',
    }),
    expiresAt: t.expose('expiresAt', {
      type: 'DateTime',
      nullable: true,
      description: 'Null for a key that lasts until it is revoked.',
    }),
  }),
});

const CreateApiKeyInput = builder.inputType('CreateApiKeyInput', {
  description: 'A key to make. Its maker needs the admin right on all of its patterns.',
  fields: (t) => ({
    name: t.string({ required: true, description: NAME }),
    read: t.stringList({ description: READ }),
    write: t.stringList({ description: WRITE }),
    admin: t.stringList({ description: ADMIN }),
    filter: t.field({ type: QueryInput, description: FILTER }),
    fields: t.stringList({ description: FIELDS }),
    limits: t.field({ type: ApiKeyLimitsInput, description: LIMITS }),
    expiresAt: t.field({ type: 'DateTime', description: 'By default when its maker expires, if ever.' }),
    expiresIn: t.field({ type: 'Duration', description: 'From now, in the place of `expiresAt`.' }),
  }),
});

const RevokeApiKeyInput = builder.inputType('RevokeApiKeyInput', {
  description: 'A key to revoke.',
  fields: (t) => ({ id: t.id({ required: true, description: 'Its id.' }) }),
});

const CreateApiKeyPayloadRef = builder.objectRef<CreatedKey>('CreateApiKeyPayload').implement({
  description: 'The outcome of making a key.',
  fields: (t) => ({
    key: t.expose('key', { type: ApiKeyRef, description: 'The new key.' }),
    secret: t.exposeString('secret', { description: 'What its holder sends. It is shown only this once.' }),
  }),
});

const RevokeApiKeyPayloadRef = builder.objectRef<{ key: ApiKey }>('RevokeApiKeyPayload').implement({
  description: 'The outcome of revoking a key.',
  fields: (t) => ({ key: t.expose('key', { type: ApiKeyRef, description: 'As it was.' }) }),
});

function toKeyFilter(filter: QueryShape | null | undefined): Query | undefined {
  if (filter !== null) return filter && toQuery(filter);
  throw new KalendsError('INVALID_ARGUMENT', 'The filter is null, so the key would see every document.', {
    field: 'filter',
    hint: 'Leave "filter" out if that is what you mean.',
  });
}

function toKeyFields(fields: string[] | null | undefined): string[] | undefined {
  if (fields !== null) return fields;
  throw new KalendsError(
    'INVALID_ARGUMENT',
    'The list of fields is null, so the key would see every field.',
    {
      field: 'fields',
      hint: 'Leave "fields" out if that is what you mean.',
    },
  );
}

builder.queryField('apiKeys', (t) =>
  t.field({
    type: [ApiKeyRef],
    description:
      'Lists keys, oldest first: all for an admin of `*`, and for another admin those that it made.',
    args: {
      first: t.arg.int({ required: true, defaultValue: 100, description: 'How many, up to 1,000.' }),
      after: t.arg.id({ description: 'The id of the key that ended the page before.' }),
    },
    resolve: (_root, { first, after }, { requestContext }) =>
      listApiKeys(requestContext, { limit: first, after: after ?? undefined }),
  }),
);

builder.mutationFields((t) => ({
  createApiKey: t.field({
    type: CreateApiKeyPayloadRef,
    description: 'Makes a key. From the first on, which must be an admin of `*`, every request needs one.',
    args: { input: t.arg({ type: CreateApiKeyInput, required: true, description: 'The key.' }) },
    resolve: (_root, { input }, { requestContext }) =>
      createApiKey(requestContext, {
        ...withoutNulls(input),
        filter: toKeyFilter(input.filter),
        fields: toKeyFields(input.fields),
        limits: withoutNulls(input.limits ?? {}),
      }),
  }),
  revokeApiKey: t.field({
    type: RevokeApiKeyPayloadRef,
    description: 'Revokes a key on every server, ends its subscriptions and cancels its tasks.',
    args: { input: t.arg({ type: RevokeApiKeyInput, required: true, description: 'The key.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      key: await revokeApiKey(requestContext, input.id),
    }),
  }),
}));

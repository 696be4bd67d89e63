import type { IndexDefinition } from '../../engine/catalog/catalog.ts';
import {
  createIndex,
  deleteIndexes,
  findIndex,
  listIndexes,
  updateIndexSettings,
  updateMappings,
} from '../../engine/catalog/indexes.ts';
import { forceMerge } from '../../engine/segments/force-merge.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { AliasInput, toAlias } from './alias.ts';
import { IndexRef } from './index-type.ts';

export const MAPPINGS = "In Elasticsearch's mapping syntax, with Xapiand's parameters.";
export const SETTINGS = 'Such as `{number_of_shards: 4}`.';
export const TYPE = "The index's one mapping type, as in Elasticsearch 6. Only clients of that age need it.";
const INDEXES = 'Names, aliases and wildcards.';

builder.queryFields((t) => ({
  index: t.field({
    type: IndexRef,
    nullable: true,
    description: 'Reads one index. Null when there is none of that name.',
    args: { name: t.arg.string({ required: true, description: 'An index, or an alias of one.' }) },
    resolve: (_root, { name }, { requestContext }) => findIndex(requestContext, name),
  }),
  indexes: t.field({
    type: [IndexRef],
    description: 'Lists indexes, in order of name.',
    args: {
      pattern: t.arg.string({
        description: 'Names, aliases and wildcards, with commas between. All by default.',
      }),
    },
    resolve: (_root, { pattern }, { requestContext }) =>
      listIndexes(requestContext, [pattern ?? '*'], { ignoreUnavailable: true }),
  }),
}));

const CreateIndexInput = builder.inputType('CreateIndexInput', {
  description: 'A new index. Templates that match its name apply first.',
  fields: (t) => ({
    name: t.string({
      required: true,
      description:
        'In lower case. Slashes may nest names, as in `twitter/tweet`. Here and wherever an index is named, `<logs-{now/d}>` is date math.',
    }),
    type: t.string({ description: TYPE }),
    mappings: t.field({ type: 'JSON', description: MAPPINGS }),
    settings: t.field({ type: 'JSON', description: SETTINGS }),
    aliases: t.field({ type: [AliasInput], description: 'Its other names.' }),
  }),
});

const UpdateMappingInput = builder.inputType('UpdateMappingInput', {
  description: 'Fields to add to indexes, and parameters to change.',
  fields: (t) => ({
    index: t.stringList({ required: true, description: INDEXES }),
    type: t.string({ description: TYPE }),
    mappings: t.field({
      type: 'JSON',
      required: true,
      description: `${MAPPINGS} What it leaves out stays as it is.`,
    }),
  }),
});

const UpdateIndexSettingsInput = builder.inputType('UpdateIndexSettingsInput', {
  description: 'Settings to change on indexes.',
  fields: (t) => ({
    index: t.stringList({ required: true, description: INDEXES }),
    settings: t.field({
      type: 'JSON',
      required: true,
      description:
        'The settings that change. `null` restores a default. `retention` removes old documents for good, so try it with `previewRetention` first.',
    }),
  }),
});

const DeleteIndexInput = builder.inputType('DeleteIndexInput', {
  description: 'Indexes to delete.',
  fields: (t) => ({
    name: t.stringList({
      required: true,
      description:
        'Their own names. An alias is refused, and so is a wildcard unless the server setting `destructiveRequiresName` is false.',
    }),
    ignoreUnavailable: t.boolean({ description: 'Pass over a name that does not exist.' }),
  }),
});

const ForceMergeInput = builder.inputType('ForceMergeInput', {
  description: 'The indexes to merge, and how far.',
  fields: (t) => ({
    index: t.stringList({ required: true, description: INDEXES }),
    onlyExpungeDeletes: t.boolean({
      description:
        'Rewrites only the segments that hold deleted documents. By default the segments are also joined into as few as can be.',
    }),
  }),
});

const IndexPayloadRef = builder.objectRef<{ index: IndexDefinition }>('IndexPayload').implement({
  description: 'The outcome of creating an index.',
  fields: (t) => ({ index: t.expose('index', { type: IndexRef, description: 'The new index.' }) }),
});

const IndexesPayloadRef = builder
  .objectRef<{ indexes: readonly IndexDefinition[] }>('IndexesPayload')
  .implement({
    description: 'The outcome of a change to indexes.',
    fields: (t) => ({
      indexes: t.expose('indexes', { type: [IndexRef], description: 'The indexes, as they now are.' }),
    }),
  });

const DeleteIndexPayloadRef = builder
  .objectRef<{ indexes: readonly IndexDefinition[] }>('DeleteIndexPayload')
  .implement({
    description: 'The outcome of deleting indexes.',
    fields: (t) => ({
      deleted: t.stringList({
        description: 'Their names.',
        resolve: ({ indexes }) => indexes.map(({ name }) => name),
      }),
    }),
  });

builder.mutationFields((t) => ({
  createIndex: t.field({
    type: IndexPayloadRef,
    description: 'Creates an index. Fails with INDEX_ALREADY_EXISTS if there is one of that name.',
    args: { input: t.arg({ type: CreateIndexInput, required: true, description: 'The index.' }) },
    resolve: async (_root, { input }, { requestContext }) => ({
      index: await createIndex(requestContext, {
        ...withoutNulls(input),
        aliases: input.aliases?.map(toAlias),
      }),
    }),
  }),
  updateMapping: t.field({
    type: IndexesPayloadRef,
    description:
      'Extends the mappings of all the indexes, or of none. Stored documents are indexed again for a new field that they may hold, and for one whose analyzer changes. A search of such a field waits for that.',
    args: {
      input: t.arg({ type: UpdateMappingInput, required: true, description: 'The indexes and the fields.' }),
    },
    resolve: async (_root, { input }, { requestContext }) => ({
      indexes: await updateMappings(requestContext, input.index, input.mappings, {
        type: input.type ?? undefined,
      }),
    }),
  }),
  updateIndexSettings: t.field({
    type: IndexesPayloadRef,
    description:
      'Changes the settings of all the indexes, or of none. Changes to `analysis` merge with its definitions, and stored documents are indexed again for the fields that use them.',
    args: {
      input: t.arg({
        type: UpdateIndexSettingsInput,
        required: true,
        description: 'The indexes and the settings.',
      }),
    },
    resolve: async (_root, { input }, { requestContext }) => ({
      indexes: await updateIndexSettings(requestContext, input.index, input.settings),
    }),
  }),
  forceMerge: t.field({
    type: IndexesPayloadRef,
    description:
      'Merges segments now. Afterwards none holds a term or a value of a document that was deleted or replaced before the call.',
    args: { input: t.arg({ type: ForceMergeInput, required: true, description: 'The indexes.' }) },
    // A pattern that matches nothing is an error, so that a typing mistake does not look like a finished merge.
    resolve: async (_root, { input: { index, ...options } }, { requestContext }) => ({
      indexes: await forceMerge(requestContext, index, { ...withoutNulls(options), allowNoIndexes: false }),
    }),
  }),
  deleteIndex: t.field({
    type: DeleteIndexPayloadRef,
    description: 'Deletes indexes with all their documents.',
    args: { input: t.arg({ type: DeleteIndexInput, required: true, description: 'The indexes.' }) },
    resolve: async (_root, { input: { name, ...options } }, { requestContext }) => ({
      indexes: await deleteIndexes(requestContext, name, withoutNulls(options)),
    }),
  }),
}));

import { reindex, type ReindexRequest } from '../../engine/tasks/reindex/reindex.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { selectionFields, walkFields } from './by-query.ts';
import { SourceFilterInput, toSourceFilter } from './document.ts';
import { toQuery } from './query.ts';
import { ScriptInput, toScript } from './scripts.ts';
import { toSortClause } from './search-inputs.ts';
import { TaskPayloadRef, toTaskPayload } from './tasks.ts';
import { toWriteOptions, VersionTypeEnum } from './write-inputs.ts';

const RemoteInput = builder.inputType('RemoteInput', {
  description: 'An Elasticsearch, an OpenSearch or another Kalends. No reply or log repeats its credentials.',
  fields: (t) => ({
    host: t.string({
      required: true,
      description: 'Such as `https://search.example.com:9200`. KALENDS_REINDEX_ALLOW must list it.',
    }),
    username: t.string({ description: 'For basic authentication.' }),
    password: t.string({ description: 'Stored encrypted, and only while the task runs.' }),
    headers: t.field({
      type: 'JSON',
      description: 'HTTP headers, such as for an API key. Kept like the password.',
    }),
    query: t.field({
      type: 'JSON',
      description: "In the remote's own DSL, in the place of the source's `query`.",
    }),
    connectTimeout: t.field({ type: 'Duration', description: '30 seconds by default.' }),
    socketTimeout: t.field({ type: 'Duration', description: 'The longest silence. 30 seconds by default.' }),
  }),
});

const ReindexSourceInput = builder.inputType('ReindexSourceInput', {
  description: 'The documents to copy: all of the indexes, unless there is a query.',
  fields: (t) => ({
    ...selectionFields(t),
    source: t.field({ type: SourceFilterInput, description: 'Which parts of each document to copy.' }),
    fresh: t.boolean({
      description:
        'An index that follows a collection is first given time to get its latest writes. False copies it as it is.',
    }),
    remote: t.field({
      type: RemoteInput,
      description: 'The server that has the indexes, if it is not this one.',
    }),
  }),
});

const ReindexDestinationInput = builder.inputType('ReindexDestinationInput', {
  description: 'Where the copies go.',
  fields: (t) => ({
    index: t.string({ required: true, description: 'An index or an alias. A missing index is created.' }),
    createOnly: t.boolean({ description: 'An id that is already there is a conflict.' }),
    versionType: t.field({
      type: VersionTypeEnum,
      description:
        "INTERNAL, the default, overwrites. The others keep the source's versions, and replace only older ones. A live reindex always keeps them.",
    }),
    routing: t.string({ description: 'The routing value of every copy. By default each keeps its own.' }),
    discardRouting: t.boolean({
      description: 'The copies have no routing value, unless `routing` gives one.',
    }),
  }),
});

const LiveReindexInput = builder.inputType('LiveReindexInput', {
  description: 'Makes a reindex follow the writes to its one source, into an empty destination.',
  fields: (t) => ({
    alias: t.string({
      required: true,
      description:
        'An alias of the source. It moves to the destination at the end, and no write through it is lost.',
    }),
  }),
});

const ReindexInput = builder.inputType('ReindexInput', {
  description: 'A copy of documents from some indexes to another.',
  fields: (t) => ({
    source: t.field({ type: ReindexSourceInput, required: true, description: 'What to copy.' }),
    destination: t.field({ type: ReindexDestinationInput, required: true, description: 'Where to.' }),
    script: t.field({
      type: ScriptInput,
      description: 'May change `ctx._source`, `_id`, `_index`, `_version`, `_routing` and `op`.',
    }),
    copyMapping: t.boolean({
      description:
        "By default the destination takes the source's definitions for the fields that it lacks, and a new one its settings too. True adds the whole mapping first, or refuses a conflict. False has the types guessed.",
    }),
    live: t.field({ type: LiveReindexInput, description: 'For a source that is still being written to.' }),
    ...walkFields(t),
  }),
});

function toRequest(input: typeof ReindexInput.$inferInput): ReindexRequest {
  const { index, query, sort, slice, source, fresh, remote } = withoutNulls(input.source);
  const {
    discardRouting,
    routing = discardRouting ? null : undefined,
    ...destination
  } = withoutNulls(input.destination);
  return {
    ...withoutNulls(input),
    waitForActiveShards: toWriteOptions(input).waitForActiveShards,
    source: {
      index,
      slice,
      fresh,
      strict: true,
      query: query && toQuery(query),
      filter: toSourceFilter(source),
      remote: remote && withoutNulls(remote),
    },
    sort: sort?.map(toSortClause),
    destination: { ...destination, routing },
    script: toScript(input.script),
  };
}

builder.mutationField('reindex', (t) =>
  t.field({
    type: TaskPayloadRef,
    description: 'Copies documents to another index, as a task.',
    args: {
      input: t.arg({ type: ReindexInput, required: true, description: 'The source and the destination.' }),
    },
    resolve: async (_root, { input }, context) =>
      toTaskPayload(context, await reindex(context.requestContext, toRequest(input)), input),
  }),
);

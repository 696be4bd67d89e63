import { type LiveChange, watchChanges } from '../../engine/changes/watch.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { enumValues, withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { lastEventId, setEventId } from '../plugins/use-event-stream.ts';
import { DocumentRef, SourceFilterInput, toSourceFilter } from './document.ts';
import { QueryInput, toQuery } from './query.ts';
import { IGNORE_UNMAPPED } from './search-inputs.ts';

const ChangeKindEnum = builder.enumType('ChangeKind', {
  description: 'What happened to the set of documents that a subscription matches.',
  values: enumValues({
    added: 'A document was created, or changed so that it now matches.',
    updated: 'A document was changed, and still matches.',
    removed: 'A document was deleted, or changed so that it no longer matches.',
    checkpoint: 'Nothing. It gives a cursor when the subscription starts, and every ten quiet seconds.',
    reset:
      'What came before is not reported, so search again. It opens a connection that has no cursor, and follows a change of a field that the query reads.',
  }),
});

const ChangeRef = builder.objectRef<LiveChange & { filter: SourceFilter | undefined }>('Change').implement({
  description: 'One change to the documents that a subscription matches.',
  fields: (t) => ({
    kind: t.expose('kind', { type: ChangeKindEnum, description: 'What happened.' }),
    cursor: t.exposeString('cursor', {
      description:
        'Pass it as `after` or in the `Last-Event-ID` header, on any server, to go on without a gap.',
    }),
    id: t.exposeID('id', {
      nullable: true,
      description: "The document's id. Null on a checkpoint and a reset.",
    }),
    document: t.field({
      type: DocumentRef,
      nullable: true,
      description: 'As this change left it. Null when it was removed, and on a checkpoint or a reset.',
      resolve: ({ document, filter }) => document && { ...document, filter },
    }),
  }),
});

builder.subscriptionType({
  description: 'Live results, over a WebSocket or as server-sent events.',
  fields: (t) => ({
    changes: t.field({
      type: ChangeRef,
      description: 'Follows the documents of an index that match a query, in the order of their commits.',
      args: {
        index: t.arg.string({ required: true, description: 'An index, or an alias of one.' }),
        query: t.arg({ type: QueryInput, description: 'Every document matches by default.' }),
        ignoreUnmapped: t.arg.boolean({ description: IGNORE_UNMAPPED }),
        after: t.arg.string({
          description: 'The cursor of the last change that was handled. Without it, the changes from now on.',
        }),
        source: t.arg({ type: SourceFilterInput, description: 'Which parts of each source to return.' }),
      },
      subscribe: (_root, args, { requestContext, request, disconnect }) => {
        const { index, query, ignoreUnmapped, after } = withoutNulls(args);
        return watchChanges(requestContext, {
          index,
          query: query && toQuery(query),
          ignoreUnmapped,
          // The header wins, since a client that reconnects sends its original `after` again.
          after: lastEventId(request) ?? after,
          disconnect,
          signal: request.signal,
        });
      },
      resolve: (change, { source }, { request }) => {
        setEventId(request, change.cursor);
        return { ...change, filter: toSourceFilter(source) };
      },
    }),
  }),
});

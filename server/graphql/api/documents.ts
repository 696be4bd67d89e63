import { isFailure, KalendsError } from '../../common/errors.ts';
import { documentExists, getDocument, getDocuments } from '../../engine/documents/get.ts';
import type { GetResult } from '../../engine/documents/lookup.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { withoutNulls } from '../arguments.ts';
import { builder } from '../builder.ts';
import { DocumentRef, SourceFilterInput, toSourceFilter } from './document.ts';
import { ItemErrorRef, toItemError } from './errors.ts';
import { FRESH } from './fresh.ts';

const INDEX = 'An index, or an alias of one.';
const ID = 'The id of the document.';
const ROUTING = 'Needed only where the mapping requires it. It never hides a document.';
const VERSION = 'Fail with VERSION_CONFLICT if the document is at another version.';
const TYPE = "Under another mapping type than the index's, nothing is found. `_doc` stands for any.";
const SOURCE = 'Which parts of the source to return.';

builder.queryField('document', (t) =>
  t.field({
    type: DocumentRef,
    nullable: true,
    description: 'Reads one document. Null when the index holds no such id.',
    args: {
      index: t.arg.string({ required: true, description: INDEX }),
      id: t.arg.id({ required: true, description: ID }),
      type: t.arg.string({ description: TYPE }),
      source: t.arg({ type: SourceFilterInput, description: SOURCE }),
      routing: t.arg.string({ description: ROUTING }),
      version: t.arg({ type: 'Long', description: VERSION }),
      fresh: t.arg.boolean({ description: FRESH }),
    },
    resolve: async (_root, { source, ...ref }, { requestContext }) => {
      const found = await getDocument(requestContext, withoutNulls(ref));
      return found && { filter: toSourceFilter(source), ...found };
    },
  }),
);

builder.queryField('documentExists', (t) =>
  t.boolean({
    description: 'Whether the index holds an id. It does not read the source.',
    args: {
      index: t.arg.string({ required: true, description: INDEX }),
      id: t.arg.id({ required: true, description: ID }),
      routing: t.arg.string({ description: ROUTING }),
      fresh: t.arg.boolean({ description: FRESH }),
    },
    resolve: (_root, ref, { requestContext }) => documentExists(requestContext, withoutNulls(ref)),
  }),
);

const DocumentRefInput = builder.inputType('DocumentRefInput', {
  description: 'One document of a multi-get.',
  fields: (t) => ({
    index: t.string({ description: 'By default that of the call.' }),
    id: t.id({ required: true, description: ID }),
    type: t.string({ description: TYPE }),
    source: t.field({ type: SourceFilterInput, description: 'By default that of the call.' }),
    routing: t.string({ description: 'By default that of the call.' }),
    version: t.field({ type: 'Long', description: VERSION }),
  }),
});

const DocumentResultRef = builder
  .objectRef<GetResult & { filter: SourceFilter | undefined }>('DocumentResult')
  .implement({
    description: 'What a multi-get found for one reference.',
    fields: (t) => ({
      index: t.exposeString('index', {
        description: "The index's own name, or the name that was asked for if that failed.",
      }),
      id: t.exposeID('id', { description: 'The id that was asked for.' }),
      found: t.boolean({
        description: 'False when the id is missing, and on an error.',
        resolve: ({ outcome }) => outcome !== undefined && !isFailure(outcome),
      }),
      document: t.field({
        type: DocumentRef,
        nullable: true,
        description: 'Null unless it was found.',
        resolve: ({ outcome, filter }) => (outcome && !isFailure(outcome) ? { filter, ...outcome } : null),
      }),
      error: t.field({
        type: ItemErrorRef,
        nullable: true,
        description: 'Null unless this reference failed. A missing id is no error.',
        resolve: ({ outcome }) => toItemError(outcome),
      }),
    }),
  });

builder.queryField('documents', (t) =>
  t.field({
    type: [DocumentResultRef],
    description: 'One result per requested document, in request order. Takes `ids` or `refs`.',
    args: {
      index: t.arg.string({ description: 'The index of `ids`, and the default for `refs`.' }),
      ids: t.arg.idList({ description: 'Ids in `index`.' }),
      refs: t.arg({ type: [DocumentRefInput], description: 'Documents of any indexes.' }),
      source: t.arg({ type: SourceFilterInput, description: SOURCE }),
      routing: t.arg.string({ description: ROUTING }),
      fresh: t.arg.boolean({ description: FRESH }),
    },
    resolve: async (_root, { ids, refs, source, ...defaults }, { requestContext }) => {
      if (!ids === !refs)
        throw new KalendsError('INVALID_REQUEST', 'A multi-get takes either "ids" or "refs".', {
          hint: 'Pass exactly one of them.',
        });
      const results = await getDocuments(requestContext, {
        ...withoutNulls(defaults),
        refs: refs?.map(withoutNulls) ?? ids?.map((id) => ({ id })) ?? [],
      });
      return results.map((result, position) => ({
        filter: toSourceFilter(refs?.[position]?.source ?? source),
        ...result,
      }));
    },
  }),
);

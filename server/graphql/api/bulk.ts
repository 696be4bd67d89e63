import { sumOf } from '../../common/collections.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { PRIMARY_TERM } from '../../engine/documents/document.ts';
import { bulk, type BulkItem } from '../../engine/writes/bulk.ts';
import { dryRunBulk } from '../../engine/writes/dry-run.ts';
import {
  statusOf,
  type WriteOperation,
  type WriteResult,
  type WriteSuccess,
} from '../../engine/writes/operation.ts';
import { checkOperationCount } from '../../engine/writes/prepare.ts';
import { SAMPLE_SIZE, type SampleChange } from '../../engine/writes/sample.ts';
import type { SourceFilter } from '../../json/source-filter.ts';
import { builder } from '../builder.ts';
import { pacedList } from '../paced-list.ts';
import { DocumentRef, toSourceFilter } from './document.ts';
import { ItemErrorRef, toItemError } from './errors.ts';
import { SampleChangeRef } from './sample.ts';
import {
  DeleteDocumentInput,
  IndexDocumentInput,
  toDeleteOperation,
  toIndexOperation,
  toUpdateOperation,
  toWriteOptions,
  UpdateDocumentInput,
  writeOptionFields,
} from './write-inputs.ts';
import { WriteResultEnum, writtenDocument } from './writes.ts';

const BulkOperationInput = builder.inputType('BulkOperationInput', {
  description:
    'One operation of a bulk request. `timeout`, `waitForActiveShards` and `idempotencyKey` belong on the request.',
  isOneOf: true,
  fields: (t) => ({
    index: t.field({ type: IndexDocumentInput, description: 'Adds or replaces a document.' }),
    create: t.field({
      type: IndexDocumentInput,
      description: 'Adds a document, and fails if its id exists.',
    }),
    update: t.field({ type: UpdateDocumentInput, description: 'Changes a part of a document.' }),
    delete: t.field({ type: DeleteDocumentInput, description: 'Deletes a document.' }),
  }),
});

const BulkInput = builder.inputType('BulkInput', {
  description: 'Many writes in one request.',
  fields: (t) => ({
    index: t.string({ description: 'The default for operations that name no index.' }),
    operations: t.field({
      type: [BulkOperationInput],
      required: true,
      description: 'Applied in order. One that fails does not stop the others.',
    }),
    atomic: t.boolean({
      description: 'All operations are applied, or none. Up to 10,000 operations and 16 MB.',
    }),
    dryRun: t.boolean({
      description: 'Report what would happen, and write nothing. Up to 10,000 operations and 16 MB.',
    }),
    ...writeOptionFields(t),
  }),
});

interface ItemNode extends BulkItem {
  readonly position: number;
  readonly filter: SourceFilter | undefined;
}

const successOf = ({ outcome }: BulkItem): WriteSuccess | undefined =>
  isFailure(outcome) ? undefined : outcome;

const BulkItemRef = builder.objectRef<ItemNode>('BulkItem').implement({
  description: 'The outcome of one operation of a bulk request.',
  fields: (t) => ({
    position: t.exposeInt('position', { description: 'Its place in the request, from 0.' }),
    index: t.exposeString('index', { nullable: true, description: 'Null when the operation named none.' }),
    id: t.exposeID('id', { nullable: true, description: 'Null when the operation gave none and failed.' }),
    status: t.int({
      description: 'The HTTP status that the operation would have had alone.',
      resolve: ({ outcome }) => statusOf(outcome),
    }),
    result: t.field({
      type: WriteResultEnum,
      nullable: true,
      description: 'Null on an error.',
      resolve: (item) => successOf(item)?.result,
    }),
    version: t.field({
      type: 'Long',
      nullable: true,
      description: 'Null on an error.',
      resolve: (item) => successOf(item)?.version,
    }),
    seqNo: t.field({
      type: 'Long',
      nullable: true,
      description: 'Null on an error.',
      resolve: (item) => successOf(item)?.seqNo,
    }),
    primaryTerm: t.field({
      type: 'Long',
      nullable: true,
      description: 'Null on an error.',
      resolve: (item) => successOf(item) && PRIMARY_TERM,
    }),
    document: t.field({
      type: DocumentRef,
      nullable: true,
      description: 'The document as this operation left it. Null after a delete, and on an error.',
      resolve: ({ outcome, filter }) => (isFailure(outcome) ? null : writtenDocument(outcome, filter)),
    }),
    error: t.field({
      type: ItemErrorRef,
      nullable: true,
      description: 'Null on success.',
      resolve: ({ outcome }) => toItemError(outcome),
    }),
  }),
});

const hasFailed = ({ outcome }: BulkItem): boolean => isFailure(outcome);

const countOf =
  (result: WriteResult | undefined) =>
  (items: readonly BulkItem[]): number =>
    sumOf(items, (item) => Number(successOf(item)?.result === result));

const BulkCountsRef = builder.objectRef<readonly BulkItem[]>('BulkCounts').implement({
  description: 'How many operations of a bulk request ended in each way.',
  fields: (t) => ({
    created: t.int({ description: 'Those that added a document.', resolve: countOf('created') }),
    updated: t.int({ description: 'Those that replaced or changed one.', resolve: countOf('updated') }),
    deleted: t.int({ description: 'Those that removed one.', resolve: countOf('deleted') }),
    noops: t.int({ description: 'Updates that changed nothing.', resolve: countOf('noop') }),
    notFound: t.int({ description: 'Deletes that found nothing.', resolve: countOf('not_found') }),
    failed: t.int({ description: 'Those with an error.', resolve: countOf(undefined) }),
  }),
});

interface BulkNode {
  readonly operations: readonly (typeof BulkOperationInput.$inferInput)[];
  readonly items: readonly BulkItem[];
  readonly samples?: readonly SampleChange[];
}

function nodesOf({ operations, items }: BulkNode, isListed: (item: BulkItem) => boolean): ItemNode[] {
  const nodes: ItemNode[] = [];
  items.forEach((item, position) => {
    if (!isListed(item)) return;
    const given = operations[position];
    const filter = toSourceFilter((given?.index ?? given?.create ?? given?.update)?.source);
    nodes.push({ position, filter, ...item });
  });
  return nodes;
}

const BulkPayloadRef = builder.objectRef<BulkNode>('BulkPayload').implement({
  description: 'The outcome of a bulk request.',
  fields: (t) => ({
    hasErrors: t.boolean({
      description: 'Whether any item has an error.',
      resolve: ({ items }) => items.some(hasFailed),
    }),
    items: t.field({
      type: [BulkItemRef],
      description: 'In request order.',
      resolve: (node) => pacedList(nodesOf(node, () => true)),
    }),
    failures: t.field({
      type: [BulkItemRef],
      description: 'Only the items that failed.',
      resolve: (node) => pacedList(nodesOf(node, hasFailed)),
    }),
    counts: t.expose('items', { type: BulkCountsRef, description: 'The items, counted by their results.' }),
    samples: t.expose('samples', {
      type: [SampleChangeRef],
      nullable: true,
      description: `The first ${SAMPLE_SIZE} changes of a dry run. Null when the request was not one.`,
    }),
  }),
});

builder.mutationField('bulk', (t) =>
  t.field({
    type: BulkPayloadRef,
    description: 'Applies many writes, and reports on each. It throws only when the request cannot start.',
    args: { input: t.arg({ type: BulkInput, required: true, description: 'The operations.' }) },
    resolve: async (_root, { input }, { requestContext }) => {
      const { index, atomic, operations } = input;
      checkOperationCount(operations.length, requestContext.limits);
      const request = {
        index: index ?? undefined,
        atomic: atomic ?? false,
        operations: await mapPaced(operations, toOperation),
        ...toWriteOptions(input),
      };
      if (input.dryRun) return { operations, ...(await dryRunBulk(requestContext, request)) };
      return { operations, items: await bulk(requestContext, request) };
    },
  }),
);

const REQUEST_OPTIONS = ['timeout', 'waitForActiveShards', 'idempotencyKey'] as const;

function toOperation(input: typeof BulkOperationInput.$inferInput, position: number): WriteOperation {
  const given = input.index ?? input.create ?? input.update ?? input.delete;
  for (const misplaced of REQUEST_OPTIONS) {
    if ((given[misplaced] ?? null) === null) continue;
    throw new KalendsError(
      'INVALID_REQUEST',
      `The operation at position ${position} has "${misplaced}", which applies to a whole request.`,
      {
        field: misplaced,
        hint: 'Move it to the input of the bulk call.',
      },
    );
  }
  if (input.index) return toIndexOperation(input.index);
  if (input.create) return Object.assign(toIndexOperation(input.create), { createOnly: true });
  return input.update ? toUpdateOperation(input.update) : toDeleteOperation(input.delete);
}

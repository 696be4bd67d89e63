import type { AsRead } from './as-read.ts';
import type { DeepPartial, Document, Filtered, Id, Version } from './documents.ts';
import type { Failure } from './errors.ts';
import {
  BulkDocument,
  type BulkInput,
  type BulkMutation,
  DeleteDocumentDocument,
  type DeleteDocumentInput,
  IndexDocumentDocument,
  type IndexDocumentInput,
  type SampleChangeFieldsFragment,
  UpdateDocumentDocument,
  type UpdateDocumentInput,
  type WriteFieldsFragment,
} from './generated/operations.ts';
import { idSeparator, withMongoId, withMongoIds } from './mongo-writes.ts';
import { NOT_APPLIED, OUTCOME_UNKNOWN, REPEATABLE, withIdempotencyKey } from './retry.ts';
import type { Send } from './transport.ts';
import { checkConditions } from './undefined-keys.ts';

interface ReturnOption {
  /** Also return the document as it is now stored. */
  readonly returnDocument?: boolean;
}

type Returned<Source, Options> = Options extends { returnDocument: true }
  ? { readonly document: Document<Filtered<Source, Options>> }
  : unknown;

type Change<Source> = Omit<UpdateDocumentInput, 'doc' | 'upsert'> & {
  doc?: DeepPartial<Source>;
  upsert?: Source;
};

export type IndexOptions = Omit<IndexDocumentInput, 'index' | 'document'> & ReturnOption;
export type UpdateOptions<Source> = Omit<Change<Source>, 'index' | 'id'> & ReturnOption;
export type DeleteOptions = Omit<DeleteDocumentInput, 'index' | 'id'>;
export type BulkOptions = Omit<BulkInput, 'index' | 'operations'> & ReturnOption;

export interface Written extends Omit<WriteFieldsFragment, 'version' | 'document'> {
  readonly version: Version;
}

type Whole<Source> = Omit<IndexDocumentInput, 'document'> & { document: Source };

export type BulkOperation<Source> =
  | { index: Whole<Source> }
  | { create: Whole<Source> }
  | { update: Change<Source> }
  | { delete: DeleteDocumentInput };

export interface BulkItem<Source> extends Omit<
  BulkMutation['bulk']['items'][number],
  'version' | 'document' | 'error'
> {
  readonly version: Version | null;
  /** Present with `returnDocument`. */
  readonly document?: Document<DeepPartial<Source> | null> | null;
  readonly error: Failure | null;
}

/** One change that a dry run would have made. */
export interface SampleChange<Source> extends Omit<SampleChangeFieldsFragment, 'before' | 'after'> {
  /** Null for a new document. */
  readonly before: Source | null;
  /** Null for a delete. */
  readonly after: Source | null;
}

export interface BulkResult<Source> {
  readonly hasErrors: boolean;
  readonly counts: BulkMutation['bulk']['counts'];
  /** With `dryRun`, the first changes that the operations would make. Their dates are as stored. */
  readonly samples: SampleChange<AsRead<Source>>[] | null;
  /** In the order of the operations. */
  readonly items: BulkItem<Source>[];
  readonly failures: (BulkItem<Source> & { readonly error: Failure })[];
}

export interface DocumentWrites<Source, Read = Source> {
  /** Adds a document, or replaces the one with its id. Without an id or an `_id`, one is generated. */
  index<const Options extends IndexOptions = object>(
    document: Source,
    options?: Options,
  ): Promise<Written & Returned<Read, Options>>;
  /** Adds a document, and throws VERSION_CONFLICT if its id exists. */
  create<const Options extends IndexOptions = object>(
    document: Source,
    options?: Options,
  ): Promise<Written & Returned<Read, Options>>;
  /** Merges `doc` into a document, or applies a `script` or a JSON `patch` to it. */
  update<Options extends UpdateOptions<Source>>(
    id: Id,
    change: Options,
  ): Promise<Written & Returned<Read, Options>>;
  /** A missing document is no error: the result is then `NOT_FOUND`. */
  delete(id: Id, options?: DeleteOptions): Promise<Written>;
  /** Applies operations in order. One that fails is reported in the result, and does not throw. */
  bulk(operations: readonly BulkOperation<Source>[], options?: BulkOptions): Promise<BulkResult<Read>>;
}

export function documentWrites(send: Send, index: string): DocumentWrites<unknown> {
  async function put(document: unknown, { returnDocument, ...options }: IndexOptions = {}): Promise<never> {
    checkConditions(options);
    const input = withIdempotencyKey(withMongoId({ ...options, index, document }));
    return (await send(IndexDocumentDocument, { input, returnDocument }, REPEATABLE)).indexDocument as never;
  }
  return {
    index: put,
    create: (document, options) => put(document, { ...options, createOnly: true }),
    async update(id, { returnDocument, ...change }) {
      checkConditions(change);
      const input = withIdempotencyKey({ ...change, index, id });
      return (await send(UpdateDocumentDocument, { input, returnDocument }, REPEATABLE))
        .updateDocument as never;
    },
    async delete(id, options) {
      checkConditions(options);
      const input = withIdempotencyKey({ ...options, index, id });
      return (await send(DeleteDocumentDocument, { input }, REPEATABLE)).deleteDocument;
    },
    bulk: (operations, options) => sendBulk(send, operations, { ...options, index }),
  };
}

/** After a try that may have been applied, an item that says "not applied" may have been applied too. */
function inDoubt({ bulk }: BulkMutation): BulkMutation {
  const items = bulk.items.map((item) =>
    item.error && NOT_APPLIED.includes(item.error.code)
      ? { ...item, status: OUTCOME_UNKNOWN.status, error: { ...item.error, ...OUTCOME_UNKNOWN } }
      : item,
  );
  return { bulk: { ...bulk, items } };
}

export async function sendBulk<Source>(
  send: Send,
  operations: readonly BulkOperation<unknown>[],
  { returnDocument, ...options }: BulkOptions & { index?: string } = {},
): Promise<BulkResult<Source>> {
  const input = withIdempotencyKey({
    ...options,
    operations: idSeparator()(Array.from(operations, withMongoIds)),
  });
  for (const [position, operation] of input.operations.entries()) {
    for (const [action, write] of Object.entries({ ...operation }))
      checkConditions(write, `operations[${position}].${action}.`);
  }
  const isUnfinished = ({ bulk }: BulkMutation): boolean => bulk.items.some(({ status }) => status === 503);
  const { bulk } = await send(BulkDocument, { input, returnDocument }, { isUnfinished, inDoubt });
  return { ...bulk, failures: bulk.items.filter(({ error }) => error) } as BulkResult<Source>;
}

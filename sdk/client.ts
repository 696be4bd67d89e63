// Puts a client together from the files for each area of the API. Those send the operations of operations/, which
// `npm run generate` turns into text and types in generated/, through transport.ts. options.ts checks each call's
// options first. typed/ holds only types, which narrow these calls to the mappings of one's own indexes.
import { aggregator, type Aggregator } from './aggregations.ts';
import { byQuery, type ByQuery, reindex, type ReindexOptions } from './by-query.ts';
import { type CatalogAdmin, catalogAdmin, type IndexAdmin, indexAdmin } from './catalog.ts';
import { changes, type Changes } from './changes.ts';
import { checks, type Checks } from './check.ts';
import {
  type DeepPartial,
  documentReads,
  type DocumentReads,
  type DocumentResult,
  type GetManyOptions,
} from './documents.ts';
import { fieldChanges, type FieldChanges } from './fields.ts';
import { followers, type Followers } from './followers.ts';
import {
  type DocumentRefInput,
  GetDocumentsDocument,
  ResolveDateDocument,
  type ResolveDateQueryVariables,
} from './generated/operations.ts';
import { CLIENT_CALLS, INDEX_CALLS, TASK_CALLS } from './generated/signatures.ts';
import { type KeyAdmin, keyAdmin } from './keys.ts';
import { load, type LoadOptions, type Loads, type LoadSource } from './load.ts';
import { checked, checkOptions } from './options.ts';
import { type ScriptAdmin, scriptAdmin } from './scripts.ts';
import { scrolls, type Scrolls } from './scrolls.ts';
import { searchControl, type SearchControl } from './search-control.ts';
import { searches, type Searches } from './search.ts';
import { suggestions, type Suggestions } from './suggestions.ts';
import { termVectorReads, type TermVectorReads, textCalls, type TextCalls } from './text.ts';
import { type Task, tasks, type Tasks } from './tasks.ts';
import type { CallOptions, Transport } from './transport.ts';
import {
  type BulkOperation,
  type BulkOptions,
  type BulkResult,
  documentWrites,
  type DocumentWrites,
  sendBulk,
} from './writes.ts';

type AnySource = Record<string, unknown>;

/** The calls on one index, whose documents are of type `Source`. */
export interface IndexClient<Source = AnySource>
  extends
    DocumentReads<Source>,
    DocumentWrites<Source>,
    Loads<Source>,
    Changes<Source>,
    Searches<Source>,
    Suggestions,
    Scrolls<Source>,
    Aggregator<Source>,
    ByQuery,
    FieldChanges,
    TextCalls,
    TermVectorReads<Source>,
    IndexAdmin {
  readonly name: string;
  /** The same index, with a signal, a time-out, retries or headers for the calls made through it. */
  with(options: CallOptions): IndexClient<Source>;
}

export type ResolveDateOptions = Omit<ResolveDateQueryVariables, 'expression'>;

export interface ResolvedDate {
  readonly instant: Date;
  /** ISO 8601 on the time zone's clock. */
  readonly local: string;
  /** In the first of the formats. */
  readonly formatted: string;
}

export interface Client extends CatalogAdmin, Checks, TextCalls, SearchControl, ScriptAdmin, KeyAdmin {
  /** Takes an index or an alias. For searches, also wildcards and lists with commas between. It makes no request. */
  index<Source = AnySource>(name: string): IndexClient<Source>;
  /** Documents of any indexes: one result for each reference, in order. */
  getMany<Source = AnySource>(
    refs: readonly DocumentRefInput[],
    options?: GetManyOptions,
  ): Promise<DocumentResult<DeepPartial<Source> | null>[]>;
  /** Operations on any indexes. Each names its own. */
  bulk<Source = AnySource>(
    operations: readonly BulkOperation<Source>[],
    options?: BulkOptions,
  ): Promise<BulkResult<Source>>;
  /** Copies documents to another index, and waits for the task. One that fails is returned, not thrown. */
  reindex(options: ReindexOptions): Promise<Task>;
  /** Reads, awaits and steers the long jobs of all servers. */
  readonly tasks: Tasks;
  /** Starts and steers the followers of MongoDB collections. A bundle for browsers leaves it out. */
  readonly followers: Followers;
  /** What a date expression means, exactly as a query or a write would read it. */
  resolveDate(expression: unknown, options?: ResolveDateOptions): Promise<ResolvedDate>;
  /** The same client, with a signal, a time-out, retries or headers for the calls made through it. */
  with(options: CallOptions): Client;
  /** Runs GraphQL of your own, with the same exact numbers and typed errors. */
  graphql<Result = unknown>(operation: string, variables?: object): Promise<Result>;
}

function indexClient(transport: Transport, name: string): IndexClient<unknown> {
  const { send } = transport;
  return checked<IndexClient<unknown>>(INDEX_CALLS, {
    name,
    ...documentReads(send, name),
    ...documentWrites(send, name),
    ...byQuery(send, name),
    ...searches(send, name),
    ...suggestions(send, name),
    ...aggregator(send, name),
    ...scrolls(send, name),
    ...fieldChanges(send, name),
    ...textCalls(send, name),
    ...termVectorReads(send, name),
    ...indexAdmin(send, name),
    ...changes(transport, name),
    load: (source: LoadSource<unknown>, options?: LoadOptions<unknown, unknown>) =>
      load(transport, name, source, options),
    with: (options) => indexClient(transport.with(options), name),
  });
}

export function clientOn(transport: Transport): Client {
  const { send } = transport;
  return checked<Client>(CLIENT_CALLS, {
    ...catalogAdmin(send),
    ...checks(send),
    ...searchControl(send),
    ...scriptAdmin(send),
    ...keyAdmin(send),
    ...textCalls(send),
    index: <Source>(name: string) => indexClient(transport, name) as IndexClient<Source>,
    with: (options) => clientOn(transport.with(options)),
    getMany: async (refs, getOptions) =>
      (await send(GetDocumentsDocument, { ...getOptions, refs: [...refs] })).documents as never,
    bulk: (operations, bulkOptions) => sendBulk(send, operations, bulkOptions),
    reindex: (reindexOptions) => reindex(send, reindexOptions),
    tasks: checked(TASK_CALLS, tasks(send)),
    followers: followers(send),
    async resolveDate(expression, dateOptions) {
      const { resolveDate } = await send(ResolveDateDocument, { ...dateOptions, expression });
      return { ...resolveDate, instant: new Date(resolveDate.instant) };
    },
    graphql(operation, variables) {
      // GraphQL ignores a variable that the operation does not declare.
      checkOptions('graphql()', variables, [...new Set(operation.match(/(?<=\$)\w+/g))]);
      return send(operation, variables);
    },
  });
}

// Puts a client together from the files for each area of the API. Those send the operations of operations/, which
// `npm run generate` turns into text and types in generated/, through transport.ts. options.ts checks each call's
// options first. admin.ts has the calls that are loaded on demand. typed/ holds only types, which narrow the calls to
// the mappings of one's own indexes.
import type { ClientAdminCalls, IndexAdminCalls } from './admin.ts';
import { aggregator, type Aggregator } from './aggregations.ts';
import type { AsRead, StoredDate } from './as-read.ts';
import { changes, type Changes } from './changes.ts';
import {
  type DeepPartial,
  documentReads,
  type DocumentReads,
  type DocumentResult,
  type GetManyOptions,
} from './documents.ts';
import type { Followers } from './followers.ts';
import {
  type DocumentRefInput,
  GetDocumentsDocument,
  ResolveDateDocument,
  type ResolveDateQueryVariables,
} from './generated/operations.ts';
import { ADMIN_NAMES, CLIENT_CALLS, INDEX_CALLS } from './generated/signatures.ts';
import { lazyAdmin } from './lazy-admin.ts';
import { load, type LoadOptions, type Loads, type LoadSource } from './load.ts';
import { checked, checkOptions } from './options.ts';
import { pointsInTime, type PointsInTime } from './points-in-time.ts';
import { scrolls, type Scrolls } from './scrolls.ts';
import { searches, type Searches } from './search.ts';
import { suggestions, type Suggestions } from './suggestions.ts';
import type { Tasks } from './tasks.ts';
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

/** The calls on one index, whose documents are written as `Source` and come back as `Read`. */
export interface IndexClient<Source = AnySource, Read = AsRead<Source>>
  extends
    DocumentReads<Read>,
    DocumentWrites<Source | Read, Read>,
    Loads<Source | Read>,
    Changes<Read>,
    Searches<Read>,
    Suggestions,
    Scrolls<Read>,
    PointsInTime,
    Aggregator<Read>,
    IndexAdminCalls<Source | Read> {
  readonly name: string;
  /** The same index, with a signal, a time-out, retries or headers for the calls made through it. */
  with(options: CallOptions): IndexClient<Source, Read>;
}

export type ResolveDateOptions = Omit<ResolveDateQueryVariables, 'expression'>;

export interface ResolvedDate {
  readonly instant: Date;
  /** ISO 8601 on the time zone's clock. */
  readonly local: string;
  /** In the first of the formats. */
  readonly formatted: string;
}

/** `When` is the type of the dates in the sources that it reads. */
export interface Client<When = StoredDate> extends ClientAdminCalls {
  /** Takes an index or an alias. For searches, also wildcards and lists with commas between. It makes no request. */
  index<Source = AnySource>(name: string): IndexClient<Source, AsRead<Source, When>>;
  /** Documents of any indexes: one result for each reference, in order. */
  getMany<Source = AnySource>(
    refs: readonly DocumentRefInput[],
    options?: GetManyOptions,
  ): Promise<DocumentResult<DeepPartial<AsRead<Source, When>> | null>[]>;
  /** Operations on any indexes. Each names its own. */
  bulk<Source = AnySource>(
    operations: readonly BulkOperation<Source>[],
    options?: BulkOptions,
  ): Promise<BulkResult<AsRead<Source, When>>>;
  /** Reads, awaits and steers the long jobs of all servers. */
  readonly tasks: Tasks;
  /** Starts and steers the followers of MongoDB collections. */
  readonly followers: Followers;
  /** What a date expression means, exactly as a query or a write would read it. */
  resolveDate(expression: unknown, options?: ResolveDateOptions): Promise<ResolvedDate>;
  /** The same client, with a signal, a time-out, retries or headers for the calls made through it. */
  with(options: CallOptions): Client<When>;
  /** The same client, but each date in a source that it reads is a `Date`, whatever its field's format. */
  withDates(): Client<Date>;
  /** Runs GraphQL of your own, with the same exact numbers and typed errors. */
  graphql<Result = unknown>(operation: string, variables?: object): Promise<Result>;
}

function indexClient(transport: Transport, name: string): IndexClient<unknown> {
  const { send } = transport;
  return checked<IndexClient<unknown>>(INDEX_CALLS, {
    name,
    ...documentReads(send, name),
    ...documentWrites(send, name),
    ...searches(send, name),
    ...suggestions(send, name),
    ...aggregator(send, name),
    ...scrolls(send, name),
    ...pointsInTime(send, name),
    ...lazyAdmin(ADMIN_NAMES.index, (admin) => admin.indexCalls(send, name)),
    ...changes(transport, name),
    load: (source: LoadSource<unknown>, options?: LoadOptions<unknown, unknown>) =>
      load(transport, name, source, options),
    with: (options) => indexClient(transport.with(options), name),
  });
}

export function clientOn<When>(transport: Transport): Client<When> {
  const { send } = transport;
  return checked<Client<When>>(CLIENT_CALLS, {
    ...lazyAdmin(ADMIN_NAMES.client, (admin) => admin.clientCalls(send)),
    index: (name) => indexClient(transport, name) as never,
    withDates: () => clientOn(transport.withDates()),
    with: (options) => clientOn(transport.with(options)),
    getMany: async (refs, getOptions) =>
      (await send(GetDocumentsDocument, { ...getOptions, refs: [...refs] })).documents as never,
    bulk: (operations, bulkOptions) => sendBulk(send, operations, bulkOptions),
    tasks: lazyAdmin(ADMIN_NAMES.tasks, (admin) => admin.taskCalls(send)),
    followers: lazyAdmin(ADMIN_NAMES.followers, (admin) => admin.followerCalls(send)),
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

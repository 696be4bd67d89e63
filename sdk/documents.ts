import type { Failure } from './errors.ts';
import {
  type DocumentFieldsFragment,
  DocumentExistsDocument,
  GetAccuracyTermsDocument,
  type GetAccuracyTermsQuery,
  GetDocumentDocument,
  type GetDocumentQueryVariables,
  GetDocumentsDocument,
  type GetDocumentsQueryVariables,
  GetStoredFieldsDocument,
} from './generated/operations.ts';
import type { Send } from './transport.ts';

/** A number stands for its digits. */
export type Id = string | number;

/** An external version may be wider than a `number`. */
export type Version = number | bigint;

export type DeepPartial<Value> = Value extends readonly unknown[] | Date
  ? Value
  : Value extends object
    ? { [Key in keyof Value]?: DeepPartial<Value[Key]> }
    : Value;

export interface Document<Source> extends Omit<DocumentFieldsFragment, 'source' | 'version'> {
  readonly version: Version;
  readonly source: Source;
}

/** What is left of a source, given a call's options: all of it, unless their source filter takes something away. */
export type Filtered<Source, Options> = 'source' extends keyof Options
  ? [keyof NonNullable<Options['source']>, Options['source']] extends ['vectors', { readonly vectors: true }]
    ? Source
    : DeepPartial<Source> | null
  : Source;

export interface DocumentResult<Source> {
  readonly index: string;
  readonly id: string;
  readonly found: boolean;
  readonly document: Document<Source> | null;
  /** A missing id is no error. */
  readonly error: Failure | null;
}

export type GetOptions = Omit<GetDocumentQueryVariables, 'index' | 'id'>;
export type GetManyOptions = Pick<GetDocumentsQueryVariables, 'source' | 'routing' | 'fresh'>;
export type RoutingOption = Pick<GetOptions, 'routing'>;

export interface FreshOption {
  /**
   * For an index that follows a collection. By default a read waits for the collection's latest writes, unless the
   * follower is more than a second behind. True always waits, and false never does.
   */
  readonly fresh?: boolean | null;
}

export type AccuracyTerm = NonNullable<GetAccuracyTermsQuery['document']>['accuracyTerms'][number];

export interface DocumentReads<Source> {
  /** Null when the index holds no such id. */
  get<const Options extends GetOptions = object>(
    id: Id,
    options?: Options,
  ): Promise<Document<Filtered<Source, Options>> | null>;
  /** One result for each id, in order. */
  getMany<const Options extends GetManyOptions = object>(
    ids: readonly Id[],
    options?: Options,
  ): Promise<DocumentResult<Filtered<Source, Options>>[]>;
  exists(id: Id, options?: RoutingOption & FreshOption): Promise<boolean>;
  /** The values of the fields that are mapped with `store: true`. Null when the index holds no such id. */
  storedFields(
    id: Id,
    options?: RoutingOption & FreshOption & { fields?: string[] },
  ): Promise<Record<string, unknown[]> | null>;
  /** The buckets under which the document is counted in a field. Null when the index holds no such id. */
  accuracyTerms(id: Id, field: string, options?: RoutingOption & FreshOption): Promise<AccuracyTerm[] | null>;
}

/** The server knows nothing of `Source`, so nothing checks that the index holds such documents. */
export function documentReads(send: Send, index: string): DocumentReads<unknown> {
  return {
    get: async (id, options) => (await send(GetDocumentDocument, { ...options, index, id })).document,
    getMany: async (ids, options) =>
      (await send(GetDocumentsDocument, { ...options, index, ids: [...ids] })).documents,
    exists: async (id, options) =>
      (await send(DocumentExistsDocument, { ...options, index, id })).documentExists,
    async storedFields(id, options) {
      const { document } = await send(GetStoredFieldsDocument, { ...options, index, id });
      return document && (document.storedFields as Record<string, unknown[]>);
    },
    async accuracyTerms(id, field, options) {
      const { document } = await send(GetAccuracyTermsDocument, { ...options, index, id, field });
      return document && document.accuracyTerms;
    },
  };
}

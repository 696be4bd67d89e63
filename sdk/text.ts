import type { DeepPartial, Id, Version } from './documents.ts';
import {
  AnalyzeDocument,
  GetMultiTermVectorsDocument,
  GetTermVectorsDocument,
} from './generated/admin-operations.ts';
import type {
  AnalyzeQuery,
  AnalyzeQueryVariables,
  GetMultiTermVectorsQuery,
  GetTermVectorsQueryVariables,
  TermVectorOptionsInput,
  TermVectorsFieldsFragment,
  TermVectorsRefInput,
  TokenFieldsFragment,
} from './generated/operations.ts';
import type { Send } from './transport.ts';

export type Token = TokenFieldsFragment;
/** With `explain: true` the result has `stages`. */
export type AnalyzeOptions = Omit<AnalyzeQueryVariables, 'text' | 'index'>;
export type Analysis = AnalyzeQuery['analyze'];

/** With `tokens: false` the positions, offsets and payloads are left out. */
export type TermVectorOptions = TermVectorOptionsInput &
  Pick<GetTermVectorsQueryVariables, 'tokens' | 'fresh'>;

export interface TermVectors extends Omit<TermVectorsFieldsFragment, 'version'> {
  /** Null for a document that is not stored. */
  readonly version: Version | null;
}

export interface TermVectorsResult extends Omit<
  GetMultiTermVectorsQuery['multiTermVectors'][number],
  'termVectors'
> {
  readonly termVectors: TermVectors | null;
}

export interface TextCalls {
  /** The terms that a text becomes, or the several values of one field. */
  analyze(text: string | readonly string[], options?: AnalyzeOptions): Promise<Analysis>;
  /** One result for each id or reference, in order, all as of one moment. */
  multiTermVectors(
    refs: readonly (Id | TermVectorsRefInput)[],
    options?: TermVectorOptions,
  ): Promise<TermVectorsResult[]>;
}

export interface TermVectorReads<Source> {
  /** The terms of a stored document. Null when the index holds no such id. */
  termVectors(
    id: Id,
    options?: TermVectorOptions & Pick<GetTermVectorsQueryVariables, 'routing' | 'version'>,
  ): Promise<TermVectors | null>;
  /** The terms that a document would have. It is not stored, and the mapping does not change. */
  termVectorsOf(document: DeepPartial<Source>, options?: TermVectorOptions): Promise<TermVectors>;
}

/** Without an index, there are only the built-in analyzers, and each reference names its own. */
export function textCalls(send: Send, index?: string): TextCalls {
  return {
    analyze: async (text, options) =>
      (await send(AnalyzeDocument, { ...options, index, text: [text].flat() })).analyze,
    async multiTermVectors(given, { tokens, fresh, ...options } = {}) {
      const refs = given.map((ref) => (typeof ref === 'object' ? ref : { id: ref }));
      return (await send(GetMultiTermVectorsDocument, { refs, index, options, tokens, fresh }))
        .multiTermVectors;
    },
  };
}

export function termVectorReads(send: Send, index: string): TermVectorReads<unknown> {
  return {
    termVectors: async (id, { tokens, fresh, routing, version, ...options } = {}) =>
      (await send(GetTermVectorsDocument, { index, id, routing, version, options, tokens, fresh }))
        .termVectors,
    termVectorsOf: async (document, { tokens, fresh, ...options } = {}) =>
      (await send(GetTermVectorsDocument, { index, document, options, tokens, fresh }))
        .termVectors as TermVectors,
  };
}

import type { Document, Filtered } from './documents.ts';
import type { Exactly } from './exactly.ts';
import { ChangesDocument, type ChangesSubscriptionVariables } from './generated/operations.ts';
import { backOff, DEFAULT_RETRIES, isTransient } from './retry.ts';
import type { Transport } from './transport.ts';

export type ChangesOptions = Omit<ChangesSubscriptionVariables, 'index'>;

/** Pass a change's cursor as `after` to go on from it. */
export type Change<Source> = { readonly cursor: string } & (
  | { readonly kind: 'ADDED' | 'UPDATED'; readonly id: string; readonly document: Document<Source> }
  | { readonly kind: 'REMOVED'; readonly id: string; readonly document: null }
  | { readonly kind: 'CHECKPOINT' | 'RESET'; readonly id: null; readonly document: null }
);

export interface Changes<Source> {
  /**
   * How the matching documents change, until the loop is left or the signal aborts. It misses nothing that
   * is written after its first item has come, and after a lost connection it resumes by itself. A `RESET`
   * says that a field of the query was changed, so that other documents may match: search again.
   */
  changes<Options extends ChangesOptions = object>(
    options?: Exactly<Options, ChangesOptions>,
  ): AsyncGenerator<Change<Filtered<Source, Options>>>;
}

export function changes(transport: Transport, index: string): Changes<unknown> {
  const { retries = DEFAULT_RETRIES, signal } = transport.options;
  return {
    async *changes(options?: ChangesOptions) {
      let after = options?.after;
      for (let failures = 0; ; failures++) {
        let failure: unknown;
        try {
          for await (const { changes: change } of transport.subscribe(ChangesDocument, {
            ...options,
            index,
            after,
          })) {
            const isOpening = change.kind === 'RESET' && !after;
            [after, failures] = [change.cursor, 0];
            // A subscription with no cursor opens with a RESET, for clients that reconnect without one.
            if (!isOpening) yield change as never;
          }
        } catch (error) {
          if (failures >= retries || !isTransient(error)) throw error;
          failure = error;
        }
        await backOff(failures, signal, failure);
      }
    },
  };
}

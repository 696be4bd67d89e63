import type { ErrorCode } from '../common/errors.ts';

/** What the log and the metrics learn of one request, as it is carried out. Only its id is the caller's text. */
export interface Trace {
  readonly requestId: string;
  /** The id of the caller's API key, which is no secret. */
  keyId?: string;
  /** A root field of the GraphQL schema, or a REST route's pattern. */
  operation?: string;
  /** The code of the reply's first error. */
  code?: ErrorCode;
  /** Set if a read did not wait for a follower: the writes of this many of the last milliseconds may be missing. */
  staleMillis?: number;
}

export function traceOperation({ trace }: { readonly trace: Trace }, operation: string): void {
  trace.operation = operation;
}

export function traceFailure({ trace }: { readonly trace: Trace }, code: ErrorCode): void {
  trace.code ??= code;
}

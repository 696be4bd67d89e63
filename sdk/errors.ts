import type { ErrorCode } from './generated/operations.ts';

/** A place in a script. Lines and columns count from 1, the offset from 0. */
export interface ScriptPosition {
  readonly line: number;
  readonly column: number;
  readonly offset: number;
}

/** What the server says of a failure, whether of a whole call or of one item in it. */
export interface Failure {
  readonly code: ErrorCode;
  /** The HTTP status that goes with the code. */
  readonly status: number;
  readonly message: string;
  readonly hint?: string | null | undefined;
  /** The field or argument at fault. */
  readonly field?: string | null | undefined;
  /** The value that was refused. */
  readonly value?: unknown;
  /** The index that the error is about. */
  readonly index?: string | null | undefined;
  readonly position?: ScriptPosition | null | undefined;
  /** The id under which the server's log has the request. */
  readonly requestId?: string | null | undefined;
  /** How long the server asks for, when it has refused the whole request without starting it. */
  readonly retryAfterMillis?: number | undefined;
}

/** The server refused a call, or failed to carry it out. */
export class KalendsError<Code extends ErrorCode = ErrorCode> extends Error implements Failure {
  override readonly name = 'KalendsError';
  readonly code: Code;
  readonly status: number;
  readonly hint: string | undefined;
  readonly field: string | undefined;
  readonly value: unknown;
  readonly index: string | undefined;
  readonly position: ScriptPosition | undefined;
  readonly requestId: string | undefined;
  readonly retryAfterMillis: number | undefined;

  constructor(failure: Failure & { readonly code: Code }) {
    super(failure.message);
    this.code = failure.code;
    this.status = failure.status;
    this.hint = failure.hint ?? undefined;
    this.field = failure.field ?? undefined;
    this.value = failure.value;
    this.index = failure.index ?? undefined;
    this.position = failure.position ?? undefined;
    this.requestId = failure.requestId ?? undefined;
    this.retryAfterMillis = failure.retryAfterMillis;
  }
}

/** No answer came from Kalends. A write may or may not have been applied. */
export class ConnectionError extends Error {
  override readonly name = 'ConnectionError';
}

/** Narrows a caught value to a `KalendsError`, with one of these codes if any are given. */
export function isKalendsError<Code extends ErrorCode>(
  error: unknown,
  ...codes: Code[]
): error is KalendsError<Code> {
  return error instanceof KalendsError && (codes.length === 0 || codes.some((code) => code === error.code));
}

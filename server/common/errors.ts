/** Every way in which a request can fail. The status is the one that HTTP would give it. */
export const ERROR_CODES = {
  INVALID_JSON: { status: 400, description: 'The text is not JSON.' },
  INVALID_ARGUMENT: { status: 400, description: 'An argument is malformed, out of range or not supported.' },
  INVALID_REQUEST: { status: 400, description: 'A required argument is missing, or two exclude each other.' },
  INVALID_INDEX_NAME: { status: 400, description: 'An index cannot have this name.' },
  INVALID_ALIAS_NAME: { status: 400, description: 'An alias cannot have this name.' },
  INVALID_MAPPING: { status: 400, description: 'A mapping is malformed, or has an unsupported parameter.' },
  INVALID_DOCUMENT: { status: 400, description: 'A value in a document does not fit its field.' },
  INVALID_DATE: { status: 400, description: 'A date, time or date-math expression cannot be read.' },
  INVALID_DATE_FORMAT: { status: 400, description: 'A date format or locale cannot be used.' },
  INVALID_QUERY: { status: 400, description: 'A query is malformed, or asks what its field cannot do.' },
  INVALID_CURSOR: { status: 400, description: 'A cursor is damaged, or belongs to another sort order.' },
  INVALID_PATCH: { status: 400, description: 'A JSON Patch is malformed, or one of its steps failed.' },
  SCRIPT_COMPILE_ERROR: { status: 400, description: 'A script is not valid Painless.' },
  SCRIPT_RUNTIME_ERROR: { status: 400, description: 'A script threw an exception, or went past a limit.' },
  MAPPING_CONFLICT: { status: 400, description: 'A change contradicts the mapping that the index has.' },
  STRICT_MAPPING: {
    status: 400,
    description: 'The mapping is strict, and a document has a new field, or a list in a field that is none.',
  },
  ROUTING_REQUIRED: { status: 400, description: 'The index requires a routing value.' },
  INDEX_ALREADY_EXISTS: { status: 400, description: 'An index of this name exists.' },
  LIMIT_EXCEEDED: { status: 400, description: 'The request goes past a stated limit.' },
  TOO_MANY_BUCKETS: { status: 400, description: 'An aggregation would have too many buckets.' },
  CANCELLED: { status: 400, description: 'A search or a task was cancelled before it finished.' },
  REMOTE_NOT_ALLOWED: { status: 400, description: 'A reindex names a host that is not on the allow-list.' },
  CANNOT_FOLLOW: { status: 400, description: 'The collection, its server or its rights rule out following.' },
  UNAUTHENTICATED: { status: 401, description: 'The API key is missing, unknown, revoked or expired.' },
  FORBIDDEN: { status: 403, description: 'The caller is not allowed to do this.' },
  HOST_NOT_ALLOWED: { status: 403, description: 'The server does not answer for this host or address.' },
  ORIGIN_NOT_ALLOWED: { status: 403, description: 'A page of a site that is not allowed sent the request.' },
  FOLLOW_NOT_ALLOWED: { status: 403, description: 'The collection is not among those that may be followed.' },
  INDEX_NOT_FOUND: { status: 404, description: 'No index or alias has this name.' },
  ALIAS_NOT_FOUND: { status: 404, description: 'No alias has this name.' },
  TEMPLATE_NOT_FOUND: { status: 404, description: 'No index template has this name.' },
  SCRIPT_NOT_FOUND: { status: 404, description: 'No stored script has this id.' },
  POINT_IN_TIME_NOT_FOUND: {
    status: 404,
    description: 'The point in time has expired, been closed, or lost an index.',
  },
  SCROLL_NOT_FOUND: { status: 404, description: 'The scroll has expired, or been cleared.' },
  DOCUMENT_NOT_FOUND: { status: 404, description: 'The document to update does not exist.' },
  TASK_NOT_FOUND: { status: 404, description: 'No task has this id.' },
  API_KEY_NOT_FOUND: { status: 404, description: 'No API key has this id.' },
  FOLLOWER_NOT_FOUND: { status: 404, description: 'The index follows no collection.' },
  UPLOAD_TIMEOUT: { status: 408, description: 'The body of the request did not arrive in time.' },
  VERSION_CONFLICT: { status: 409, description: 'The document is not in the state that was required.' },
  TASK_NOT_CANCELLABLE: { status: 409, description: 'The task has taken effect, and only tidies up.' },
  INDEX_FOLLOWED: { status: 409, description: 'The index follows a collection, and takes no direct writes.' },
  FOLLOWER_DIFFERS: { status: 409, description: 'A followed index is not equal to its collection.' },
  HISTORY_LOST: { status: 410, description: "MongoDB's oplog no longer holds the changes that were needed." },
  TOO_LARGE: { status: 413, description: 'A request, a reply, a document or an atomic batch is too large.' },
  IDEMPOTENCY_KEY_REUSED: { status: 422, description: 'The idempotency key belongs to another request.' },
  ABORTED: { status: 424, description: 'Another operation of the same atomic batch failed.' },
  WAIT_INTERRUPTED: {
    status: 424,
    description: 'The task has started and goes on, but the wait for it ended.',
  },
  OVERLOADED: { status: 429, description: 'The server is too busy. Send the request again in a moment.' },
  INTERNAL: { status: 500, description: 'A fault in the server. Its log has the details.' },
  INDEX_DAMAGED: {
    status: 500,
    description: 'A stored segment is missing or corrupt. A rebuild repairs it.',
  },
  REMOTE_FAILED: { status: 502, description: 'The remote source of a reindex failed, or refused.' },
  SOURCE_UNAVAILABLE: {
    status: 502,
    description: 'The MongoDB that holds a followed collection is out of reach.',
  },
  UNAVAILABLE: { status: 503, description: 'MongoDB cannot be reached, or has too few healthy members.' },
  REBUILDING: { status: 503, description: 'Older documents are still being indexed under a field.' },
  COPYING: { status: 503, description: 'The first copy of a followed collection is not complete.' },
  OUTCOME_UNKNOWN: {
    status: 503,
    description: 'MongoDB failed during a write, which may have been applied.',
  },
  TIMEOUT: { status: 504, description: 'The time allowed ran out.' },
} as const satisfies Record<string, { status: number; description: string }>;

export type ErrorCode = keyof typeof ERROR_CODES;

export interface ErrorDetails {
  /** The next step for the caller, as a sentence. */
  readonly hint?: string;
  /** The document field, mapping field or argument at fault. */
  readonly field?: string;
  /** The rejected value, as JSON. */
  readonly value?: unknown;
  /** The index that the error is about. */
  readonly index?: string;
  /** The place in a script. Lines and columns count from 1, the offset from 0. */
  readonly position?: { readonly line: number; readonly column: number; readonly offset: number };
  /** The id under which the log has the cause of a fault. */
  readonly requestId?: string;
}

/** A failure that the caller may see. Anything else that is thrown is a fault, and is masked. */
export class KalendsError extends Error {
  override readonly name = 'KalendsError';
  readonly code: ErrorCode;
  readonly status: number;
  readonly details: ErrorDetails;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
    this.status = ERROR_CODES[code].status;
    this.details = details;
  }
}

/** Runs `work`, and returns a deliberate failure as a value: in a batch, one item's failure is data. */
export function attempt<Result>(work: () => Result): Result | KalendsError {
  try {
    return work();
  } catch (error) {
    if (error instanceof KalendsError) return error;
    throw error;
  }
}

/** `attempt` for a promise. */
export const attemptAsync = <Result>(work: Promise<Result>): Promise<Result | KalendsError> =>
  work.catch((error: unknown) => {
    if (error instanceof KalendsError) return error;
    throw error;
  });

export const isFailure = (outcome: unknown): outcome is KalendsError => outcome instanceof KalendsError;

/** The inverse of `attempt`. */
export function orThrow<Result>(outcome: Result | KalendsError): Result {
  if (outcome instanceof KalendsError) throw outcome;
  return outcome;
}

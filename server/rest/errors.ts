import { type ErrorCode, KalendsError } from '../common/errors.ts';

/** The exception that Elasticsearch 7 reports for each of our codes. */
const ERROR_TYPES: Record<ErrorCode, string> = {
  INVALID_JSON: 'parse_exception',
  INVALID_ARGUMENT: 'illegal_argument_exception',
  INVALID_REQUEST: 'action_request_validation_exception',
  INVALID_INDEX_NAME: 'invalid_index_name_exception',
  INVALID_ALIAS_NAME: 'invalid_alias_name_exception',
  INVALID_MAPPING: 'mapper_parsing_exception',
  INVALID_DOCUMENT: 'mapper_parsing_exception',
  INVALID_DATE: 'parse_exception',
  INVALID_DATE_FORMAT: 'illegal_argument_exception',
  INVALID_QUERY: 'query_shard_exception',
  INVALID_CURSOR: 'illegal_argument_exception',
  INVALID_PATCH: 'illegal_argument_exception',
  SCRIPT_COMPILE_ERROR: 'script_exception',
  SCRIPT_RUNTIME_ERROR: 'script_exception',
  MAPPING_CONFLICT: 'illegal_argument_exception',
  STRICT_MAPPING: 'strict_dynamic_mapping_exception',
  ROUTING_REQUIRED: 'routing_missing_exception',
  INDEX_ALREADY_EXISTS: 'resource_already_exists_exception',
  LIMIT_EXCEEDED: 'illegal_argument_exception',
  TOO_MANY_BUCKETS: 'too_many_buckets_exception',
  CANCELLED: 'task_cancelled_exception',
  REMOTE_NOT_ALLOWED: 'illegal_argument_exception',
  CANNOT_FOLLOW: 'illegal_argument_exception',
  UNAUTHENTICATED: 'security_exception',
  FORBIDDEN: 'security_exception',
  HOST_NOT_ALLOWED: 'security_exception',
  ORIGIN_NOT_ALLOWED: 'security_exception',
  FOLLOW_NOT_ALLOWED: 'security_exception',
  INDEX_NOT_FOUND: 'index_not_found_exception',
  ALIAS_NOT_FOUND: 'aliases_not_found_exception',
  TEMPLATE_NOT_FOUND: 'index_template_missing_exception',
  SCRIPT_NOT_FOUND: 'resource_not_found_exception',
  POINT_IN_TIME_NOT_FOUND: 'search_context_missing_exception',
  SCROLL_NOT_FOUND: 'search_context_missing_exception',
  DOCUMENT_NOT_FOUND: 'document_missing_exception',
  TASK_NOT_FOUND: 'resource_not_found_exception',
  API_KEY_NOT_FOUND: 'resource_not_found_exception',
  FOLLOWER_NOT_FOUND: 'resource_not_found_exception',
  UPLOAD_TIMEOUT: 'timeout_exception',
  VERSION_CONFLICT: 'version_conflict_engine_exception',
  TASK_NOT_CANCELLABLE: 'illegal_argument_exception',
  INDEX_FOLLOWED: 'cluster_block_exception',
  FOLLOWER_DIFFERS: 'illegal_state_exception',
  HISTORY_LOST: 'illegal_state_exception',
  TOO_LARGE: 'illegal_argument_exception',
  IDEMPOTENCY_KEY_REUSED: 'illegal_argument_exception',
  ABORTED: 'illegal_state_exception',
  WAIT_INTERRUPTED: 'illegal_state_exception',
  OVERLOADED: 'es_rejected_execution_exception',
  INTERNAL: 'exception',
  REMOTE_FAILED: 'status_exception',
  INDEX_DAMAGED: 'corrupt_index_exception',
  COPYING: 'no_shard_available_action_exception',
  REBUILDING: 'unavailable_shards_exception',
  SOURCE_UNAVAILABLE: 'connect_exception',
  UNAVAILABLE: 'unavailable_shards_exception',
  OUTCOME_UNKNOWN: 'unavailable_shards_exception',
  TIMEOUT: 'timeout_exception',
};

/** In seconds. */
const RETRY_AFTER = { 'retry-after': '1' };

/** What a reply has in place of the usual for an error's code. */
interface Overrides {
  readonly type?: string;
  readonly status?: number;
  readonly headers?: Readonly<Record<string, string>>;
}

/** A failure for which Elasticsearch has another type or status than its code's, such as `parsing_exception`. */
export class RestError extends KalendsError {
  readonly overrides: Overrides;

  constructor(cause: KalendsError, overrides: Overrides) {
    super(cause.code, cause.message, cause.details, { cause });
    this.overrides = overrides;
  }
}

const overridesOf = (error: KalendsError): Overrides => (error instanceof RestError ? error.overrides : {});

/** A failure as a bulk item or a task reports it. Clients show only `reason`, so the hint is part of it. */
export function renderCause(error: KalendsError): object {
  const { hint, index, field, value, position } = error.details;
  const type = overridesOf(error).type ?? ERROR_TYPES[error.code];
  return {
    type,
    reason: hint === undefined ? error.message : `${error.message} ${hint}`,
    // Elasticsearch wraps what is wrong with a value or a name in this type, and log shippers print the inner one.
    caused_by:
      type === 'mapper_parsing_exception'
        ? { type: 'illegal_argument_exception', reason: error.message }
        : undefined,
    index,
    code: error.code,
    field,
    position,
    task: error.code === 'WAIT_INTERRUPTED' ? value : undefined,
  };
}

/** The `error` of a whole reply, or of an item of a multi-get or a multi-search. */
export function renderError(error: KalendsError): object {
  const cause = renderCause(error);
  return { root_cause: [cause], ...cause };
}

interface ErrorReply extends Pick<Overrides, 'headers'> {
  readonly status: number;
  readonly body: object;
}

export function errorReply(error: KalendsError): ErrorReply {
  const isTransient = error.code === 'OVERLOADED' || error.status === 503;
  const { status = error.status, headers = isTransient ? RETRY_AFTER : undefined } = overridesOf(error);
  return { status, headers, body: { error: renderError(error), status } };
}

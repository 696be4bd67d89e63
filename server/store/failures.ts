import {
  MongoBulkWriteError,
  MongoClientClosedError,
  MongoError,
  MongoErrorLabel,
  MongoNetworkError,
  MongoNotConnectedError,
  MongoServerError,
  MongoServerSelectionError,
  MongoTopologyClosedError,
} from 'mongodb';
import { KalendsError } from '../common/errors.ts';

/** The MongoDB error codes that Kalends acts on. */
export const MONGO_CODES = {
  authenticationFailed: 18,
  namespaceNotFound: 26,
  indexNotFound: 27,
  cursorNotFound: 43,
  namespaceExists: 48,
  maxTimeExpired: 50,
  writeConflict: 112,
  cappedPositionLost: 136,
  exceededMemoryLimit: 146,
  queryPlanKilled: 175,
  snapshotTooOld: 239,
  snapshotUnavailable: 246,
  staleChunkHistory: 250,
  noSuchTransaction: 251,
  migrationConflict: 272,
  indexBuildAborted: 276,
  changeStreamFatalError: 280,
  changeStreamHistoryLost: 286,
  transactionLifetimeExceeded: 290,
  exceededMemoryLimitWithoutDisk: 292,
  temporarilyUnavailable: 365,
  transactionTooLargeForCache: 388,
  objectTooLarge: 10_334,
  duplicateKey: 11_000,
  interrupted: 11_601,
} as const;

/** The same request may succeed in a moment. */
const OUTAGE_CODES = new Set(
  Object.values({
    notPrimary: [189, 10_107, 11_602, 13_435, 13_436],
    shuttingDown: [91, 11_600],
    shardUnreachable: [6, 7, 89, 133, 202, 262, 9001],
    noMajority: [64, 134],
    cursorLost: [MONGO_CODES.cursorNotFound, 237],
    snapshotLost: [MONGO_CODES.queryPlanKilled, MONGO_CODES.snapshotTooOld, MONGO_CODES.snapshotUnavailable],
    killed: [MONGO_CODES.interrupted],
    diskFull: [14_031],
  }).flat(),
);
const CONNECTION_ERRORS = [
  MongoNetworkError,
  MongoServerSelectionError,
  MongoClientClosedError,
  MongoNotConnectedError,
  MongoTopologyClosedError,
];
const HUNG_UP = new Set<unknown>(['EPIPE', 'ECONNRESET']);
const POOL_ERRORS = new Set(['MongoWaitQueueTimeoutError', 'MongoPoolClosedError', 'MongoServerClosedError']);

export function hasCode(error: unknown, ...names: (keyof typeof MONGO_CODES)[]): boolean {
  return error instanceof MongoServerError && names.some((name) => error.code === MONGO_CODES[name]);
}

export const hasLabel = (error: unknown, label: string): boolean =>
  error instanceof MongoError && error.hasErrorLabel(label);

/** Someone else changed what a commit had read. Nothing was written; read again and retry. */
export class Conflict extends Error {}

/** A commit took a document for new, and its id has a row. Nothing was written; look it up and retry. */
export class AlreadyStored extends Error {}

/** A commit is too much for one transaction. Nothing was written; a part of it may succeed. */
export class BatchTooLarge extends Error {}

/** A task was cancelled, or is no longer this server's to run. Nothing was written. */
export class LeaseLost extends Error {}

/** A snapshot cannot serve any more reads. A new one can. */
export class SnapshotLost extends Error {}

/** A snapshot does not hold the lane positions that its reader assumed. */
export class PositionsMoved extends SnapshotLost {}

/** There has been an election. Nothing more can be done in the snapshot or transaction that was open. */
export class PrimaryReplaced extends SnapshotLost {}

/** MongoDB has had no working primary for as long as a request may wait. */
export class NoPrimary extends Error {}

/** Whether an error means that MongoDB is unavailable, so that the same command may succeed later. */
export function isOutage(error: unknown): boolean {
  // A bulk write wraps whatever stopped it, a lost connection too, as if the server had said it.
  if (error instanceof MongoBulkWriteError && error.errorResponse instanceof Error)
    return isOutage(error.errorResponse);
  if (hasLabel(error, MongoErrorLabel.SystemOverloadedError)) return true;
  if (error instanceof MongoServerError) return OUTAGE_CODES.has(Number(error.code));
  // The driver does not export the errors of its pool.
  if (error instanceof MongoError && POOL_ERRORS.has(error.name)) return true;
  // When a member has just hung up, the driver lets Node's own error for the write through.
  if (error instanceof Error && 'code' in error && HUNG_UP.has(error.code)) return true;
  return [NoPrimary, SnapshotLost, ...CONNECTION_ERRORS].some((kind) => error instanceof kind);
}

export function outcomeUnknown(cause: unknown): KalendsError {
  return new KalendsError(
    'OUTCOME_UNKNOWN',
    'MongoDB did not confirm the commit, so the write may or may not have been applied.',
    { hint: 'Send it again with the same idempotency key, or read first to see whether it was.' },
    { cause },
  );
}

/** The size of the buffer into which the driver writes a command. It has no error of its own for running past it. */
const DRIVER_BUFFER_BYTES = 17 * 2 ** 20;

const isOversized = (error: unknown): boolean =>
  hasCode(error, 'objectTooLarge', 'exceededMemoryLimit', 'exceededMemoryLimitWithoutDisk') ||
  (error instanceof RangeError && error.message.includes(`<= ${DRIVER_BUFFER_BYTES}`));

/** What a caller may know of a failure in MongoDB. Undefined for anything that is a fault of ours. */
export function describeStoreFailure(error: unknown): KalendsError | undefined {
  if (hasCode(error, 'maxTimeExpired')) {
    return new KalendsError('TIMEOUT', 'MongoDB did not finish in the time allowed.', {
      hint: 'Narrow the request, or allow it more time.',
    });
  }
  if (isOversized(error)) {
    const message = 'The request needs a larger row, command or result than MongoDB allows.';
    return new KalendsError('LIMIT_EXCEEDED', message, { hint: 'Send less, or ask for less, at once.' });
  }
  if (!isOutage(error)) return undefined;
  const details = { hint: 'Try again in a moment.' };
  return new KalendsError('UNAVAILABLE', 'MongoDB is not available.', details, { cause: error });
}

/**
 * Explains a failure to connect. It is for the operator, so it may name the host. The driver's messages hold no
 * password.
 */
export function describeConnectionFailure(error: unknown): unknown {
  if (error instanceof NoPrimary) {
    return new KalendsError('UNAVAILABLE', 'MongoDB has no primary whose writes reach a majority.', {
      hint: 'Check that most members are running, and that the URI does not tie Kalends to a secondary.',
    });
  }
  // The package that parses URIs has an error class of its own, under the driver's name for it.
  const isBadUri = error instanceof Error && error.name === 'MongoParseError';
  if (!isBadUri && !(error instanceof MongoError)) return error;
  const hint = isBadUri
    ? 'Write it as mongodb://user:password@host:27017/database?replicaSet=rs0.'
    : hasCode(error, 'authenticationFailed')
      ? 'Check the user name, the password and authSource in the URI.'
      : 'Check the URI, and that the replica set is running and has a primary.';
  return new KalendsError(
    'UNAVAILABLE',
    `Cannot connect to MongoDB: ${error.message}`,
    { hint },
    { cause: error },
  );
}

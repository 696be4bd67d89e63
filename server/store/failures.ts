import { MongoError, MongoNetworkError, MongoServerError, MongoServerSelectionError } from 'mongodb';
import { KalendsError } from '../errors.ts';

/** The MongoDB error codes that Kalends acts on. */
export const MONGO_CODES = {
  authenticationFailed: 18,
  namespaceNotFound: 26,
  indexNotFound: 27,
  namespaceExists: 48,
  maxTimeExpired: 50,
  writeConflict: 112,
  queryPlanKilled: 175,
  snapshotTooOld: 239,
  snapshotUnavailable: 246,
  indexBuildAborted: 276,
  changeStreamFatalError: 280,
  changeStreamHistoryLost: 286,
  temporarilyUnavailable: 365,
  transactionTooLargeForCache: 388,
  duplicateKey: 11_000,
  interrupted: 11_601,
} as const;

/** An election or a shutdown: the same request may succeed in a moment. */
const NO_PRIMARY_CODES = new Set([91, 189, 10_107, 11_600, 11_602, 13_435, 13_436]);

export function hasCode(error: unknown, ...names: (keyof typeof MONGO_CODES)[]): boolean {
  return error instanceof MongoServerError && names.some((name) => error.code === MONGO_CODES[name]);
}

/** Someone else changed what a commit had read. Nothing was written; read again and retry. */
export class Conflict extends Error {}

/** A commit is too much for one transaction. Nothing was written; a part of it may succeed. */
export class BatchTooLarge extends Error {}

/** A task was cancelled, or is no longer this server's to run. Nothing was written. */
export class LeaseLost extends Error {}

/** A snapshot cannot serve any more reads. A new one can. */
export class SnapshotLost extends Error {}

/** What a caller may know of a failure in MongoDB. Undefined for anything that is a fault of ours. */
export function describeStoreFailure(error: unknown): KalendsError | undefined {
  if (hasCode(error, 'maxTimeExpired')) {
    return new KalendsError('TIMEOUT', 'MongoDB did not finish in the time allowed.', {
      hint: 'Narrow the request, or allow it more time.',
    });
  }
  const isOutage =
    error instanceof MongoNetworkError ||
    error instanceof MongoServerSelectionError ||
    error instanceof SnapshotLost ||
    (error instanceof MongoServerError && NO_PRIMARY_CODES.has(Number(error.code)));
  if (!isOutage) return undefined;
  const details = { hint: 'Try again in a moment.' };
  return new KalendsError('UNAVAILABLE', 'MongoDB is not available.', details, { cause: error });
}

/** For the person who starts the server, so it may name the host. The driver's messages hold no password. */
export function describeConnectionFailure(error: unknown): unknown {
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

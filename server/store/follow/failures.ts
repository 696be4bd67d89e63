import { MongoError, MongoServerError } from 'mongodb';
import { KalendsError } from '../../common/errors.ts';
import { hasCode, isOutage } from '../failures.ts';
import { nameOf, type Namespace } from './source.ts';

/** The stream cannot go on from its position, so only a new copy can make the index right. */
export class StreamEnded extends Error {}

const [UNAUTHORIZED, ATLAS_REFUSAL] = [13, 8000];

export const cannotFollow = (namespace: Namespace, because: string, hint: string): KalendsError =>
  new KalendsError('CANNOT_FOLLOW', `Cannot follow ${nameOf(namespace)}: ${because}.`, { hint });

/**
 * What a caller may know of a failure at the source. Anything but the driver's errors is returned as it is. The
 * driver's own text names hosts and users, so it is kept as the cause, for the log.
 */
export function explainSourceFailure(error: unknown, namespace: Namespace): unknown {
  if (error instanceof MongoServerError && [UNAUTHORIZED, ATLAS_REFUSAL].includes(Number(error.code))) {
    return cannotFollow(
      namespace,
      "MongoDB's user may not read it",
      `Give the user of KALENDS_FOLLOW_URI the actions "find" and "changeStream" on the collection, as the role { role: "read", db: "${namespace.database}" } does.`,
    );
  }
  if (hasCode(error, 'authenticationFailed')) {
    const hint = 'Check the user name, the password and authSource in KALENDS_FOLLOW_URI.';
    return cannotFollow(namespace, 'MongoDB refused the credentials', hint);
  }
  if (error instanceof MongoServerError && !isOutage(error)) {
    // MongoDB's text for a failure on a document quotes its values, which may be secret or excluded.
    const because = /executor error/i.test(error.message)
      ? `MongoDB failed on one of its documents, with ${error.codeName ?? `code ${String(error.code)}`}`
      : `MongoDB says "${error.message}"`;
    return cannotFollow(
      namespace,
      because,
      'Check the collection and the filter, as by running it with find().',
    );
  }
  // A failed look-up in the DNS is one of Node's errors.
  const isSystemError = error instanceof Error && 'syscall' in error;
  if (!(error instanceof MongoError) && !isSystemError) return error;
  return new KalendsError(
    'SOURCE_UNAVAILABLE',
    `The MongoDB that holds ${nameOf(namespace)} cannot be reached.`,
    { hint: 'Check KALENDS_FOLLOW_URI, and that the deployment is running and has a primary.' },
    { cause: error },
  );
}

/** Waits for a read from the source, and explains its failure. */
export const fromSource = <Result>(namespace: Namespace, reading: Promise<Result>): Promise<Result> =>
  reading.catch((error: unknown) => {
    throw explainSourceFailure(error, namespace);
  });

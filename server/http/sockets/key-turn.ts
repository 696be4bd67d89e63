import { setTimeout as sleep } from 'node:timers/promises';
import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { confirmAccess } from '../../engine/access/authenticate.ts';
import type { Uses } from '../../engine/engine.ts';

const PAUSE_MILLIS = 100;

/**
 * Counts a new subscription against its key's limits, and waits until the key has room. A refusal would close the
 * socket, and its client would send all its subscriptions at once again, for ever. No more may wait than may be open.
 */
export async function awaitKeyTurn(
  context: Uses<'access' | 'admission' | 'load' | 'limits' | 'database' | 'catalog'>,
  signal: AbortSignal,
): Promise<void> {
  const { access, admission, load, limits } = context;
  const isAdmitted = (): boolean => !isFailure(attempt(() => admission.countFor(access)));
  if (isAdmitted()) return;
  const giveBack = load.delayedByKey.take(access, limits);
  try {
    do {
      await sleep(PAUSE_MILLIS);
      if (signal.aborted) throw new KalendsError('CANCELLED', 'The subscription was closed before it began.');
      await confirmAccess(context);
    } while (!isAdmitted());
  } finally {
    giveBack?.();
  }
}

import { setImmediate as nextTurn } from 'node:timers/promises';

const MAX_BUSY_MILLIS = 5;
let resumedAt = 0;

/** Whether a long stretch of synchronous work, such as a batch of scripts, should now `giveWay`. */
export const shouldGiveWay = (): boolean => performance.now() - resumedAt > MAX_BUSY_MILLIS;

/** Lets other requests and timers run. */
export async function giveWay(): Promise<void> {
  await nextTurn();
  resumedAt = performance.now();
}

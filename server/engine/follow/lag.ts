import { setTimeout as sleep } from 'node:timers/promises';
import { SourceStream } from '../../store/follow/stream.ts';
import type { Uses } from '../engine.ts';
import type { Follower } from './followers.ts';

/** The metrics ask for the lag, and must not hang on a source that is down. */
const MAX_WAIT_MILLIS = 2000;

/**
 * The age of the oldest change that the index lacks, in milliseconds, or 0 if it lacks none. If the source cannot tell,
 * it is the time since the index was last known to be complete. Undefined until the first copy is.
 */
export async function lagOf(
  { following }: Uses<'following'>,
  follower: Follower,
): Promise<number | undefined> {
  const { position, state } = follower;
  if (!position) return undefined;
  const since = (time: number): number => Math.max(Date.now() - time, 0);
  if (state === 'stalled') return since(position.at);
  const stream = new SourceStream(following.source, follower, { after: position, waitMillis: 1 });
  const reading = stream.read().then(
    ({ changes: [oldest] }) => (oldest ? since(oldest.position.at) : 0),
    () => undefined,
  );
  void reading.then(() => stream.close());
  return (
    (await Promise.race([reading, sleep(MAX_WAIT_MILLIS, undefined, { ref: false })])) ?? since(position.at)
  );
}

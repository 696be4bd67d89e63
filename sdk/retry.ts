import { ConnectionError, KalendsError } from './errors.ts';
import { pause } from './signals.ts';
import type { CallOptions, Repeatable } from './transport.ts';

export const DEFAULT_RETRIES = 5;
const FIRST_PAUSE_MILLIS = 200;
const MAX_PAUSE_MILLIS = 10_000;
/** The server remembers an idempotency key for 15 minutes. No try starts anywhere near that late. */
const MAX_RETRY_MILLIS = 5 * 60_000;

/** Whether the server, and not the request, was the trouble. */
export function isPassing(error: unknown): boolean {
  return error instanceof ConnectionError || (error instanceof KalendsError && error.status === 503);
}

/** It doubles with each try, and varies so that clients do not all come back together. */
export function backOff(tries: number, signal: AbortSignal | undefined): Promise<void> {
  return pause(
    Math.min(FIRST_PAUSE_MILLIS * 2 ** tries, MAX_PAUSE_MILLIS) * (0.5 + Math.random() / 2),
    signal,
  );
}

/** Runs a call, and again after a passing failure if it is `repeatable`. */
export async function retrying<Result>(
  { retries = DEFAULT_RETRIES, signal }: CallOptions,
  repeatable: Repeatable<Result> | undefined,
  call: () => Promise<Result>,
): Promise<Result> {
  const started = Date.now();
  for (let tries = 0; ; tries++) {
    const isLast = (): boolean => !repeatable || tries >= retries || Date.now() - started > MAX_RETRY_MILLIS;
    try {
      const result = await call();
      if (isLast() || !repeatable?.isUnfinished?.(result)) return result;
    } catch (error) {
      if (isLast() || !isPassing(error)) throw error;
    }
    await backOff(tries, signal);
  }
}

/** Adds an idempotency key, unless the caller gave one. With it a write can be sent again. */
export function keyed<Input extends { idempotencyKey?: string | null }>(input: Input): Input {
  // `randomUUID` is missing on pages that are not served over HTTPS.
  const random = Array.from(crypto.getRandomValues(new Uint32Array(4)), (part) => part.toString(36));
  return { ...input, idempotencyKey: input.idempotencyKey ?? random.join('-') };
}

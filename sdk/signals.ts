/** The longest delay that `setTimeout` takes. */
const MAX_DELAY_MILLIS = 2 ** 31 - 1;

export interface Deadline {
  readonly signal: AbortSignal;
  /** Stops the clock, and lets go of the outer signal. */
  release(): void;
}

/** A signal that aborts with `outer`, or after some time. */
export function deadline(outer: AbortSignal | undefined, millis: number): Deadline {
  outer?.throwIfAborted();
  const controller = new AbortController();
  const follow = (): void => {
    controller.abort(outer?.reason);
  };
  const expire = (): void => {
    controller.abort(new DOMException(`No reply within ${millis} ms.`, 'TimeoutError'));
  };
  const timer = setTimeout(expire, Math.min(millis, MAX_DELAY_MILLIS));
  outer?.addEventListener('abort', follow);
  return {
    signal: controller.signal,
    release() {
      clearTimeout(timer);
      outer?.removeEventListener('abort', follow);
    },
  };
}

/** Waits, or throws the signal's reason as soon as it aborts. */
export async function pause(millis: number, signal?: AbortSignal): Promise<void> {
  const wait = deadline(signal, millis);
  await new Promise((resolve) => {
    wait.signal.addEventListener('abort', resolve);
  });
  wait.release();
  signal?.throwIfAborted();
}

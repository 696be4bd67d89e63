/** The longest delay that `setTimeout` takes. */
const MAX_DELAY_MILLIS = 2 ** 31 - 1;

/** A signal that aborts with an outer one, or when its clock runs out. */
export class Deadline {
  readonly #controller = new AbortController();
  readonly #outer: AbortSignal | undefined;
  readonly #millis: number;
  readonly #follow = (): void => this.#controller.abort(this.#outer?.reason);
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(outer: AbortSignal | undefined, millis: number) {
    outer?.throwIfAborted();
    outer?.addEventListener('abort', this.#follow);
    this.#outer = outer;
    this.#millis = millis;
    this.restart();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  restart(): void {
    const expire = (): void =>
      this.#controller.abort(new DOMException(`No reply within ${this.#millis} ms.`, 'TimeoutError'));
    this.stop();
    this.#timer = setTimeout(expire, Math.min(this.#millis, MAX_DELAY_MILLIS));
  }

  stop(): void {
    clearTimeout(this.#timer);
  }

  /** Stops the clock, and lets go of the outer signal. */
  release(): void {
    this.stop();
    this.#outer?.removeEventListener('abort', this.#follow);
  }

  abort(): void {
    this.release();
    this.#controller.abort();
  }
}

/** Waits, or throws the signal's reason as soon as it aborts. */
export async function pause(millis: number, signal?: AbortSignal): Promise<void> {
  const wait = new Deadline(signal, millis);
  await new Promise((resolve) => wait.signal.addEventListener('abort', resolve));
  wait.release();
  signal?.throwIfAborted();
}

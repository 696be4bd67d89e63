import type { ChangeStream, Document } from 'mongodb';
import type { MemberLoss } from './member-loss.ts';

const LOST = Symbol('lost');

type Open<Event extends Document> = (token: string | undefined) => ChangeStream<Document, Event>;

/**
 * A change stream that moves to a new primary or router as soon as its own is lost. The driver resumes too, but first
 * waits for the lost member to come back, and then as long again to close its cursor there. It must be closed.
 */
export class ResumingStream<Event extends Document> {
  readonly #loss: MemberLoss;
  readonly #open: Open<Event>;
  #stream: ChangeStream<Document, Event>;
  #memberLost: AbortSignal;
  #token: string | undefined;
  #isClosed = false;

  /** `open` opens the driver's stream after a token. It gets none if none was given, and nothing has been read. */
  constructor(loss: MemberLoss, token: string | undefined, open: Open<Event>) {
    this.#loss = loss;
    this.#open = open;
    this.#token = token;
    this.#stream = open(token);
    this.#memberLost = loss.signal;
  }

  /** How far it has been read. Before its first read, that is the token that it was given, or empty. */
  get token(): string {
    return this.#token ?? '';
  }

  get hasBuffered(): boolean {
    return this.#stream.bufferedCount() > 0;
  }

  async tryNext(): Promise<Event | null> {
    for (;;) {
      const event = this.#memberLost.aborted ? LOST : await this.#unlessLost(this.#stream.tryNext());
      if (event !== LOST) {
        this.#token = (this.#stream.resumeToken as { _data: string })._data;
        return event;
      }
      if (this.#isClosed) throw new Error('The change stream is closed.');
      this.#stream.close().catch(() => undefined);
      this.#stream = this.#open(this.#token);
      this.#memberLost = this.#loss.signal;
    }
  }

  /** Waits for an event. */
  async next(): Promise<Event> {
    for (;;) {
      const event = await this.tryNext();
      if (event) return event;
    }
  }

  /** Ignores any failure, since MongoDB drops an unused cursor by itself. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#unlessLost(this.#stream.close()).catch(() => undefined);
  }

  #unlessLost<Result>(command: Promise<Result>): Promise<Result | typeof LOST> {
    const signal = this.#memberLost;
    return new Promise((resolve, reject) => {
      const giveUp = (): void => resolve(LOST);
      if (signal.aborted) giveUp();
      signal.addEventListener('abort', giveUp);
      void command.then(resolve, reject).finally(() => signal.removeEventListener('abort', giveUp));
    });
  }
}

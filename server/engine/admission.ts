import { type Limits, pastLimit } from '../common/limits.ts';
import type { CountSource } from '../store/rows.ts';
import type { Access } from './access/access.ts';
import { KeyCounter, KeyRates } from './access/key-limits.ts';

/** The most requests that may count as waiting. Any more go on counting against `maxRequestsInFlight`. */
const MAX_WAITING = 20_000;
/** About what a hit takes in memory and in a reply, however short its source is. */
const MIN_DOCUMENT_BYTES = 256;
/** The same for a token of a term vector or of `analyze`. */
const TOKEN_BYTES = 256;
/** The same for a number that an aggregation computes for one bucket. */
export const NUMBER_BYTES = 100;

interface Excess {
  readonly problem: string;
  readonly hint: string;
}

const TOO_MANY_DOCUMENTS: Excess = {
  problem: 'The documents are too large for one reply',
  hint: 'Ask for fewer at a time, and page with a cursor rather than an offset.',
};
const TOO_MANY_TOKENS: Excess = {
  problem: `The tokens, at ${TOKEN_BYTES} bytes each, are too many for one reply`,
  hint: 'Ask for fewer documents or fields at a time.',
};
export const TOO_MANY_NUMBERS: Excess = {
  problem: `The numbers in the aggregations' buckets, at ${NUMBER_BYTES} bytes each, are too many for one reply`,
  hint: 'Ask for fewer buckets, or for fewer percents, statistics and trends in each.',
};

export const replyTooLarge = ({ problem, hint }: Excess, { maxReplySize }: Limits): Error =>
  pastLimit('maxReplySize', maxReplySize, problem, { code: 'TOO_LARGE', hint });

/** The requests and bytes that one server holds at present. Each request's `AdmissionPermit` keeps it up to date. */
export class Load {
  readonly limits: Limits;
  requests = 0;
  /** Subscriptions and waits for tasks, which are not among `requests`. */
  waiting = 0;
  bytes = 0;
  /** The part of `bytes` that those who wait hold. */
  waitingBytes = 0;
  /** Each key's part of `requests`. */
  readonly requestsByKey = new KeyCounter('requestsInFlight');
  /** The subscriptions that wait to start until their key has room. */
  readonly delayedByKey = new KeyCounter('subscriptions');
  readonly rates = new KeyRates();

  constructor(limits: Limits) {
    this.limits = limits;
  }
}

/**
 * Counts one request and its bytes against the server's limits. It must be released, and after that it counts nothing.
 */
export class AdmissionPermit {
  /** How often the reply may print each source, as GraphQL's aliases can make it. */
  copies = 1;
  readonly #load: Load;
  #countedIn: 'requests' | 'waiting' | undefined;
  #giveBackToKey: (() => void) | undefined;
  #bytes = 0;
  #replyBytes = 0;
  readonly #reads = new WeakMap<object, number>();

  /** Throws if the server has too many requests already. An exempt permit counts nothing. */
  constructor(load: Load, { isExempt = false } = {}) {
    this.#load = load;
    if (isExempt) return;
    const { maxRequestsInFlight } = load.limits;
    if (load.requests >= maxRequestsInFlight) throw overloaded('maxRequestsInFlight', load.limits);
    load.requests++;
    this.#countedIn = 'requests';
  }

  get isWaiting(): boolean {
    return this.#countedIn === 'waiting';
  }

  /** Counts the request against its key's limits too, or throws. Call it once the key is known. */
  countFor(access: Access): void {
    const { limits, rates, requestsByKey } = this.#load;
    const giveBack = requestsByKey.take(access, limits);
    try {
      rates.take(access, limits);
    } catch (error) {
      giveBack?.();
      throw error;
    }
    this.#giveBackToKey = giveBack;
  }

  /** Counts bytes until the request ends, or throws if the server has no room for them. */
  hold(bytes: number): void {
    if (!this.#countedIn) return;
    const load = this.#load;
    // A request that holds all the bytes may pass the limit, since a retry would find no more room. Waiting requests
    // are left out of this, because they may stay for days.
    const isAlone = load.bytes - (this.isWaiting ? 0 : load.waitingBytes) === this.#bytes;
    if (load.bytes + bytes > load.limits.maxBytesInFlight && !isAlone)
      throw overloaded('maxBytesInFlight', load.limits);
    if (this.isWaiting) load.waitingBytes += bytes;
    load.bytes += bytes;
    this.#bytes += bytes;
  }

  /**
   * Counts the documents that a read brings for the reply, as they come, so that it stops before memory runs
   * out. `read` is any object that stands for it: when it is tried again, its earlier try no longer counts.
   */
  counterFor(read: object): CountSource {
    const count = this.#counterFor(read, TOO_MANY_DOCUMENTS);
    return (source) => count(Math.max(Buffer.byteLength(source), MIN_DOCUMENT_BYTES) * this.copies);
  }

  /** The same for the tokens that a read makes. */
  tokenCounterFor(read: object): (tokens: number) => void {
    const count = this.#counterFor(read, TOO_MANY_TOKENS);
    return (tokens) => count(tokens * TOKEN_BYTES);
  }

  /** The same for the numbers that aggregations compute. */
  numberCounterFor(read: object): (numbers: number) => void {
    const count = this.#counterFor(read, TOO_MANY_NUMBERS);
    return (numbers) => count(numbers * NUMBER_BYTES);
  }

  /**
   * Stops counting a request that will mostly wait, such as a subscription, among those in flight. Its bytes still
   * count.
   */
  markWaiting(): void {
    const load = this.#load;
    if (this.#countedIn !== 'requests' || load.waiting >= MAX_WAITING) return;
    // Bound the waiting bytes too. `hold` overlooks them, so they could otherwise grow without limit.
    if (load.waitingBytes + this.#bytes > load.limits.maxBytesInFlight) return;
    this.#countedIn = 'waiting';
    this.#giveBackToKey?.();
    load.requests--;
    load.waiting++;
    load.waitingBytes += this.#bytes;
  }

  release(): void {
    if (!this.#countedIn) return;
    this.#load[this.#countedIn]--;
    this.#load.bytes -= this.#bytes;
    if (this.isWaiting) this.#load.waitingBytes -= this.#bytes;
    else this.#giveBackToKey?.();
    this.#countedIn = undefined;
  }

  #counterFor(read: object, excess: Excess): (bytes: number) => void {
    const earlier = this.#reads.get(read) ?? 0;
    this.#reads.delete(read);
    this.#countReply(-earlier, excess);
    return (bytes) => {
      this.#countReply(bytes, excess);
      this.#reads.set(read, (this.#reads.get(read) ?? 0) + bytes);
    };
  }

  #countReply(bytes: number, excess: Excess): void {
    if (!this.#countedIn || bytes === 0) return;
    const { limits } = this.#load;
    if (this.#replyBytes + bytes > limits.maxReplySize) throw replyTooLarge(excess, limits);
    this.hold(bytes);
    this.#replyBytes += bytes;
  }
}

function overloaded(name: 'maxRequestsInFlight' | 'maxBytesInFlight', limits: Limits): Error {
  return pastLimit(name, limits[name], 'The server is too busy', {
    code: 'OVERLOADED',
    hint: 'Send the request again in a moment.',
  });
}

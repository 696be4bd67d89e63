import { ConnectionError, type Failure, KalendsError } from './errors.ts';
import { type JsonCodec, parseJson, stringifyJson, withoutMarks } from './json.ts';
import type { Operation } from './operation.ts';
import { withQueryDates } from './query-dates.ts';
import { DEFAULT_TIMEOUT_MILLIS, REPEATABLE, type Repeatable, retrying } from './retry.ts';
import { Deadline } from './signals.ts';
import { reviveDates, selectingDates } from './source-dates.ts';
import { eventData } from './streams.ts';

/** What `with` can change for some calls. */
export interface CallOptions {
  /** Aborts the calls, which then throw its reason. A write that was already sent may still be applied. */
  readonly signal?: AbortSignal;
  /** How long one try may take. Two minutes by default. */
  readonly timeoutMillis?: number;
  /** How often a call is tried again when that is safe and may help. 5 by default. */
  readonly retries?: number;
  /** The secret of an API key. A function is asked before each try, so it can renew one that expires. */
  readonly apiKey?: string | (() => string | Promise<string>);
  /** A function is asked before each try, so it can renew a token. */
  readonly headers?:
    Record<string, string> | (() => Record<string, string> | Promise<Record<string, string>>);
  /** Called when a read did not wait for a follower. The writes of that many milliseconds may be missing from it. */
  readonly onStale?: (staleMillis: number) => void;
}

export interface ClientOptions extends CallOptions {
  /** The server, as `http://localhost:4000`, with or without `/graphql`. */
  readonly url: string | URL;
  readonly fetch?: typeof fetch;
  /** Takes the place of the SDK's own JSON, which keeps 64-bit integers but not `1.0`. */
  readonly json?: JsonCodec;
}

/**
 * Runs one GraphQL operation, and returns its data or throws its first error. A query is retried.
 * A mutation is retried only with `repeatable`.
 */
export type Send = <Result, Variables>(
  operation: Operation<Result, Variables>,
  variables: Variables,
  repeatable?: Repeatable<Result>,
) => Promise<Result>;

interface Reply<Result> {
  readonly data?: Result;
  readonly extensions?: { readonly staleMillis?: number };
  readonly errors?: readonly { readonly message: string; readonly extensions?: Omit<Failure, 'message'> }[];
}

/** Sends operations to one server. */
export class Transport {
  readonly options: ClientOptions;
  readonly json: JsonCodec;
  readonly #endpoint: string;
  readonly #readsDates: boolean;

  constructor(options: ClientOptions, readsDates = false) {
    this.#readsDates = readsDates;
    this.options = options;
    this.json = options.json ?? { parse: parseJson, stringify: stringifyJson };
    this.#endpoint = `${String(options.url).replace(/(?:\/graphql)?\/?$/, '')}/graphql`;
  }

  /** A signal and headers are added to the present ones. Other options replace theirs. */
  with(changes: CallOptions): Transport {
    const { signal, headers } = this.options;
    return new Transport(
      {
        ...this.options,
        ...changes,
        signal:
          signal && changes.signal ? AbortSignal.any([signal, changes.signal]) : (changes.signal ?? signal),
        headers: async () => ({ ...(await headersOf(headers)), ...(await headersOf(changes.headers)) }),
      },
      this.#readsDates,
    );
  }

  withDates(): Transport {
    return new Transport(this.options, true);
  }

  readonly send: Send = async (operation, variables, repeatable) => {
    const body = this.#bodyOf(operation, variables);
    const isRead = /^\s*(?:query\b|\{)/.test(operation);
    return retrying(this.options, repeatable ?? (isRead ? REPEATABLE : undefined), () => this.#try(body));
  };

  /** The results of a subscription, over one connection. Here the time-out bounds each silence. */
  async *subscribe<Result, Variables>(
    operation: Operation<Result, Variables>,
    variables: Variables,
  ): AsyncGenerator<Result> {
    const connection = this.#deadline();
    try {
      const response = await this.#post(
        this.#bodyOf(operation, variables),
        'text/event-stream',
        connection.signal,
      );
      const messages = eventData(response);
      for (;;) {
        connection.restart();
        const message = await this.#guarded(() => messages.next());
        connection.stop();
        if (message.done) return;
        yield await this.#read<Result>(message.value, response);
      }
    } finally {
      connection.abort();
    }
  }

  #bodyOf(operation: string, variables: unknown): string {
    const query = this.#readsDates ? selectingDates(operation) : operation;
    // A document from MongoDB is converted before the caller's own JSON sees it, and may have marks.
    return withoutMarks(this.json.stringify({ query, variables: withQueryDates(variables) }));
  }

  #deadline(): Deadline {
    return new Deadline(this.options.signal, this.options.timeoutMillis ?? DEFAULT_TIMEOUT_MILLIS);
  }

  /** Posts a request, and resolves once the reply's headers have come. */
  async #post(body: string, accept: string, signal: AbortSignal): Promise<Response> {
    const headers = {
      ...(await headersOf(this.options.headers)),
      ...(await authorizationOf(this.options.apiKey)),
      'content-type': 'application/json',
      accept,
    };
    return this.#guarded(() =>
      (this.options.fetch ?? fetch)(this.#endpoint, { method: 'POST', headers, body, signal }),
    );
  }

  /** Runs network I/O. Its failure is a `ConnectionError`, unless the caller aborted it. */
  async #guarded<Result>(io: () => Promise<Result>): Promise<Result> {
    try {
      return await io();
    } catch (error) {
      this.options.signal?.throwIfAborted();
      throw new ConnectionError(`No answer from Kalends at ${this.#endpoint}.`, { cause: error });
    }
  }

  /** The data of a reply's text. */
  async #read<Result>(text: string, { headers }: Response): Promise<Result> {
    const reply = await this.#guarded(() => Promise.resolve(this.json.parse(text) as Reply<Result> | null));
    const [error] = reply?.errors ?? [];
    if (error?.extensions) {
      const requestId = headers.get('x-request-id');
      const seconds = Number(headers.get('retry-after') ?? NaN);
      const retryAfterMillis = seconds >= 0 ? seconds * 1000 : undefined;
      throw new KalendsError({ requestId, retryAfterMillis, ...error.extensions, message: error.message });
    }
    if (reply?.extensions?.staleMillis) this.options.onStale?.(reply.extensions.staleMillis);
    if (this.#readsDates) reviveDates(reply?.data);
    if (!error && reply?.data) return reply.data;
    throw new ConnectionError(`What answers at ${this.#endpoint} is not Kalends.`, { cause: reply });
  }

  async #try<Result>(body: string): Promise<Result> {
    const attempt = this.#deadline();
    try {
      const response = await this.#post(body, 'application/json', attempt.signal);
      return await this.#read(await this.#guarded(() => response.text()), response);
    } finally {
      attempt.release();
    }
  }
}

async function authorizationOf(apiKey: CallOptions['apiKey']): Promise<Record<string, string> | undefined> {
  const secret = (typeof apiKey === 'function' ? await apiKey() : apiKey)?.trim();
  if (secret === undefined) return undefined;
  // `fetch` would quote the secret in an error that looks like a lost connection.
  if (!/^[!-~]*$/.test(secret)) throw new TypeError('An API key has only printable ASCII, and no spaces.');
  return { authorization: `Bearer ${secret}` };
}

async function headersOf(headers: CallOptions['headers']): Promise<Record<string, string> | undefined> {
  return typeof headers === 'function' ? headers() : headers;
}

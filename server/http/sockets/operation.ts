import type { IncomingMessage } from 'node:http';
import { ERROR_CODES, type ErrorCode, KalendsError } from '../../common/errors.ts';
import type { Access } from '../../engine/access/access.ts';
import { authenticate } from '../../engine/access/authenticate.ts';
import { AdmissionPermit } from '../../engine/admission.ts';
import { type Engine, requestContext } from '../../engine/engine.ts';
import { publicError } from '../../engine/failures.ts';
import { type Trace, traceFailure } from '../../engine/trace.ts';
import { extensionsOf } from '../../graphql/plugins/use-error-codes.ts';
import type { ShownResult } from '../../graphql/plugins/use-event-stream.ts';
import { type Endpoint, runOperation } from '../../graphql/plugins/use-socket-operations.ts';
import type { Drain } from '../drain.ts';
import { checkHost, type HostOptions } from '../hosts.ts';
import type { Metrics } from '../metrics.ts';
import { logRequest } from '../request-log.ts';
import { awaitKeyTurn } from './key-turn.ts';
import { CLOSE, type Subscribe } from './messages.ts';

export interface SocketServices {
  readonly engine: Engine;
  readonly drain: Drain;
  readonly metrics: Metrics;
  readonly options: HostOptions & { readonly allowedOrigins?: readonly string[] };
  readonly endpointAt: (path: string) => Endpoint | undefined;
}

/** Who is at the other end of a socket, and what they connected to. */
export interface Peer {
  /** The handshake. */
  readonly request: IncomingMessage;
  readonly path: string;
  readonly endpoint: Endpoint;
  /** The handshake's request id, with which those of its operations start. */
  readonly id: string;
}

/** What an operation needs of its connection. */
export interface Channel {
  readonly secret: string | undefined;
  /** Aborts when the connection starts to close. */
  readonly leaving: AbortSignal;
  /** Resolves when the message has left, so that a slow reader slows its subscriptions. */
  send(message: object): Promise<void>;
  leave(code: number, reason: string): void;
}

export async function signIn(
  { engine, options }: SocketServices,
  { request }: Peer,
  secret: string | undefined,
): Promise<Access> {
  const access = await authenticate(engine, secret);
  checkHost(request, options, access.key !== undefined);
  return access;
}

/** How to close a socket after an error that a new connection may cure: with a new key, or on another server. */
export function closeCodeFor(code: ErrorCode): number | undefined {
  if (code === 'UNAUTHENTICATED' || code === 'HOST_NOT_ALLOWED') return CLOSE.forbidden;
  return code === 'OVERLOADED' || ERROR_CODES[code].status === 503 ? CLOSE.tryLater : undefined;
}

/** One operation of a socket. It is admitted, authenticated, logged and counted as a request is. */
export class Operation {
  readonly #services: SocketServices;
  readonly #peer: Peer;
  readonly #channel: Channel;
  readonly #id: string;
  readonly #trace: Trace;
  readonly #controller = new AbortController();

  constructor(services: SocketServices, peer: Peer, channel: Channel, id: string, ordinal: number) {
    [this.#services, this.#peer, this.#channel, this.#id] = [services, peer, channel, id];
    this.#trace = { requestId: `${peer.id}.${ordinal}` };
  }

  /** Nothing more is sent for it. */
  readonly cancel = (): void => this.#controller.abort();

  /** `onEnd` is called before the last message leaves, since the client may then use the id again. */
  async run({ params, after, bytes }: Subscribe, onEnd: () => void): Promise<void> {
    const { engine, metrics } = this.#services;
    const [trace, peer, startedAt] = [this.#trace, this.#peer, performance.now()];
    const log = engine.log.child({ requestId: trace.requestId });
    // An operation that was refused before it ran can safely be sent again, so a guess at its kind is enough.
    const mayBeSubscription = typeof params.query === 'string' && /\bsubscription\b/.test(params.query);
    const end = async (result: ShownResult | undefined, isStream = false): Promise<void> => {
      const wantsNewSocket = mayBeSubscription || trace.code === 'UNAUTHENTICATED';
      const mayResend = isStream || (trace.operation === undefined && wantsNewSocket);
      if (result && mayResend && this.#reconnectsAfter(result)) return;
      if (result?.data !== undefined) await this.#send('next', result);
      onEnd();
      if (result && result.data === undefined) await this.#send('error', result.errors);
      else await this.#send('complete');
    };

    let admission: AdmissionPermit | undefined;
    try {
      admission = new AdmissionPermit(engine.load);
      admission.hold(bytes);
      const access = await signIn(this.#services, peer, this.#channel.secret);
      trace.keyId = access.key?.id;
      if (mayBeSubscription)
        await this.#untilLeaving(awaitKeyTurn({ access, admission, ...engine }, this.#controller.signal));
      else admission.countFor(access);
      if (this.#controller.signal.aborted) throw cancelled();
      const outcome = await runOperation(
        peer.endpoint,
        { path: peer.path, params, after, signal: this.#controller.signal },
        {
          requestContext: requestContext(engine, { access, trace, admission, log }),
          disconnect: () => this.#channel.leave(CLOSE.restarting, 'This server is stopping.'),
        },
      );
      if (Symbol.asyncIterator in outcome) await end(await this.#untilLeaving(this.#stream(outcome)), true);
      else await end(outcome);
    } catch (error) {
      const failure = publicError({ trace, log }, error);
      traceFailure({ trace }, failure.code);
      await end({ errors: [{ message: failure.message, extensions: extensionsOf(failure) }] });
    } finally {
      admission?.release();
    }
    const status = trace.operation === undefined ? statusOf(trace.code) : 200;
    const millis = performance.now() - startedAt;
    const outcome = {
      api: 'websocket',
      operation: trace.operation ?? 'none',
      status,
      code: trace.code,
      millis,
    };
    metrics.record(outcome);
    logRequest(log, peer.request, outcome, trace.keyId);
  }

  /** Sends a subscription's events, and gives the error that ended it, if one did. */
  async #stream(results: AsyncIterable<ShownResult>): Promise<ShownResult | undefined> {
    for await (const result of results) {
      if (result.data === undefined) return result;
      // A client must not resume past a change that it was not given.
      if (!this.#reconnectsAfter(result)) await this.#send('next', result);
    }
    return undefined;
  }

  /** Cancels a subscription if its socket starts to close. It gets no `complete`, so the client sends it again. */
  #untilLeaving<Result>(work: Promise<Result>): Promise<Result> {
    const { leaving } = this.#channel;
    if (leaving.aborted) this.cancel();
    leaving.addEventListener('abort', this.cancel);
    return work.finally(() => leaving.removeEventListener('abort', this.cancel));
  }

  /** graphql-ws takes an error as final, so one that may pass closes the socket instead. */
  #reconnectsAfter({ errors = [] }: ShownResult): boolean {
    if (this.#controller.signal.aborted) return false;
    return errors.some(({ message, extensions }) => {
      const code = closeCodeFor(extensions?.code as ErrorCode);
      if (code !== undefined) this.#channel.leave(code, message);
      return code !== undefined;
    });
  }

  /** A cancelled operation stops waiting, so that a client that does not read cannot hold up a stopping server. */
  #send(type: 'next' | 'error' | 'complete', payload?: unknown): Promise<void> {
    const { signal } = this.#controller;
    if (signal.aborted) return Promise.resolve();
    const sent = this.#channel.send({ id: this.#id, type, payload });
    return new Promise((resolve) => {
      const done = (): void => {
        signal.removeEventListener('abort', done);
        resolve();
      };
      signal.addEventListener('abort', done);
      void sent.then(done);
    });
  }
}

const cancelled = (): KalendsError =>
  new KalendsError('CANCELLED', 'The operation was closed before it began.');

const statusOf = (code: ErrorCode | undefined): number => (code ? ERROR_CODES[code].status : 200);

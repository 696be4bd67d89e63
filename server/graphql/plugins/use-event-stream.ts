// Sends a subscription over HTTP: as server-sent events, or in the multipart form that Apollo's HttpLink asks for.
// Yoga's own events have no ids, and always end with `complete`, after which clients do not reconnect.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ExecutionResult, GraphQLFormattedError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { stringifyJson } from '../../json/stringify.ts';
import type { HttpContext } from '../builder.ts';

export const EVENT_STREAM = 'text/event-stream';
const ASKS_FOR_MULTIPART = /multipart\/mixed[^,]*;\s*subscriptionSpec="?1\.0/i;
const HEADERS = { 'cache-control': 'no-store', 'x-accel-buffering': 'no' };

/** How long an EventSource waits before it reconnects. As the first message, it also flushes the headers. */
export const OPENING = 'retry: 1000\n\n';
/** A client drops what it has not yet read when its connection is cut, so the cut comes this long after an error. */
const DISCONNECT_DELAY_MILLIS = 250;

const eventIds = new WeakMap<Request, string>();

/** For a resolver: names the event that its result will be sent in. */
export function setEventId(request: Request, id: string): void {
  eventIds.set(request, id);
}

export const eventIdOf = (request: Request): string | undefined => eventIds.get(request);

/** The id of the last event that a reconnecting client has had. */
export function lastEventId({ headers }: Request): string | undefined {
  const id = headers.get('last-event-id') ?? '';
  return id === '' ? undefined : id;
}

/** Whether an error with this status is the server's trouble, so that the same subscription may work later. */
export const isTransient = (status: unknown): boolean => status === 429 || status === 503;

export function nextEvent(result: object, id?: string): string {
  return `event: next\n${id === undefined ? '' : `id: ${id}\n`}data: ${stringifyJson(result)}\n\n`;
}

export interface ShownResult {
  readonly data?: unknown;
  readonly errors?: readonly GraphQLFormattedError[];
  readonly extensions?: Readonly<Record<string, unknown>>;
}

/** A result as it is sent, without what Yoga keeps in it for an HTTP reply's status. */
export function showResult({ data, errors, extensions }: ExecutionResult): ShownResult {
  const shown = Object.entries(extensions ?? {}).filter(([name]) => name !== 'http');
  return {
    data,
    errors: errors?.map((error) => ({
      ...error.toJSON(),
      extensions: { ...error.extensions, http: undefined },
    })),
    extensions: shown.length > 0 ? Object.fromEntries(shown) : undefined,
  };
}

interface StreamFormat {
  readonly contentType: string;
  readonly opening: string;
  readonly event: (result: ShownResult, id: string | undefined) => string;
  readonly closing: string;
}

const EVENTS: StreamFormat = {
  contentType: EVENT_STREAM,
  opening: OPENING,
  event: nextEvent,
  closing: 'event: complete\ndata:\n\n',
};

/** Each part ends with the boundary, because a client waits for that before it reads the part. */
const MULTIPART: StreamFormat = {
  contentType: 'multipart/mixed; boundary="graphql"; subscriptionSpec="1.0"',
  opening: '\r\n--graphql',
  event: (payload) => `\r\ncontent-type: application/json\r\n\r\n${stringifyJson({ payload })}\r\n--graphql`,
  closing: '--\r\n',
};

export function useEventStream(): Plugin<object, HttpContext> {
  return {
    onResultProcess(event) {
      const { request, result, resultProcessor, serverContext } = event;
      if (!(Symbol.asyncIterator in result)) return;
      const isMultipart = ASKS_FOR_MULTIPART.test(request.headers.get('accept') ?? '');
      // With no processor the client does not accept events, and Yoga says so.
      if (!resultProcessor && !isMultipart) return;
      const format = resultProcessor ? EVENTS : MULTIPART;
      event.setResultProcessor((results, { ReadableStream, Response }) => {
        const events = eventsOf(results as AsyncIterable<ExecutionResult>, format, request, serverContext);
        const body = new ReadableStream<Uint8Array>({
          async pull(controller): Promise<void> {
            const next = await events.next();
            if (next.done) controller.close();
            else controller.enqueue(Buffer.from(next.value));
          },
          async cancel(): Promise<void> {
            await events.return(undefined);
          },
        });
        return new Response(body, { headers: { 'content-type': format.contentType, ...HEADERS } });
      }, format.contentType);
    },
  };
}

async function* eventsOf(
  results: AsyncIterable<ExecutionResult>,
  format: StreamFormat,
  request: Request,
  { disconnect }: HttpContext,
): AsyncGenerator<string> {
  yield format.opening;
  let mayRetry = false;
  for await (const result of results) {
    mayRetry = result.errors?.some(({ extensions }) => isTransient(extensions.status)) ?? false;
    // A client must not resume past a change that it was not given.
    yield format.event(showResult(result), mayRetry ? undefined : eventIds.get(request));
    if (mayRetry) break;
  }
  if (mayRetry) await sleep(DISCONNECT_DELAY_MILLIS).then(disconnect);
  else yield format.closing;
}

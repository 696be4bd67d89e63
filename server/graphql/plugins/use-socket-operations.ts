// Runs an operation that came over a WebSocket through the same Yoga instance as an HTTP request, so that every
// limit, check and mask applies to both. Only the way in and the way out differ.
import type { ExecutionResult } from 'graphql';
import type { GraphQLParams, Plugin, YogaServerInstance } from 'graphql-yoga';
import { KalendsError } from '../../common/errors.ts';
import type { HttpContext } from '../builder.ts';
import { eventIdOf, type ShownResult, showResult } from './use-event-stream.ts';

export type Endpoint = YogaServerInstance<HttpContext, object>;

export interface SocketOperation {
  /** The path of the socket, which names a typed schema. */
  readonly path: string;
  readonly params: GraphQLParams;
  /** The cursor of the last event that the client had before it reconnected. */
  readonly after: string | undefined;
  readonly signal: AbortSignal;
}

type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;

const exchanges = new WeakMap<Request, { readonly params: GraphQLParams; outcome?: Outcome }>();

/** Gives one result, or a subscription's. Each of those has its cursor in `extensions`. */
export async function runOperation(
  endpoint: Endpoint,
  { path, params, after, signal }: SocketOperation,
  context: Omit<HttpContext, 'body'>,
): Promise<ShownResult | AsyncIterable<ShownResult>> {
  const headers = { 'content-type': 'application/json', 'last-event-id': after ?? '' };
  const request = new endpoint.fetchAPI.Request(`http://localhost${path}`, {
    method: 'POST',
    headers,
    signal,
  });
  exchanges.set(request, { params });
  await endpoint.handleRequest(request, { body: [], ...context });
  const outcome = exchanges.get(request)?.outcome;
  if (!outcome) {
    throw new KalendsError('INVALID_REQUEST', "The socket's path names no GraphQL endpoint.", {
      hint: 'Connect to /graphql or /graphql/<index>.',
    });
  }
  return Symbol.asyncIterator in outcome ? withCursors(outcome, request) : showResult(outcome);
}

async function* withCursors(
  results: AsyncIterable<ExecutionResult>,
  request: Request,
): AsyncGenerator<ShownResult> {
  for await (const result of results)
    yield { ...showResult(result), extensions: { cursor: eventIdOf(request) } };
}

/** It must come after the other plugins that choose a parser or change a result. */
export function useSocketOperations(): Plugin<object, HttpContext> {
  return {
    onRequestParse({ request, setRequestParser }) {
      const exchange = exchanges.get(request);
      if (exchange) setRequestParser(() => exchange.params);
    },
    onResultProcess(event) {
      const exchange = exchanges.get(event.request);
      if (!exchange) return;
      exchange.outcome = event.result as Outcome;
      event.setResultProcessor((_result, { Response }) => new Response(), 'application/json');
    },
  };
}

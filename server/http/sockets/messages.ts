import type { GraphQLParams } from 'graphql-yoga';
import { KalendsError } from '../../common/errors.ts';
import { BodyParser, type JsonLimits } from '../../json/body-parser.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../../json/value.ts';

export const PROTOCOL = 'graphql-transport-ws';

/** Why a socket is closed. graphql-ws connects again after the first three, and gives up after the others. */
export const CLOSE = {
  restarting: 1012,
  tryLater: 1013,
  forbidden: 4403,
  badRequest: 4400,
  unauthorized: 4401,
  initTimeout: 4408,
  duplicateId: 4409,
  duplicateInit: 4429,
  internal: 4500,
} as const;

export interface Subscribe {
  readonly type: 'subscribe';
  readonly id: string;
  readonly params: GraphQLParams;
  /** From `extensions.after`, which does what the header `Last-Event-ID` does over HTTP. */
  readonly after: string | undefined;
  readonly bytes: number;
}

export type ClientMessage =
  | Subscribe
  | { readonly type: 'connection_init'; readonly authorization: string | undefined }
  | { readonly type: 'complete'; readonly id: string }
  | { readonly type: 'ping' | 'pong'; readonly payload: JsonValue | undefined };

/** Reads a message as a request's body is read: exactly, and within the same limits. */
export async function readMessage(bytes: Buffer, limits: JsonLimits): Promise<ClientMessage> {
  // The message wraps what would be the body in one more object.
  const parser = new BodyParser(bytes.length, { ...limits, maxJsonDepth: limits.maxJsonDepth + 1 });
  const { type, id, payload } = membersOf(await parser.parse(bytes));
  if (type === 'ping' || type === 'pong') return { type, payload };
  if (type === 'connection_init') {
    const params = membersOf(payload);
    return { type, authorization: authorizationIn(params) ?? authorizationIn(membersOf(params.headers)) };
  }
  if (type !== 'subscribe' && type !== 'complete') throw malformed('The message has no known "type".');
  if (typeof id !== 'string' || id === '') throw malformed('The message has no "id".');
  if (type === 'complete') return { type, id };
  if (!isJsonObject(payload)) throw malformed('The message has no "payload".');
  const after = membersOf(payload.extensions).after ?? undefined;
  if (after !== undefined && typeof after !== 'string')
    throw malformed('"extensions.after" must be a cursor.');
  return { type, id, params: payload, after, bytes: bytes.length };
}

const membersOf = (value: JsonValue | undefined): JsonObject => (isJsonObject(value) ? value : {});

/** Its name may be in any case, as a header's is. */
function authorizationIn(params: JsonObject): string | undefined {
  const [, value] = Object.entries(params).find(([name]) => name.toLowerCase() === 'authorization') ?? [];
  return typeof value === 'string' ? value : undefined;
}

const malformed = (problem: string): KalendsError =>
  new KalendsError('INVALID_REQUEST', problem, { hint: `Follow the protocol "${PROTOCOL}".` });

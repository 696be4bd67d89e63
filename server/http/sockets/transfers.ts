import type { Socket } from 'node:net';
import type { WebSocket } from 'ws';
import { attempt, isFailure } from '../../common/errors.ts';
import { AdmissionPermit } from '../../engine/admission.ts';
import type { Uses } from '../../engine/engine.ts';

/** A message up to this size is counted once it is whole. A socket may send no larger one before its key is known. */
const SMALL_MESSAGE_BYTES = 64 * 1024;
/** What a client's ping or pong takes beside its payload. */
const CONTROL_FRAME_BYTES = 6;
/** Short enough to keep a proxy from closing a quiet socket. */
const HEARTBEAT_MILLIS = 15_000;

/**
 * Counts a large message against the server's limits while it arrives, as a body is counted. It cuts the connection if
 * there is no room or the message takes too long, since only that frees what has come.
 */
export function limitArrivals(
  { load, limits }: Uses<'load' | 'limits'>,
  webSocket: WebSocket,
  socket: Socket,
  isSignedIn: () => boolean,
): void {
  let bytes = 0;
  let large: { readonly permit: AdmissionPermit; readonly deadline: NodeJS.Timeout } | undefined;
  const cut = (): void => webSocket.terminate();
  const release = (): void => {
    large?.permit.release();
    clearTimeout(large?.deadline);
    [bytes, large] = [0, undefined];
  };
  const discount = (payload: Buffer): void => {
    bytes = Math.max(bytes - payload.length - CONTROL_FRAME_BYTES, 0);
  };
  const hold = (more: number): void => {
    large ??= { permit: new AdmissionPermit(load), deadline: setTimeout(cut, limits.maxTransferTime) };
    large.permit.hold(more);
  };
  socket.prependListener('data', (chunk: Buffer) => {
    if ((bytes += chunk.length) <= SMALL_MESSAGE_BYTES || socket.destroyed) return;
    if (!isSignedIn() || isFailure(attempt(() => hold(large ? chunk.length : bytes)))) cut();
  });
  webSocket.on('message', release).on('close', release).on('ping', discount).on('pong', discount);
}

/** Pings a client, and cuts off one that has gone or does not take its replies. */
export function keepAlive({ limits }: Uses<'limits'>, webSocket: WebSocket, socket: Socket): void {
  let lastHeard = Date.now();
  socket.on('data', () => (lastHeard = Date.now()));
  const heartbeat = setInterval(() => {
    // A ping waits behind a reply that is still being sent.
    const allowed = 2 * HEARTBEAT_MILLIS + (webSocket.bufferedAmount > 0 ? limits.maxTransferTime : 0);
    if (Date.now() - lastHeard > allowed) webSocket.terminate();
    else webSocket.ping();
  }, HEARTBEAT_MILLIS).unref();
  webSocket.on('close', () => clearInterval(heartbeat));
}

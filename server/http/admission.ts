import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Access } from '../engine/access/access.ts';
import { AdmissionPermit } from '../engine/admission.ts';
import type { Uses } from '../engine/engine.ts';
import { readBody } from './read-body.ts';

const CHECKS_PER_TRANSFER = 10;

/** Admits a request, reads its body and has it handled. It throws if the server or the key has no room for it. */
export async function admit(
  { load, limits }: Uses<'load' | 'limits'>,
  access: Access,
  request: IncomingMessage,
  response: ServerResponse,
  handle: (admission: AdmissionPermit, body: Buffer[]) => Promise<void>,
): Promise<void> {
  const admission = new AdmissionPermit(load);
  const watch = watchReply(response, admission, limits.maxTransferTime);
  const release = (): void => {
    clearInterval(watch);
    admission.release();
  };
  try {
    admission.countFor(access);
    await handle(admission, await readBody(request, admission, limits));
  } catch (error) {
    release();
    throw error;
  }
  // Release the permit only when the work is done and the reply is sent, since either can outlast the other.
  if (response.closed || request.socket.destroyed) release();
  else response.once('close', release);
}

/** Cuts off a client that does not take its reply. A subscription holds only one event, and may be read slowly. */
function watchReply(response: ServerResponse, admission: AdmissionPermit, maxMillis: number): NodeJS.Timeout {
  let checks = 0;
  return setInterval(() => {
    if (response.headersSent && !admission.isWaiting && ++checks > CHECKS_PER_TRANSFER) response.destroy();
  }, maxMillis / CHECKS_PER_TRANSFER).unref();
}

import type { IncomingMessage } from 'node:http';
import type { Readable, Transform } from 'node:stream';
import { createGunzip, createInflate } from 'node:zlib';
import { KalendsError } from '../errors.ts';
import { quote } from '../json/stringify.ts';
import { Body } from './body.ts';
import { RestError } from './errors.ts';
import type { Params } from './params.ts';

const MAX_BODY_BYTES = 100 * 1024 * 1024;
const JSON_TYPE = /^application\/(?:vnd\.(?:elasticsearch|opensearch)\+)?(?:json|(?:x-)?ndjson)\s*(?:;|$)/i;
const DECODERS = new Map<string, () => Transform>([
  ['gzip', createGunzip],
  ['x-gzip', createGunzip],
  ['deflate', createInflate],
]);

/** Takes in the body of a request, or the `source` parameter that stands for it in a GET. */
export async function receiveBody(request: IncomingMessage, params: Params): Promise<Body> {
  const { headers } = request;
  const length = Number(headers['content-length'] ?? 0);
  if (length > MAX_BODY_BYTES) throw tooLarge();
  const isSent = length > 0 || headers['transfer-encoding'] !== undefined;
  const chunks = isSent ? await collect(request, decoderFor(headers['content-encoding'])) : [];

  const source = params.string('source');
  if (source === undefined) {
    const isPostedByPage = request.method === 'POST' && headers.origin !== undefined;
    if (chunks.length > 0 || isPostedByPage) checkContentType(headers['content-type']);
    return new Body(chunks);
  }
  if (chunks.length > 0) {
    throw new KalendsError('INVALID_ARGUMENT', 'The request has both a body and "source".', {
      field: 'source',
      hint: 'Keep one of the two.',
    });
  }
  checkContentType(params.required('source_content_type'));
  return new Body([Buffer.from(source)]);
}

/** A web page can post a form anywhere, even an empty one, but not under a JSON type. */
function checkContentType(type: string | undefined): void {
  if (JSON_TYPE.test(type ?? '')) return;
  const refusal = new KalendsError('INVALID_ARGUMENT', `The body's Content-Type cannot be ${quote(type)}.`, {
    hint: 'Send the header "Content-Type: application/json", or application/x-ndjson.',
  });
  throw new RestError(refusal, { status: 406 });
}

function decoderFor(encoding = 'identity'): Transform | undefined {
  const create = DECODERS.get(encoding.toLowerCase());
  if (create || encoding.toLowerCase() === 'identity') return create?.();
  const refusal = new KalendsError(
    'INVALID_ARGUMENT',
    `The Content-Encoding ${quote(encoding)} is not supported.`,
    {
      hint: 'Use gzip, deflate or none.',
    },
  );
  throw new RestError(refusal, { status: 415 });
}

/** On a failure it discards the rest of the request, where an iterator would close the socket before the reply. */
function collect(request: IncomingMessage, decoder: Transform | undefined): Promise<Buffer[]> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    const fail = (error: KalendsError): void => {
      chunks.length = 0;
      request.unpipe().removeAllListeners('data').resume();
      decoder?.destroy();
      reject(error);
    };
    const watch = (stream: Readable, problem: string): void => {
      let size = 0;
      stream.on('data', (chunk: Buffer) => {
        size += chunk.length;
        if (size > MAX_BODY_BYTES) fail(tooLarge());
        else if (stream === (decoder ?? request)) chunks.push(chunk);
      });
      stream.on('error', () => {
        fail(new KalendsError('INVALID_JSON', problem, { hint: 'Send it again, whole.' }));
      });
    };
    if (decoder) watch(request.pipe(decoder), 'The body is not compressed as its Content-Encoding says.');
    watch(request, 'The body was cut off.');
    (decoder ?? request).on('end', () => {
      resolve(chunks);
    });
  });
}

function tooLarge(): KalendsError {
  return new KalendsError('TOO_LARGE', `A body may have ${MAX_BODY_BYTES} bytes, compressed or not.`, {
    hint: 'Split it into several requests.',
  });
}

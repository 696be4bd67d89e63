import { open } from 'node:fs/promises';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { unreadable } from '../entry.ts';
import { isGzipName, STANDARD_STREAM } from '../../options.ts';
import { lengthOf, peek } from './peek.ts';

export interface Input {
  /** Unpacked, if the file is gzipped. */
  readonly bytes: AsyncIterable<Buffer>;
  /** Where the file lies, if it can be read again at any position. */
  readonly path?: string;
  /** The size on disk. A pipe has none. */
  readonly size: number | undefined;
  /** How much of that has been read. */
  position(): number;
  close(): void;
}

const GZIP = '\x1f\x8b';
const OTHER_KINDS = [
  ['\xd0\xcf\x11\xe0', 'an .xls workbook, or one with a password', 'Save it as .xlsx, with no password.'],
  ['\x89PNG', 'a picture', 'Save the data as CSV.'],
  ['%PDF-', 'a PDF', 'Save the data as CSV.'],
  ['\x28\xb5\x2f\xfd', 'compressed with zstd', 'Unpack it first.'],
  ['\xfd7zXZ', 'compressed with xz', 'Unpack it first.'],
  ['BZh91AY', 'compressed with bzip2', 'Unpack it first.'],
] as const;
const SIGNATURE_LENGTH = 8;

export async function openInput(file: string): Promise<Input> {
  const { stream, size } = await openStream(file);
  let position = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of stream as AsyncIterable<Buffer>) {
      position += chunk.length;
      yield chunk;
    }
  }
  const path = size === undefined || isGzipName(file) ? undefined : file;
  return { bytes: unpack(counted()), path, size, position: () => position, close: () => stream.destroy() };
}

async function openStream(file: string): Promise<{ stream: Readable; size?: number }> {
  if (file === STANDARD_STREAM) return { stream: process.stdin };
  const handle = await open(file);
  const stats = await handle.stat();
  return { stream: handle.createReadStream(), size: stats.isFile() ? stats.size : undefined };
}

/** The first bytes, by which a format is known, and all the bytes again. */
export async function signatureOf(
  bytes: AsyncIterable<Buffer>,
): Promise<{ signature: string; bytes: AsyncIterable<Buffer> }> {
  const { head, all } = await peek(bytes, SIGNATURE_LENGTH, lengthOf);
  return { signature: Buffer.concat(head).toString('latin1', 0, SIGNATURE_LENGTH), bytes: all };
}

async function* unpack(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const { signature: start, bytes: all } = await signatureOf(bytes);
  const other = OTHER_KINDS.find(([signature]) => start.startsWith(signature));
  if (other) throw unreadable(`The file is ${other[1]}.`, other[2]);
  if (!start.startsWith(GZIP)) {
    yield* all;
    return;
  }
  try {
    // A failure on either side surfaces in the iteration.
    yield* pipeline(all, createGunzip(), () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    if (!(error instanceof Error && 'code' in error && String(error.code).startsWith('Z_'))) throw error;
    throw unreadable(`The gzip file is damaged or cut short: ${error.message}.`, 'Get a whole copy of it.');
  }
}

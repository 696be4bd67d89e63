import { open } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { STANDARD_STREAM } from '../../options.ts';
import { libraryFailure } from '../entry.ts';
import { peek } from './streams.ts';

export interface Source {
  readonly bytes: AsyncIterable<Buffer>;
  /** Where the bytes lie, if they can be read again at any position. */
  readonly path?: string;
}

export interface Input extends Source {
  readonly bytes: Source['bytes'] & { readonly bytesRead: number; destroy(): void };
  /** The size on disk. A pipe has none. */
  readonly size?: number;
}

const GZIP = '\x1f\x8b';
const SIGNATURE_LENGTH = 8;

export async function openInput(file: string): Promise<Input> {
  if (file === STANDARD_STREAM) return { bytes: process.stdin };
  const handle = await open(file);
  const stats = await handle.stat();
  return { bytes: handle.createReadStream(), ...(stats.isFile() && { path: file, size: stats.size }) };
}

/** The content of a file that may be gzipped, and its first bytes, by which a format is known. */
export async function unpack({ bytes, path }: Source): Promise<Source & { signature: string }> {
  const [head, all] = await peek(bytes, SIGNATURE_LENGTH, ({ length }) => length);
  const signature = Buffer.concat(head).toString('latin1', 0, SIGNATURE_LENGTH);
  return signature.startsWith(GZIP) ? unpack({ bytes: gunzip(all) }) : { bytes: all, path, signature };
}

async function* gunzip(bytes: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  try {
    // A failure on either side surfaces in the iteration.
    yield* pipeline(bytes, createGunzip(), () => undefined) as AsyncIterable<Buffer>;
  } catch (error) {
    throw libraryFailure('gzip, so it is damaged or cut short', error, 'Get a whole copy of it.');
  }
}

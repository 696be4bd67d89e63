import { randomBytes } from 'node:crypto';
import { crc32 } from 'node:zlib';

const PROCESS_MARK = randomBytes(6);
const COUNTER_RANGE = 2 ** 24;
let counter = 0;

/** Twenty URL-safe characters. The time leads, so that new ids fall side by side in MongoDB's index. */
export function generateId(): string {
  const bytes = Buffer.allocUnsafe(15);
  bytes.writeUIntBE(Date.now(), 0, 6);
  PROCESS_MARK.copy(bytes, 6);
  bytes.writeUIntBE(counter++ % COUNTER_RANGE, 12, 3);
  return bytes.toString('base64url');
}

/** By the CRC-32 of the id. This choice is part of the storage format. */
export function laneOf(id: string, lanes: number): number {
  return lanes === 1 ? 0 : crc32(id) % lanes;
}

import type { Value } from '../../mapping/value.ts';
import { canonical, type PartOrder } from './grouping.ts';

// The key of several values is one string, with a character for each byte. Such strings compare as their values do,
// part by part, and no part starts another. So a scan groups, ranks and divides them like any other keys.

/** The first byte of a part. */
const TAG = { missingFirst: '\x01', number: '\x02', text: '\x03', missingLast: '\x04' };
/** A zero byte in a text is escaped, so that the end comes before anything that could follow. */
const [END, ESCAPED_ZERO] = ['\0\0', '\0\x01'];
/** The nearest double, and then how far a 64-bit integer is from that. */
const NUMBER = Buffer.alloc(10);
const NO_REMAINDER = 0x8000;

/** Null is no value. */
export function encodePart(value: Value | null, { descends, missingBucket }: PartOrder): string {
  if (value === null) return missingBucket === 'last' ? TAG.missingLast : TAG.missingFirst;
  const [tag, bytes] =
    typeof value === 'string' ? [TAG.text, encodeText(value)] : [TAG.number, encodeNumber(value)];
  return tag + (descends ? inverted(bytes) : bytes);
}

/** Undefined if the string is no key of these parts. */
export function decodeKey(key: string, parts: readonly PartOrder[]): (Value | null)[] | undefined {
  const values: (Value | null)[] = [];
  let rest = key;
  for (const part of parts) {
    const [tag, bytes] = [rest[0], part.descends ? inverted(rest.slice(1)) : rest.slice(1)];
    const value = tag === TAG.text ? decodeText(bytes) : tag === TAG.number ? decodeNumber(bytes) : null;
    const encoded = encodePart(value, part);
    if (!rest.startsWith(encoded)) return undefined;
    rest = rest.slice(encoded.length);
    values.push(value);
  }
  return rest === '' ? values : undefined;
}

function inverted(bytes: string): string {
  const flipped = Buffer.from(bytes, 'latin1');
  for (let at = 0; at < flipped.length; at++) flipped[at] = 255 - (flipped[at] ?? 0);
  return flipped.toString('latin1');
}

const encodeText = (text: string): string =>
  (/^[ -~]*$/.test(text) ? text : Buffer.from(text).toString('latin1').replaceAll('\0', ESCAPED_ZERO)) + END;

const decodeText = (bytes: string): string =>
  Buffer.from(bytes.slice(0, bytes.indexOf(END)).replaceAll(ESCAPED_ZERO, '\0'), 'latin1').toString();

/** A double's bytes sort as it does once its sign is flipped, and for a negative one every other bit too. */
function flipDouble(isNegative: boolean): void {
  NUMBER.writeInt32BE(NUMBER.readInt32BE(0) ^ (isNegative ? -1 : 1 << 31), 0);
  if (isNegative) NUMBER.writeInt32BE(~NUMBER.readInt32BE(4), 4);
}

function encodeNumber(value: number | bigint): string {
  const nearest = Number(value) + 0;
  const isWide = typeof value === 'bigint' && Math.abs(nearest) <= 2 ** 64;
  NUMBER.writeDoubleBE(nearest);
  flipDouble(nearest < 0);
  NUMBER.writeUInt16BE(NO_REMAINDER + (isWide ? Number(value - BigInt(nearest)) : 0), 8);
  return NUMBER.toString('latin1');
}

function decodeNumber(bytes: string): Value {
  NUMBER.write(bytes, 'latin1');
  flipDouble(NUMBER.readInt8(0) >= 0);
  const [nearest, remainder] = [NUMBER.readDoubleBE(0), NUMBER.readUInt16BE(8) - NO_REMAINDER];
  if (remainder !== 0 && Number.isInteger(nearest)) return BigInt(nearest) + BigInt(remainder);
  return canonical(nearest);
}

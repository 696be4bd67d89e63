// JSON with 64-bit integers and decimals.
import { MARK, toJsonValue } from './values.ts';

const MARKED = new RegExp(`"${MARK}([-+.\\dE]+)"`, 'g');
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Writes a `bigint` as a number and a `Date` as ISO text. It refuses what JSON would lose. */
export const stringifyJson = (value: unknown): string => withoutMarks(JSON.stringify(toJsonValue(value)));

/** Turns the marked strings in a JSON text into numbers. */
export const withoutMarks = (text: string): string => text.replace(MARKED, '$1');

/** Reads an integer that a `number` cannot hold as a `bigint`. */
export function parseJson(text: string): unknown {
  if (!/[:,[]-?\d{16}/.test(text)) return JSON.parse(text);
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${MARK}${token}"` : token,
  );
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value,
  );
}

/** JSON writes a double past 2^53 as an integer, which is then read as a `bigint`. */
export const asDouble = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value);

export interface JsonCodec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

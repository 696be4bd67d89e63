import { NumberLiteral } from './verbatim.ts';

// Exact JSON. `JSON.parse` rounds wide integers, turns `1.0` into `1` and moves integer keys to the front, so a source
// would not come back as it was sent. The types here keep all three. `parse.ts` and `stringify.ts` convert them from and
// to text, and `body-parser.ts` parses large requests in pieces. `reader.ts` checks a value that a user wrote.
// `dotted.ts`, `source-filter.ts` and `patch.ts` select from documents and change them.

/** A `number` if that prints as the text was written, a `bigint` for a wider integer, and otherwise the text itself. */
export type JsonNumber = number | bigint | NumberLiteral;
export type JsonScalar = string | boolean | JsonNumber;
export type JsonArray = readonly JsonValue[];
export interface JsonObject {
  readonly [key: string]: JsonValue;
}
export type JsonValue = null | JsonScalar | JsonArray | JsonObject;

export function isJsonNumber(value: unknown): value is JsonNumber {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof NumberLiteral;
}

export function isJsonArray(value: unknown): value is JsonArray {
  return Array.isArray(value);
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isJsonNumber(value);
}

/** The items of a list, and of the lists in it. Any other value is its own one item. */
export const flatten = (value: JsonValue): JsonValue[] =>
  isJsonArray(value) ? value.flatMap(flatten) : [value];

/** Reads the text of a JSON number without losing a digit or its spelling. */
export function numberFrom(text: string): JsonNumber {
  const value = Number(text);
  if (!Number.isSafeInteger(value) && /^-?\d+$/.test(text)) return BigInt(text);
  return String(value) === text ? value : new NumberLiteral(text);
}

/** A `number` if that is exact, and otherwise the `bigint`. So `===` can compare any two integers. */
export function narrowInteger(value: bigint): number | bigint {
  const narrow = Number(value);
  return Number.isSafeInteger(narrow) ? narrow : value;
}

/** Reads an own property. Use it for keys that a user chose, which may be `constructor` or `__proto__`. */
export function memberOf(object: JsonObject, key: string): JsonValue | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

const INTEGER_KEY = /^\d+$/;

/** Builds an object whose keys stay in the given order. JavaScript would move `"7"` to the front. */
export function objectFrom<Value>(entries: Iterable<readonly [string, Value]>): Record<string, Value> {
  const list = [...entries];
  const object = Object.fromEntries(list);
  if (!list.some(([key]) => INTEGER_KEY.test(key))) return object;
  const order = [...new Set(list.map(([key]) => key))];
  return new Proxy(Object.freeze(object), { ownKeys: () => order });
}

/** Equality of JSON values: key order is ignored, and by default so is the spelling of numbers. */
export function jsonEquals(
  left: JsonValue | undefined,
  right: JsonValue | undefined,
  numbersEqual: (left: JsonNumber, right: JsonNumber) => boolean = sameMagnitude,
): boolean {
  if (isJsonNumber(left) && isJsonNumber(right)) return numbersEqual(left, right);
  if (isJsonArray(left) && isJsonArray(right)) {
    return left.length === right.length && left.every((item, i) => jsonEquals(item, right[i], numbersEqual));
  }
  if (isJsonObject(left) && isJsonObject(right)) {
    const keys = Object.keys(left);
    return (
      keys.length === Object.keys(right).length &&
      keys.every((key) => jsonEquals(left[key], memberOf(right, key), numbersEqual))
    );
  }
  return left === right;
}

function sameMagnitude(left: JsonNumber, right: JsonNumber): boolean {
  if (typeof left === 'bigint' && typeof right === 'bigint') return left === right;
  return Number(left) === Number(right);
}

import { isJsonArray, isJsonNumber, isJsonObject, type JsonObject } from '../json/value.ts';
import { NESTED_LIST, TEXT_WITH_KEYWORD } from '../mapping/dynamic.ts';
import type { ValueKind } from '../mapping/types/descriptor.ts';

interface KindMapping {
  /** What a dynamic template's `match_mapping_type` calls it. */
  readonly matchedAs: ValueKind;
  readonly definition: JsonObject & { readonly type: string };
}

/** The kinds of field that MongoDB's values call for. Numbers widen, since a sample may not be typical. */
export const FIELD_KINDS = {
  text: { matchedAs: 'string', definition: TEXT_WITH_KEYWORD },
  keyword: { matchedAs: 'string', definition: { type: 'keyword' } },
  binary: { matchedAs: 'string', definition: { type: 'binary' } },
  boolean: { matchedAs: 'boolean', definition: { type: 'boolean' } },
  date: { matchedAs: 'date', definition: { type: 'date' } },
  whole: { matchedAs: 'long', definition: { type: 'long', widen: true } },
  fraction: { matchedAs: 'double', definition: { type: 'double', widen: true } },
  point: { matchedAs: 'object', definition: { type: 'geo_point' } },
  object: { matchedAs: 'object', definition: { type: 'object' } },
  item: { matchedAs: 'object', definition: NESTED_LIST },
} as const satisfies Record<string, KindMapping>;

export type FieldKind = keyof typeof FIELD_KINDS;

const KINDS_BY_TYPE: Readonly<Partial<Record<string, FieldKind>>> = {
  ObjectId: 'keyword',
  UUID: 'keyword',
  Binary: 'binary',
  Uint8Array: 'binary',
  Date: 'date',
  Decimal128: 'fraction',
  Double: 'fraction',
};

/** The kind of a converted value that was of this BSON `type`. Undefined if it says nothing about its field. */
export function kindOf(value: unknown, type: string | undefined, isItem: boolean): FieldKind | undefined {
  if (value === null || value === undefined) return undefined;
  const known = type && KINDS_BY_TYPE[type];
  if (known) return known;
  if (typeof value === 'boolean') return 'boolean';
  if (typeof value === 'bigint') return 'whole';
  if (typeof value === 'number') return Number.isSafeInteger(value) ? 'whole' : 'fraction';
  if (!isJsonObject(value)) return 'text';
  if (isUnsetPoint(value)) return undefined;
  return isPoint(value) ? 'point' : isItem ? 'item' : 'object';
}

function isPoint(object: JsonObject): boolean {
  const { type, coordinates } = object;
  if (type !== 'Point' || Object.keys(object).length !== 2) return false;
  return isJsonArray(coordinates) && coordinates.every(isJsonNumber);
}

/** What Mongoose stores for a point that was never given, since it starts every list as an empty one. */
export function isUnsetPoint(value: unknown): boolean {
  if (!isJsonObject(value) || !isJsonArray(value.coordinates) || value.coordinates.length > 0) return false;
  return Object.keys(value).every((key) => key === 'type' || key === 'coordinates');
}

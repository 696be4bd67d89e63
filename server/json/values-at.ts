import { isJsonArray, isJsonObject, type JsonValue } from './value.ts';

/** Every value at a dotted path, in document order. Lists are flattened, and keys may hold dots. */
export function valuesAt(value: JsonValue, path: string): JsonValue[] {
  if (isJsonArray(value)) return value.flatMap((item) => valuesAt(item, path));
  if (path === '') return [value];
  if (!isJsonObject(value)) return [];
  return Object.entries(value).flatMap(([key, member]) =>
    path === key || path.startsWith(`${key}.`) ? valuesAt(member, path.slice(key.length + 1)) : [],
  );
}

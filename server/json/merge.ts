import { isJsonObject, type JsonObject, memberOf, objectFrom } from './value.ts';

/** A partial update: objects merge at every depth, and anything else, `null` too, replaces what was there. */
export function mergeJson(base: JsonObject, changes: JsonObject): JsonObject {
  const merged = Object.entries(changes).map(([key, change]) => {
    const current = memberOf(base, key);
    return [
      key,
      isJsonObject(current) && isJsonObject(change) ? mergeJson(current, change) : change,
    ] as const;
  });
  return objectFrom([...Object.entries(base), ...merged]);
}

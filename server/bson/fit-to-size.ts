import type { KalendsError } from '../common/errors.ts';
import { pastLimit } from '../common/limits.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts';
import { childPath } from '../mapping/paths.ts';

/** How many of a document's problems are reported. */
export const MAX_PROBLEMS = 10;

const sizeOf = (value: unknown): number => Buffer.byteLength(stringifyJson(value));

/**
 * Leaves out a source's largest values until its JSON fits, and adds a problem for each. A document that MongoDB holds
 * can outgrow a source, since Base64 is a third longer than its bytes.
 */
export function fitToSize(source: JsonObject, maxSize: number, problems: KalendsError[]): JsonObject {
  let excess = sizeOf(source) - maxSize;

  function trim(object: JsonObject, parent: string): JsonObject {
    const members = new Map<string, JsonValue>(Object.entries(object));
    const largestFirst = [...members]
      .map(([key, value]) => ({ key, value, size: sizeOf(value) }))
      .sort((left, right) => right.size - left.size);
    for (const { key, value, size } of largestFirst) {
      if (excess <= 0) break;
      const field = childPath(parent, key);
      if (isJsonObject(value) && size > excess) members.set(key, trim(value, field));
      else {
        members.delete(key);
        excess -= size + sizeOf(key) + 1;
        if (problems.length < MAX_PROBLEMS) problems.push(leftOut(field, maxSize));
      }
    }
    return Object.fromEntries(members);
  }

  return excess > 0 ? trim(source, '') : source;
}

const leftOut = (field: string, maxSize: number): KalendsError =>
  pastLimit('maxDocumentSize', maxSize, `Field ${quote(field)} is left out of a document that is too large`, {
    code: 'TOO_LARGE',
    field,
    hint: 'Exclude the field, or keep less in it.',
  });

// A table has only flat columns and lone values. These give its rows the lists and objects that a mapping's `list` and
// `required` promise to clients.
import { attempt, isFailure } from '../../../common/errors.ts';
import { nest } from '../../../json/dotted.ts';
import { parseJson } from '../../../json/parse.ts';
import {
  isJsonObject,
  type JsonObject,
  type JsonScalar,
  type JsonValue,
  objectFrom,
} from '../../../json/value.ts';
import { ancestorsOf, childPath } from '../../../mapping/paths.ts';
import type { Conversion } from './column.ts';
import type { KnownMapping } from './known-mapping.ts';

/** A cell that holds a JSON list is that list. Any other is its only item. */
export function readListCell(cell: JsonScalar, conversion: Conversion): JsonValue {
  const list = typeof cell === 'string' && cell.startsWith('[') ? attempt(() => parseJson(cell)) : undefined;
  if (list !== undefined && !isFailure(list)) return list;
  const item = conversion.read(cell);
  return item === null ? null : [item];
}

/** Turns columns such as `maker.name` into objects, if the mapping promises one of those objects. */
export function withPromisedObjects(row: JsonObject, mapping: KnownMapping): JsonObject {
  const isPromised = (path: string): boolean => {
    const definition = mapping.definitionOf(path);
    return definition?.list === true || definition?.required === true;
  };
  const needsObjects = Object.keys(row).some(
    (key) => key.includes('.') && [...ancestorsOf(key)].some(isPromised),
  );
  return needsObjects ? withLists(nest(Object.entries(row)), '', mapping) : row;
}

function withLists(object: JsonObject, parent: string, mapping: KnownMapping): JsonObject {
  return objectFrom(
    Object.entries(object).map(([key, value]): [string, JsonValue] => {
      if (!isJsonObject(value)) return [key, value];
      const path = childPath(parent, key);
      const inner = withLists(value, path, mapping);
      return [key, mapping.definitionOf(path)?.list === true ? [inner] : inner];
    }),
  );
}

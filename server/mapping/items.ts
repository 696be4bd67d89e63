import { groupBy, sumOf } from '../common/collections.ts';
import { KalendsError } from '../common/errors.ts';
import type { Steps } from '../common/steps.ts';
import { leastJsonLength } from '../json/stringify.ts';
import { isJsonArray, isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import { tokenCostOf } from './field-values.ts';
import type { Field } from './field.ts';
import type { Mapping } from './mapping.ts';
import { type NestedList, writtenLists } from './nested-lists.ts';
import { isWithin } from './paths.ts';
import { readStored, readStoredInSteps, type StoredValues } from './read-stored.ts';

/** A value is indexed once for each list around it, so lists in lists could multiply a document's size. */
const MAX_ITEM_VALUES = 2_000_000;

/** A source of more characters is read in steps. Reading one of this length takes about as long as a step may. */
export const LARGE_SOURCE_LENGTH = 65_536;

const isLarge = (source: JsonObject): boolean => leastJsonLength(source) > LARGE_SOURCE_LENGTH;

/** What a document or an item has in its fields, and the items of the nested lists in it. */
export interface ValuesWithItems extends StoredValues {
  readonly lists?: readonly ListValues[];
  /** Set if it was read in steps. A segment's writer then takes it in steps too. */
  readonly isLarge?: boolean;
}

export interface ListValues {
  /** The `key` of the list. */
  readonly key: string;
  readonly items: readonly ValuesWithItems[];
}

/** The items of the list at `path`, in an item of the list around it, or with "" in a source. */
export const itemsIn = (parent: JsonObject, parentPath: string, path: string): JsonObject[] =>
  objectsAt(parent, pathBelow(parentPath, path));

const pathBelow = (parentPath: string, path: string): string =>
  parentPath === '' ? path : path.slice(parentPath.length + 1);

/** Dotted keys that reach into the list, such as "items.sku", together make one more item. */
function objectsAt(value: JsonValue, path: string): JsonObject[] {
  if (isJsonArray(value)) {
    // `flatMap` is slow, and a list is usually of nothing but its items.
    if (path === '' && value.every(isJsonObject)) return [...value];
    return value.flatMap((item) => objectsAt(item, path));
  }
  if (!isJsonObject(value)) return [];
  if (path === '') return [value];
  const members = Object.entries(value);
  let written: JsonObject[] = [];
  for (const [key, member] of members)
    if (isWithin(path, key)) written = written.concat(objectsAt(member, path.slice(key.length + 1)));
  const dotted = members.filter(([key]) => key !== path && isWithin(key, path));
  if (dotted.length === 0) return written;
  return [...written, objectFrom(dotted.map(([key, member]) => [key.slice(path.length + 1), member]))];
}

const firstKey = (path: string): string => path.split('.', 1)[0] ?? '';

/** The lists that have items in a parent. Its members are grouped once, so that no list has to go through them all. */
function listsIn(
  parent: JsonObject,
  parentPath: string,
  lists: readonly NestedList[],
): { list: NestedList; items: JsonObject[] }[] {
  if (lists.length === 0) return [];
  const members = groupBy(Object.entries(parent), ([key]) => firstKey(key));
  return lists.flatMap((list) => {
    const own = members.get(firstKey(pathBelow(parentPath, list.path)));
    const items =
      own && list.entry.parameters.enabled !== false ? itemsIn(objectFrom(own), parentPath, list.path) : [];
    return items.length === 0 ? [] : { list, items };
  });
}

/** Reads the items of a source's nested lists. Undefined if the mapping has no such list. */
export function readLists(
  mapping: Mapping,
  source: JsonObject,
  wanted?: readonly Field[],
  count?: (values: StoredValues) => void,
): ListValues[] | undefined {
  const outermost = writtenLists(mapping);
  if (outermost.length === 0) return undefined;
  if (isPassedOver(mapping, source)) return [];
  const read = (parent: JsonObject, parentPath: string, lists: readonly NestedList[]): ListValues[] =>
    listsIn(parent, parentPath, lists).map(({ list: { path, key, children }, items: objects }) => {
      const items = objects.map((item) => {
        const own = valuesInside(path, readStored(mapping, objectFrom([[path, item]]), wanted));
        count?.(own);
        return { lists: read(item, path, children), ...own };
      });
      return { key, items };
    });
  return read(source, '', outermost);
}

export function* readListsInSteps(
  mapping: Mapping,
  source: JsonObject,
  count?: (values: StoredValues) => void,
): Steps<ListValues[] | undefined> {
  function* read(parent: JsonObject, parentPath: string, lists: readonly NestedList[]): Steps<ListValues[]> {
    const all: ListValues[] = [];
    for (const { list, items: objects } of listsIn(parent, parentPath, lists)) {
      const { path, key, children } = list;
      const items: ValuesWithItems[] = [];
      for (const item of objects) {
        const wrapped = objectFrom([[path, item]]);
        const own = valuesInside(
          path,
          isLarge(item) ? yield* readStoredInSteps(mapping, wrapped) : readStored(mapping, wrapped),
        );
        count?.(own);
        yield;
        items.push({ lists: yield* read(item, path, children), ...own });
      }
      all.push({ key, items });
    }
    return all;
  }
  const outermost = writtenLists(mapping);
  if (outermost.length === 0) return undefined;
  return isPassedOver(mapping, source) ? [] : yield* read(source, '', outermost);
}

/**
 * A follower stores a source with too many items, and sets a flag. Only the values in them are then indexed.
 * A mapping that is not enabled has no items at all.
 */
const isPassedOver = (mapping: Mapping, source: JsonObject): boolean =>
  mapping.options.enabled === false ||
  (writtenLists(mapping).some(({ entry }) => entry.hasUnfitValues) &&
    tooManyItems(mapping, source) !== undefined);

const valuesInside = (path: string, { fields, ignored }: StoredValues): StoredValues => ({
  fields: fields.filter(({ field }) => isWithin(field.path, path)),
  ignored,
});

/** The same for a source that is being written. It throws if the items are too many or too large. */
export function readNewLists(mapping: Mapping, source: JsonObject): ListValues[] | undefined {
  if (writtenLists(mapping).length === 0) return undefined;
  return readLists(mapping, source, undefined, itemLimitsOf(mapping, source));
}

/** Checks the number of a source's items, and gives the function that checks their size as they are read. */
export function itemLimitsOf(mapping: Mapping, source: JsonObject): (values: StoredValues) => void {
  const refusal = tooManyItems(mapping, source);
  if (refusal) throw refusal;
  let size = 0;
  return ({ fields }) => {
    size += sumOf(fields, (own) => own.values.length + tokenCostOf(own));
    if (size <= MAX_ITEM_VALUES) return;
    throw new KalendsError('TOO_LARGE', `A document's items may have ${MAX_ITEM_VALUES} values and words.`, {
      hint: 'Each counts once for every nested list around it. Split the document, or map a list as "object".',
    });
  };
}

/** The error for a source with more items than the index allows. */
export function tooManyItems(mapping: Mapping, source: JsonObject): KalendsError | undefined {
  const countIn = (parent: JsonObject, parentPath: string, lists: readonly NestedList[]): number =>
    sumOf(listsIn(parent, parentPath, lists), ({ list, items }) =>
      list.children.length === 0
        ? items.length
        : sumOf(items, (item) => 1 + countIn(item, list.path, list.children)),
    );
  const [count, { maxItems }] = [countIn(source, '', writtenLists(mapping)), mapping.settings];
  if (count <= maxItems) return undefined;
  const message = `A document may have ${maxItems} items in its nested lists, and this one has ${count}.`;
  return new KalendsError('LIMIT_EXCEEDED', message, {
    hint: 'Split it, map the list as "object", or raise the setting "mapping.nested_objects.limit".',
  });
}

import { groupBy } from '../common/collections.ts';
import { type JsonObject, objectFrom } from '../json/value.ts';
import { holdsUndeclaredLists, withListsAllowed, withoutContract } from './contract.ts';
import type { FieldEntry } from './entry.ts';
import { isObjectType } from './field-types.ts';
import type { Mapping } from './mapping.ts';
import { lastKey, parentPath } from './paths.ts';
import { compareValues } from './value.ts';
import { markWidening, widens } from './widening.ts';

/** Prints a mapping in Elasticsearch's syntax, with fields in order of name. `widen` is ours, and is left out. */
export function renderMapping(mapping: Mapping): JsonObject {
  const sorted = mapping.state.entries.toSorted((left, right) => compareValues(left.path, right.path));
  const childrenOf = groupBy(sorted, (entry) => parentPath(entry.path));

  function renderChildren(path: string, key: 'properties' | 'fields'): JsonObject {
    const children = childrenOf.get(path);
    return children
      ? { [key]: objectFrom(children.map((child) => [lastKey(child.path), renderEntry(child)])) }
      : {};
  }

  function renderEntry({ path, type, parameters: { widen: _widen, ...parameters } }: FieldEntry): JsonObject {
    if (!isObjectType(type)) return { type, ...parameters, ...renderChildren(path, 'fields') };
    // `object` goes without saying where there are properties.
    return {
      ...((type !== 'object' || !childrenOf.has(path)) && { type }),
      ...parameters,
      ...renderChildren(path, 'properties'),
    };
  }

  return { ...mapping.options, ...renderChildren('', 'properties') };
}

/**
 * For an index that is to hold the same documents. It has `widen`, so that the fields behave the same, and promises
 * nothing that these documents break.
 */
export function renderForCopy(mapping: Mapping): JsonObject {
  const { entries } = mapping.state;
  const kept = (entry: FieldEntry): FieldEntry =>
    entry.hasBreaches ? { ...entry, parameters: withoutContract(entry.parameters) } : entry;
  const sound = entries.some(({ hasBreaches }) => hasBreaches)
    ? mapping.with({ entries: entries.map(kept) })
    : mapping;
  const rendered = markWidening(renderMapping(sound), (path) => {
    const entry = mapping.entry(path);
    return entry && widens(entry) ? true : undefined;
  });
  return holdsUndeclaredLists(sound) ? withListsAllowed(rendered) : rendered;
}

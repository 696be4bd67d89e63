import { asBoolean, asNumeric, refuseCast } from '../runtime/casts.ts';
import { Collection } from '../runtime/collection.ts';
import { ScriptArray, ScriptList } from '../runtime/list.ts';
import { ScriptMap, ScriptSet } from '../runtime/map.ts';
import { spend } from '../runtime/meter.ts';
import { double, toDouble } from '../runtime/numbers.ts';
import { equals, joinText, type ScriptFunction, toText, type Value } from '../runtime/values.ts';
import { methods, statics } from './define.ts';

/** A copy, so that a lambda or `addAll` can change the original while it is read. */
export function elementsOf(source: Value): Value[] {
  if (!(source instanceof Collection || source instanceof ScriptArray))
    refuseCast(source, 'a collection or an array');
  const elements = source instanceof Collection ? source.elements() : source.items;
  spend(elements.length);
  return [...elements];
}

export function predicate(test: ScriptFunction): (value: Value) => boolean {
  return (value) => asBoolean(test.call(value));
}

export function addAll<Target extends Collection>(target: Target, values: readonly Value[]): Target {
  for (const value of values) target.add(value);
  return target;
}

export function groupBy(
  values: readonly Value[],
  keyOf: (value: Value) => Value,
  groups = new ScriptMap(),
): ScriptMap {
  for (const value of values) {
    const key = keyOf(value);
    const group = groups.get(key);
    if (group instanceof ScriptList) group.add(value);
    else groups.put(key, new ScriptList([value]));
  }
  return groups;
}

export function sumOf(values: readonly Value[]): number {
  return values.reduce<number>((sum, value) => sum + toDouble(asNumeric(value)), 0);
}

function remove(collection: Collection, value: Value): boolean {
  if (collection instanceof ScriptSet) return collection.remove(value);
  let found = false;
  return collection.removeWhere((element) => !found && (found = equals(element, value)));
}

const mapped = (source: Value, map: ScriptFunction): Value[] =>
  elementsOf(source).map((value) => map.call(value));

export const COLLECTION_MEMBERS = [
  ...methods('Iterable', {
    'Iterator iterator()': (items) => items.iterator(),
    'void forEach(Lambda)': (items, visit) => items.each((value) => visit.call(value)),
    'void each(Lambda)': (items, visit) => items.each((value) => visit.call(value)),
    'boolean any(Lambda)': (items, test) => elementsOf(items).some(predicate(test)),
    'boolean every(Lambda)': (items, test) => elementsOf(items).every(predicate(test)),
    'List findResults(Lambda)': (items, map) =>
      new ScriptList(mapped(items, map).filter((value) => value !== null)),
    'Map groupBy(Lambda)': (items, key) => groupBy(elementsOf(items), (value) => key.call(value)),
    'String join(String)': (items, separator) => joinText(items.elements(), separator, toText),
    'double sum()': (items) => double(sumOf(elementsOf(items))),
    'double sum(Lambda)': (items, map) => double(sumOf(mapped(items, map))),
    'List asList()': (items) => (items instanceof ScriptList ? items : new ScriptList(elementsOf(items))),
  }),
  ...methods('Collection', {
    'int size()': ({ size }) => size,
    'boolean isEmpty()': ({ size }) => size === 0,
    'boolean contains(def)': (items, value) => items.contains(value),
    'boolean containsAll(Collection)': (items, others) =>
      elementsOf(others).every((value) => items.contains(value)),
    'boolean add(def)': (items, value) => items.add(value),
    'boolean addAll(Collection)': (items, others) => items.size < addAll(items, elementsOf(others)).size,
    'boolean remove(def)': remove,
    'boolean removeAll(Collection)': (items, others) => items.removeWhere((value) => others.contains(value)),
    'boolean retainAll(Collection)': (items, others) => items.removeWhere((value) => !others.contains(value)),
    'boolean removeIf(Lambda)': (items, test) => items.removeWhere(predicate(test)),
    'void clear()': (items) => items.removeWhere(() => true),
    'Object[] toArray()': (items) => new ScriptArray('Object', elementsOf(items)),
    'def find(Lambda)': (items, test) => elementsOf(items).find(predicate(test)) ?? null,
    'List findAll(Lambda)': (items, test) => new ScriptList(elementsOf(items).filter(predicate(test))),
    'List collect(Lambda)': (items, map) => new ScriptList(mapped(items, map)),
  }),
  ...methods('Iterator', {
    'boolean hasNext()': (iterator) => iterator.hasNext(),
    'def next()': (iterator) => iterator.next(),
    'void remove()': (iterator) => iterator.remove(),
  }),
  ...['HashSet', 'LinkedHashSet', 'TreeSet'].flatMap((type) =>
    statics(type, {
      'Set new()': () => new ScriptSet(type),
      'Set new(Collection)': (items) => addAll(new ScriptSet(type), elementsOf(items)),
    }),
  ),
];

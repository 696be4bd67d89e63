import { getOrCreate } from '../../../common/collections.ts';
import { quote } from '../../../json/stringify.ts';
import { type JsonObject, memberOf } from '../../../json/value.ts';
import { traitsOfDefinition } from '../../../mapping/field-types.ts';
import { ancestorsOf, childPath, isWithin, pathProblem } from '../../../mapping/paths.ts';
import { type Context, unreadable } from '../entry.ts';
import type { KnownMapping } from './known-mapping.ts';

const SUSPECT = /^_|\.|^\s*$/;

/** A name without the dots and the outer underscores that may keep it from being a field's, and numbered if it is taken. */
export function freeName(written: string, otherwise: string, isTaken: (name: string) => boolean): string {
  const base = written.replace(/[.\s]*\.[.\s]*/g, '_').replace(/^[_\s]+|[_\s]+$/g, '') || otherwise;
  let name = base;
  for (let copy = 2; isTaken(name); copy++) name = `${base}_${copy}`;
  return name;
}

/** Renames the keys that no mapping could have: `_type`, or `app.name` beside a value at `app`. */
export class KeyNames {
  /** The name of each suspect key, by the path of its object. */
  readonly #names = new Map<string, Map<string, string>>();
  readonly #unsettled: [parent: string, key: string, names: Map<string, string>][] = [];

  nameOf(parent: string, key: string, object: JsonObject): string {
    if (!SUSPECT.test(key)) return key;
    const names = getOrCreate(this.#names, parent, () => new Map<string, string>());
    if (!names.has(key)) this.#unsettled.push([parent, key, names.set(key, key)]);
    const name = names.get(key) ?? key;
    if (name === key || memberOf(object, name) === undefined) return name;
    throw unreadable(
      `${quote(key)} is renamed to ${quote(name)}, which this row has too.`,
      'Import into a new index with a larger --sample.',
    );
  }

  /** Names the keys that were met since the last call, given the paths of the file's values. Returns whether any changes. */
  settle(paths: readonly string[], mapping: KnownMapping, { note }: Context): boolean {
    function isLeaf(path: string): boolean {
      const mapped = mapping.definitionOf(path);
      const { isObject, isRange, isPoint } = traitsOfDefinition(mapped ?? {});
      return mapped ? !isObject && !isRange && !isPoint : paths.includes(path);
    }
    let isChanged = false;
    for (const [parent, key, names] of this.#unsettled.splice(0)) {
      const path = childPath(parent, key);
      const isUnderLeaf = [...ancestorsOf(path)].some(
        (above) => above.length > parent.length && isLeaf(above),
      );
      if (!isUnderLeaf && !pathProblem(path)) continue;
      const isTaken = (name: string): boolean =>
        [...names.values()].includes(name) || paths.some((other) => isWithin(other, childPath(parent, name)));
      const name = freeName(key, 'field', isTaken);
      const renamed = childPath(parent, name);
      if (!mapping.definitionOf(renamed) && !mapping.takesNewField(renamed)) continue;
      names.set(key, name);
      note(`The key ${quote(path)} becomes the field ${quote(renamed)}.`);
      isChanged = true;
    }
    return isChanged;
  }
}

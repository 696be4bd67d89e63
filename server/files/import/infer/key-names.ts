import { getOrCreate } from '../../../common/collections.ts';
import { quote } from '../../../json/stringify.ts';
import { type JsonObject, memberOf } from '../../../json/value.ts';
import { ancestorsOf, childPath, pathProblem } from '../../../mapping/paths.ts';
import { type Note, unreadable } from '../entry.ts';

/** A name without the dots and the outer underscores that may keep it from being a field's. */
export const plainKey = (name: string): string =>
  name
    .trim()
    .replace(/[.\s]*\.[.\s]*/g, '_')
    .replace(/^_+|_+$/g, '');

const SUSPECT = /^_|\.|^\s*$/;

export interface KnownPaths {
  /** Whether a field with values, and not an object, has this path. */
  isLeaf(path: string): boolean;
  isInFile(path: string): boolean;
  takesNewField(path: string): boolean;
}

/** Renames the keys that no mapping could have: `_type`, or `app.name` beside a value at `app`. */
export class KeyNames {
  /** The name of each suspect key, by the path of its object. */
  readonly #names = new Map<string, Map<string, string>>();
  readonly #unsettled: [parent: string, key: string][] = [];

  nameOf(parent: string, key: string, object: JsonObject): string {
    if (!SUSPECT.test(key)) return key;
    const names = getOrCreate(this.#names, parent, () => new Map<string, string>());
    const name = names.get(key) ?? key;
    if (!names.has(key)) {
      names.set(key, key);
      this.#unsettled.push([parent, key]);
    }
    if (name !== key && memberOf(object, name) !== undefined)
      throw unreadable(
        `${quote(key)} is renamed to ${quote(name)}, which this row has too.`,
        'Import into a new index with a larger --sample.',
      );
    return name;
  }

  /** Names the keys that were met since the last call. Returns whether any of them changes. */
  settle(known: KnownPaths, note: Note): boolean {
    const clashing = this.#unsettled.splice(0).filter(([parent, key]) => {
      const path = childPath(parent, key);
      const isUnderLeaf = [...ancestorsOf(path)].some(
        (above) => above.length > parent.length && known.isLeaf(above),
      );
      return (
        (pathProblem(path) !== undefined || isUnderLeaf) &&
        known.takesNewField(childPath(parent, plainKey(key)))
      );
    });
    for (const [parent, key] of clashing) {
      const names = getOrCreate(this.#names, parent, () => new Map<string, string>());
      const base = plainKey(key) || 'field';
      let name = base;
      for (
        let copy = 2;
        known.isInFile(childPath(parent, name)) || [...names.values()].includes(name);
        copy++
      )
        name = `${base}_${copy}`;
      names.set(key, name);
      note(`The key ${quote(childPath(parent, key))} becomes the field ${quote(childPath(parent, name))}.`);
    }
    return clashing.length > 0;
  }
}

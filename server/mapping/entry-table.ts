import { getOrCreate } from '../common/collections.ts';
import type { FieldEntry } from './entry.ts';
import { traitsOf } from './field-types.ts';
import { parentPath } from './paths.ts';

interface Revision {
  readonly entry: FieldEntry;
  readonly version: number;
  readonly previous: Revision | undefined;
}

/** The storage that all versions of a table share. It is only appended to. */
interface History {
  readonly revisions: Map<string, Revision>;
  readonly subFieldPaths: Map<string, string[]>;
  readonly nestedPaths: string[];
  readonly constantPaths: string[];
  hasContracts: boolean;
  hasStrictObjects: boolean;
  latest: number;
}

const NONE: readonly string[] = [];

/**
 * A mapping's entries by path, in the order in which they were mapped. A table never changes, and shares its
 * storage with the one that it extends, so a bulk in which each document adds a field copies nothing.
 */
export class EntryTable {
  readonly size: number;
  /** Those of the entries of type `nested`. */
  readonly nestedPaths: readonly string[];
  /** Whether any entry has `list`, `required` or `hasRefusedLists`. */
  readonly hasContracts: boolean;
  readonly hasStrictObjects: boolean;
  readonly #history: History;
  readonly #version: number;

  private constructor(history: History) {
    this.size = history.revisions.size;
    this.nestedPaths = [...history.nestedPaths];
    this.hasContracts = history.hasContracts;
    this.hasStrictObjects = history.hasStrictObjects;
    this.#history = history;
    this.#version = history.latest;
  }

  static of(entries: Iterable<FieldEntry>): EntryTable {
    return new EntryTable({
      revisions: new Map(),
      subFieldPaths: new Map(),
      constantPaths: [],
      nestedPaths: [],
      hasContracts: false,
      hasStrictObjects: false,
      latest: 0,
    }).with(entries);
  }

  get(path: string): FieldEntry | undefined {
    let revision = this.#history.revisions.get(path);
    while (revision && revision.version > this.#version) revision = revision.previous;
    return revision?.entry;
  }

  *values(): Generator<FieldEntry> {
    for (const path of this.#history.revisions.keys()) {
      const entry = this.get(path);
      if (!entry) return;
      yield entry;
    }
  }

  subFieldPathsOf(path: string): readonly string[] {
    return this.#history.subFieldPaths.get(path)?.filter((own) => this.get(own)) ?? NONE;
  }

  /** The paths of the fields that every document has. */
  get constantPaths(): readonly string[] {
    const { constantPaths } = this.#history;
    return constantPaths.length === 0 ? NONE : constantPaths.filter((path) => this.get(path));
  }

  /** Adds entries, or replaces those of the same paths. Only the latest version can do so without a copy. */
  with(entries: Iterable<FieldEntry>): EntryTable {
    const history = this.#history;
    if (history.latest !== this.#version) return EntryTable.of([...this.values(), ...entries]);
    const version = ++history.latest;
    for (const entry of entries) {
      const previous = history.revisions.get(entry.path);
      history.revisions.set(entry.path, { entry, version, previous });
      const { list, required, dynamic } = entry.parameters;
      if (list !== undefined || required || entry.hasRefusedLists) history.hasContracts = true;
      if (dynamic === 'strict') history.hasStrictObjects = true;
      if (entry.type === 'nested' && !previous) history.nestedPaths.push(entry.path);
      if (!previous && traitsOf(entry.type).isConstant) history.constantPaths.push(entry.path);
      if (entry.isSubField && !previous)
        getOrCreate(history.subFieldPaths, parentPath(entry.path), () => []).push(entry.path);
    }
    return new EntryTable(history);
  }
}

import { getOrCreate } from '../common/collections.ts';
import type { Analysis } from '../text/analysis.ts';
import { EntryTable } from './entry-table.ts';
import type { FieldChange, FieldEntry, ObjectFlags } from './entry.ts';
import { isFieldType } from './field-types.ts';
import { compileField, type Field } from './field.ts';
import type { MappingOptions } from './options.ts';
import type { FieldParameters } from './parameters.ts';
import { ancestorsOf } from './paths.ts';

// A mapping lists an index's fields, and says how each reads a document's values.
//
// - Defining: `declaration.ts` parses Elasticsearch's syntax into flat entries (`entry.ts`), `draft.ts` merges them into
//   a mapping, and `render.ts` prints one. `dynamic.ts` chooses an entry for a field that a document brings.
// - Types: `types/` has a descriptor for each, and `field-types.ts` their table. `field.ts` compiles an entry and its
//   descriptor into a `Field`, which is what the rest of the server uses.
// - Documents: `index-document.ts` reads a new source, may extend the mapping, and refuses what does not fit.
//   `read-stored.ts` reads a stored one, and refuses nothing. Both give `FieldValues`, from which segments are written.
// - Contracts: `contract.ts` has what `list` and `required` promise, and `check-contract.ts` holds a source to it.
// - Nested lists: `nested-lists.ts` has their tree, and `items.ts` reads each of their items as if it were a document.
// - Linking: `links.ts` checks the fields that name others, which are aliases and those with `copy_to` (`copy-to.ts`).
// - Changing: `reindexing.ts` says which changes need stored documents indexed again, and `field-change.ts` gives a
//   field a whole new definition.

/** A mapping as the catalog stores it. */
export interface MappingState {
  readonly options: MappingOptions;
  /** In the order in which they were mapped. */
  readonly entries: readonly FieldEntry[];
  readonly nextNumber: number;
  /** Rises with each change under which stored documents have to be indexed again. It is 0 by default. */
  readonly epoch?: number;
  /** The flags of the top level, which has no entry. */
  readonly root?: ObjectFlags;
  /** The changes to fields that are under way. */
  readonly changes?: readonly FieldChange[];
}

/** What a mapping takes from its index's settings. */
export interface MappingSettings {
  readonly analysis: Analysis;
  readonly maxFields: number;
  readonly maxDepth: number;
  /** In all the nested lists of one document. */
  readonly maxItems: number;
  /** Of the last part of a path. */
  readonly maxNameLength: number;
  /** A list that has `include_in_parent`, as one that is mapped dynamically does, is not counted. */
  readonly maxNestedLists: number;
  /** A new field gets those that its type takes and its definition leaves out. */
  readonly fieldDefaults: Pick<FieldParameters, 'coerce' | 'ignore_above' | 'ignore_malformed'>;
}

/** What both a finished mapping and one that is being extended can answer. */
export interface FieldLookup {
  readonly options: MappingOptions;
  readonly settings: MappingSettings;
  /** A field or an object. */
  entry(path: string): FieldEntry | undefined;
  /** Undefined for an object, as for a path that is not mapped. */
  field(path: string): Field | undefined;
  subFieldsOf(path: string): readonly Field[];
}

// Entries are immutable, so a mapping that grows by one field compiles only that one.
const compiledFields = new WeakMap<FieldEntry, Field>();

export function fieldOf(
  entry: FieldEntry,
  lookup: Pick<FieldLookup, 'entry' | 'settings'>,
): Field | undefined {
  return compiledFields.get(entry) ?? compileEntry(entry, lookup);
}

function compileEntry(entry: FieldEntry, lookup: Pick<FieldLookup, 'entry' | 'settings'>): Field | undefined {
  if (!isFieldType(entry.type)) return undefined;
  const ancestors = [...ancestorsOf(entry.path)].map((path) => lookup.entry(path)?.parameters ?? {});
  const field = compileField(entry, entry.type, ancestors, lookup.settings.analysis);
  compiledFields.set(entry, field);
  return field;
}

const NO_FIELDS: readonly Field[] = [];

export function fieldsAt(lookup: FieldLookup, paths: readonly string[]): readonly Field[] {
  if (paths.length === 0) return NO_FIELDS;
  return paths.map((path) => lookup.field(path)).filter((field) => field !== undefined);
}

/** A state whose entries are in a table, and have been compiled. */
type TabledState = Omit<MappingState, 'entries'> & { readonly entries: EntryTable };

/** An index's fields. It is immutable; a `MappingDraft` makes the next one. */
export class Mapping implements FieldLookup {
  readonly settings: MappingSettings;
  readonly options: MappingOptions;
  readonly entries: EntryTable;
  readonly nextNumber: number;
  readonly epoch: number;
  readonly root: ObjectFlags;
  readonly changes: readonly FieldChange[];
  // Computed on first use. A bulk may make a new mapping for each document, and most of those never need them.
  #state: MappingState | undefined;
  #fields: readonly Field[] | undefined;
  #writtenFields: readonly Field[] | undefined;
  #shadows: Map<FieldChange, readonly Field[]> | undefined;

  constructor(
    settings: MappingSettings,
    state: MappingState | TabledState = { options: {}, entries: [], nextNumber: 0 },
  ) {
    const { entries } = state;
    this.settings = settings;
    this.options = state.options;
    this.nextNumber = state.nextNumber;
    this.epoch = state.epoch ?? 0;
    this.root = state.root ?? {};
    this.changes = state.changes ?? [];
    this.entries = entries instanceof EntryTable ? entries : EntryTable.of(entries);
    // A field that cannot be compiled fails here, and not at its first use.
    if (!(entries instanceof EntryTable)) for (const entry of entries) fieldOf(entry, this);
  }

  get state(): MappingState {
    const { options, entries, nextNumber, epoch, root, changes } = this;
    return (this.#state ??= {
      options,
      entries: [...entries.values()],
      nextNumber,
      ...(epoch > 0 && { epoch }),
      ...(Object.keys(root).length > 0 && { root }),
      ...(changes.length > 0 && { changes }),
    });
  }

  get fields(): readonly Field[] {
    return (this.#fields ??= this.state.entries.flatMap((entry) => fieldOf(entry, this) ?? []));
  }

  get mainDate(): Field | undefined {
    return this.fields.find((field) => field.isMainDate);
  }

  /** The fields that writes fill: `fields`, and the shadows. Queries use only `fields`. */
  get writtenFields(): readonly Field[] {
    return (this.#writtenFields ??= [...this.fields, ...this.shadows]);
  }

  /** The new fields of all the changes that are under way. */
  get shadows(): readonly Field[] {
    return this.changes.flatMap((change) => this.shadowsOf(change));
  }

  /** A change's new fields, compiled as if they had already replaced the present ones. */
  shadowsOf(change: FieldChange): readonly Field[] {
    return getOrCreate((this.#shadows ??= new Map<FieldChange, readonly Field[]>()), change, () => {
      const entry = (path: string): FieldEntry | undefined =>
        change.shadows.find((own) => own.path === path) ?? this.entry(path);
      return change.shadows.flatMap((own) => fieldOf(own, { entry, settings: this.settings }) ?? []);
    });
  }

  with(changed: Partial<MappingState>): Mapping {
    return new Mapping(this.settings, { ...this.state, ...changed });
  }

  entry(path: string): FieldEntry | undefined {
    return this.entries.get(path);
  }

  /** For an alias it is the field that the alias names, whose `path` is its own. */
  field(path: string): Field | undefined {
    const named = this.entries.get(path);
    const entry = named?.type === 'alias' ? this.entries.get(named.parameters.path ?? '') : named;
    return entry && fieldOf(entry, this);
  }

  /** The fields whose path, or the path of one of whose aliases, passes a test. Each is given once. */
  fieldsNamed(isMeant: (path: string) => boolean): Field[] {
    return [...new Set(this.state.entries.flatMap(({ path }) => (isMeant(path) && this.field(path)) || []))];
  }

  subFieldsOf(path: string): readonly Field[] {
    return fieldsAt(this, this.entries.subFieldPathsOf(path));
  }
}

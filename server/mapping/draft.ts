import { KalendsError } from '../errors.ts';
import { quote } from '../json/stringify.ts';
import { beingChanged, isWithin } from './changing/field-change.ts';
import { checkOptionChanges, checkOwnKeys, mergeParameters, typeConflict } from './conflicts.ts';
import type { FieldDeclaration, MappingDeclaration } from './declaration.ts';
import { DATE_TYPES, isOneOf } from './field-types.ts';
import type { Field, FieldEntry } from './field.ts';
import { type FieldLookup, fieldOf, Mapping, type MappingSettings } from './mapping.ts';
import type { MappingOptions } from './options.ts';
import { parentPath } from './paths.ts';

/** A mapping while it is extended, by a request or by the new fields of one document. */
export class MappingDraft implements FieldLookup {
  options: MappingOptions;
  readonly settings: MappingSettings;
  readonly #base: Mapping;
  /** All entries, copied from the base at the first change. */
  #entries: Map<string, FieldEntry> | undefined;
  #nextNumber: number;

  constructor(base: Mapping) {
    this.#base = base;
    this.settings = base.settings;
    this.options = base.options;
    this.#nextNumber = base.state.nextNumber;
  }

  entry(path: string): FieldEntry | undefined {
    return this.#entries ? this.#entries.get(path) : this.#base.entry(path);
  }

  field(path: string): Field | undefined {
    if (!this.#entries) return this.#base.field(path);
    const entry = this.#entries.get(path);
    return entry && fieldOf(entry, this);
  }

  subFieldsOf(path: string): readonly Field[] {
    if (!this.#entries) return this.#base.subFieldsOf(path);
    return this.#fields().filter((field) => field.isSubField && parentPath(field.path) === path);
  }

  /** Adds a field, with any objects above it, or merges into the one that is there. */
  declare(declaration: FieldDeclaration): void {
    const existing = this.entry(declaration.path);
    if (!existing) {
      this.#add(declaration);
      return;
    }
    if (existing.type !== declaration.type || existing.isSubField !== declaration.isSubField) {
      throw typeConflict(existing, declaration.type);
    }
    const parameters = mergeParameters(existing, declaration.parameters);
    if (parameters === existing.parameters) return;
    this.#checkNotChanging(existing.path);
    this.#put({ ...existing, parameters });
  }

  /** Records something that a document has shown about a field. */
  learn(path: string, fact: 'holdsLists' | 'holdsSeveral'): void {
    const entry = this.entry(path);
    if (entry && !entry[fact]) this.#put({ ...entry, [fact]: true });
  }

  /** The base itself when nothing has changed. */
  finish(): Mapping {
    if (!this.#entries && this.options === this.#base.options) return this.#base;
    const entries = this.#entries ? [...this.#entries.values()] : this.#base.state.entries;
    return new Mapping(this.settings, {
      ...this.#base.state,
      options: this.options,
      entries,
      nextNumber: this.#nextNumber,
    });
  }

  #add(declaration: FieldDeclaration): void {
    const { path } = declaration;
    this.#checkNotChanging(path);
    const { maxFields, maxDepth } = this.settings;
    if (path.split('.').length - Number(declaration.isSubField ?? false) > maxDepth) {
      throw limitExceeded(path, `lies deeper than ${maxDepth} levels`, 'mapping.depth.limit');
    }
    const parent = parentPath(path);
    if (parent !== '' && !declaration.isSubField)
      this.declare({ path: parent, type: 'object', parameters: {} });
    if ((this.#entries?.size ?? this.#base.state.entries.length) >= maxFields) {
      throw limitExceeded(
        path,
        `would be one more than the ${maxFields} that the index may have`,
        'mapping.total_fields.limit',
      );
    }

    const entry = { ...declaration, number: this.#nextNumber++ };
    const field = fieldOf(entry, this);
    if (field) checkOwnKeys(field, [...this.#fields(), ...this.#base.hiddenFields]);
    this.#put(field && this.#becomesMainDate(field) ? { ...entry, isMainDate: true } : entry);
  }

  #checkNotChanging(path: string): void {
    const change = this.#base.changes.find((other) => isWithin(path, other.path));
    if (change) throw beingChanged(change);
  }

  #becomesMainDate(field: Field): boolean {
    if (this.#base.hiddenFields.some(({ isMainDate }) => isMainDate)) return false;
    const isDate = isOneOf(DATE_TYPES, field.type) && field.isSearchable;
    const named = this.options._main_date;
    if (named === undefined) return isDate && !this.#fields().some((other) => other.isMainDate);
    if (named !== field.path) return false;
    if (isDate) return true;
    throw new KalendsError(
      'INVALID_MAPPING',
      `"_main_date" names "${named}", which is not a searchable date.`,
      {
        field: named,
        hint: 'Name a field of type date, date_nanos or datetime.',
      },
    );
  }

  #fields(): readonly Field[] {
    return this.#entries
      ? [...this.#entries.values()].flatMap((entry) => fieldOf(entry, this) ?? [])
      : this.#base.fields;
  }

  #put(entry: FieldEntry): void {
    this.#entries ??= new Map(this.#base.state.entries.map((existing) => [existing.path, existing]));
    this.#entries.set(entry.path, entry);
  }
}

function limitExceeded(path: string, problem: string, setting: string): KalendsError {
  return new KalendsError('LIMIT_EXCEEDED', `Field ${quote(path)} ${problem}.`, {
    field: path,
    hint: `Raise the setting "${setting}", or map the object around it with "dynamic": false.`,
  });
}

/** Adds fields and changes what may change. Stored documents stay right, so nothing is reindexed. */
export function extendMapping(mapping: Mapping, { options, fields }: MappingDeclaration): Mapping {
  checkOptionChanges(mapping, options);
  const draft = new MappingDraft(mapping);
  draft.options = { ...mapping.options, ...options };
  for (const field of fields) draft.declare(field);
  return draft.finish();
}

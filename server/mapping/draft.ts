import { getOrCreate } from '../common/collections.ts';
import { KalendsError } from '../common/errors.ts';
import {
  beingChanged,
  checkOptionChanges,
  checkOwnKeys,
  mergeParameters,
  typeConflict,
} from './conflicts.ts';
import { contractIn, uncheckedContract, withoutContract } from './contract.ts';
import type { MappingDeclaration } from './declaration.ts';
import type { FieldDeclaration, FieldEntry, ObjectFlags, ObservedFlag } from './entry.ts';
import { isObjectType } from './field-types.ts';
import type { Field } from './field.ts';
import { checkNameAndDepth, countsAsNested, limitExceeded, withFieldDefaults } from './index-rules.ts';
import { changesLinks, withLinks } from './links.ts';
import { type FieldLookup, fieldOf, fieldsAt, Mapping, type MappingSettings } from './mapping.ts';
import { isNested } from './nested-lists.ts';
import type { MappingOptions } from './options.ts';
import { isWithin, parentPath } from './paths.ts';
import { mayHaveStoredValues, needsReindexing } from './reindexing.ts';
import type { Value } from './value.ts';
import { agreesByWidening, widened, widenedFor, withWidenStated } from './widening.ts';

interface DraftOptions {
  /** A mapping update, which may change more than a document or a reindex may. */
  readonly isRequest?: boolean;
  /**
   * What becomes of a new field's `list` and `required` where stored documents may break them. They are refused by
   * default, kept where there are no documents or a task checks them, and dropped from a copied definition.
   */
  readonly contracts?: 'refuse' | 'keep' | 'drop';
}

/** A mapping while it is extended, by a request or by the new fields of one document. */
export class MappingDraft implements FieldLookup {
  options: MappingOptions;
  readonly settings: MappingSettings;
  readonly #base: Mapping;
  /** The entries that are new or changed. Every document has a draft, and few change anything. */
  #changed: Map<string, FieldEntry> | undefined;
  #newSubFieldPaths: Map<string, string[]> | undefined;
  #size: number;
  #nextNumber: number;
  #epoch: number;
  #root: ObjectFlags;
  readonly #isRequest: boolean;
  readonly #contracts: DraftOptions['contracts'];

  constructor(base: Mapping, { isRequest = false, contracts }: DraftOptions = {}) {
    this.#contracts = contracts;
    this.#isRequest = isRequest;
    this.#epoch = base.epoch;
    this.#root = base.root;
    this.#base = base;
    this.settings = base.settings;
    this.options = base.options;
    this.#size = base.entries.size;
    this.#nextNumber = base.nextNumber;
  }

  entry(path: string): FieldEntry | undefined {
    return this.#changed?.get(path) ?? this.#base.entry(path);
  }

  field(path: string): Field | undefined {
    const entry = this.entry(path);
    return entry && fieldOf(entry, this);
  }

  subFieldsOf(path: string): readonly Field[] {
    const known = this.#base.entries.subFieldPathsOf(path);
    const added = this.#newSubFieldPaths?.get(path);
    return fieldsAt(this, added ? [...known, ...added] : known);
  }

  /** Adds a field, with any objects above it, or merges into the one that is there. */
  declare(declaration: FieldDeclaration, { isStated = false } = {}): void {
    const existing = this.entry(declaration.path);
    if (!existing) {
      this.#add(withWidenStated(withFieldDefaults(declaration, this.settings, isStated)));
      return;
    }
    // A list that was mapped dynamically serves as an object too, so it can be extended as one.
    const isSameType =
      existing.type === declaration.type ||
      (declaration.type === 'object' && existing.parameters.include_in_parent === true);
    if (
      !(isSameType || agreesByWidening(existing, declaration)) ||
      existing.isSubField !== declaration.isSubField
    )
      throw typeConflict(existing, declaration.type);
    const entry = isSameType ? existing : widened(existing);
    const parameters = mergeParameters(entry, declaration.parameters, this.#isRequest);
    if (parameters === existing.parameters) return;
    this.#checkNotChanging(existing.path);
    const isStale = this.#base.entry(entry.path) && needsReindexing(entry, parameters);
    this.#put({ ...entry, parameters, ...(isStale && { epoch: this.#raiseEpoch() }) });
  }

  setFlag(path: string, flag: ObservedFlag): void {
    const entry = this.entry(path);
    if (entry && !entry[flag]) this.#put({ ...entry, [flag]: true });
  }

  /** With no object, it sets the flag on the top level. */
  setObjectFlag(object: FieldEntry | undefined, flag: keyof ObjectFlags): void {
    if (object) this.setFlag(object.path, flag);
    else if (!this.#root[flag]) this.#root = { ...this.#root, [flag]: true };
  }

  /** Widens a field, if this value of a document calls for it. */
  widenFor(path: string, value: Value): void {
    const entry = this.entry(path);
    const next = entry && widenedFor(entry, value);
    if (next && next !== entry) this.#put(next);
  }

  /** The base itself when nothing has changed. */
  finish(): Mapping {
    const base = this.#base;
    if (!this.#changed && this.options === base.options && this.#root === base.root) return base;
    const changed = [...(this.#changed?.values() ?? [])];
    const next = new Mapping(this.settings, {
      options: this.options,
      entries: base.entries.with(changed),
      nextNumber: this.#nextNumber,
      epoch: this.#epoch,
      root: this.#root,
      changes: base.changes,
    });
    return changed.some((entry) => changesLinks(base, entry)) ? withLinks(base, next) : next;
  }

  #add(declaration: FieldDeclaration): void {
    const { path } = declaration;
    this.#checkNotChanging(path);
    const { maxFields } = this.settings;
    checkNameAndDepth(declaration, this.settings);
    if (countsAsNested(declaration)) this.#checkRoomForList(path);
    const parent = parentPath(path);
    if (parent !== '' && !declaration.isSubField && !isNested(this.entry(parent)))
      this.declare({ path: parent, type: 'object', parameters: {} });
    if (this.#size >= maxFields) {
      throw limitExceeded(
        path,
        `would be one more than the ${maxFields} that the index may have`,
        'mapping.total_fields.limit',
      );
    }

    const entry: FieldEntry = {
      ...this.#withSoundContract(declaration),
      number: this.#nextNumber++,
      ...this.#stateFromStored(declaration),
    };
    const field = fieldOf(entry, this);
    // Only an explicit slot or prefix can clash. The default ones derive from the field's number.
    if (field && (field.parameters._slot ?? field.parameters._prefix) !== undefined)
      checkOwnKeys(field, [...this.#fields(), ...this.#base.shadows]);
    this.#put(field && this.#becomesMainDate(field) ? { ...entry, isMainDate: true } : entry);
    this.#size++;
    if (entry.isSubField)
      getOrCreate((this.#newSubFieldPaths ??= new Map<string, string[]>()), parent, () => []).push(path);
  }

  #checkRoomForList(path: string): void {
    const { maxNestedLists } = this.settings;
    const paths = new Set([...this.#base.entries.nestedPaths, ...(this.#changed?.keys() ?? [])]);
    if ([...paths].filter((own) => countsAsNested(this.entry(own))).length < maxNestedLists) return;
    const problem = `would be one more than the ${maxNestedLists} nested lists that the index may have`;
    throw limitExceeded(path, problem, 'mapping.nested_fields.limit');
  }

  #withSoundContract(declaration: FieldDeclaration): FieldDeclaration {
    const { path, parameters } = declaration;
    if (this.#contracts === 'keep' || !contractIn(parameters)) return declaration;
    const parent = parentPath(path);
    const isInStoredObject = parent === '' || this.#base.entry(parent) !== undefined;
    const mayBeStored = (this.entry(parent) ?? this.#root).hasUnmappedValues;
    if (!mayBeStored && !(parameters.required && isInStoredObject)) return declaration;
    if (this.#contracts === 'drop') return { ...declaration, parameters: withoutContract(parameters) };
    throw uncheckedContract(declaration);
  }

  /** Stored documents may already have values for a new entry. Then a field gets a new epoch, an object the flag, and a nested list both. */
  #stateFromStored(declaration: FieldDeclaration): Pick<FieldEntry, 'epoch' | 'hasUnmappedValues'> {
    const parent = parentPath(declaration.path);
    const owner = declaration.isSubField ? parentPath(parent) : parent;
    const around = this.entry(owner) ?? this.#root;
    if (isObjectType(declaration.type)) {
      if (!around.hasUnmappedValues) return {};
      return { hasUnmappedValues: true, ...(isNested(declaration) && { epoch: this.#raiseEpoch() }) };
    }
    const isOfStoredField = declaration.isSubField && this.#base.entry(parent);
    return isOfStoredField || mayHaveStoredValues(declaration, around) ? { epoch: this.#raiseEpoch() } : {};
  }

  #raiseEpoch(): number {
    return (this.#epoch = this.#base.epoch + 1);
  }

  #checkNotChanging(path: string): void {
    const change = this.#base.changes.find((other) => isWithin(path, other.path));
    // An object that stays one, or becomes a nested list, keeps its fields. So those may go on changing.
    const keepsFields = change?.shadows.some(({ type }) => isObjectType(type));
    if (change && (path === change.path || !keepsFields)) throw beingChanged(change);
  }

  #becomesMainDate(field: Field): boolean {
    if (this.#base.shadows.some(({ isMainDate }) => isMainDate)) return false;
    const isDate = field.traits.isDate && field.isSearchable;
    const named = this.options._main_date;
    if (named === undefined) return isDate && !this.#hasMainDate();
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

  #hasMainDate(): boolean {
    for (const field of this.#fields()) if (field.isMainDate) return true;
    return false;
  }

  /** All the fields. One that has changed is given twice: as it was, and as it is. */
  *#fields(): Generator<Field> {
    for (const entries of [this.#base.entries, this.#changed ?? []]) {
      for (const entry of entries.values()) {
        const field = fieldOf(entry, this);
        if (field) yield field;
      }
    }
  }

  /** Compiles the entry first, so that one that cannot be used fails here. */
  #put(entry: FieldEntry): void {
    fieldOf(entry, this);
    (this.#changed ??= new Map()).set(entry.path, entry);
  }
}

/** Adds fields and changes what may change. The epoch rises if stored documents have to be indexed again. */
export function extendMapping(
  mapping: Mapping,
  { options, fields }: MappingDeclaration,
  { isRequest = false, contracts = isRequest ? 'refuse' : 'drop' }: DraftOptions = {},
): Mapping {
  checkOptionChanges(mapping, options, isRequest);
  const draft = new MappingDraft(mapping, { isRequest, contracts });
  draft.options = { ...mapping.options, ...options };
  for (const field of fields) draft.declare(field, { isStated: true });
  return draft.finish();
}

import { KalendsError } from '../common/errors.ts';
import { suggest } from '../common/suggest.ts';
import { quote } from '../json/stringify.ts';
import { isJsonObject, jsonEquals, type JsonValue } from '../json/value.ts';
import { beingChanged } from './conflicts.ts';
import { contractIn, withoutContract } from './contract.ts';
import { declareField } from './declaration.ts';
import { MappingDraft } from './draft.ts';
import type { FieldChange, FieldDeclaration, FieldEntry } from './entry.ts';
import { defaultOf, isFieldType, isObjectType, traitsOf, traitsOfDefinition } from './field-types.ts';
import { withLinks } from './links.ts';
import type { Mapping } from './mapping.ts';
import { isNested } from './nested-lists.ts';
import { PARAMETER_NAMES } from './parameters.ts';
import { isWithin } from './paths.ts';
import { asCopied } from './widening.ts';

// Giving a field a new definition while its index is in use. `beginChange` adds the new entries as shadows, which writes
// fill and queries do not see. Once a rebuild has filled them for stored documents too, `swapChange` puts them in the
// place of the old entries. `engine/fields` runs these steps as a task.

export interface Redefinition {
  readonly path: string;
  /** In Elasticsearch's syntax. Without `fields`, the multi-fields stay as they are. */
  readonly definition: JsonValue;
}

/** Adds the shadows, under new numbers and a new epoch. */
export function beginChange(mapping: Mapping, task: string, redefinition: Redefinition): Mapping {
  const { path } = redefinition;
  const rival = mapping.changes.find((other) => isWithin(other.path, path) || isWithin(path, other.path));
  if (rival) throw beingChanged(rival);
  if (mapping.entry(path)?.type === 'object' && namesNested(redefinition))
    return beginNesting(mapping, task, redefinition);
  const entry = mapping.entry(path);
  if (entry && isObjectType(entry.type) && changesContract(entry, redefinition))
    return beginContract(mapping, task, entry, redefinition);

  const declarations = declarationsOf(mapping, redefinition);
  const draft = new MappingDraft(without(mapping, path), { contracts: 'keep' });
  for (const declaration of declarations) draft.declare(declaration, { isStated: true });
  const { entries, nextNumber } = draft.finish().state;
  const epoch = mapping.epoch + 1;
  const shadows = entries.filter((own) => isWithin(own.path, path)).map((own) => ({ ...own, epoch }));
  const changes = [...mapping.changes, { task, path, shadows }];
  return withLinks(mapping, mapping.with({ nextNumber, epoch, changes }));
}

const namesNested = ({ definition }: Redefinition): boolean =>
  isJsonObject(definition) && definition.type === 'nested';

/** Whether the definition leaves an object one, and sets or removes its `list` or `required`. */
function changesContract({ parameters }: FieldEntry, { definition }: Redefinition): boolean {
  if (!isJsonObject(definition) || !traitsOfDefinition({ type: 'object', ...definition }).isObject)
    return false;
  return 'list' in definition || 'required' in definition || contractIn(parameters) !== undefined;
}

/** Gives an object another contract. Its shadow is a plain object that has only that, and nothing is indexed again. */
function beginContract(
  mapping: Mapping,
  task: string,
  entry: FieldEntry,
  { path, definition }: Redefinition,
): Mapping {
  const [own = entry, ...inside] = declareField(path, definition);
  const others = withoutContract(own.parameters);
  const differs = PARAMETER_NAMES.some(
    (name) =>
      name in others && !jsonEquals(others[name], entry.parameters[name] ?? defaultOf(entry.type, name)),
  );
  // A list that was mapped dynamically serves as an object too.
  const keepsType = own.type === entry.type || entry.parameters.include_in_parent === true;
  if (inside.length > 0 || differs || !keepsType) {
    throw new KalendsError(
      'INVALID_MAPPING',
      `Object "${path}" keeps its type, its fields and its other parameters.`,
      {
        field: path,
        hint: `Give only {"type": "${entry.type}"}, with "list" or "required".`,
      },
    );
  }
  const number = mapping.nextNumber;
  const shadows = [{ path, type: 'object', parameters: { ...contractIn(own.parameters) }, number } as const];
  return mapping.with({ nextNumber: number + 1, changes: [...mapping.changes, { task, path, shadows }] });
}

/** What an entry's successor keeps of its lists. With `list: false`, the task has found none. */
const listFlagsFor = (
  { parameters }: FieldEntry,
  old: FieldEntry | undefined,
): Pick<FieldEntry, 'hasLists' | 'hasRefusedLists'> => ({
  hasLists: parameters.list === false ? undefined : old?.hasLists,
  hasRefusedLists: parameters.list === undefined ? old?.hasRefusedLists : undefined,
});

/** Turns an object into a nested list. Its fields stay as they are, so the list's own entry is the only shadow. */
function beginNesting(mapping: Mapping, task: string, { path, definition }: Redefinition): Mapping {
  const [own, ...inside] = declareField(path, definition);
  const { parameters: before, ...object } = mapping.entry(path) ?? {};
  const { include_in_parent: inParent = true, include_in_root: inRoot, ...others } = own?.parameters ?? {};
  if (inside.length > 0 || Object.keys(withoutContract(others)).length > 0) {
    throw new KalendsError('INVALID_MAPPING', `Object "${path}" keeps its fields and its parameters.`, {
      field: path,
      hint: 'Give only {"type": "nested"}, and "include_in_parent", "include_in_root", "list" or "required" if you need them.',
    });
  }
  const [number, epoch] = [mapping.nextNumber, mapping.epoch + 1];
  const parameters = {
    ...before,
    ...others,
    include_in_parent: inParent,
    ...(inRoot && { include_in_root: true }),
  };
  const shadows = [{ ...object, path, type: 'nested', parameters, number, epoch } as const];
  return mapping.with({
    nextNumber: number + 1,
    epoch,
    changes: [...mapping.changes, { task, path, shadows }],
  });
}

/** Makes the change take effect. Later merges drop the old entries' data from the segments. */
export function swapChange(mapping: Mapping, change: FieldChange): Mapping {
  const { path, shadows } = change;
  const list = shadows.find(isNested);
  if (list) {
    const entries = mapping.state.entries.map((entry) =>
      entry.path === path ? { ...entry, ...list } : entry,
    );
    return withLinks(mapping, abandonChange(mapping, change).with({ entries }));
  }
  const object = shadows.find(({ type }) => isObjectType(type));
  if (object) {
    const withContract = (entry: FieldEntry): FieldEntry => ({
      ...entry,
      ...listFlagsFor(object, entry),
      parameters: { ...withoutContract(entry.parameters), ...object.parameters },
      hasBreaches: object.hasBreaches,
    });
    const entries = mapping.state.entries.map((entry) => (entry.path === path ? withContract(entry) : entry));
    return abandonChange(mapping, change).with({ entries });
  }
  const rest = without(abandonChange(mapping, change), path);
  const staysMain = shadows.some((entry) => entry.isMainDate && entry.path === mapping.options._main_date);
  const successors = shadows.map((entry) => ({
    ...entry,
    ...listFlagsFor(entry, mapping.entry(entry.path)),
    // What were lists of numbers may now be single points.
    ...(traitsOf(entry.type).isPoint && { hasLists: entry.isMultiValued }),
  }));
  const swapped = rest.with({
    options: staysMain ? mapping.options : rest.options,
    entries: [...rest.state.entries, ...successors],
  });
  return withLinks(mapping, swapped);
}

export function abandonChange(mapping: Mapping, change: FieldChange): Mapping {
  return mapping.with({ changes: mapping.changes.filter(({ task }) => task !== change.task) });
}

function declarationsOf(mapping: Mapping, { path, definition }: Redefinition): FieldDeclaration[] {
  const field = mapping.field(path);
  if (field && field.path !== path) {
    throw new KalendsError('INVALID_ARGUMENT', `Field "${path}" is an alias, which holds no values.`, {
      field: 'field',
      value: path,
      hint: `Change "${field.path}", or give the alias another "path" with updateMapping.`,
    });
  }
  // Points that were sent before their field was mapped have made it an object, or a nested list, of two numbers.
  const entry = mapping.entry(path);
  if (entry && isObjectType(entry.type) && isJsonObject(definition) && traitsOfDefinition(definition).isPoint)
    return declareField(path, definition);
  if (!field) {
    const paths = mapping.fields.map((known) => known.path);
    throw new KalendsError('INVALID_ARGUMENT', `The mapping has no field ${quote(path)} that holds values.`, {
      field: 'field',
      value: path,
      hint: paths.length > 0 ? suggest(path, paths) : 'Add it to the mapping.',
    });
  }
  const declarations = declareField(path, definition, field.isSubField);
  const [own] = declarations;
  if (own && !isFieldType(own.type)) {
    const kind = isObjectType(own.type) ? 'an object' : 'an alias';
    throw new KalendsError('INVALID_MAPPING', `Field "${path}" cannot become ${kind}.`, {
      field: path,
      hint: 'Give its whole new definition, with a "type".',
    });
  }
  if (own && traitsOf(own.type).isConstant) {
    if (own.parameters.value !== undefined) return declarations;
    throw new KalendsError('INVALID_MAPPING', `Field "${path}" cannot become a constant with no "value".`, {
      field: path,
      hint: 'Give the value that its documents have.',
    });
  }
  if (isJsonObject(definition) && Object.hasOwn(definition, 'fields')) return declarations;
  return [...declarations, ...mapping.subFieldsOf(path).map(asCopied)];
}

function without(mapping: Mapping, path: string): Mapping {
  const { _main_date: named, ...unnamed } = mapping.options;
  return mapping.with({
    options: named !== undefined && isWithin(named, path) ? unnamed : mapping.options,
    entries: mapping.state.entries.filter((entry) => !isWithin(entry.path, path)),
  });
}

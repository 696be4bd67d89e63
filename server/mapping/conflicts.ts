import { KalendsError } from '../common/errors.ts';
import { quote } from '../json/stringify.ts';
import { jsonEquals, type JsonValue } from '../json/value.ts';
import type { FieldChange, FieldEntry } from './entry.ts';
import { defaultOf, type EntryType, isFieldType } from './field-types.ts';
import type { Field } from './field.ts';
import type { Mapping } from './mapping.ts';
import type { MappingOptions } from './options.ts';
import { type FieldParameters, PARAMETER_NAMES, PARAMETERS } from './parameters.ts';
import { widens } from './widening.ts';

const hintFor = (...types: EntryType[]): string =>
  types.some((type) => !isFieldType(type))
    ? 'Use a new field, or copy the documents to a new index.'
    : 'Use a new field or a multi-field, or change this one in place with changeField.';

export function typeConflict({ path, type }: FieldEntry, wanted: EntryType): KalendsError {
  return new KalendsError(
    'MAPPING_CONFLICT',
    `Field "${path}" is mapped as ${type}, and cannot become ${wanted}.`,
    {
      field: path,
      value: wanted,
      hint:
        type === 'object' && wanted === 'nested'
          ? 'Change it in place with changeField.'
          : hintFor(type, wanted),
    },
  );
}

/** A parameter that is left out keeps its value. Returns the existing object when nothing changes. */
export function mergeParameters(
  entry: FieldEntry,
  changes: FieldParameters,
  isRequest: boolean,
): FieldParameters {
  const { path, type, parameters } = entry;
  const changed = PARAMETER_NAMES.filter((name) => {
    // `widen: true` means "whatever fits", so it does not conflict with a field that was declared not to widen.
    if (name === 'widen' && changes.widen) return false;
    const current = name === 'widen' ? widens(entry) : (parameters[name] ?? defaultOf(type, name));
    if (changes[name] === undefined || jsonEquals(current, changes[name])) return false;
    // A stricter reading could leave a stored document without its required value.
    const needsCheck =
      parameters.required && (name === 'coerce' || name === 'ignore_z_value') && !changes[name];
    const updatable = !needsCheck && PARAMETERS[name].updatable;
    if (updatable === true || (updatable === 'byRequest' && isRequest)) return true;
    if (updatable === 'ifUnset' && current === undefined) return true;
    const hint =
      needsCheck || name === 'list' || name === 'required'
        ? 'Set it with changeField, which checks the stored documents.'
        : hintFor(type);
    throw cannotChange(`"${name}" of field "${path}"`, path, current, changes[name], hint);
  });
  if (changed.length === 0) return parameters;
  return { ...parameters, ...Object.fromEntries(changed.map((name) => [name, changes[name]])) };
}

export function checkOptionChanges(
  mapping: Mapping,
  { _main_date: mainDate, _source: source, enabled }: MappingOptions,
  isRequest: boolean,
): void {
  const currentMainDate = (mapping.mainDate ?? mapping.shadows.find(({ isMainDate }) => isMainDate))?.path;
  if (
    mainDate !== undefined &&
    mainDate !== currentMainDate &&
    (currentMainDate ?? mapping.entry(mainDate))
  ) {
    throw cannotChange('"_main_date"', '_main_date', currentMainDate, mainDate);
  }
  // Sources are stored even while they are disabled, so enabling them would reveal what was written as hidden.
  if (source?.enabled && mapping.options._source?.enabled === false)
    throw cannotChange('"_source.enabled"', '_source', false, true);
  // A new index, or the destination of a reindex, may still take what it does not say itself.
  const hasSettledLists = isRequest || mapping.options._source !== undefined;
  for (const list of source?.enabled && hasSettledLists ? (['includes', 'excludes'] as const) : []) {
    const [current, wanted = []] = [mapping.options._source?.[list], source?.[list]];
    if (!jsonEquals(current ?? [], wanted))
      throw cannotChange(`"_source.${list}"`, '_source', current, wanted);
  }
  const isEnabled = mapping.options.enabled ?? true;
  const isSettled = isRequest || mapping.options.enabled !== undefined || mapping.entries.size > 0;
  if (isSettled && enabled !== undefined && enabled !== isEnabled)
    throw cannotChange('"enabled"', 'enabled', isEnabled, enabled);
}

function cannotChange(
  what: string,
  field: string,
  current: JsonValue | undefined,
  wanted: JsonValue,
  hint = 'Copy the documents to a new index.',
): KalendsError {
  const state = current === undefined ? 'is not set' : `is ${quote(current)}`;
  return new KalendsError('MAPPING_CONFLICT', `${what} ${state}, and cannot become ${quote(wanted)}.`, {
    field,
    value: wanted,
    hint,
  });
}

/** Refuses a slot or a prefix that another field has, since the two would match each other's values. */
export function checkOwnKeys(field: Field, others: readonly Field[]): void {
  for (const [key, parameter] of [
    ['slot', '_slot'],
    ['prefix', '_prefix'],
  ] as const) {
    const owner = others.find((other) => other[key] === field[key]);
    if (!owner) continue;
    throw new KalendsError(
      'MAPPING_CONFLICT',
      `Fields "${owner.path}" and "${field.path}" have the same "${parameter}".`,
      {
        field: field.path,
        value: field.parameters[parameter],
        hint: 'Give each its own, or leave it out to have one assigned.',
      },
    );
  }
}

export function beingChanged({ path, task }: FieldChange): KalendsError {
  return new KalendsError('MAPPING_CONFLICT', `Field "${path}" is being changed by task ${task}.`, {
    field: path,
    hint: 'Wait for the task to end, or cancel it.',
  });
}

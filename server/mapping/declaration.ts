import { JsonReader } from '../json/reader.ts';
import { quote } from '../json/stringify.ts';
import type { JsonObject, JsonValue } from '../json/value.ts';
import type { FieldDeclaration } from './entry.ts';
import { descriptorOf, ENTRY_TYPES, type EntryType, isObjectType, traitsOf } from './field-types.ts';
import { LACKING_TYPES, withoutLacking } from './lacking.ts';
import { type MappingOptions, OPTION_NAMES, readOptions } from './options.ts';
import { type FieldParameters, PARAMETER_NAMES, PARAMETERS } from './parameters.ts';
import { ancestorsOf, childPath, pathProblem } from './paths.ts';

/** A mapping in Elasticsearch's syntax, checked and flattened. A parent comes before its children. */
export interface MappingDeclaration {
  readonly options: MappingOptions;
  readonly fields: readonly FieldDeclaration[];
}

/** What `_type` means where Xapiand's name is not ours. Its numbers are all 64 bits wide. */
const XAPIAND_TYPES: ReadonlyMap<string, EntryType> = new Map([
  ['integer', 'long'],
  ['positive', 'long'],
  ['float', 'double'],
  ['floating', 'double'],
  ['term', 'keyword'],
  ['string', 'text'],
]);

/** The parameters that are about a member of the source, which a multi-field is not. */
const OF_SOURCE_FIELDS = ['copy_to', 'list', 'required'] as const;

export function declareMapping(mappings: JsonValue): MappingDeclaration {
  const members = withoutLacking(new JsonReader(mappings, 'mappings', 'INVALID_MAPPING')).members([
    ...OPTION_NAMES,
    'properties',
  ]);
  return { options: readOptions(members), fields: declareChildren('', members.get('properties')) };
}

/**
 * Declares mappings that a caller has just sent. It also refuses a dynamic template that names an unknown type.
 * One that is already stored may have such a template, which fails only the documents that match it.
 */
export function declareGivenMapping(mappings: JsonValue): MappingDeclaration {
  const declaration = declareMapping(mappings);
  const templates = (declaration.options.dynamic_templates ?? []).flatMap((named) => Object.entries(named));
  for (const [name, { mapping }] of templates)
    checkTypes(new JsonReader(mapping, `dynamic_templates.${name}.mapping`, 'INVALID_MAPPING'));
  return declaration;
}

/** A type with a placeholder, such as `{dynamic_type}`, is known only when a field matches. */
function checkTypes(definition: JsonReader): void {
  const members = definition.members();
  const type = (members.get('type') ?? members.get('_type'))?.value;
  if (typeof type !== 'string' || !/\{(?:name|dynamic_type)\}/.test(type)) readType(members);
  for (const key of ['properties', 'fields'])
    for (const child of members.get(key)?.members().values() ?? []) checkTypes(child);
}

/** Declares a field, and then its properties or multi-fields. */
export function declareField(path: string, definition: JsonValue, isSubField = false): FieldDeclaration[] {
  const given = new JsonReader(definition, path, 'INVALID_MAPPING');
  const type = readType(given.members());
  const reader = withoutLacking(given);
  const { isObject, isAlias, isConstant, isInteger } = traitsOf(type);
  if (isSubField && isObject) throw reader.error('is a multi-field with no type', 'Give it a "type".');
  if (traitsOf(type).isVector && (isSubField || reader.members().has('fields')))
    throw reader.error('cannot be or have a multi-field, as it is a vector', 'Map it as a field of its own.');
  const standsAlone = isAlias || isConstant;
  if (isSubField && standsAlone)
    throw reader.error(`is a multi-field of type ${type}`, 'Map it as a field of its own.');

  const childrenKey = isObject ? 'properties' : 'fields';
  const members = reader.members([
    'type',
    '_type',
    ...PARAMETER_NAMES.filter((name) => descriptorOf(type).parameters.includes(name)),
    ...(isSubField || standsAlone ? [] : [childrenKey]),
  ]);
  const parameters = readParameters(members, type);
  const misplaced = isSubField ? OF_SOURCE_FIELDS.find((name) => name in parameters) : undefined;
  if (misplaced)
    throw reader.error(
      `is a multi-field with "${misplaced}"`,
      `Move "${misplaced}" to the field that it belongs to.`,
    );
  const lacking = descriptorOf(type).required?.find((name) => parameters[name] === undefined);
  if (lacking) throw reader.error(`has no "${lacking}"`, `A field of type ${type} needs one.`);
  if (parameters.widen && parameters.coerce !== undefined && isInteger)
    throw reader.error('has both "widen" and "coerce"', 'Each says what becomes of a fraction. Keep one.');
  return [
    { path, type, parameters, ...(isSubField && { isSubField }) },
    ...declareChildren(path, members.get(childrenKey), !isObject),
  ];
}

function readParameters(members: ReadonlyMap<string, JsonReader>, type: EntryType): FieldParameters {
  const { readers } = descriptorOf(type);
  const entries = PARAMETER_NAMES.map((name) => {
    const reader = members.get(name);
    return [name, reader && (readers?.[name] ?? PARAMETERS[name].read)(reader)] as const;
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function declareChildren(
  parent: string,
  children: JsonReader | undefined,
  areSubFields = false,
): FieldDeclaration[] {
  return [...(children?.members() ?? [])].flatMap(([key, child]) => {
    const path = childPath(parent, key);
    const fault = pathProblem(path);
    if (fault) throw child.error(`has a name that ${fault.problem}`, fault.hint);
    if (areSubFields && key.includes('.'))
      throw child.error('is a multi-field with a dot in its name', 'Rename it.');
    return declareField(path, child.value, areSubFields);
  });
}

/** Whether a definition gives its type, under Elasticsearch's key or Xapiand's. */
export const namesType = (definition: JsonObject): boolean => 'type' in definition || '_type' in definition;

function readType(members: ReadonlyMap<string, JsonReader>): EntryType {
  const [type, xapiandType] = [members.get('type'), members.get('_type')];
  const instead = typeof type?.value === 'string' ? LACKING_TYPES.get(type.value) : undefined;
  if (type && instead) throw type.error(`is ${quote(type.value)}, which is not supported`, instead);
  if (!xapiandType) return type?.choice(ENTRY_TYPES) ?? 'object';
  if (type) throw xapiandType.error('repeats "type"', 'Give one of the two.');
  // Xapiand writes a list of dates as "array/date". Here any field may hold a list.
  const name = xapiandType.string().replace(/^array\/|\/array$/, '');
  return XAPIAND_TYPES.get(name) ?? xapiandType.with(name).choice(ENTRY_TYPES);
}

/** Merges two declarations, such as a template's and a request's. Where both have a field, `top` wins. */
export function overlay(base: MappingDeclaration, top: MappingDeclaration): MappingDeclaration {
  const typesOnTop = new Map(top.fields.map(({ path, type }) => [path, type]));
  // Two objects merge. Otherwise the base's field is dropped, with all that is under it.
  const replaced = new Set(
    base.fields
      .filter(
        ({ path, type }) => typesOnTop.has(path) && !(isObjectType(type) && typesOnTop.get(path) === type),
      )
      .map(({ path }) => path),
  );
  const isKept = ({ path }: FieldDeclaration): boolean =>
    ![path, ...ancestorsOf(path)].some((covering) => replaced.has(covering));
  return {
    options: { ...base.options, ...top.options },
    fields: [...base.fields.filter(isKept), ...top.fields],
  };
}

import { KalendsError } from '../common/errors.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts';
import { dynamicUnder, parentsOf } from './dynamic.ts';
import type { FieldDeclaration, FieldEntry } from './entry.ts';
import { traitsOf } from './field-types.ts';
import type { FieldLookup, Mapping } from './mapping.ts';
import type { FieldParameters } from './parameters.ts';

// A mapping's **contract** is what it promises of every source: which members are there (`required`), and which are
// lists (`list`). This file says what is promised, `check-contract.ts` holds a source to it, and typed schemas and
// generated types pass it on to clients.

export type Contract = Pick<FieldParameters, 'list' | 'required'>;

/** Undefined if the parameters promise nothing. */
export const contractIn = ({ list, required }: FieldParameters): Contract | undefined =>
  list !== undefined || required
    ? { ...(list !== undefined && { list }), ...(required && { required }) }
    : undefined;

export const withoutContract = ({
  list: _list,
  required: _required,
  ...rest
}: FieldParameters): FieldParameters => rest;

/** Whether a strict mapping decides if this entry is a list, because the entry does not say. */
export function hasStrictLists(entry: FieldEntry, lookup: FieldLookup): boolean {
  const { isAlias, isVector } = traitsOf(entry.type);
  const { list, enabled } = entry.parameters;
  if (list !== undefined || enabled === false || entry.isSubField || isAlias || isVector) return false;
  const { options } = lookup;
  return options.strict_lists !== false && dynamicUnder(parentsOf(lookup, entry.path), options) === 'strict';
}

/** Whether a strict mapping refuses lists here. A field that had lists before the mapping was strict keeps them. */
export const staysSingle = (entry: FieldEntry, lookup: FieldLookup): boolean =>
  entry.type !== 'nested' &&
  (!entry.hasLists || entry.hasRefusedLists === true) &&
  hasStrictLists(entry, lookup);

/** Whether an index that is made from this mapping would refuse lists that this one holds. */
export const holdsUndeclaredLists = (mapping: Mapping): boolean =>
  mapping.state.entries.some(
    (entry) => entry.hasLists && entry.type !== 'nested' && hasStrictLists(entry, mapping),
  );

const isStrictSomewhere = (definition: JsonValue): boolean =>
  isJsonObject(definition) &&
  (definition.dynamic === 'strict' ||
    (isJsonObject(definition.properties) && Object.values(definition.properties).some(isStrictSomewhere)));

/** For mappings whose documents may hold lists anywhere, as those of an Elasticsearch may. */
export const withListsAllowed = (mappings: JsonObject): JsonObject =>
  isStrictSomewhere(mappings) ? { strict_lists: false, ...mappings } : mappings;

export function uncheckedContract({ path, parameters }: FieldDeclaration): KalendsError {
  const name = parameters.required ? 'required' : 'list';
  return new KalendsError(
    'MAPPING_CONFLICT',
    `Field "${path}" cannot be added with "${name}", since stored documents may break it.`,
    { field: path, hint: `Add it without "${name}". Then set that with changeField, which checks them.` },
  );
}

import { isAbstractType } from 'graphql';

/** The types whose `id` names one thing on a server. Any other `id` is unique only within an index, or not at all. */
export const ENTITIES = ['Task', 'ApiKey', 'StoredScript'];

/** A codegen plugin. It writes what a client's cache needs to know of the schema. */
export function plugin(schema) {
  const lists = Object.values(schema.getTypeMap())
    .filter(isAbstractType)
    .map((type) => [type.name, schema.getPossibleTypes(type).map(({ name }) => name)]);
  return [
    '/** The types whose `id` is unique on a server. */',
    `export const ENTITIES = ${JSON.stringify(ENTITIES)};`,
    '/** The types of each interface. */',
    `export const POSSIBLE_TYPES = ${JSON.stringify(Object.fromEntries(lists), null, 2)};\n`,
  ].join('\n');
}

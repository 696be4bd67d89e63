import { isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import type { Query } from '../../query/query.ts';
import { ANY_FIELD } from './clause.ts';

/** A query in Elasticsearch's DSL, as an alias shows its filter. `readQuery` gives the same query back. */
export function writeQuery(query: Query): JsonObject {
  const { kind, ...members } = query;
  return { [snakeCase(kind)]: bodyOf(query, members) };
}

function bodyOf(query: Query, members: object): JsonObject {
  const field = ('field' in query ? query.field : undefined) ?? ANY_FIELD;
  const options = membersInDsl({ ...members, field: undefined });
  const underField = (value: JsonValue): JsonObject => objectFrom([[field, value]]);
  switch (query.kind) {
    case 'matchAll':
    case 'matchNone':
    case 'ids':
    case 'exists':
      return membersInDsl(members);
    case 'term':
      return underField(
        Object.keys(options).length === 1 && !isJsonObject(query.value) ? query.value : options,
      );
    case 'terms':
      return { ...underField(query.values), ...membersInDsl({ ...options, values: undefined }) };
    case 'range':
    case 'timeOfDay':
      return underField(options);
    case 'bool':
      return membersInDsl({
        ...members,
        must: query.must?.map(writeQuery),
        filter: query.filter?.map(writeQuery),
        should: query.should?.map(writeQuery),
        mustNot: query.mustNot?.map(writeQuery),
      });
  }
}

/** The members that are present, under the DSL's spelling of their names. */
function membersInDsl(members: object): JsonObject {
  const entries: [string, JsonValue | undefined][] = Object.entries(members);
  return objectFrom(
    entries.flatMap(([key, value]) => (value === undefined ? [] : [[snakeCase(key), value]])),
  );
}

const snakeCase = (name: string): string => name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

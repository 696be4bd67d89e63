import type { JsonReader } from '../../json/reader.ts';
import { isJsonArray, isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import type { DateOptions, Query, QueryKindName } from '../../query/query.ts';
import { CALENDAR_OPTIONS, readCalendar } from '../calendar.ts';

export type Options = ReadonlyMap<string, JsonReader>;

/** One kind of query in Elasticsearch's DSL. */
export interface DslQuery<Kind extends QueryKindName> {
  /** The key that its body stands under. */
  readonly name: string;
  /** Lowers the body. `readQuery` lowers a query that is nested in it. */
  readonly read: (body: JsonReader, readQuery: (nested: JsonReader) => Query) => Query;
  /** Gives the body back, to show the filter of an alias. */
  readonly write: (query: Query<Kind>, writeQuery: (nested: Query) => JsonObject) => JsonObject;
}

export type DslQueries = { readonly [Kind in QueryKindName]: DslQuery<Kind> };

/** The members of a query's body. Every query takes `boost` and `_name`. */
export const optionsOf = (body: JsonReader, known: readonly string[]): Options =>
  body.members([...known, 'boost', '_name']);

export const readClauseOptions = (options: Options): { boost?: number; name?: string } => ({
  boost: options.get('boost')?.number(0),
  name: options.get('_name')?.string(),
});

export const DATE_OPTIONS = ['format', 'time_zone', ...CALENDAR_OPTIONS];

export const dateOptionsOf = (options: Options): DateOptions => ({
  format: options.get('format')?.string(),
  timeZone: options.get('time_zone')?.string(),
  ...readCalendar(options),
});

export function required(body: JsonReader, options: Options, key: string): JsonReader {
  const member = options.get(key);
  if (!member) throw body.error(`needs "${key}"`, `Add "${key}".`);
  return member;
}

/** The one member of an object such as `{"term": …}` or `{"title": …}`. `what` says what its key names. */
export function soleMember(
  object: JsonReader,
  what: string,
  members = [...object.members()],
): [string, JsonReader] {
  const [first] = members;
  if (first && members.length === 1) return first;
  const found = first ? members.map(([key]) => `"${key}"`).join(' and ') : 'none';
  throw object.error(`must name one ${what}, and names ${found}`, 'Combine several in a "bool" query.');
}

/** Stands for the field in a query that names none, and so searches the fields that are global. */
export const ANY_FIELD = '_all';

export const fieldOrAny = (field: string): string | undefined => (field === ANY_FIELD ? undefined : field);

export interface FieldClause {
  readonly field: string;
  /** The member that `key` names, or the whole of the short form. */
  readonly value: JsonReader;
  readonly options: Options;
}

/** Reads `{"title": {"value": "x", "boost": 2}}`, where `key` is "value", or its short form `{"title": "x"}`. */
export function fieldClause(body: JsonReader, key: string, known: readonly string[]): FieldClause {
  const [field, clause] = soleMember(body, 'field');
  if (!isJsonObject(clause.value)) return { field, value: clause, options: new Map() };
  const options = optionsOf(clause, [key, ...known]);
  return { field, value: required(clause, options, key), options };
}

/** A value to compare a field with. An object may be the parts of a date. */
export function operandOf(operand: JsonReader): JsonValue {
  if (operand.value === null || isJsonArray(operand.value)) throw operand.mustBe('a single value');
  return operand.value;
}

/** Text that may be written as a number, such as an id or `minimum_should_match`. */
export function textOf(operand: JsonReader): string {
  const { value } = operand;
  if (value === null || isJsonArray(value) || isJsonObject(value)) throw operand.mustBe('a string');
  return String(value);
}

export const snakeCase = (name: string): string =>
  name.replace(/[A-Z]/g, (capital) => `_${capital.toLowerCase()}`);

/** Writes the members of a query that are present, each under the name that `nameOf` gives it. */
export function writeMembers(query: object, nameOf = snakeCase): JsonObject {
  const members = Object.entries({ ...query, kind: undefined, strict: undefined }) as [
    string,
    JsonValue | undefined,
  ][];
  return objectFrom(
    members.flatMap(([key, value]) =>
      value === undefined ? [] : [[key === 'name' ? '_name' : nameOf(key), value]],
    ),
  );
}

/** Writes `{"title": {…}}`, with the query's other members inside. */
export function writeFieldClause(
  { field = ANY_FIELD, ...members }: { field?: string },
  nameOf = snakeCase,
): JsonObject {
  return objectFrom([[field, writeMembers(members, nameOf)]]);
}

// A JSON file that is one object seldom is one document. These are the ways in which it holds rows.
import { flatten } from '../../../json/dotted.ts';
import { quote } from '../../../json/stringify.ts';
import {
  isJsonArray,
  isJsonObject,
  type JsonArray,
  type JsonObject,
  type JsonValue,
  memberOf,
  objectFrom,
} from '../../../json/value.ts';
import { type Note, unreadable } from '../entry.ts';
import { ROOT } from './json-rows.ts';

const AS_ONE = 'or put the object in [ ] to import it as one document.';

const LAYOUTS: readonly [name: string, rowsOf: (file: JsonObject) => JsonArray | undefined][] = [
  ['a table by columns, as pandas writes it', byColumns],
  ['a table with its column names in a list of their own', namesAndRows],
  ['a table with its schema', withSchema],
];

/** The rows of a known layout, or else the object itself. It throws if a flag must say where the rows are. */
export function rowsInObject(file: JsonObject, note: Note): JsonArray {
  if ('_id' in file) return [file];
  for (const [name, rowsOf] of LAYOUTS) {
    const rows = rowsOf(file);
    if (!rows) continue;
    note(`The file is ${name}.`);
    return rows;
  }
  const members = Object.values(file);
  const lists = flatten(file)
    .filter(([, member]) => isJsonArray(member) && member.some(isJsonObject))
    .map(([key]) => quote(key));
  if (areRecords(members)) {
    throw unreadable(
      `The file is one object, whose keys each hold a record, as ${quote(Object.keys(file)[0])} does.`,
      `Pass --rows ${ROOT} to import the records with their keys as ids, ${AS_ONE}`,
    );
  }
  if (lists.length > 0) {
    throw unreadable(
      `The file is one object, with ${lists.length > 1 ? 'lists' : 'a list'} at ${lists.join(', ')}.`,
      `Pass ${lists.map((key) => `--rows ${key}`).join(' or ')} to import a list, ${AS_ONE}`,
    );
  }
  const [key] =
    Object.entries(file).find(([, member]) => isJsonObject(member) && areRecords(Object.values(member))) ??
    [];
  if (key !== undefined && members.every(isJsonObject)) {
    throw unreadable(
      `The file is one object, with records at ${quote(key)}.`,
      `Pass --rows ${quote(key)} to import the records with their keys as ids, ${AS_ONE}`,
    );
  }
  return [file];
}

/** Several objects that have a key in common. */
function areRecords(values: JsonArray): boolean {
  if (values.length < 2 || !values.every(isJsonObject)) return false;
  return Object.keys(values[0] ?? {}).some((key) => values.every((record) => Object.hasOwn(record, key)));
}

/** `{"title": {"0": "Tides", "1": "Salt"}, "year": {"0": 1990, "1": 1996}}` */
function byColumns(file: JsonObject): JsonArray | undefined {
  const columns = Object.values(file);
  if (!columns[0] || !columns.every(isJsonObject)) return undefined;
  const [labels = [], ...others] = columns.map((column) => Object.keys(column));
  const joined = labels.join();
  if (!/^\d+(?:,\d+)*$/.test(joined) || others.some((keys) => keys.join() !== joined)) return undefined;
  const rows = labels.map((label) => columns.map((column) => column[label] ?? null));
  return named(Object.keys(file), rows, labels);
}

/** `{"columns": ["title", "year"], "data": [["Tides", 1990], ["Salt", 1996]]}` */
function namesAndRows(file: JsonObject): JsonArray | undefined {
  const { columns = file.fields ?? file.headers, data = file.rows ?? file.values, index } = file;
  if (!isJsonArray(columns) || !isJsonArray(data) || !data[0] || !data.every(isJsonArray)) return undefined;
  const names = columns.map((column) => (isJsonObject(column) ? column.name : column));
  const isNamed = names.every((name) => typeof name === 'string' || typeof name === 'number');
  if (!isNamed || new Set(names).size < names.length || data.some(({ length }) => length !== names.length))
    return undefined;
  return named(names.map(String), data, isJsonArray(index) ? index : []);
}

function withSchema({ schema, data }: JsonObject): JsonArray | undefined {
  return isJsonObject(schema) && isJsonArray(memberOf(schema, 'fields')) && isJsonArray(data)
    ? data
    : undefined;
}

/** The labels of the rows become the field `index`, unless they only count the rows. */
function named(names: readonly string[], rows: readonly JsonArray[], labels: JsonArray): JsonArray {
  const areCounts = labels.every((label, at) => label === at || label === String(at));
  const labelName = names.includes('index') ? 'level_0' : 'index';
  return rows.map((row, at) =>
    objectFrom<JsonValue>([
      ...(areCounts ? [] : [[labelName, labels[at] ?? null] as const]),
      ...names.map((name, column) => [name, row[column] ?? null] as const),
    ]),
  );
}

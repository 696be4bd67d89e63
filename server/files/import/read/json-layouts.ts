// A JSON file that is one object seldom is one document. These are the ways in which it holds rows.
import { feature } from 'topojson-client';
import { flatten } from '../../../json/dotted.ts';
import { quote, stringifyJson } from '../../../json/stringify.ts';
import {
  isJsonArray,
  isJsonObject,
  type JsonArray,
  type JsonObject,
  objectFrom,
} from '../../../json/value.ts';
import { type Context, libraryFailure, unreadable } from '../entry.ts';

const LAYOUTS: readonly [name: string, rowsOf: (file: JsonObject) => JsonArray | false][] = [
  ['a table by columns, as pandas writes it', byColumns],
  ['a table with its column names in a list of their own', namesAndRows],
  ['a table with its schema', withSchema],
  ['GeoJSON', ({ type, features }) => type === 'FeatureCollection' && isJsonArray(features) && features],
  [
    'TopoJSON, and each shape becomes a GeoJSON feature',
    (file) => file.type === 'Topology' && shapesOf(file),
  ],
];

/** The rows of a known layout. Undefined if the object is one document. It throws if a flag must say where the rows are. */
export function rowsInObject(file: JsonObject, { note }: Context): JsonArray | undefined {
  if ('_id' in file) return undefined;
  for (const [name, rowsOf] of LAYOUTS) {
    const rows = rowsOf(file);
    if (!rows) continue;
    note(`The file is ${name}.`);
    return rows;
  }
  const lists = flatten(file).filter(([, member]) => isJsonArray(member) && member.some(isJsonObject));
  const tables = Object.values(file).every(isJsonObject) ? Object.entries(file) : [];
  const places = areRecords(file)
    ? ['.']
    : [...lists, ...tables.filter(([, member]) => areRecords(member))].map(([key]) => quote(key));
  if (places.length === 0) return undefined;
  throw unreadable(
    'The file is one object, which has rows inside it.',
    `Pass ${places.map((key) => `--rows ${key}`).join(' or ')} to import the rows there, or put the object in [ ] to import it as one document.`,
  );
}

/** Whether an object holds several objects that have a key in common. */
function areRecords(value: unknown): boolean {
  const records = isJsonObject(value) ? Object.values(value) : [];
  if (records.length < 2 || !records.every(isJsonObject)) return false;
  return Object.keys(records[0] ?? {}).some((key) => records.every((record) => Object.hasOwn(record, key)));
}

/** `{"title": {"0": "Tides", "1": "Salt"}, "year": {"0": 1990, "1": 1996}}` */
function byColumns(file: JsonObject): JsonArray | false {
  const columns = Object.values(file);
  if (!columns.every(isJsonObject)) return false;
  const [labels = [], ...others] = columns.map((column) => Object.keys(column));
  const joined = labels.join();
  if (!/^\d+(?:,\d+)*$/.test(joined) || others.some((keys) => keys.join() !== joined)) return false;
  const data = labels.map((label) => columns.map((column) => column[label] ?? null));
  return namesAndRows({ columns: Object.keys(file), data, index: labels });
}

/** `{"columns": ["title", "year"], "data": [["Tides", 1990], ["Salt", 1996]]}` */
function namesAndRows(file: JsonObject): JsonArray | false {
  const { columns = file.fields ?? file.headers, data = file.rows ?? file.values, index } = file;
  if (!isJsonArray(columns) || !isJsonArray(data) || !data[0] || !data.every(isJsonArray)) return false;
  const names = columns.map((column) => (isJsonObject(column) ? column.name : column));
  const isNamed = names.every((name) => typeof name === 'string' || typeof name === 'number');
  if (!isNamed || new Set(names).size < names.length || data.some(({ length }) => length !== names.length))
    return false;
  // The labels of the rows become a field, unless they only count the rows.
  const isLabelled = isJsonArray(index) && index.some((label, at) => label !== at && label !== String(at));
  const keys = isLabelled ? [...names, names.includes('index') ? 'level_0' : 'index'] : names;
  const rows = isLabelled ? data.map((row, at) => [...row, index[at]]) : data;
  return rows.map((row) => objectFrom(keys.map((key, at) => [String(key), row[at] ?? null])));
}

function withSchema({ schema, data }: JsonObject): JsonArray | false {
  return isJsonObject(schema) && isJsonArray(schema.fields) && isJsonArray(data) && data;
}

/** Shapes refer to arcs that they share, so they are whole only once those are put in. */
function shapesOf(file: JsonObject): JsonArray {
  try {
    const topology = JSON.parse(stringifyJson(file)) as Parameters<typeof feature>[0];
    return Object.entries(topology.objects).flatMap(([layer, object]): object[] => {
      const shapes = feature(topology, object);
      return ('features' in shapes ? shapes.features : [shapes]).map((shape) => ({ layer, ...shape }));
    }) as JsonArray;
  } catch (error) {
    throw libraryFailure('TopoJSON', error, 'Put the object in [ ] to import it as one document.');
  }
}

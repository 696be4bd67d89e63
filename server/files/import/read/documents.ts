import { valuesAt } from '../../../json/dotted.ts';
import { quote } from '../../../json/stringify.ts';
import {
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  objectFrom,
} from '../../../json/value.ts';
import { type MakeOperation, unreadable } from '../entry.ts';

export function asDocument(value: JsonValue): JsonObject {
  if (isJsonObject(value)) return value;
  throw unreadable(`A document is an object, not ${quote(value)}.`);
}

/** Indexes a row, which is a document with `_id` and `_routing` among its fields, or a hit with a `_source`. */
export function indexRow(row: JsonObject, idField: string | undefined): MakeOperation {
  const { _id, _routing, _source } = row;
  const document = isJsonObject(_source) ? _source : withoutMetadata(row);
  const id = idField === undefined || idField === '_id' ? optionalText('_id', _id) : idOf(document, idField);
  const routing = optionalText('_routing', _routing);
  return (convert) => ({ index: { id, routing, document: convert(document) } });
}

function withoutMetadata(row: JsonObject): JsonObject {
  if (row._id === undefined && row._routing === undefined) return row;
  return objectFrom(Object.entries(row).filter(([key]) => key !== '_id' && key !== '_routing'));
}

export function idOf(document: JsonObject, field: string): string {
  const [value, ...others] = valuesAt(document, field);
  if (others.length > 0) throw unreadable(`The id field ${quote(field)} has several values.`);
  const id = optionalText(field, value);
  if (id === undefined)
    throw unreadable(`The id field ${quote(field)} has no value.`, 'Check the name in --id.');
  return id;
}

function optionalText(field: string, text: JsonValue | undefined): string | undefined {
  if (text === undefined || text === null || text === '') return undefined;
  if (typeof text === 'string' || isJsonNumber(text)) return String(text);
  throw unreadable(`${quote(field)} must be text or a number, not ${quote(text)}.`);
}

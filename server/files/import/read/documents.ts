import type { KalendsError } from '../../../common/errors.ts';
import { valuesAt } from '../../../json/dotted.ts';
import { quote } from '../../../json/stringify.ts';
import {
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  objectFrom,
} from '../../../json/value.ts';
import { type Context, type MakeOperation, unreadable } from '../entry.ts';
import type { JsonRow } from './json-rows.ts';

export interface ParsedRow extends JsonRow {
  readonly value: JsonValue | KalendsError;
}

export const NOT_FINITE_NOTE = 'The file has NaN or Infinity, which JSON lacks. They become null.';

export function asDocument(value: JsonValue): JsonObject {
  if (isJsonObject(value)) return value;
  throw unreadable(`A document is an object, not ${quote(value)}.`);
}

/** Ids are unique only within an index. Those of the file's first index stay, and the others get their index's name. */
export function idScope({ mergeIds, note }: Context): (id: string, index?: JsonValue) => string {
  let first: string | undefined;
  return (id, index) => {
    if (mergeIds || typeof index !== 'string' || index === (first ??= index)) return id;
    note(
      `The file has rows of several indexes, whose ids may collide. Outside ${quote(first)}, an id becomes "index/id". --merge-ids keeps them as they are.`,
    );
    return `${index}/${id}`;
  };
}

/** What the file says of a row outside the row itself. */
interface Origin {
  readonly id?: string;
  readonly index?: string;
}

/** Indexes rows. Each is a document with `_id` and `_routing` among its fields, or a hit with a `_source`. */
export function rowIndexer(context: Context): (row: JsonObject, origin?: Origin) => MakeOperation {
  const scoped = idScope(context);
  const { id: idField = '_id' } = context;
  return (row, origin) => {
    const { _id = origin?.id, _index = origin?.index, _routing, _source } = row;
    const document = isJsonObject(_source) ? _source : withoutMetadata(row);
    const own = idField === '_id' ? optionalText('_id', _id) : undefined;
    const id = idField === '_id' ? own && scoped(own, _index) : idOf(document, idField);
    const routing = optionalText('_routing', _routing);
    return (convert) => ({ index: { id, routing, document: convert(document) } });
  };
}

function withoutMetadata(row: JsonObject): JsonObject {
  if (row._id === undefined && row._routing === undefined) return row;
  return objectFrom(Object.entries(row).filter(([key]) => key !== '_id' && key !== '_routing'));
}

export function idOf(document: JsonObject, field: string): string {
  const [value, ...others] = valuesAt(document, field);
  if (others.length > 0) throw unreadable(`The id field ${quote(field)} has several values.`);
  const id = optionalText(field, value);
  if (id !== undefined) return id;
  throw unreadable(`The id field ${quote(field)} has no value.`, 'Check the name in --id.');
}

function optionalText(field: string, text: JsonValue | undefined): string | undefined {
  if (text === undefined || text === null || text === '') return undefined;
  if (typeof text === 'string' || isJsonNumber(text)) return String(text);
  throw unreadable(`${quote(field)} must be text or a number, not ${quote(text)}.`);
}

import { dateCodec, type DateKind, isComputedDate } from '../dates/date-codec.ts';
import { isForeignTimestamp } from '../dates/timestamp.ts';
import { isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import { type EntryType, isDateType } from './field-types.ts';
import { type Field, isDateField } from './field.ts';
import { resolveStoredRange } from './range-ends.ts';

/** Xapiand's way to give a value with its mapping: `{"_value": "10:12", "_type": "time"}`. */
export type Wrapper = JsonObject & { readonly _value: JsonValue };

export function isWrapper(value: JsonValue): value is Wrapper {
  return isJsonObject(value) && Object.hasOwn(value, '_value');
}

export function wrapperDefinition(wrapper: Wrapper): JsonObject {
  return objectFrom(Object.entries(wrapper).filter(([key]) => key !== '_value'));
}

/** Whether a value is a date in Xapiand's parts: `{"_date": {"_year": 2019}}`. */
export function isDateParts(value: JsonValue): boolean {
  return isJsonObject(value) && (Object.hasOwn(value, '_datetime') || Object.hasOwn(value, '_date'));
}

/**
 * What a source keeps for a date field's input. Date math, parts and wrapped dates become the date
 * that they resolve to, so that a later update or reindex cannot move it. A JavaScript timestamp that the
 * field's format cannot read is converted to that format.
 */
export function resolveStoredDate(
  field: Field,
  input: JsonValue,
  now: number,
  wrappedAs?: EntryType,
): JsonValue {
  if (field.traits.isDateRange) return resolveStoredRange(field.parameters, input, now);
  if (input === null || !isDateField(field)) return input;
  const isForeign = isForeignTimestamp(input, field.type, field.parameters);
  if (wrappedAs === undefined && !isForeign && !isComputedDate(input)) return input;
  const own = dateCodec(field.type, field.parameters.format, field.parameters.locale);
  if (isForeign) return own.write(own.read({ _datetime: input }, { now }));
  const kind: DateKind = wrappedAs && isDateType(wrappedAs) ? wrappedAs : field.type;
  return own.write((kind === field.type ? own : dateCodec(kind)).read(input, { now }));
}

/** Whether a value is an object of fields, and so neither a wrapper nor the parts of a date. */
export const isPlainObject = (value: JsonValue): value is JsonObject =>
  isJsonObject(value) && !isWrapper(value) && !isDateParts(value);

import { attempt, isFailure } from '../common/errors.ts';
import { dateCodec } from '../dates/date-codec.ts';
import { toIso } from '../dates/instant.ts';
import { isJsonArray, isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import { type Field, isDateField } from './field.ts';
import type { Mapping } from './mapping.ts';
import { childPath } from './paths.ts';
import { mapEnds } from './range-ends.ts';
import { roundsUp } from './value.ts';
import { isWrapper } from './wrapper.ts';

/**
 * The dates of a source as ISO text, in the source's own shape. Every other member is left out, and every other item of
 * a list is null. A value that its date field cannot read is an empty text. Null if there is no date.
 */
export function datesIn(mapping: Mapping, value: JsonValue, path = ''): JsonValue {
  if (value === null) return null;
  if (isJsonArray(value)) {
    const items = value.map((item) => datesIn(mapping, item, path));
    return items.some((item) => item !== null) ? items : null;
  }
  const field = mapping.field(path);
  if (field) return datesOfField(field, value);
  if (!isJsonObject(value)) return null;
  const members = Object.entries(value)
    .map(([key, member]): [string, JsonValue] => [key, datesIn(mapping, member, childPath(path, key))])
    .filter(([, dates]) => dates !== null);
  return members.length > 0 ? objectFrom(members) : null;
}

function datesOfField(field: Field, value: JsonValue): JsonValue {
  if (field.traits.isDateRange) return isJsonObject(value) ? endsOf(field, value) : null;
  if (!isDateField(field)) return null;
  // A source keeps a wrapper where no field was mapped at the time.
  const [input, kind] = isWrapper(value) ? [value._value, value._type] : [value];
  const isOtherKind = (kind === 'date' || kind === 'datetime') && kind !== field.type;
  const { format, locale } = field.parameters;
  const codec = isOtherKind ? dateCodec(kind) : dateCodec(field.type, format, locale);
  return isoOrEmpty(() => codec.read(input, { now: 0 }).millis);
}

/** An end is the instant at which the range starts or stops, which for `lte` is the last of a whole day. */
function endsOf({ parameters: { format, locale } }: Field, range: JsonObject): JsonObject {
  const codec = dateCodec('date', format, locale);
  return mapEnds(range, (end, comparison) =>
    isoOrEmpty(() => codec.read(end, { now: 0, roundUp: roundsUp(comparison), wholePeriods: true }).millis),
  );
}

function isoOrEmpty(read: () => number): string {
  const millis = attempt(read);
  return isFailure(millis) ? '' : toIso(millis);
}

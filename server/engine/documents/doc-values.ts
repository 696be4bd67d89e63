import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { isGlob, matchesGlob } from '../../common/glob.ts';
import { parseTimeZone } from '../../dates/zone.ts';
import { type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import { type Field, isDateField } from '../../mapping/field.ts';
import type { Value } from '../../mapping/value.ts';
import { wholeValueField } from '../../query/field-names.ts';
import type { DateOptions } from '../../query/query.ts';
import { requireAbility } from '../../query/scope.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { settingOf } from '../catalog/index-settings.ts';
import { type FoundDocument, valuesOf } from './document.ts';

export interface DocValueField extends DateOptions {
  /** A path, a wildcard or `_id`. */
  readonly field: string;
  /** As in a strict search, a text field stands for its keyword multi-field. */
  readonly strict?: boolean;
}

interface Column {
  readonly path: string;
  /** Undefined for `_id`. */
  readonly field?: Field;
  readonly print: (value: Value) => JsonValue;
}

/** The values as they were indexed, ascending, in a list under each path. A field that has none is left out. */
export function docValuesOf(document: FoundDocument, wanted: readonly DocValueField[]): JsonObject {
  const lists = new Map<string, JsonValue[][]>();
  const columns = resolveDocValues(document.index, wanted);
  const values = valuesOf(document, [...new Set(columns.flatMap(({ field }) => field ?? []))]);
  for (const { path, field, print } of columns)
    getOrCreate(lists, path, () => []).push(
      (field ? (values.get(field) ?? []) : [document.stored.id]).map(print),
    );
  const entries = [...lists].map(([path, values]) => [path, values.flat()] as const);
  return objectFrom(entries.filter(([, values]) => values.length > 0));
}

/** Throws for what the index cannot give, whether or not any document is asked for. */
export function resolveDocValues(index: IndexDefinition, wanted: readonly DocValueField[]): Column[] {
  const columns = wanted.flatMap((request) => columnsFor(index, request));
  const limit = settingOf(index.settings, 'max_docvalue_fields_search');
  const count = Math.max(columns.length, wanted.length);
  if (count <= limit) return columns;
  const message = `The values of ${count} fields were asked for, and index "${index.name}" allows ${limit}.`;
  throw new KalendsError('LIMIT_EXCEEDED', message, {
    index: index.name,
    hint: 'Ask for fewer, or raise the setting "max_docvalue_fields_search".',
  });
}

function columnsFor({ mapping }: IndexDefinition, request: DocValueField): Column[] {
  const { field: pattern } = request;
  if (pattern === '_id') return [{ path: pattern, print: (id) => id }];
  const fields = isGlob(pattern)
    ? mapping.fields.filter(({ path, can }) => can.aggregation && matchesGlob(pattern, path))
    : [mapping.field(pattern) ?? []].flat();
  return fields.map((named) => {
    const field = wholeValueField(named.path, 'aggregation', { mapping, strict: request.strict }) ?? named;
    requireAbility(field, 'aggregation');
    return { path: isGlob(pattern) ? named.path : pattern, field, print: printerFor(field, request) };
  });
}

function printerFor(field: Field, { format, timeZone }: DateOptions): (value: Value) => JsonValue {
  if (isDateField(field)) {
    const rendering = { format, timeZone: timeZone === undefined ? undefined : parseTimeZone(timeZone) };
    const print = (value: Value): JsonValue => field.codec.print(value, rendering);
    // A bad format fails here, and not at the first document that has a value.
    print(0);
    return print;
  }
  if (format !== undefined || timeZone !== undefined) {
    const message = `Field "${field.path}" is of type ${field.type}, and only dates take a format or a time zone.`;
    throw new KalendsError('INVALID_ARGUMENT', message, { field: field.path, hint: 'Leave them out.' });
  }
  // As in Elasticsearch, a float shows the value that is compared: 6.099999904632568 for 6.1.
  return field.traits.isFloat && !field.widens ? Number : (value) => field.codec.print(value);
}

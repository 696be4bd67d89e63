import { getOrCreate } from '../../common/collections.ts';
import { isFailure, KalendsError } from '../../common/errors.ts';
import { isGlob, matchesGlob } from '../../common/glob.ts';
import { parsePoint } from '../../geo/parse-point.ts';
import { isJsonArray, isJsonObject, type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import { inputPathsOf } from '../../mapping/copy-to.ts';
import { type Field, inputsOf, isDateField, isPastIgnoreAbove } from '../../mapping/field.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { childPath } from '../../mapping/paths.ts';
import { readInput } from '../../mapping/read-stored.ts';
import { shownSource } from '../../mapping/shown-source.ts';
import type { RangeCodec } from '../../mapping/types/range.ts';
import { COMPARISONS, type Value } from '../../mapping/value.ts';
import { isWrapper } from '../../mapping/wrapper.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';
import { type FoundDocument, ignoredIn, parseSource } from './document.ts';

/** Each name is tested against every field of the mapping. */
const MAX_NAMES = 1000;

export interface SourceField {
  /** A path, a wildcard or a metadata field. */
  readonly field: string;
  /** For a date or a range of dates its format, and for a point `geojson` or `wkt`. */
  readonly format?: string;
  /** Also gives what the source has under a matching path that is not mapped. */
  readonly includeUnmapped?: boolean;
}

interface Printed {
  readonly field: Field;
  readonly print: (value: Value, input: JsonValue) => JsonValue;
}

/** No wildcard matches these. */
const METADATA = new Map<string, (document: FoundDocument) => JsonValue[]>([
  ['_id', ({ stored }) => [stored.id]],
  ['_ignored', (document) => [...ignoredIn(document)]],
  ['_index', ({ index }) => [index.name]],
  ['_routing', ({ stored }) => (stored.routing === undefined ? [] : [stored.routing])],
  ['_version', ({ stored }) => [stored.version]],
]);

const resolved = new WeakMap<readonly SourceField[], WeakMap<Mapping, Map<string, Printed>>>();

/**
 * Elasticsearch's `fields`: a document's values in the order of its source, as their fields read and print them, in a
 * list under each path. A field that has none is left out.
 */
export function sourceFieldsOf(document: FoundDocument, wanted: readonly SourceField[]): JsonObject {
  const { index, stored } = document;
  const source = shownSource(index.mapping, parseSource(stored));
  const entries = [...resolveSourceFields(index, wanted)].map(
    ([path, printed]) => [path, printedValues(source, printed)] as const,
  );
  const patterns = wanted.filter(({ includeUnmapped }) => includeUnmapped).map(({ field }) => field);
  const unmapped = patterns.length === 0 ? [] : unmappedValues(index.mapping, source, patterns);
  const metadata = wanted.map(({ field }) => [field, METADATA.get(field)?.(document) ?? []] as const);
  return objectFrom([...metadata, ...entries, ...unmapped].filter(([, values]) => values.length > 0));
}

/** By the path under which each is shown, once for each request and mapping. Throws for what the index cannot give. */
export function resolveSourceFields(
  index: IndexDefinition,
  wanted: readonly SourceField[],
): Map<string, Printed> {
  const { mapping } = index;
  const known = getOrCreate(resolved, wanted, () => new WeakMap<Mapping, Map<string, Printed>>());
  return getOrCreate(known, mapping, () => {
    checkRequest(index, wanted);
    const named = wanted.flatMap(({ field: name, format }) =>
      pathsFor(mapping, name).flatMap((path) => {
        const field = mapping.field(path);
        return field ? [[path, { field, print: printerFor(field, format) }] as const] : [];
      }),
    );
    return new Map(named);
  });
}

/** A wildcard passes over vectors, which stay out of hits unless they are named. */
function pathsFor(mapping: Mapping, name: string): string[] {
  if (!isGlob(name)) return [name];
  return mapping.state.entries
    .map(({ path }) => path)
    .filter((path) => matchesGlob(name, path) && !mapping.field(path)?.traits.isVector);
}

function checkRequest({ name, mapping }: IndexDefinition, { length }: readonly SourceField[]): void {
  if (length > MAX_NAMES) {
    const message = `"fields" may have ${MAX_NAMES} names, and has ${length}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, { field: 'fields', hint: 'Use wildcards.' });
  }
  if (length === 0 || mapping.options._source?.enabled !== false) return;
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `"fields" reads the source, which index "${name}" has disabled.`,
    {
      index: name,
      hint: 'Ask for doc values or stored fields.',
    },
  );
}

function printerFor(field: Field, format: string | undefined): Printed['print'] {
  const { codec, traits } = field;
  if (isDateField(field)) {
    // A bad format fails here, and not at the first document that has a value.
    codec.print(0, { format });
    return (value) => codec.print(value, { format });
  }
  if (traits.isDateRange || (traits.isRange && format === undefined))
    return (_value, input) => printRange(codec as RangeCodec, input, format);
  if (traits.isPoint && [undefined, 'geojson', 'wkt'].includes(format)) {
    return (value, input) => {
      const { lon, lat } = parsePoint(input ?? codec.print(value));
      return format === 'wkt' ? `POINT (${lon} ${lat})` : { type: 'Point', coordinates: [lon, lat] };
    };
  }
  if (format === undefined) return (value, input) => (traits.isOpaque ? input : codec.print(value));
  const message = `Field "${field.path}" of type ${field.type} cannot be written in the format "${format}".`;
  throw new KalendsError('INVALID_ARGUMENT', message, { field: field.path, hint: 'Leave the format out.' });
}

/** An end stays open or closed as it was written, and a block of addresses stays a block. */
function printRange(codec: RangeCodec, input: JsonValue, format: string | undefined): JsonValue {
  if (!isJsonObject(input)) return input;
  const ends = COMPARISONS.flatMap((comparison) => {
    const given = input[comparison] ?? null;
    if (given === null) return [];
    const { value, inclusive } = codec.readEnd(given, comparison);
    return [[`${comparison.slice(0, 2)}${inclusive ? 'e' : ''}`, codec.printEnd(value, { format })] as const];
  });
  return objectFrom(ends);
}

function printedValues(source: JsonObject, { field, print }: Printed): JsonValue[] {
  const { value: constant } = field.parameters;
  const members =
    constant === undefined ? inputPathsOf(field).flatMap((path) => membersAt(source, path)) : [constant];
  const printed = members
    .flatMap((member) => inputsOf(field, member))
    .flatMap((input) => (isWrapper(input) ? inputsOf(field, input._value) : [input]))
    .flatMap((input) => {
      const value = readInput(field, input);
      if (value === undefined || isFailure(value) || isPastIgnoreAbove(field, input)) return [];
      return [print(value, input)];
    });
  return field.traits.isVector ? printed.flat() : printed;
}

/** `valuesAt`, but a list at the end of the path stays whole, since it may be one value. */
function membersAt(value: JsonValue, path: string): JsonValue[] {
  if (path === '') return [value];
  if (isJsonArray(value)) return value.flatMap((item) => membersAt(item, path));
  if (!isJsonObject(value)) return [];
  return Object.entries(value).flatMap(([key, member]) =>
    path === key || path.startsWith(`${key}.`) ? membersAt(member, path.slice(key.length + 1)) : [],
  );
}

function unmappedValues(
  mapping: Mapping,
  source: JsonObject,
  patterns: readonly string[],
): Map<string, JsonValue[]> {
  const found = new Map<string, JsonValue[]>();
  function visit(value: JsonValue, path: string): void {
    if (value === null || mapping.field(path)) return;
    if (isJsonArray(value)) for (const item of value) visit(item, path);
    else if (isJsonObject(value))
      for (const [key, member] of Object.entries(value)) visit(member, childPath(path, key));
    else if (patterns.some((pattern) => matchesGlob(pattern, path)))
      getOrCreate(found, path, () => []).push(value);
  }
  visit(source, '');
  return found;
}

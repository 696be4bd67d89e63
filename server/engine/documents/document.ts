import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { suggest } from '../../common/suggest.ts';
import type { Accuracy } from '../../dates/accuracy.ts';
import { toIso } from '../../dates/instant.ts';
import { parseStoredJson } from '../../json/parse.ts';
import { filterSource, type SourceFilter } from '../../json/source-filter.ts';
import { isJsonObject, type JsonObject, type JsonValue } from '../../json/value.ts';
import { RawJson } from '../../json/verbatim.ts';
import { bucketsOf } from '../../mapping/accuracy-levels.ts';
import { isDateType } from '../../mapping/field-types.ts';
import type { Field } from '../../mapping/field.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { readStored } from '../../mapping/read-stored.ts';
import { filtersSource, shownSource } from '../../mapping/shown-source.ts';
import { datesIn } from '../../mapping/source-dates.ts';
import { readStoredFields } from '../../mapping/stored-fields.ts';
import { toInstant } from '../../mapping/types/date.ts';
import type { Value } from '../../mapping/value.ts';
import type { StoredDocument } from '../../store/rows.ts';
import type { IndexDefinition } from '../catalog/catalog.ts';

/** MongoDB's elections do not restart a lane's sequence numbers, so there is only ever one term. */
export const PRIMARY_TERM = 1;

/** A stored document, with the index that says how to read it. */
export interface FoundDocument {
  readonly index: IndexDefinition;
  readonly stored: StoredDocument;
  /** The hit of a search shows its vectors only if they are asked for. Any other read may be making a copy. */
  readonly isHit?: boolean;
}

export function parseSource({ source }: StoredDocument): JsonObject {
  const value = parseStoredJson(source);
  if (!isJsonObject(value)) throw new Error('A stored source is not an object.');
  return value;
}

/** Undefined when the filter or the mapping turns it off. An unfiltered source is passed on unparsed. */
export function sourceOf(
  { index: { mapping }, stored, isHit }: FoundDocument,
  filter: SourceFilter = {},
): JsonObject | RawJson | undefined {
  if (filter.enabled === false || mapping.options._source?.enabled === false) return undefined;
  const { includes = [], vectors = !isHit || includes.length > 0 } = filter;
  const excludes = [...(filter.excludes ?? []), ...(vectors ? [] : vectorPathsOf(mapping))];
  if (includes.length + excludes.length === 0 && !filtersSource(mapping)) return new RawJson(stored.source);
  return filterSource(shownSource(mapping, parseSource(stored)), { includes, excludes });
}

/** The dates in what `sourceOf` gives. */
export function sourceDatesOf(document: FoundDocument, filter?: SourceFilter): JsonValue {
  const source = sourceOf(document, filter) ?? null;
  return datesIn(document.index.mapping, source instanceof RawJson ? parseSource(document.stored) : source);
}

const vectorPaths = new WeakMap<Mapping, string[]>();

function vectorPathsOf(mapping: Mapping): string[] {
  const list = (): string[] => mapping.fields.filter(({ traits }) => traits.isVector).map(({ path }) => path);
  return getOrCreate(vectorPaths, mapping, list);
}

export function storedFieldsOf({ index, stored }: FoundDocument, patterns: readonly string[]): JsonObject {
  return readStoredFields(index.mapping, parseSource(stored), patterns);
}

/** The values of some fields as they are indexed, ascending. */
export function valuesOf(
  { index, stored }: FoundDocument,
  fields: readonly Field[],
): Map<Field, readonly Value[]> {
  const read = fields.length === 0 ? [] : readStored(index.mapping, parseSource(stored), fields).fields;
  return new Map(read.map(({ field, values }) => [field, values]));
}

/** The paths of the fields that passed over a value, as malformed or too long. */
export function ignoredIn({ index: { mapping }, stored }: FoundDocument): string[] {
  // Parse the source only if some field has ever ignored a value, or has been rebuilt and may not have recorded that
  // yet.
  const suspects = mapping.fields.filter(({ hasIgnoredValues, epoch }) => hasIgnoredValues ?? epoch);
  if (suspects.length === 0) return [];
  const { ignored } = readStored(mapping, parseSource(stored), suspects);
  return suspects.filter((field) => ignored.includes(field)).map(({ path }) => path);
}

export interface AccuracyTerm {
  /** A calendar unit, or a numeric width. */
  readonly level: Accuracy | number;
  readonly start: JsonValue;
}

/** The buckets under which the document is counted, finest first. */
export function accuracyTermsOf(document: FoundDocument, path: string): AccuracyTerm[] {
  const { index } = document;
  const field = index.mapping.field(path);
  if (!field) {
    throw new KalendsError('INVALID_ARGUMENT', `Index "${index.name}" has no field "${path}".`, {
      index: index.name,
      field: path,
      hint: suggest(
        path,
        index.mapping.fields.filter(({ levels }) => levels.length > 0).map((known) => known.path),
      ),
    });
  }
  const { type, traits, codec } = field;
  const values = valuesOf(document, [field]).get(field) ?? [];
  return field.levels.flatMap((level) =>
    bucketsOf(level, values).map((bucket) => {
      const start = level.startOf(bucket);
      if (isDateType(type)) return { level: level.name, start: toIso(toInstant(type, start).millis) };
      return { level: level.name, start: traits.isNumber ? start : codec.print(start) };
    }),
  );
}

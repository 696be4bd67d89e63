import { attempt, isFailure, KalendsError } from '../../common/errors.ts';
import { isGlob, matchesGlob } from '../../common/glob.ts';
import { quote } from '../../json/stringify.ts';
import type { Field } from '../../mapping/field.ts';
import type { Mapping } from '../../mapping/mapping.ts';
import { MATCHES_NOTHING } from '../combine.ts';
import { requireMapped, UnmappedField } from '../field-names.ts';
import { rejectMetadata } from '../metadata.ts';
import type { ResolvedQuery } from '../resolved.ts';
import { requireAbility, type Scope } from '../scope.ts';
import { checkTextLength } from './options.ts';

export interface BoostedField {
  readonly field: Field;
  readonly boost: number;
}

export type FieldUse = 'equality' | 'ranges';

const GLOBAL = { equality: 'globalEquality', ranges: 'globalRanges' } as const;
export const ALL_FIELDS = '*';

/** Whether a list stands for every field. Some of those will not take the text, so `lenient` is then the default. */
export function coversAllFields(given: readonly string[] | undefined, scope: Scope): boolean {
  const patterns = given?.length ? given : (scope.defaultFields ?? [ALL_FIELDS]);
  return patterns.some((pattern) => readPattern(pattern).name === ALL_FIELDS);
}

/**
 * The fields that names and wildcards such as `title^2` and `name.*` stand for. A wildcard passes over fields
 * that cannot be searched. No names stand for the index's default fields, or else its global ones, or else all.
 */
export function fieldsOf(patterns: readonly string[] = [], use: FieldUse, scope: Scope): BoostedField[] {
  if (patterns.length > 0) return boosted(patterns, (name) => named(name, use, scope));
  const { fields } = scope.mapping;
  const ability = fields.some(({ can }) => can.globalEquality || can.globalRanges) ? GLOBAL[use] : use;
  return (
    defaultFieldsOf(use, scope) ??
    fields.filter(({ can }) => can[ability]).map((field) => ({ field, boost: 1 }))
  );
}

/**
 * The fields of the index's setting `query.default_field`. Undefined if it has none. The setting may name fields that
 * no document has brought yet, so only a list that finds nothing at all is taken for a mistake.
 */
export function defaultFieldsOf(use: FieldUse, scope: Scope): BoostedField[] | undefined {
  const { defaultFields: patterns, mapping, searchedMappings = [], indexName, nesting } = scope;
  if (!patterns || (patterns.length === 1 && patterns[0] === ALL_FIELDS)) return undefined;
  const fields = boosted(patterns, (name) => matchingIn(mapping, name, use));
  if (fields.length > 0 || searchedMappings.length !== 1 || mapping.fields.length === 0) return fields;
  const where = nesting?.path ? `the items of "${nesting.path}"` : `index "${indexName}"`;
  throw new UnmappedField(
    'query.default_field',
    `The query names no field, and no default field can be searched in ${where}.`,
    'Name the fields to search, or change the setting "query.default_field".',
  );
}

function boosted(patterns: readonly string[], find: (name: string) => readonly Field[]): BoostedField[] {
  // As in Elasticsearch, a field that two patterns name gets both their boosts.
  const boosts = new Map<Field, number>();
  for (const { name, boost } of new Map(patterns.map(readPattern).map((read) => [read.name, read])).values())
    for (const field of find(name)) boosts.set(field, (boosts.get(field) ?? 1) * boost);
  return [...boosts].map(([field, boost]) => ({ field, boost }));
}

/** The same for one name or wildcard, in which `^` is a character like any other. */
export function named(name: string, use: FieldUse, scope: Scope): Field[] {
  const { mapping } = scope;
  const field = mapping.field(name);
  if (field) {
    requireAbility(field, use);
    return [field];
  }
  const fields = isGlob(name) ? matchingIn(mapping, name, use) : [];
  if (fields.length === 0) requireMapped(name, scope, (other) => matchingIn(other, name, use).length > 0);
  return fields;
}

export function matchingIn(mapping: Mapping, name: string, use: FieldUse): Field[] {
  const fields = isGlob(name)
    ? mapping.fieldsNamed((path) => matchesGlob(name, path))
    : [mapping.field(name) ?? []].flat();
  return fields.filter(({ can }) => can[use]);
}

export function readPattern(pattern: string): { name: string; boost: number } {
  const caret = pattern.lastIndexOf('^');
  if (caret < 0) return { name: pattern, boost: 1 };
  const boost = Number.parseFloat(pattern.slice(caret + 1));
  if (boost >= 0 && Number.isFinite(boost) && boost === Number(pattern.slice(caret + 1)))
    return { name: pattern.slice(0, caret), boost };
  throw new KalendsError(
    'INVALID_QUERY',
    `The boost of the field ${quote(pattern)} is not a number of at least 0.`,
    {
      value: pattern,
      hint: 'Write it as in "title^2".',
    },
  );
}

/**
 * With `lenient`, a field that cannot take a value or a kind of query matches nothing. A limit or a misspelt
 * field stays an error.
 */
export function leniently<Result>(
  lenient: boolean | undefined,
  resolve: () => Result,
): Result | ResolvedQuery {
  if (!lenient) return resolve();
  const outcome = attempt(resolve);
  if (!isFailure(outcome)) return outcome;
  const isAboutField = outcome.code !== 'LIMIT_EXCEEDED' && outcome.details.field !== undefined;
  if (isAboutField && !(outcome instanceof UnmappedField)) return MATCHES_NOTHING;
  throw outcome;
}

/** The field of a pattern or a fuzzy term. Undefined if only other indexes map it. */
export function termLevelField(
  { kind, field: name, value }: { kind: string; field: string; value: string },
  scope: Scope,
): Field | undefined {
  rejectMetadata(name, `be matched by a ${kind} query`);
  checkTextLength(value);
  const field = scope.mapping.field(name);
  if (field) requireAbility(field, 'equality');
  else requireMapped(name, scope);
  return field;
}

import { attempt, KalendsError } from '../common/errors.ts';
import { nearMiss, suggest } from '../common/suggest.ts';
import { quote } from '../json/stringify.ts';
import type { AccuracyLevel } from '../mapping/accuracy-levels.ts';
import { descriptorOf } from '../mapping/field-types.ts';
import type { Abilities, Field } from '../mapping/field.ts';
import { Mapping } from '../mapping/mapping.ts';
import { lastKey, parentPath } from '../mapping/paths.ts';
import { bestOf } from './combine.ts';
import { rejectMetadata } from './metadata.ts';
import type { ResolvedQuery } from './resolved.ts';
import { requireAbility, type Scope } from './scope.ts';

// What a name in a query, a sort or an aggregation stands for, where it is not simply a mapped field.

type Use = keyof Abilities & ('equality' | 'aggregation');

/** The multi-field that holds a text field's whole values. One with no normalizer comes first, then "keyword". */
export function keywordFieldOf(field: Field, use: Use, mapping: Mapping): Field | undefined {
  if (!field.traits.isText) return undefined;
  const keywords = mapping.subFieldsOf(field.path).filter(({ traits, can }) => traits.isKeyword && can[use]);
  const exact = keywords.filter(({ normalize }) => !normalize);
  const best = exact.length > 0 ? exact : keywords;
  return best.find(({ path }) => lastKey(path) === 'keyword') ?? best[0];
}

/** The field that a name stands for where whole values are meant: in a term, a sort or an aggregation. */
export function wholeValueField(
  name: string,
  use: Use,
  { mapping, strict }: Pick<Scope, 'mapping' | 'strict'>,
): Field | undefined {
  const field = mapping.field(name);
  const keyword = strict && field ? keywordFieldOf(field, use, mapping) : undefined;
  // The keyword comes before `fielddata`, so that a term on a bucket's key finds that bucket's documents.
  return keyword ?? (use === 'aggregation' ? field?.fielddata : undefined) ?? field;
}

/** Reads a name such as `birthday._month` or `price._100`. Undefined when it is no such name. */
export function findBucketField(
  mapping: Mapping,
  name: string,
): { field: Field; level: AccuracyLevel } | undefined {
  const field = mapping.field(parentPath(name));
  const key = lastKey(name);
  if (!field || !key.startsWith('_')) return undefined;
  requireAbility(field, 'equality');

  const marks = ['_', `_${descriptorOf(field.type).levelPrefix ?? ''}`];
  const level = field.levels.find((candidate) => marks.some((mark) => key === `${mark}${candidate.name}`));
  if (level) return { field, level };

  const known = field.levels.map((candidate) => `${field.path}._${candidate.name}`);
  throw new KalendsError('INVALID_QUERY', `Field "${field.path}" has no accuracy "${key.slice(1)}".`, {
    field: name,
    hint:
      known.length > 0
        ? `Use a range, or one of: ${known.join(', ')}.`
        : 'Use a range, or map the field with "_accuracy".',
  });
}

const MODES = { globalEquality: 'global_terms', globalRanges: 'global_values' } as const;

/** Answers a query that names no field, from each global field whose type can read its values. */
export function acrossGlobalFields(
  { mapping, indexName }: Scope,
  ability: keyof typeof MODES,
  resolve: (field: Field) => ResolvedQuery,
): ResolvedQuery {
  const outcomes = mapping.fields
    .filter((field) => field.can[ability])
    .map((field) => attempt(() => resolve(field)));
  const resolved = outcomes.filter((outcome): outcome is ResolvedQuery => !(outcome instanceof KalendsError));
  if (resolved.length === 0) {
    throw (
      outcomes.find((outcome) => outcome instanceof KalendsError) ??
      new KalendsError(
        'INVALID_QUERY',
        `The query names no field, and index "${indexName}" has no global one.`,
        {
          index: indexName,
          hint: `Name a field, or map some with "_index": "all" or "${MODES[ability]}".`,
        },
      )
    );
  }
  return bestOf(resolved, 1);
}

/** The error for an unknown field. A lenient query ignores other errors about a field, but not this one. */
export class UnmappedField extends KalendsError {
  constructor(field: string, message: string, hint: string) {
    super('INVALID_QUERY', message, { field, hint });
  }
}

/**
 * Called for a name that the scope's own index lacks. It throws if the other searched indexes lack it too, since
 * an empty result would pass for an answer. Indexes that have no fields yet are not asked.
 */
export function requireMapped(
  name: string,
  { searchedMappings = [], nesting, strict }: Scope,
  isKnownTo = (mapping: Mapping): boolean => mapping.field(name) !== undefined,
): void {
  if (strict && nesting?.path && isKnownTo(nesting.whole)) {
    const hint = 'Use it outside "nested", or in an aggregation inside "reverseNested".';
    throw new UnmappedField(name, `Field ${quote(name)} is not in the items of "${nesting.path}".`, hint);
  }
  const mappings = searchedMappings.filter(({ fields }) => fields.length > 0);
  if (mappings.length === 0 || mappings.some(isKnownTo)) return;
  rejectMetadata(name, 'be used in this way');

  const paths = [...new Set(mappings.flatMap(({ fields }) => fields.map(({ path }) => path)))];
  const inside = paths.filter((path) => path.startsWith(`${name}.`));
  if (inside.length > 0)
    throw new UnmappedField(name, `${quote(name)} is an object, which has no value.`, suggest(name, inside));
  // Such as "origin.keyword", where "origin" is a keyword itself.
  const parent = paths.find((path) => path === parentPath(name));
  const hint = suggest(nearMiss(name, paths) ?? parent ?? name, paths);
  throw new UnmappedField(name, `There is no field ${quote(name)}.`, hint);
}

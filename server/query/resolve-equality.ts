import { KalendsError } from '../errors.ts';
import type { JsonValue } from '../json/value.ts';
import { rangeOfBuckets } from '../mapping/accuracy-levels.ts';
import { termKey } from '../mapping/field-values.ts';
import type { Field } from '../mapping/field.ts';
import { soleValue, type ValueRange } from '../mapping/values/value.ts';
import { rangeOfValue } from './bounds.ts';
import { findBucketField } from './bucket-fields.ts';
import { anyOf, type Condition, NONE, withAnyTerm } from './condition.ts';
import { acrossGlobalFields } from './global-fields.ts';
import { metadataEquals } from './metadata.ts';
import type { DateOptions, TermQuery, TermsQuery } from './query.ts';
import { boostOf, matchRange } from './resolve-range.ts';
import { readingFor, requireAbility, type Scope } from './scope.ts';
import { constant, type ResolvedQuery } from './score.ts';

export function resolveTerm(query: TermQuery, scope: Scope, boost: number): ResolvedQuery {
  const onField = (field: Field): ResolvedQuery => {
    const range = rangeOfValue(field, query.value, readingFor(field, query, scope.now));
    const value = soleValue(range);
    const isRanked = value !== undefined && (field.type === 'keyword' || field.type === 'boolean');
    const term = isRanked ? termKey(field, value) : undefined;
    return {
      condition: matchAny(field, [range]),
      score: { kind: 'term', field, range, term, boost: boost * boostOf(field) },
    };
  };
  if (query.field === undefined) return acrossGlobalFields(scope, 'globalEquality', onField);

  const field = scope.mapping.field(query.field);
  if (!field)
    return { condition: matchOtherName(query.field, [query.value], query, scope), score: constant(boost) };
  requireAbility(field, 'equality');
  return onField(field);
}

export function resolveTerms(query: TermsQuery, scope: Scope, boost: number): ResolvedQuery {
  if (query.values.length > scope.maxTerms) {
    const message = `A terms query has ${query.values.length} values, and index "${scope.indexName}" allows ${scope.maxTerms}.`;
    throw new KalendsError('LIMIT_EXCEEDED', message, {
      field: query.field,
      hint: 'Send fewer values, or raise the setting "max_terms_count".',
    });
  }
  const field = scope.mapping.field(query.field);
  if (!field)
    return { condition: matchOtherName(query.field, query.values, query, scope), score: constant(boost) };
  requireAbility(field, 'equality');

  const reading = readingFor(field, query, scope.now);
  const ranges = query.values.map((value) => rangeOfValue(field, value, reading));
  return { condition: matchAny(field, ranges), score: constant(boost * boostOf(field)) };
}

/** Single values share one look-up. The rest, such as whole days, are ranges. */
function matchAny(field: Field, ranges: readonly ValueRange[]): Condition {
  const values = ranges.flatMap((range) => soleValue(range) ?? []);
  const wider = ranges
    .filter((range) => soleValue(range) === undefined)
    .map((range) => matchRange(field, range));
  if (field.usesTerms) return anyOf([withAnyTerm(values.map((value) => termKey(field, value))), ...wider]);
  return anyOf([values.length === 0 ? NONE : { kind: 'values', field, values }, ...wider]);
}

/** A name that is not mapped may still be metadata, or one of a field's accuracies. */
function matchOtherName(
  name: string,
  values: readonly JsonValue[],
  options: DateOptions,
  scope: Scope,
): Condition {
  const metadata = metadataEquals(name, values, scope);
  if (metadata) return metadata;
  const bucketField = findBucketField(scope.mapping, name);
  if (!bucketField) return NONE;

  const { field, level } = bucketField;
  const reading = readingFor(field, options, scope.now);
  return anyOf(
    values.map((value) => {
      const { from, to } = rangeOfValue(field, value, reading);
      // A fraction on an integer field lies between two bounds; the lower one is in its bucket.
      const start = from?.inclusive ? from : to;
      return start ? matchRange(field, rangeOfBuckets(level, level.bucketOf(start.value))) : NONE;
    }),
  );
}

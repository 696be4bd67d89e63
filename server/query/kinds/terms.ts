import { getOrCreate } from '../../common/collections.ts';
import { stringifyJson } from '../../json/stringify.ts';
import type { JsonValue } from '../../json/value.ts';
import type { Field } from '../../mapping/field.ts';
import { wholeValueField } from '../field-names.ts';
import { checkNegatedList, type LeafKind } from '../kind.ts';
import type { DateOptions } from '../query.ts';
import type { Condition, ResolvedQuery } from '../resolved.ts';
import { boundOptionsFor, checkTermCount, requireAbility, type Scope } from '../scope.ts';
import { boostOf, constant } from '../score.ts';
import { checkTerm, matchAny, matchOtherName, rangeOfValue } from '../values.ts';

export interface TermsQuery extends DateOptions {
  readonly field: string;
  readonly values: readonly JsonValue[];
}

declare module '../query.ts' {
  interface QueryMembers {
    terms: TermsQuery;
  }
}

const MIN_SHARED_VALUES = 1000;

export const TERMS_KIND: LeafKind<'terms'> = {
  resolve: resolveTerms,
  field: ({ field }) => field,
  compares: 'wholeValues',
  asksFor: () => 'some',
  mayNegate: false,
  checkRestricts: ({ kind, values }, isNegated) => checkNegatedList(kind, values, isNegated),
  keyFilter: { refusedOptions: [] },
};

export function resolveTerms(query: TermsQuery, scope: Scope): ResolvedQuery {
  checkTermCount(query.field, query.values.length, scope);
  const field = wholeValueField(query.field, 'equality', scope);
  if (!field)
    return { condition: matchOtherName(query.field, query.values, query, scope), score: constant(1) };
  requireAbility(field, 'equality');
  const boundOptions = boundOptionsFor(field, query, scope);
  const resolve = (): Condition => {
    for (const value of query.values) checkTerm(field, value, scope);
    return matchAny(
      field,
      query.values.map((value) => rangeOfValue(field, value, boundOptions)),
    );
  };
  return { condition: sharedAmongIndexes(query, field, scope, resolve), score: constant(boostOf(field)) };
}

const shared = new WeakMap<readonly JsonValue[], Map<string, Condition>>();

/** Resolves a long list of values once for all the indexes that map its field alike, to save time and memory. */
function sharedAmongIndexes(
  { values, format, timeZone, weekStart, fiscalYearStart }: TermsQuery,
  field: Field,
  scope: Scope,
  resolve: () => Condition,
): Condition {
  // What the name of an analyzer or a normalizer means is up to each index.
  if (values.length < MIN_SHARED_VALUES || field.analyzers || field.normalize) return resolve();
  const now = field.traits.usesTerms ? 0 : scope.now;
  const cacheKey = stringifyJson(
    [
      field.path,
      field.type,
      field.number,
      field.parameters,
      field.epoch,
      field.isMultiValued,
      format,
      timeZone,
      weekStart,
      fiscalYearStart,
      scope.strict,
      now,
    ].map((part) => part ?? null),
  );
  return getOrCreate(
    getOrCreate(shared, values, () => new Map<string, Condition>()),
    cacheKey,
    resolve,
  );
}

import type { JsonValue } from '../json/value.ts';
import type { Comparison } from '../mapping/values/value.ts';

/** Bounds as the caller wrote them. One that is absent or `null` is open. */
export type Bounds = Readonly<Partial<Record<Comparison, JsonValue>>>;

/** How the dates in a query are read, where that differs from their field's way. */
export interface DateOptions {
  readonly format?: string;
  readonly timeZone?: string;
}

export interface TermQuery extends DateOptions {
  readonly kind: 'term';
  /** When absent, the fields that have global terms. */
  readonly field?: string;
  readonly value: JsonValue;
}

export interface TermsQuery extends DateOptions {
  readonly kind: 'terms';
  readonly field: string;
  readonly values: readonly JsonValue[];
}

export interface RangeQuery extends Bounds, DateOptions {
  readonly kind: 'range';
  /** When absent, the fields that have global values. */
  readonly field?: string;
}

export interface TimeOfDayQuery extends Bounds {
  readonly kind: 'timeOfDay';
  readonly field: string;
  readonly timeZone?: string;
}

export interface BoolQuery {
  readonly kind: 'bool';
  readonly must?: readonly Query[];
  readonly filter?: readonly Query[];
  readonly should?: readonly Query[];
  readonly mustNot?: readonly Query[];
  readonly minimumShouldMatch?: string;
}

/** A query as plain JSON data. Every API lowers its own form to this, and an alias stores it. */
export type Query = { readonly boost?: number } & (
  | { readonly kind: 'matchAll' }
  | { readonly kind: 'matchNone' }
  | { readonly kind: 'ids'; readonly values: readonly string[] }
  | { readonly kind: 'exists'; readonly field: string }
  | TermQuery
  | TermsQuery
  | RangeQuery
  | TimeOfDayQuery
  | BoolQuery
);

export const MATCH_ALL: Query = { kind: 'matchAll' };

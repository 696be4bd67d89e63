import type { TimeZone } from '../dates/zone.ts';
import type { Field } from '../mapping/field.ts';
import { intersect, isEmptyRange, type Value, type ValueRange } from '../mapping/values/value.ts';

export interface RangeCondition {
  readonly kind: 'range';
  readonly field: Field;
  readonly range: ValueRange;
}

/** Which documents of one index match, with every name and date resolved. */
export type Condition =
  | { readonly kind: 'all' | 'none' }
  | { readonly kind: 'ids'; readonly ids: readonly string[] }
  | { readonly kind: 'exists'; readonly field: Field }
  // These two take whole term keys, prefix included.
  | { readonly kind: 'terms'; readonly terms: readonly string[] }
  | { readonly kind: 'termRange'; readonly range: ValueRange }
  | { readonly kind: 'values'; readonly field: Field; readonly values: readonly Value[] }
  | RangeCondition
  // The range is of milliseconds on the zone's clock.
  | { readonly kind: 'timeOfDay'; readonly field: Field; readonly range: ValueRange; readonly zone: TimeZone }
  | { readonly kind: 'allOf' | 'anyOf'; readonly clauses: readonly Condition[] }
  | { readonly kind: 'atLeast'; readonly count: number; readonly clauses: readonly Condition[] }
  | { readonly kind: 'not'; readonly clause: Condition };

// The functions below build conditions in their simplest form, which is what lets a plan recognise them.

export const ALL: Condition = { kind: 'all' };
export const NONE: Condition = { kind: 'none' };

export function inRange(field: Field, range: ValueRange): Condition {
  if (isEmptyRange(range)) return NONE;
  return range.from || range.to ? { kind: 'range', field, range } : { kind: 'exists', field };
}

export function withAnyTerm(terms: readonly string[]): Condition {
  return terms.length === 0 ? NONE : { kind: 'terms', terms };
}

/** The terms under a prefix whose text lies in a range. */
export function inTermRange(prefix: string, { from, to }: ValueRange): Condition {
  const pastPrefix = prefix.slice(0, -1) + String.fromCharCode(prefix.charCodeAt(prefix.length - 1) + 1);
  const range = {
    from: { value: prefix + String(from?.value ?? ''), inclusive: from?.inclusive ?? true },
    to: to ? { ...to, value: prefix + String(to.value) } : { value: pastPrefix, inclusive: false },
  };
  return isEmptyRange(range) ? NONE : { kind: 'termRange', range };
}

/** The conditions that must all hold for this one to. */
export function conjunctsOf(condition: Condition): readonly Condition[] {
  if (condition.kind === 'all') return [];
  return condition.kind === 'allOf' ? condition.clauses : [condition];
}

export function allOf(conditions: readonly Condition[]): Condition {
  const ranges = new Map<Field, ValueRange>();
  const others: Condition[] = [];
  for (const clause of conditions.flatMap(conjunctsOf)) {
    // With several values, one may satisfy each range while none lies in both.
    if (clause.kind !== 'range' || clause.field.holdsSeveral) others.push(clause);
    else ranges.set(clause.field, intersect(ranges.get(clause.field) ?? {}, clause.range));
  }
  const clauses = [...others, ...[...ranges].map(([field, range]) => inRange(field, range))];
  if (clauses.some(({ kind }) => kind === 'none')) return NONE;
  return clauses.length > 1 ? { kind: 'allOf', clauses } : (clauses[0] ?? ALL);
}

export function anyOf(conditions: readonly Condition[]): Condition {
  const clauses = conditions
    .flatMap((clause) => (clause.kind === 'anyOf' ? clause.clauses : [clause]))
    .filter(({ kind }) => kind !== 'none');
  if (clauses.some(({ kind }) => kind === 'all')) return ALL;
  if (clauses.every((clause) => clause.kind === 'terms'))
    return withAnyTerm(clauses.flatMap(({ terms }) => terms));
  return clauses.length > 1 ? { kind: 'anyOf', clauses } : (clauses[0] ?? NONE);
}

export function atLeast(count: number, clauses: readonly Condition[]): Condition {
  if (count <= 0) return ALL;
  if (count > clauses.length) return NONE;
  if (count === clauses.length) return allOf(clauses);
  return count === 1 ? anyOf(clauses) : { kind: 'atLeast', count, clauses };
}

export function not(clause: Condition): Condition {
  if (clause.kind === 'not') return clause.clause;
  if (clause.kind === 'all') return NONE;
  return clause.kind === 'none' ? ALL : { kind: 'not', clause };
}

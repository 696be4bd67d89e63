import { KalendsError } from '../common/errors.ts';
import type { JsonValue } from '../json/value.ts';
import type { Field } from '../mapping/field.ts';
import { compareValues, type Value } from '../mapping/value.ts';
import {
  type DistanceComputation,
  type DistanceOptions,
  refuseDistanceOptions,
  resolveDistance,
} from './distance-sort.ts';
import { wholeValueField } from './field-names.ts';
import type { ResolvedItemFilter } from './item-filters.ts';
import { type NestedSortOptions, refuseSortFilters, resolveSortFilters } from './nested-sort.ts';
import { readFor, requireAbility, type Scope } from './scope.ts';
import { resolveScriptSort, type ScriptComputation, type ScriptOptions } from './script-sort.ts';

export const SORT_MODES = ['min', 'max', 'sum', 'avg', 'median'] as const;
export type SortMode = (typeof SORT_MODES)[number];

export const combinesValues = (mode: SortMode): boolean => mode !== 'min' && mode !== 'max';

/** One key of a sort, as the caller gave it. */
export interface SortClause extends DistanceOptions, NestedSortOptions, ScriptOptions {
  /** A field, `_score`, `_id` or `_script`. */
  readonly field: string;
  /** Descending for `_score`, and ascending otherwise. */
  readonly direction?: 'asc' | 'desc';
  readonly missing?: 'first' | 'last';
  /** Sorts a document that lacks the field as if it had this value. */
  readonly missingValue?: JsonValue;
  /** Which of several values counts. By default the one that comes first in this direction. */
  readonly mode?: SortMode;
  readonly ignoreUnmapped?: boolean;
}

export interface Order {
  readonly descending: boolean;
  readonly missingFirst: boolean;
}

export interface FieldSortKey extends Order {
  readonly kind: 'field';
  readonly field: Field;
  readonly mode: SortMode;
  readonly missingValue?: Value;
  /** Only the values of the items that these choose count. */
  readonly items?: readonly ResolvedItemFilter[];
}

/** Numbers the documents of several lanes, by their sequence numbers and then by the places of their lanes. */
export interface SerialComputation {
  readonly kind: 'serial';
  readonly lanes: number;
  /** The place of the lane that holds a document. */
  readonly placeOf: (id: string) => number;
}

/** What gives each match a value that no column holds. search/computed-keys.ts works them out. */
export type Computation = DistanceComputation | ScriptComputation | SerialComputation;

export interface ComputedSortKey extends Order {
  readonly kind: 'computed';
  readonly computation: Computation;
}

/** A sort key resolved against one index. `absent` is a field that only other indexes of the search have. */
export type SortKey = FieldSortKey | ComputedSortKey | (Order & { readonly kind: 'score' | 'id' | 'absent' });

/** Where a hit stands in a sort. The id and the index make it unique. A missing value is `null`. */
export interface Position {
  readonly values: readonly (Value | null)[];
  readonly id: string;
  readonly index: string;
}

export const BY_SCORE: readonly SortClause[] = [{ field: '_score' }];

export function orderOf({ field, direction, missing }: SortClause): Order {
  return {
    descending: direction ? direction === 'desc' : field === '_score',
    missingFirst: missing === 'first',
  };
}

export function reversed<Key extends Order>(key: Key): Key {
  return { ...key, descending: !key.descending, missingFirst: !key.missingFirst };
}

const isMetadataKey = (name: string): boolean => ['_score', '_id', '_doc', '_script'].includes(name);

export function resolveSortKey(clause: SortClause, scope: Scope): SortKey {
  const key = resolveWithoutItems(clause, scope);
  if (key.kind === 'field') return { items: resolveSortFilters(clause, key.field, scope), ...key };
  if (key.kind !== 'absent' && (key.kind !== 'computed' || scriptOf(key))) refuseSortFilters(clause);
  return key;
}

function resolveWithoutItems(clause: SortClause, scope: Scope): SortKey {
  const order = orderOf(clause);
  if (isMetadataKey(clause.field)) refuseDistanceOptions(clause);
  const scripted = resolveScriptSort(clause, scope);
  if (scripted) return { kind: 'computed', computation: scripted, ...order };
  if (clause.field === '_score') return { kind: 'score', ...order };
  // Elasticsearch's `_doc` asks for any stable order.
  if (clause.field === '_id' || clause.field === '_doc') return { kind: 'id', ...order };

  const field = wholeValueField(clause.field, 'aggregation', scope);
  if (!field) return { kind: 'absent', ...order };
  requireAbility(field, 'aggregation');
  const mode = clause.mode ?? (order.descending ? 'max' : 'min');
  const computation = resolveDistance(clause, field, mode, scope);
  if (computation) return { kind: 'computed', computation, ...order };
  if (clause.mode && combinesValues(clause.mode) && field.traits.usesTerms) {
    throw new KalendsError(
      'INVALID_QUERY',
      `Field "${field.path}" of type ${field.type} has no ${clause.mode} to sort by.`,
      {
        field: field.path,
        hint: 'Use the mode "min" or "max".',
      },
    );
  }
  const { missingValue: given } = clause;
  if (given !== undefined && clause.missing !== undefined) {
    throw new KalendsError(
      'INVALID_QUERY',
      `The sort on "${field.path}" has both "missing" and "missingValue".`,
      {
        field: field.path,
        hint: 'Keep one of the two.',
      },
    );
  }
  const missingValue =
    given === undefined ? undefined : readFor(field, given, () => field.codec.read(given, scope.now));
  return {
    kind: 'field',
    field,
    mode,
    missingValue,
    ...order,
  };
}

export const scriptOf = (key: SortKey): ScriptComputation | undefined =>
  key.kind === 'computed' && key.computation.kind === 'script' ? key.computation : undefined;

export const needsScore = (key: SortKey): boolean =>
  key.kind === 'score' || scriptOf(key)?.script.compiled.readsScore === true;

/** Whether ties go by descending id. They follow the direction of the last key, unless that is the score. */
export function tiesDescend(clauses: readonly SortClause[]): boolean {
  const last = clauses.at(-1);
  return last !== undefined && last.field !== '_score' && orderOf(last).descending;
}

/** The order of hits, in which those of several indexes are merged. */
export function comparePositions(
  orders: readonly Order[],
  idsDescend: boolean,
): (left: Position, right: Position) => number {
  return (left, right) => {
    for (const [key, { descending, missingFirst }] of orders.entries()) {
      const [a = null, b = null] = [left.values[key], right.values[key]];
      const order =
        a === null || b === null
          ? (Number(a === null) - Number(b === null)) * (missingFirst ? -1 : 1)
          : compareValues(a, b) * (descending ? -1 : 1);
      if (order !== 0) return order;
    }
    return (
      (compareValues(left.id, right.id) || compareValues(left.index, right.index)) * (idsDescend ? -1 : 1)
    );
  };
}

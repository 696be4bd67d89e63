import { getOrCreate, itemAt } from '../../common/collections.ts';
import { listAround } from '../../mapping/nested-lists.ts';
import { listOfScope, wholeMappingOf } from '../../query/nested-scope.ts';
import type { Condition } from '../../query/resolved.ts';
import type { Scope } from '../../query/scope.ts';
import type { Nesting, Measure, ValueSource } from '../../search/aggregations/grouping.ts';
import type { Target } from '../search/target.ts';
import type { Bucketing } from './kind.ts';

// Says of each grouping and each measure whether it is about documents, or about the items of a nested list.
// search/aggregations/item-route.ts acts on that.

/** In a strict scope a field is read item by item. Elasticsearch reads it in whatever is being counted. */
export function listToRead(path: string | undefined, scope: Scope): string {
  const counted = listOfScope(scope);
  return (scope.strict && path !== undefined && listAround(wholeMappingOf(scope), path)) || counted;
}

export const isAboutItems = (targets: readonly Target[]): boolean =>
  targets.some(({ scope }) => listOfScope(scope) !== '');

/** `options` are those of the aggregation. One that names a field is about that field's items. */
export function withNesting(bucketing: Bucketing, options: object, targets: readonly Target[]): Bucketing {
  const { grouping } = bucketing;
  const path = 'field' in options && typeof options.field === 'string' ? options.field : undefined;
  const nestings = targets.map(({ scope }) => ({
    reads: listToRead(path, scope),
    counts: listOfScope(scope),
  }));
  const involvesItems =
    nestings.some(({ reads }) => reads !== '') || bucketing.order?.some(({ list }) => list !== undefined);
  if (grouping.nestings ?? !involvesItems) return bucketing;
  return { ...bucketing, grouping: { ...grouping, nestings } };
}

/** Measures that share a source still do afterwards, so that it is read once. */
export function withNestedMeasures(
  measures: readonly Measure[],
  targets: readonly Target[],
): readonly Measure[] {
  if (targets.every(({ scope }) => !scope.nesting)) return measures;
  const sources = new Map<ValueSource, ValueSource>();
  const inList = (source: ValueSource): ValueSource => ({
    ...source,
    cells: source.cells.map((cell, at) => ({
      ...cell,
      list: cell.list ?? listToRead((cell.field ?? cell.script?.field)?.path, itemAt(targets, at).scope),
    })),
  });
  return measures.map((measure) => ({
    ...measure,
    source: getOrCreate(sources, measure.source, () => inList(measure.source)),
  }));
}

/** A single bucket as a grouping, for one that cannot be had by narrowing the documents. */
export function oneBucket(conditions: readonly Condition[], nestings?: readonly Nesting[]): Bucketing {
  return {
    grouping: { kind: 'conditions', conditions: conditions.map((condition) => [condition]), nestings },
    minCount: 0,
    allKeys: () => [0],
    labelOf: () => ({}),
  };
}

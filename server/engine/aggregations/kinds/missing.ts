import { itemAt } from '../../../common/collections.ts';
import type { Value } from '../../../mapping/value.ts';
import { ALL, NONE, not } from '../../../query/condition.ts';
import type { Target } from '../../search/target.ts';
import type { Bucketing, SingleBucket } from '../kind.ts';
import type { ValuesOptions } from '../options.ts';
import { resolveValues } from '../values.ts';

/** One bucket, of the documents that have no value in a field. */
export function planMissing(options: ValuesOptions, targets: readonly Target[]): SingleBucket | Bucketing {
  const { source } = resolveValues(options, targets);
  const { cells } = source;
  if (options.script) {
    // No script gives NaN, so it can stand for the lack of a value.
    const marked = { cells: cells.map((cell) => ({ ...cell, missing: cell.missing ?? NaN })) };
    const keysOf = (value: Value): number[] => (Number.isNaN(value) ? [0] : []);
    return {
      grouping: { kind: 'values', source: marked, keysOf },
      minCount: 0,
      allKeys: () => [0],
      labelOf: () => ({}),
    };
  }
  const conditions = cells.map((cell, position) => {
    if (cell.missing !== undefined) return NONE;
    // A text field is asked itself, since its keyword multi-field lacks the values that are too long.
    const named = itemAt(targets, position).index.mapping.field(options.field ?? '');
    const field = named?.isIndexed && !cell.field?.termsOf ? named : cell.field;
    return field ? not({ kind: 'exists', field }) : ALL;
  });
  return { conditions };
}

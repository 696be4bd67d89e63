import { KalendsError } from '../../../common/errors.ts';
import type { Target } from '../../search/target.ts';
import type { Metric } from '../kind.ts';
import { listToRead } from '../nesting.ts';
import type { ValuesOptions } from '../options.ts';
import { NUMERIC_TYPES, resolveValues } from '../values.ts';

export interface WeightedAvgOptions extends ValuesOptions {
  /** A document may have one weight. One with none is left out. */
  readonly weight: ValuesOptions;
}

/** The mean in which each value counts by the weight of its document. */
export function planWeightedAvg(options: WeightedAvgOptions, targets: readonly Target[]): Metric {
  const values = resolveValues(options, targets, { types: NUMERIC_TYPES });
  const weights = resolveValues(options.weight, targets, { types: NUMERIC_TYPES }).source;
  targets.forEach(({ scope }, at) => {
    const cell = weights.cells[at];
    const isConstant = !cell?.field && !cell?.script;
    if (isConstant || listToRead(options.field, scope) === listToRead(options.weight.field, scope)) return;
    throw new KalendsError('INVALID_QUERY', 'A value and its weight are not in the same nested list.', {
      field: options.weight.field,
      hint: 'Name two fields of the documents, or two of the same items.',
    });
  });
  return {
    display: values,
    measures: [{ source: { weights, ...values.source }, statistic: 'weightedAvg' }],
    valuesOf: ([value]) => ({ value }),
  };
}

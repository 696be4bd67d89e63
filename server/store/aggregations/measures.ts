import type { Document } from 'mongodb';
import { getOrCreate } from '../../collections.ts';
import type { Statistic } from '../../query/statistic.ts';
import type { Expression } from '../search/expression.ts';
import type { Column, Input } from './inputs.ts';

/** One number for each group. */
export interface Measure {
  readonly column: Column;
  readonly statistic: Statistic;
}

/** The accumulators of one `$group`. Each costs time for every document, so measures share what they can. */
export class Accumulators {
  readonly fields: Document = { count: { $sum: 1 } };
  readonly #names = new Map<Input, Map<string, string>>();
  #size = 0;

  /** The statistic, as an expression on the row that the group yields. */
  measure(input: Input, statistic: Exclude<Statistic, 'cardinality'>): Expression {
    const { value, isList } = input;
    const part = (name: typeof statistic): Expression => this.measure(input, name);
    const accumulate = (operator: string, lone: Expression, list: Expression): string =>
      this.#add(input, statistic, { [operator]: isList ? list : lone });

    switch (statistic) {
      case 'valueCount':
        return accumulate('$sum', { $cond: [{ $gt: [value, null] }, 1, 0] }, { $size: value });
      case 'min':
      case 'max':
      case 'sum':
        return accumulate(`$${statistic}`, value, { [`$${statistic}`]: value });
      case 'sumOfSquares':
        return accumulate('$sum', square(value), { $sum: { $map: { input: value, in: square('$$this') } } });
      case 'avg':
        return isList ? ratio(part('sum'), part('valueCount')) : this.#add(input, statistic, { $avg: value });
      case 'stdDeviation':
        return isList ? { $sqrt: part('variance') } : this.#add(input, statistic, { $stdDevPop: value });
      case 'variance': {
        if (!isList) return square(part('stdDeviation'));
        const spread = { $subtract: [part('sumOfSquares'), { $multiply: [part('sum'), part('avg')] }] };
        return ratio({ $max: [spread, 0] }, part('valueCount'));
      }
      case 'sampleVariance':
        return ratio(
          { $multiply: [part('variance'), part('valueCount')] },
          { $subtract: [part('valueCount'), 1] },
        );
      case 'sampleStdDeviation':
        return { $sqrt: part('sampleVariance') };
    }
  }

  #add(input: Input, statistic: Statistic, accumulator: Document): string {
    const names = getOrCreate(this.#names, input, () => new Map<string, string>());
    const name = getOrCreate(names, statistic, () => `a${this.#size++}`);
    this.fields[name] = accumulator;
    return `$${name}`;
  }
}

const square = (value: Expression): Expression => ({ $multiply: [{ $toDouble: value }, value] });

const ratio = (amount: Expression, count: Expression): Expression => ({
  $cond: [{ $gt: [count, 0] }, { $divide: [amount, count] }, null],
});

import type { Document } from 'mongodb';
import { getOrCreate, itemAt } from '../../collections.ts';
import type { Field } from '../../mapping/field.ts';
import type { Value } from '../../mapping/values/value.ts';
import type { Condition } from '../../query/condition.ts';
import { listPath, lowestPath } from '../layout.ts';
import { type Expression, isPresent, literal, toExpression } from '../search/expression.ts';
import type { Matches } from '../search/scan.ts';
import { millisOf } from '../search/time-expressions.ts';
import { type Pipeline, union } from '../search/union.ts';

/** Where one index keeps a column's values. */
export interface Cell {
  readonly field?: Field;
  /** The value of a document that has none. */
  readonly missing?: Value;
  /** Other documents have no value at all. */
  readonly when?: Condition;
}

/** The values that an aggregation reads. Dates are milliseconds, unless it keeps nanoseconds. */
export interface Column {
  /** One for each index of the scan, in order. */
  readonly cells: readonly Cell[];
  readonly keepsNanos?: boolean;
}

/** A list, or a lone value that may be null. A lone value is much the faster to group by. */
export interface Input {
  readonly value: Expression;
  readonly isList: boolean;
}

/**
 * What a pipeline reads from each document. One index is read in place. Several lay their rows out
 * differently, so each projects its own to common names, and MongoDB groups them all together.
 */
export class Inputs {
  readonly #sources: readonly (readonly [number, Matches])[];
  readonly #projections: ((position: number) => Expression)[] = [];
  readonly #columns = new Map<Column, Input>();

  /** At least one of the sources must be able to match. */
  constructor(sources: readonly Matches[]) {
    this.#sources = [...sources.entries()].filter(([, { condition }]) => condition.kind !== 'none');
  }

  column(column: Column): Input {
    return getOrCreate(this.#columns, column, () => {
      const isList = column.cells.some(({ field }) => field?.holdsSeveral);
      return { isList, value: this.add((position) => readCell(column, position, isList)) };
    });
  }

  /** An expression that depends on which index, by its position, the document is in. */
  add(expressionAt: (position: number) => Expression): Expression {
    if (this.#sources.length === 1) return expressionAt(itemAt(this.#sources, 0)[0]);
    return `$c${this.#projections.push(expressionAt) - 1}`;
  }

  /** Call it once every input has been asked for. */
  feed(stages: readonly Document[]): Pipeline {
    if (this.#sources.length === 1) return { matches: itemAt(this.#sources, 0)[1], stages };
    const all = union(
      this.#sources.map(([position, matches]) => {
        const inputs = this.#projections.map((at, number) => [`c${number}`, at(position)] as const);
        return {
          matches,
          stages: [{ $project: { _id: Number(inputs.length === 0), ...Object.fromEntries(inputs) } }],
        };
      }),
    );
    return { ...all, stages: [...all.stages, ...stages] };
  }
}

/** Asked for a nested path, MongoDB first rebuilds each row around it, which costs more than the grouping. */
function valueAt(path: string): Expression {
  const [group, slot] = path.split('.');
  return slot === undefined
    ? `$${path}`
    : { $let: { vars: { slots: `$${group ?? ''}` }, in: `$$slots.${slot}` } };
}

function readCell({ cells, keepsNanos }: Column, position: number, isList: boolean): Expression {
  const { field, missing, when } = itemAt(cells, position);
  const nothing = literal(isList ? [] : null);
  const fallback = missing === undefined ? nothing : literal(isList ? [missing] : missing);
  let values = fallback;
  if (field) {
    const convert = (value: Expression): Expression => (keepsNanos ? value : millisOf(field, value));
    const lone = convert(valueAt(lowestPath(field)));
    if (isList) {
      const list = { $map: { input: valueAt(listPath(field)), in: convert('$$this') } };
      values = { $ifNull: [list, { $cond: [isPresent(field), [lone], fallback] }] };
    } else values = missing === undefined ? lone : { $ifNull: [lone, fallback] };
  }
  return when ? { $cond: [toExpression(when), values, nothing] } : values;
}

import { isInRange } from '../dates/instant.ts';
import { narrowInteger } from '../json/value.ts';
import { descriptorOf, type FieldType, traitsOf } from '../mapping/field-types.ts';
import type { Field } from '../mapping/field.ts';
import { nanosToMillis } from '../mapping/types/date.ts';
import type { Value as IndexedValue } from '../mapping/value.ts';
import { DocMap, scriptValueOf } from './library/doc-values.ts';
import { Temporal, toInstant } from './library/time/temporal.ts';
import { run } from './run.ts';
import { Collection } from './runtime/collection.ts';
import { excerpt, raise } from './runtime/exception.ts';
import { mapFromJson } from './runtime/from-json.ts';
import { ScriptArray } from './runtime/list.ts';
import { spend } from './runtime/meter.ts';
import { double, isNumeric, toDouble, toLong } from './runtime/numbers.ts';
import { toText, typeOf, type Value } from './runtime/values.ts';
import type { RunScript, SearchScript } from './search-context.ts';

/** A script that gives the values of an aggregation. */
export interface ValueScript extends SearchScript {
  /** What its results are taken as. */
  readonly type: FieldType;
  /** With one, the script runs for each of its values, as `_value`. Otherwise it runs once for each document. */
  readonly field?: Field;
}

/** A script gives no value with null, and several with a list. */
export function runForValues({ type, field }: ValueScript): RunScript<IndexedValue[]> {
  const convert = converterTo(type);
  return ({ compiled, params, fields }, read, score) =>
    run(compiled, compiled.context, () => {
      const variables = [mapFromJson(params), new DocMap(fields, read), double(score)];
      const values: IndexedValue[] = [];
      function add(result: Value): void {
        for (const item of itemsOf(result)) {
          spend(1);
          if (item !== null) values.push(convert(item));
        }
      }
      if (!field) add(compiled.main(variables));
      else
        for (const value of read.values(field)) add(compiled.main([...variables, givenValue(field, value)]));
      return values;
    });
}

const itemsOf = (result: Value): readonly Value[] =>
  result instanceof Collection ? result.elements() : result instanceof ScriptArray ? result.items : [result];

/** As in Elasticsearch, `_value` has a date as milliseconds. */
const givenValue = (field: Field, value: IndexedValue): Value =>
  field.traits.isDate
    ? BigInt(field.traits.hasNanos ? nanosToMillis(value) : value)
    : scriptValueOf(field, value);

function converterTo(type: FieldType): (value: Value) => IndexedValue {
  const { isKeyword, isNumeric: isCounted, isInteger, isDate, isBoolean } = traitsOf(type);
  if (isKeyword) return (value) => toText(value).toWellFormed();
  if (!isCounted) {
    const codec = descriptorOf(type).codec({});
    return (value) => codec.bound(toText(value), 'gte', { now: 0 }).value;
  }
  if (isBoolean) return (value) => Number(numberOf(value) !== 0);
  if (isDate) return millisOf;
  if (!isInteger) return numberOf;
  return (value) => {
    const number = numberOf(value);
    return isNumeric(value) ? narrowInteger(toLong(value)) : number;
  };
}

function numberOf(value: Value): number {
  if (typeof value === 'boolean') return Number(value);
  if (value instanceof Temporal) return toInstant(value.nanos).millis;
  if (!isNumeric(value)) return refuse(`a ${typeOf(value)}`, 'Return a number, a date or a list of them.');
  const number = toDouble(value);
  return Number.isFinite(number) ? number : refuse(String(number), 'Return null where there is no value.');
}

function millisOf(value: Value): number {
  const millis = Math.floor(numberOf(value));
  return isInRange(millis)
    ? millis
    : refuse(excerpt(toText(value)), 'Return a date, or milliseconds since 1970.');
}

const refuse = (what: string, hint: string): never =>
  raise('IllegalArgumentException', `The aggregation cannot use ${what} as a value.`, () => hint);

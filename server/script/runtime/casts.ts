import { raise } from './exception.ts';
import {
  Char,
  double,
  float,
  isNumeric,
  type Numeric,
  primitiveTypeOf,
  toDouble,
  toInt,
  toLong,
} from './numbers.ts';
import { BOXES, isSubtype, NUMERIC_TYPES, type TypeName } from './types.ts';
import { typeOf, type Value } from './values.ts';

export type Cast = (value: Value) => Value;

const NUMERIC_CASTS = new Map<TypeName, (value: Numeric) => Numeric>([
  ['byte', (value) => (toInt(value) << 24) >> 24],
  ['short', (value) => (toInt(value) << 16) >> 16],
  ['char', (value) => new Char(toInt(value))],
  ['int', toInt],
  ['long', toLong],
  ['float', (value) => float(toDouble(value))],
  ['double', (value) => double(toDouble(value))],
]);

const UNBOXED = new Map([...BOXES].map(([primitive, box]) => [box, primitive]));

export function unboxed(type: TypeName): TypeName {
  return UNBOXED.get(type) ?? type;
}

export function widens(from: TypeName, to: TypeName): boolean {
  return NUMERIC_TYPES.indexOf(from) <= NUMERIC_TYPES.indexOf(to);
}

export function refuseCast(value: Value, type: TypeName): never {
  if (value === null) raise('NullPointerException', `Expected ${type}, but the value is null.`);
  raise('ClassCastException', `Cannot cast ${typeOf(value)} to ${type}.`, () =>
    castHint(typeOf(value), type),
  );
}

export function castHint(from: TypeName, to: TypeName): string | undefined {
  if (to === 'String') return 'Use String.valueOf(value).';
  if (isSubtype(to, 'List')) return 'To append to a list, use add. To make one, write [value].';
  if (to === 'boolean') return 'Write a comparison, such as value != null.';
  if (!NUMERIC_CASTS.has(to)) return undefined;
  if (NUMERIC_CASTS.has(unboxed(from)) || (from === 'String' && to === 'char'))
    return `Cast it with (${to}).`;
  return from === 'String' ? 'Use Integer.parseInt, Long.parseLong or Double.parseDouble.' : undefined;
}

export function asBoolean(value: Value): boolean {
  return typeof value === 'boolean' ? value : refuseCast(value, 'boolean');
}

export function asInt(value: Value): number {
  if (typeof value === 'number') return value;
  return value instanceof Char ? value.value : refuseCast(value, 'int');
}

export function asNumeric(value: Value): Numeric {
  return isNumeric(value) ? value : refuseCast(value, 'a number');
}

/** Checks a value against a type as the script runs. Only an explicit cast may lose information. */
export function castTo(type: TypeName, explicit = false): Cast {
  if (type === 'def' || type === 'Object') return (value) => value;
  if (type === 'boolean') return asBoolean;
  const primitive = unboxed(type);
  const convert = NUMERIC_CASTS.get(primitive);
  if (convert === undefined) {
    return (value) => {
      if (value === null || isSubtype(typeOf(value), type)) return value;
      return explicit && type === 'String' && value instanceof Char ? value.text() : refuseCast(value, type);
    };
  }
  return (value) => {
    if (isNumeric(value)) {
      const from = primitiveTypeOf(value);
      if (from === primitive) return value;
      const converted = convert(value);
      // A byte or a short is held as an int, so it is known by its range.
      if (explicit || widens(from, primitive) || converted === value) return converted;
    }
    if (value === null && type !== primitive) return null;
    const isLetter = explicit && primitive === 'char' && typeof value === 'string' && value.length === 1;
    return isLetter ? new Char(value.charCodeAt(0)) : refuseCast(value, type);
  };
}

/** The cast hidden in `def += …`: a value stays of the type that it had. */
export function castLike(model: Value, value: Value): Value {
  if (model === null || typeOf(model) === typeOf(value)) return value;
  const convert = isNumeric(model) ? NUMERIC_CASTS.get(primitiveTypeOf(model)) : undefined;
  return convert && isNumeric(value) ? convert(value) : refuseCast(value, typeOf(model));
}

export function defaultValueOf(type: TypeName): Value {
  return type === 'boolean' ? false : (NUMERIC_CASTS.get(type)?.(0) ?? null);
}

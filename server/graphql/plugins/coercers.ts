import {
  type GraphQLInputObjectType,
  type GraphQLInputType,
  type GraphQLLeafType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from 'graphql';
import { isJsonArray, isJsonObject } from '../../json/value.ts';
import { toNativeNumber } from './native-numbers.ts';

/**
 * GraphQL's input coercion for one type, with all that depends on the type alone worked out beforehand.
 * It throws for a value that does not fit, without saying why: graphql-js is then asked, for its message.
 */
export type Coercer = (value: unknown) => unknown;

const MISFIT = new Error('The value does not fit its type.');

/** It inherits nothing, so a field may be named `constructor`. With a null prototype V8 would make hash tables. */
const BARE = Object.create(null) as object;

const objectCoercers = new WeakMap<GraphQLInputObjectType, Coercer>();

export function coercerFor(type: GraphQLInputType): Coercer {
  const coerce = presentCoercerFor(isNonNullType(type) ? type.ofType : type);
  const isRequired = isNonNullType(type);
  return (value) => {
    if (value !== null) return coerce(value);
    if (isRequired) throw MISFIT;
    return null;
  };
}

function presentCoercerFor(type: GraphQLInputType): Coercer {
  if (isListType(type)) {
    const coerce = coercerFor(type.ofType);
    return (value) => (isJsonArray(value) ? value.map((item) => coerce(item)) : [coerce(value)]);
  }
  if (!isInputObjectType(type)) return leafCoercer(type);
  // Input types may refer to each other in a circle, so each is compiled when a value first reaches it.
  let coerce: Coercer | undefined;
  return (value) => (coerce ??= objectCoercerFor(type))(value);
}

function leafCoercer(type: GraphQLLeafType): Coercer {
  const toNative = toNativeNumber(type);
  return (value) => {
    const parsed: unknown = type.parseValue(toNative(value));
    if (parsed === undefined) throw MISFIT;
    return parsed;
  };
}

function objectCoercerFor(type: GraphQLInputObjectType): Coercer {
  const coerce = objectCoercers.get(type) ?? objectCoercer(type);
  objectCoercers.set(type, coerce);
  return coerce;
}

function objectCoercer(type: GraphQLInputObjectType): Coercer {
  const fields = Object.values(type.getFields()).map(({ name, type: fieldType, defaultValue }) => ({
    name,
    defaultValue,
    isRequired: isNonNullType(fieldType),
    coerce: coercerFor(fieldType),
  }));
  const canReuse = fields.every(({ name }) => !(name in Object.prototype));
  return (value) => {
    if (!isJsonObject(value)) throw MISFIT;
    const given = Object.keys(value);
    if (type.isOneOf && (given.length !== 1 || value[given[0] ?? ''] === null)) throw MISFIT;
    const coerced = Object.create(BARE) as Record<string, unknown>;
    let known = 0;
    let isSame = canReuse;
    for (const { name, defaultValue, isRequired, coerce } of fields) {
      if (known < given.length && given.includes(name)) {
        const member = (coerced[name] = coerce(value[name]));
        if (given[known++] !== name || member !== value[name]) isSame = false;
      } else if (defaultValue !== undefined) {
        coerced[name] = defaultValue;
        isSame = false;
      } else if (isRequired) throw MISFIT;
    }
    if (known < given.length) throw MISFIT;
    // The given object lives as long as its request anyway. A copy that is dropped at once costs the collector nothing.
    return isSame ? value : coerced;
  };
}

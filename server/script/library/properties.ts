import { asInt, refuseCast } from '../runtime/casts.ts';
import { checkIndex, excerpt, raise } from '../runtime/exception.ts';
import { ScriptArray, ScriptList } from '../runtime/list.ts';
import { MapEntry, ScriptMap } from '../runtime/map.ts';
import { spend } from '../runtime/meter.ts';
import { elementTypeOf, isSubtype, type TypeName } from '../runtime/types.ts';
import { typeOf, type Value } from '../runtime/values.ts';
import { CompileFailure } from '../script-error.ts';
import type { Member } from './define.ts';
import { findMember, hasMemberNamed, memberKey } from './members.ts';

/** `date.year` is short for `date.getYear()`, and `list.empty` for `list.isEmpty()`. */
function getterOf(type: TypeName, name: string): Member | undefined {
  const key = memberKey(name.charAt(0).toUpperCase() + name.slice(1), 0);
  return findMember('method', type, `get${key}`) ?? findMember('method', type, `is${key}`);
}

const isPosition = (name: string): boolean => /^\d{1,9}$/.test(name);
const noField = (type: TypeName, name: string): string => `${type} has no field ${excerpt(name)}.`;

function fieldHint(type: TypeName, name: string): string | undefined {
  if (hasMemberNamed(type, name)) return `Call it as a method: ${name}().`;
  return isSubtype(type, 'List') ? 'This is a list. Pick an element, or loop over them.' : undefined;
}

export function fieldType(type: TypeName, name: string, at: number): TypeName {
  if (type === 'def' || isSubtype(type, 'Map') || (isSubtype(type, 'List') && isPosition(name))) return 'def';
  if (name === 'length' && elementTypeOf(type) !== undefined) return 'int';
  const getter = getterOf(type, name);
  if (getter) return getter.returns;
  throw new CompileFailure(at, noField(type, name), fieldHint(type, name));
}

export function readField(owner: NonNullable<Value>, name: string): Value {
  if (owner instanceof ScriptMap) return name === 'empty' ? owner.size === 0 : owner.get(name);
  if (owner instanceof ScriptArray && name === 'length') return owner.items.length;
  if (owner instanceof ScriptList && isPosition(name)) return owner.at(Number(name));
  spend(8 + name.length);
  const type = typeOf(owner);
  const getter =
    getterOf(type, name) ??
    raise('IllegalArgumentException', noField(type, name), () => fieldHint(type, name));
  return getter.invoke(owner, []);
}

export function writeField(owner: NonNullable<Value>, name: string, value: Value): void {
  if (owner instanceof ScriptMap) owner.put(name, value);
  else if (owner instanceof ScriptList && isPosition(name)) owner.set(Number(name), value);
  else if (owner instanceof MapEntry && name === 'value') owner.value = value;
  else raise('IllegalArgumentException', `Cannot set the field ${excerpt(name)} of ${typeOf(owner)}.`);
}

/** A negative index counts from the end. */
function positionOf(key: Value, length: number, exception?: TypeName): number {
  const index = asInt(key);
  return checkIndex(index < 0 && index >= -length ? index + length : index, length, exception);
}

const INDEXABLE = 'a list, a map or an array';
const OUT_OF_ARRAY = 'ArrayIndexOutOfBoundsException';

export function readIndex(owner: NonNullable<Value>, key: Value): Value {
  if (owner instanceof ScriptMap) return owner.get(key);
  if (owner instanceof ScriptList) return owner.at(positionOf(key, owner.size));
  if (!(owner instanceof ScriptArray)) refuseCast(owner, INDEXABLE);
  return owner.items[positionOf(key, owner.items.length, OUT_OF_ARRAY)] ?? null;
}

export function writeIndex(owner: NonNullable<Value>, key: Value, value: Value): void {
  if (owner instanceof ScriptMap) owner.put(key, value);
  else if (owner instanceof ScriptList) owner.set(positionOf(key, owner.size), value);
  else if (!(owner instanceof ScriptArray)) refuseCast(owner, INDEXABLE);
  else owner.items[positionOf(key, owner.items.length, OUT_OF_ARRAY)] = owner.castElement(value);
}

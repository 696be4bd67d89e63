import { getOrCreate } from '../../common/collections.ts';
import { type Builder, defineInput, type InputPart, type TypeRef } from './parts.ts';

const inputs = new WeakMap<Builder, Map<string, TypeRef>>();

/** An input that several fields take, which each schema defines once. */
export function sharedInput(
  builder: Builder,
  name: string,
  description: string,
  partsOf: () => readonly InputPart[],
): TypeRef {
  const types = getOrCreate(inputs, builder, () => new Map<string, TypeRef>());
  return getOrCreate(types, name, () => defineInput(builder, name, description, partsOf));
}

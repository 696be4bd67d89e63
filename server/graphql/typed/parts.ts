import type { InputFieldRef, InputObjectRef, ObjectRef } from '@pothos/core';
import type { GraphQLResolveInfo } from 'graphql';
import type { Context, SchemaTypes } from '../builder.ts';

// These schemas are known only at run time, so their parts are plain data, and the casts that Pothos needs stay here.

export type Types = PothosSchemaTypes.ExtendDefaultTypes<SchemaTypes>;
export type Builder = PothosSchemaTypes.SchemaBuilder<Types>;
export type Members = Readonly<Record<string, unknown>>;

/** A Pothos ref, or the name of a scalar. */
export type TypeRef = string | { readonly name: string };

/** A type with its wrappers. It is nullable, and the items of a list are not, unless it says otherwise. */
export interface WrappedType {
  readonly type: TypeRef;
  readonly isList?: boolean;
  readonly isRequired?: boolean;
  readonly takesNullItems?: boolean;
}

export interface InputPart extends WrappedType {
  readonly name: string;
  readonly description?: string | null;
  readonly defaultValue?: unknown;
}

export interface OutputPart extends Omit<InputPart, 'defaultValue'> {
  readonly args?: readonly InputPart[];
  readonly extensions?: Members;
  readonly resolve?: (parent: never, args: never, context: Context, info: GraphQLResolveInfo) => unknown;
  readonly subscribe?: OutputPart['resolve'];
}

/** An input type, and how to turn one of its values into what the main schema's resolvers take. */
export interface InputType {
  readonly type: TypeRef;
  readonly read: (value: never) => unknown;
}

interface FieldMaker {
  field(options: never): unknown;
}

function inputOptions({ type, isList, isRequired = false, takesNullItems, ...part }: InputPart): never {
  return {
    type: isList ? [type] : type,
    required: isList ? { list: isRequired, items: !takesNullItems } : isRequired,
    description: part.description,
    defaultValue: part.defaultValue,
  } as never;
}

export function outputFields(
  t: FieldMaker & { arg(options: never): unknown },
  parts: readonly OutputPart[],
): never {
  const fields = parts.map(
    ({ name, type, isList, isRequired, takesNullItems = false, args = [], ...rest }) => [
      name,
      t.field({
        ...rest,
        type: isList ? [type] : type,
        nullable: isList ? { list: !isRequired, items: takesNullItems } : !isRequired,
        args: Object.fromEntries(args.map((arg) => [arg.name, t.arg(inputOptions(arg))])),
      } as never),
    ],
  );
  return Object.fromEntries(fields) as never;
}

export function defineObject(
  builder: Builder,
  name: string,
  description: string,
  parts: readonly OutputPart[],
): ObjectRef<Types, unknown> {
  return builder.objectRef<unknown>(name).implement({ description, fields: (t) => outputFields(t, parts) });
}

/** `partsOf` is given the type itself, so that it can refer to it. */
export function defineInput(
  builder: Builder,
  name: string,
  description: string | null | undefined,
  partsOf: (self: TypeRef) => readonly InputPart[],
  isOneOf = false,
): TypeRef {
  const ref: InputObjectRef<Types, Members> = builder.inputRef<Members, false>(name);
  const parts = partsOf(ref);
  return builder.inputType(ref, {
    isOneOf: isOneOf as false,
    description: description ?? undefined,
    fields: (t) =>
      Object.fromEntries(
        parts.map((part) => [part.name, t.field(inputOptions(part)) as InputFieldRef<Types, never>]),
      ),
  });
}

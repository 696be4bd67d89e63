import {
  assertObjectType,
  getNamedType,
  getNullableType,
  type GraphQLArgument,
  type GraphQLField,
  type GraphQLInputObjectType,
  type GraphQLInterfaceType,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
  isEnumType,
  isInputObjectType,
  isInterfaceType,
  isListType,
  isNonNullType,
  isScalarType,
  isSpecifiedScalarType,
  isUnionType,
} from 'graphql';
import { getOrCreate } from '../../common/collections.ts';
import type { ArgumentAdapter } from '../selection.ts';
import {
  type Builder,
  defineInput,
  type InputPart,
  type InputType,
  type Members,
  outputFields,
  type OutputPart,
  type WrappedType,
  type TypeRef,
} from './parts.ts';

type Member = Pick<GraphQLArgument, 'name' | 'type' | 'description' | 'defaultValue'>;

/** What becomes of an argument or an input field: it is hidden, perhaps with a fixed value, or it is retyped. */
export type MemberRule =
  | { readonly hidden: true; readonly value?: unknown }
  | (Partial<InputType> & Pick<Partial<InputPart>, 'name' | 'description'> & { readonly hidden?: never });

/** How a typed schema differs from the main one. */
export interface TransformRules {
  /** `owner` is the field of an argument, or the type of an input field. */
  member(owner: string, name: string, type: string): MemberRule | undefined;
  /** The type that takes the place of an output type. */
  output(type: string): TypeRef | undefined;
  keepsField(name: string): boolean;
}

/** What the copy of each type is called, and where it is kept so that it is made once. */
export interface TypeScope {
  nameOf(type: string): string;
  copiesFor(type: GraphQLNamedType): Map<GraphQLNamedType, InputType>;
}

interface CopiedMembers {
  readonly parts: readonly InputPart[];
  readonly read: (given: Members) => Members;
}

const NO_RULES: TransformRules = {
  member: () => undefined,
  output: () => undefined,
  keepsField: () => true,
};

const unchanged = (value: unknown): unknown => value;

/**
 * Copies parts of the main schema into a typed one, with their descriptions and resolvers. Arguments are
 * turned back into the main schema's before a resolver sees them, so each feature is written once.
 */
export class SchemaTransform {
  readonly #builder: Builder;
  readonly #main: GraphQLSchema;
  readonly #rules: TransformRules;
  readonly #scope: TypeScope;

  constructor(builder: Builder, main: GraphQLSchema, scope: TypeScope, rules = NO_RULES) {
    this.#builder = builder;
    this.#main = main;
    this.#rules = rules;
    this.#scope = scope;
  }

  /** The same transform with other rules, which apply to the types that have not been copied yet. */
  with(rules: TransformRules): SchemaTransform {
    return new SchemaTransform(this.#builder, this.#main, this.#scope, rules);
  }

  type(name: string): TypeRef {
    const type = this.#main.getType(name);
    if (!type) throw new Error(`The main schema has no type ${name}.`);
    return this.#copy(type).type;
  }

  field(type: string, name: string): OutputPart {
    const field = assertObjectType(this.#main.getType(type)).getFields()[name];
    if (!field) throw new Error(`The main schema has no field ${type}.${name}.`);
    return this.#field(field);
  }

  #field({ name, description, type, args, resolve, subscribe }: GraphQLField<unknown, unknown>): OutputPart {
    const named = getNamedType(type);
    const { parts, read } = this.#members(name, args);
    return {
      name,
      description,
      ...wrappersOf(type),
      type: this.#rules.output(named.name) ?? this.#copy(named).type,
      args: parts,
      extensions: { adaptArguments: read } satisfies ArgumentAdapter,
      resolve: resolve && ((parent, given, ...rest) => resolve(parent, read(given), ...rest)),
      subscribe: subscribe && ((parent, given, ...rest) => subscribe(parent, read(given), ...rest)),
    };
  }

  #members(owner: string, members: readonly Member[]): CopiedMembers {
    const parts: InputPart[] = [];
    const readers = members.map((member): ((given: Members) => [string, unknown]) => {
      const named = getNamedType(member.type);
      const rule = this.#rules.member(owner, member.name, named.name) ?? {};
      if (rule.hidden) return () => [member.name, rule.value];

      const { name = member.name, description = member.description } = rule;
      const { type, read = unchanged } = rule.type ? { ...rule, type: rule.type } : this.#copy(named);
      const wrappers = wrappersOf(member.type);
      parts.push({ name, description, defaultValue: member.defaultValue, ...wrappers, type });
      const readOne = (value: unknown): unknown =>
        value === null || value === undefined ? value : read(value as never);
      return ({ [name]: value }) => [
        member.name,
        wrappers.isList && Array.isArray(value) ? value.map(readOne) : readOne(value),
      ];
    });
    return {
      parts,
      read: (given) =>
        Object.fromEntries(readers.map((read) => read(given)).filter(([, value]) => value !== undefined)),
    };
  }

  #copy(type: GraphQLNamedType): InputType {
    return getOrCreate(this.#scope.copiesFor(type), type, () => {
      if (isInputObjectType(type)) return this.#input(type);
      if (isUnionType(type)) throw new Error(`Union ${type.name} cannot be copied.`);
      if (isScalarType(type)) {
        if (!isSpecifiedScalarType(type)) this.#builder.addScalarType(type.name as 'JSON', type);
        return { type: type.name, read: unchanged };
      }
      if (!isEnumType(type)) return { type: this.#composite(type), read: unchanged };
      const { description, values } = type.toConfig();
      return { type: this.#builder.enumType(type.name, { description, values } as never), read: unchanged };
    });
  }

  #input(type: GraphQLInputObjectType): InputType {
    const { parts, read } = this.#members(type.name, Object.values(type.getFields()));
    const name = this.#scope.nameOf(type.name);
    return { type: defineInput(this.#builder, name, type.description, () => parts, type.isOneOf), read };
  }

  #composite(type: GraphQLObjectType | GraphQLInterfaceType): TypeRef {
    const name = this.#scope.nameOf(type.name);
    const ref = isInterfaceType(type) ? this.#builder.interfaceRef(name) : this.#builder.objectRef(name);
    // Registered before its fields are copied, since they may lead back to it.
    this.#scope.copiesFor(type).set(type, { type: ref, read: unchanged });
    const interfaces = type.getInterfaces().map((known) => this.#copy(known).type);
    const parts = Object.values(type.getFields())
      .filter((field) => this.#rules.keepsField(field.name))
      .map((field) => this.#field(field));
    const fields = (t: Parameters<typeof outputFields>[0]): never => outputFields(t, parts);
    ref.implement({ description: type.description, interfaces, fields } as never);
    return ref;
  }
}

function wrappersOf(type: GraphQLType): Omit<WrappedType, 'type'> {
  const inner = getNullableType(type);
  const isList = isListType(inner);
  return { isRequired: isNonNullType(type), isList, takesNullItems: isList && !isNonNullType(inner.ofType) };
}

import {
  getNamedType,
  type GraphQLNamedType,
  type GraphQLSchema,
  isInputObjectType,
  isInterfaceType,
  isObjectType,
} from 'graphql';
import { typeName } from './names.ts';
import type { InputType } from './parts.ts';
import type { TransformRules, TypeScope } from './schema-transform.ts';

/** The types of the main schema that bear their index's name in every typed schema, and their roles in that name. */
const ROLES = new Map([
  ['SearchConnection', 'Connection'],
  ['SearchEdge', 'Edge'],
  ['SortInput', 'Sort'],
  ...[
    ...['WritePayload', 'IndexDocumentInput', 'UpdateDocumentInput'],
    ...['BulkInput', 'BulkOperationInput', 'BulkPayload', 'BulkItem', 'Change'],
  ].map((name) => [name, name] as const),
]);

function nameByRole(index: string, type: string): string | undefined {
  const role = ROLES.get(type);
  return role && typeName(index, role);
}

/** For the schema of one index. */
export function loneScope(index: string): TypeScope {
  const copies = new Map<GraphQLNamedType, InputType>();
  return { copiesFor: () => copies, nameOf: (type) => nameByRole(index, type) ?? type };
}

/** For the indexes of one schema. Each has its own copy of the varying types, and they share the others. */
export function combinedScopes(varying: ReadonlySet<string>): (index: string) => TypeScope {
  const shared = new Map<GraphQLNamedType, InputType>();
  return (index) => {
    const own = new Map<GraphQLNamedType, InputType>();
    const isOwn = (type: string): boolean => varying.has(type) || ROLES.has(type);
    return {
      copiesFor: ({ name }) => (isOwn(name) ? own : shared),
      nameOf: (type) => nameByRole(index, type) ?? (isOwn(type) ? typeName(index, type) : type),
    };
  };
}

/** The types that the rules change, and those that lead to one. Which they are does not depend on any mapping. */
export function varyingTypes(main: GraphQLSchema, rules: TransformRules): Set<string> {
  const all = Object.values(main.getTypeMap()).map((type) => ({ name: type.name, ...linksOf(type, rules) }));
  const varying = new Set(all.filter(({ isChanged }) => isChanged).map(({ name }) => name));
  for (const found of varying) for (const { name, uses } of all) if (uses.includes(found)) varying.add(name);
  return varying;
}

function linksOf(type: GraphQLNamedType, rules: TransformRules): { isChanged: boolean; uses: string[] } {
  const isComposite = isObjectType(type) || isInterfaceType(type);
  const fields = isComposite ? Object.values(type.getFields()) : [];
  const members = [
    ...(isInputObjectType(type) ? Object.values(type.getFields()) : []).map(
      (one) => [type.name, one] as const,
    ),
    ...fields.flatMap(({ name, args }) => args.map((one) => [name, one] as const)),
  ].map(([owner, { name, type: own }]) => [owner, name, getNamedType(own).name] as const);
  const outputs = fields.map((field) => getNamedType(field.type).name);
  return {
    isChanged:
      members.some((member) => rules.member(...member) !== undefined) ||
      outputs.some((name) => rules.output(name) !== undefined),
    uses: [
      ...outputs,
      ...members.map(([, , name]) => name),
      ...(isComposite ? type.getInterfaces().map(({ name }) => name) : []),
    ],
  };
}

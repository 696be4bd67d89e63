// Writes a program that makes a call for each input type under each query and aggregation, once right and once misspelt.
import {
  getNamedType,
  getNullableType,
  type GraphQLInputType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from 'graphql';
import { AGGREGATION_FIELDS } from '../../sdk/generated/aggregations.ts';
import { schema } from '../../server/graphql/schema.ts';

interface Member {
  readonly name: string;
  readonly type: GraphQLInputType;
}

const TYPO = 'misspelt: 1';
const SCALARS: Record<string, string> = { String: "'f'", ID: "'f'", Duration: "'1d'", Boolean: 'true' };

const membersOf = (type: unknown): Member[] =>
  isInputObjectType(type) ? Object.values(type.getFields()) : [];
const isOneOf = (type: unknown): boolean => isInputObjectType(type) && type.isOneOf;
const listed = (type: GraphQLInputType, text: string): string =>
  isListType(getNullableType(type)) ? `[${text}]` : text;

/** The least that a member takes. */
function sample({ name, type }: Member): string {
  if (name === 'scale') return "'1d'";
  const named = getNamedType(type);
  if (named.name === 'QueryInput') return listed(type, '{ matchAll: {} }');
  if (isEnumType(named)) return listed(type, `'${named.getValues()[0]!.name}'`);
  if (!isInputObjectType(named)) return listed(type, SCALARS[named.name] ?? '1');
  const members = membersOf(named);
  return listed(
    type,
    `{ ${isOneOf(named) ? `${members[0]!.name}: ${sample(members[0]!)}` : needed(members).join(', ')} }`,
  );
}

const needed = (members: readonly Member[]): string[] =>
  members
    .filter(({ name, type }) => isNonNullType(type) || name === 'field')
    .map((member) => `${member.name}: ${sample(member)}`);

/** For this object and each type under it: the least object that reaches there, with a place for the typo. */
function variants(members: readonly Member[], isSole: boolean, seen: Set<string>): string[] {
  const beside = (name?: string) => (isSole ? [] : needed(members.filter((other) => other.name !== name)));
  const own = isSole ? [] : [`{ ${[...beside(), TYPO].join(', ')} }`];
  const deeper = members.flatMap(({ name, type }) => {
    const named = getNamedType(type);
    if (!isInputObjectType(named) || seen.has(named.name)) return [];
    const inner =
      named.name === 'QueryInput'
        ? [`{ exists: { field: 'f', ${TYPO} } }`]
        : variants(membersOf(named), named.isOneOf, new Set([...seen, named.name]));
    return inner.map((text) => `{ ${[...beside(name), `${name}: ${listed(type, text)}`].join(', ')} }`);
  });
  return [...own, ...deeper];
}

const queries = variants(membersOf(schema.getType('QueryInput')), true, new Set());

const aggregations = Object.entries(AGGREGATION_FIELDS).flatMap(([kind, { field }]) =>
  variants((schema.getType('DateBucket') as any).getFields()[field].args, false, new Set()).map(
    (options) => `{ a: { dateHistogram: { field: 'f' }, aggregations: { b: { ${kind}: ${options} } } } }`,
  ),
);

const calls = [
  ...queries.map((query) => `search({ query: ${query} })`),
  // A point needs an origin to be sorted by, and the field passes for one.
  ...aggregations.map(
    (asked) =>
      `search({ aggregations: ${asked.replace(/sort: \[\{ field: 'f'(?!, origin)/, "sort: [{ field: '_id'")} })`,
  ),
].flatMap((call) => [`plain.${call}`, `typed.${call}`]);

export const CALL_COUNT = calls.length;

/** The typed client's one field passes for a field of any type. */
export const MISSPELLINGS = [
  "import type { IndexClient, TypedIndexClient } from '../../sdk/index.ts';",
  'declare const plain: IndexClient;',
  'declare const typed: TypedIndexClient<{ document: { f: 1 }; input: object; fields: { f: { type: any; uses: any } } }>;',
  ...calls.flatMap((call) => [`${call.replace(TYPO, '')};`, '// @ts-expect-error', `${call};`]),
].join('\n');

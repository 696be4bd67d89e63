// Two checks that wrap the resolver of every mutation. Typed schemas reuse these resolvers, and so have them too.
import {
  defaultFieldResolver,
  getNamedType,
  type GraphQLInputType,
  type GraphQLSchema,
  isInputObjectType,
} from 'graphql';
import { KalendsError } from '../common/errors.ts';
import { confirmAccess } from '../engine/access/authenticate.ts';
import type { Context } from './builder.ts';

const REQUEST = ['idempotencyKey', 'waitForActiveShards'];
const DOCUMENT = [...REQUEST, 'index', 'version', 'versionType', 'ifSeqNo', 'ifPrimaryTerm'];
const SELECTION = ['slice', 'sort'];
const TASK = [...REQUEST, 'maxDocs', 'dryRun'];

/**
 * The members of each input type that may be left out, and may not be null. A null usually means "absent", but here
 * that would take a condition or a limit off a write.
 */
export const SAFEGUARDS: Readonly<Partial<Record<string, readonly string[]>>> = {
  IndexDocumentInput: [...DOCUMENT, 'id', 'createOnly', 'script'],
  UpdateDocumentInput: [...DOCUMENT, 'script', 'patch'],
  DeleteDocumentInput: DOCUMENT,
  PatchStepInput: ['limit'],
  BulkInput: [...REQUEST, 'atomic', 'dryRun'],
  UpdateByQueryInput: [...TASK, ...SELECTION, 'script'],
  DeleteByQueryInput: [...TASK, ...SELECTION],
  ReindexInput: [...TASK, 'script', 'live'],
  ReindexSourceInput: [...SELECTION, 'query', 'source', 'remote'],
  RemoteInput: ['query'],
  ReindexDestinationInput: ['createOnly', 'versionType'],
  ChangeFieldInput: ['dryRun'],
  AliasInput: ['filter'],
  PutTemplateInput: ['createOnly'],
  PutComponentTemplateInput: ['createOnly'],
  CreateApiKeyInput: ['expiresAt', 'expiresIn'],
};

type Path = (string | number)[];

/** Gives the path to the first safeguard in a value that is null. */
type Finder = (value: unknown) => Path | undefined;

/** Has each mutation check its input before it starts. */
export function refusingNullSafeguards(schema: GraphQLSchema): GraphQLSchema {
  const finders = new Map<GraphQLInputType, Finder | undefined>();
  for (const field of Object.values(schema.getMutationType()?.getFields() ?? {})) {
    const { resolve = defaultFieldResolver, args } = field;
    const input = args.find(({ name }) => name === 'input');
    const find = input && finderFor(input.type, finders);
    if (!find) continue;
    field.resolve = (root, given: { input: unknown }, context, info): unknown => {
      const path = find(given.input);
      if (path) throw nullSafeguard(path);
      return resolve(root, given, context, info);
    };
  }
  return schema;
}

/** Undefined for a type with no safeguard in it, so that documents and queries are not walked. */
function finderFor(
  wrapped: GraphQLInputType,
  finders: Map<GraphQLInputType, Finder | undefined>,
): Finder | undefined {
  const type = getNamedType(wrapped);
  if (!isInputObjectType(type)) return undefined;
  if (finders.has(type)) return finders.get(type);
  // Only queries contain their own type.
  finders.set(type, undefined);
  const own = SAFEGUARDS[type.name] ?? [];
  const nested = Object.values(type.getFields()).flatMap(({ name, type: member }) => {
    const find = finderFor(member, finders);
    return find ? [{ name, find }] : [];
  });
  if (own.length + nested.length === 0) return undefined;

  const finder: Finder = (value) => {
    if (value === null || value === undefined) return undefined;
    if (Array.isArray(value)) {
      const position = value.findIndex(finder);
      return position < 0 ? undefined : [position, ...(finder(value[position]) ?? [])];
    }
    const members = value as Record<string, unknown>;
    for (const name of own) if (members[name] === null) return [name];
    for (const { name, find } of nested) {
      const path = find(members[name]);
      if (path) return [name, ...path];
    }
    return undefined;
  };
  finders.set(type, finder);
  return finder;
}

function nullSafeguard(path: Path): KalendsError {
  const location = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${step}`)).join('');
  return new KalendsError('INVALID_ARGUMENT', `"${location.slice(1)}" cannot be null. Nothing was written.`, {
    field: String(path.at(-1)),
    hint: 'Give it a value, or leave it out to write without it.',
  });
}

/**
 * Checks the caller's key again before each mutation. Mutations run one after another, so one that waits for a task
 * could otherwise let the next run long after the key was revoked.
 */
export function confirmingMutations(schema: GraphQLSchema): GraphQLSchema {
  for (const field of Object.values(schema.getMutationType()?.getFields() ?? {})) {
    const { resolve = defaultFieldResolver } = field;
    field.resolve = async (root, args, context: Context, info): Promise<unknown> => {
      await confirmAccess(context.requestContext);
      return resolve(root, args, context, info);
    };
  }
  return schema;
}

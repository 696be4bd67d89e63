import SchemaBuilder from '@pothos/core';
import { assertScalarType, type GraphQLSchema } from 'graphql';
import { groupBy } from '../../common/collections.ts';
import type { Shape } from '../../engine/catalog/shape.ts';
import { Page } from '../../engine/search/page.ts';
import { withSearch } from '../../engine/search/search.ts';
import { parentPath } from '../../mapping/paths.ts';
import { FRESH } from '../api/fresh.ts';
import type { SchemaTypes } from '../builder.ts';
import { schema as mainSchema } from '../schema.ts';
import { defineDocumentInput } from './document-inputs.ts';
import { defineDocument } from './documents.ts';
import { defineFieldEnums } from './field-enums.ts';
import { DATE_SCALAR, NUMBER_SCALAR } from './field-types.ts';
import { asCode, graphqlName, typeName } from './names.ts';
import { type Builder, type InputType, outputFields, type OutputPart, type TypeRef } from './parts.ts';
import type { SchemaBuild } from './schema-build.ts';
import { type MemberRule, SchemaTransform, type TransformRules } from './schema-transform.ts';
import { defineWhere } from './where.ts';

// The typed schema of one index or alias is the main schema's search and writes (copied by schema-transform.ts), with
// the mapping's own types in the place of JSON and field names: documents.ts for output, document-inputs.ts for writes,
// where.ts with operators.ts for queries, and field-enums.ts for sorts and aggregations. field-types.ts gives
// each type of field its scalar and filter. parts.ts defines types at run time,
// names.ts names them, and handler.ts serves the result.

const WRITES = ['indexDocument', 'updateDocument', 'deleteDocument'];

/** Members that a selection, or the index in the address, makes needless. */
const OMITTED = new Set(['source', 'ignoreUnavailable', 'allowNoIndexes', 'ignoreUnmapped', 'perField']);
/** Inputs that are left out where the index has no field that they could name. */
const NEEDS_FIELD = new Set([
  'DecayInput',
  'FieldValueFactorInput',
  'PreferRecentInput',
  'HistogramSourceInput',
  'DateHistogramSourceInput',
  'GridSourceInput',
]);
const HIDDEN: MemberRule = { hidden: true };

/** The types of the main schema that differ from index to index, and their roles in a typed name. */
const ROLES = new Map([
  ['SearchConnection', 'Connection'],
  ['SearchEdge', 'Edge'],
  ['SortInput', 'Sort'],
  ...['WritePayload', 'IndexDocumentInput', 'UpdateDocumentInput'].map((name) => [name, name] as const),
]);

/** The types that a mapping gives. */
interface OwnTypes {
  readonly document: TypeRef;
  readonly where: InputType;
  /** Absent while the mapping is empty, so that documents are plain JSON. */
  readonly input: InputType | undefined;
  readonly fieldEnums: ReadonlyMap<string, TypeRef | null>;
}

export function buildTypedSchema({ name, fields }: Shape): GraphQLSchema {
  const builder = new SchemaBuilder<SchemaTypes>({ defaultFieldNullability: false });
  const children = groupBy(fields, ({ path }) => parentPath(path));
  const build: SchemaBuild = {
    name,
    builder,
    main: new SchemaTransform(builder, mainSchema),
    fieldEnums: defineFieldEnums(builder, name, fields),
    childrenOf: (path) => children.get(path) ?? [],
  };
  defineScalars(builder, build.main);
  const own: OwnTypes = {
    document: defineDocument(build),
    where: defineWhere(build),
    input: fields.length > 0 ? defineDocumentInput(build) : undefined,
    fieldEnums: build.fieldEnums,
  };
  const main = build.main.with(rulesFor(name, own));

  const reads = [{ ...main.field('Query', 'search'), name: graphqlName(name) }, byId(name, own.document)];
  const writes = WRITES.map((write) => main.field('Mutation', write));
  builder.queryType({ description: `Reads of ${asCode(name)}.`, fields: (t) => outputFields(t, reads) });
  builder.mutationType({ description: `Writes to ${asCode(name)}.`, fields: (t) => outputFields(t, writes) });
  return builder.toSchema({ sortSchema: false });
}

function defineScalars(builder: Builder, main: SchemaTransform): void {
  for (const name of ['JSON', 'Long']) main.type(name);
  builder.addScalarType(DATE_SCALAR as 'JSON', assertScalarType(mainSchema.getType('JSON')), {
    description:
      "A date in its field's format or in ISO 8601, date math such as `now-7d/d`, or an epoch number.",
  });
  builder.addScalarType(NUMBER_SCALAR as 'JSON', assertScalarType(mainSchema.getType('JSON')), {
    description: 'A fraction, or an integer that is exact in 64 bits.',
  });
}

function rulesFor(index: string, { document, where, input, fieldEnums }: OwnTypes): TransformRules {
  return {
    member(owner, name, type) {
      if (type === 'QueryInput') return { ...where, name: name === 'query' ? 'where' : name };
      if (name === 'index') return { hidden: true, value: owner === 'search' ? [index] : index };
      if (OMITTED.has(name) && owner !== 'ScriptInput') return HIDDEN;
      if (NEEDS_FIELD.has(type) && fieldEnums.get(type) === null) return HIDDEN;
      if (['document', 'doc', 'upsert'].includes(name)) return input;
      const choices = name === 'field' || name === 'fields' ? fieldEnums.get(owner) : undefined;
      if (choices === null) return HIDDEN;
      if (choices === undefined) return undefined;
      return { type: choices, description: name === 'field' ? 'Which field.' : 'All by default.' };
    },
    output: (type) => (type === 'Document' ? document : undefined),
    keepsField: (name) => name !== 'explain' && fieldEnums.get(name) !== null,
    rename(type) {
      const role = ROLES.get(type);
      return role === undefined ? type : typeName(index, role);
    },
  };
}

/** The field that reads one document. It runs a search, since an alias may have a filter or several indexes. */
function byId(index: string, type: TypeRef): OutputPart {
  return {
    name: `${graphqlName(index)}ById`,
    type,
    description: 'Reads one document. Null when there is none with this id.',
    args: [
      { name: 'id', type: 'ID', isRequired: true, description: 'The id of the document.' },
      { name: 'fresh', type: 'Boolean', description: FRESH },
    ],
    resolve: (
      _root,
      { id, fresh }: { id: string; fresh?: boolean | null },
      { requestContext, request: { signal } },
    ) =>
      withSearch(
        requestContext,
        { index: [index], query: { kind: 'ids', values: [id] }, fresh: fresh ?? undefined, signal },
        async (search) => {
          const [hit] = await new Page(search, { first: 1 }).hits();
          // Like any get, it has the document's vectors.
          return hit && { ...hit, isHit: false };
        },
      ),
  };
}

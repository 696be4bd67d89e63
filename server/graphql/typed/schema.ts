import SchemaBuilder from '@pothos/core';
import { assertScalarType, type GraphQLSchema } from 'graphql';
import { groupBy, itemAt } from '../../common/collections.ts';
import type { Shape } from '../../engine/catalog/shape.ts';
import { Page } from '../../engine/search/page.ts';
import { withSearch } from '../../engine/search/search.ts';
import { parentPath } from '../../mapping/paths.ts';
import { FRESH } from '../api/fresh.ts';
import type { SchemaTypes } from '../builder.ts';
import { schema as mainSchema } from '../schema.ts';
import { checkNamesApart } from './combined-names.ts';
import { defineDocumentInputs, type DocumentInputs } from './document-inputs.ts';
import { defineDocument } from './documents.ts';
import { defineFieldEnums } from './field-enums.ts';
import { DATE_SCALAR, NUMBER_SCALAR } from './field-types.ts';
import { asCode, graphqlName, typeName } from './names.ts';
import { type Builder, type InputType, outputFields, type OutputPart, type TypeRef } from './parts.ts';
import type { SchemaBuild } from './schema-build.ts';
import { type MemberRule, SchemaTransform, type TransformRules, type TypeScope } from './schema-transform.ts';
import { combinedScopes, loneScope, varyingTypes } from './type-scope.ts';
import { defineWhere } from './where.ts';

// The typed schema of one index or alias is the main schema's search, writes and changes (copied by schema-transform.ts), with
// the mapping's own types in the place of JSON and field names: documents.ts for output, document-inputs.ts for writes,
// where.ts with operators.ts for queries, and field-enums.ts for sorts and aggregations. field-types.ts gives
// each type of field its scalar and filter. parts.ts defines types at run time,
// names.ts names them, and handler.ts serves the result. Several indexes can share a schema, in which type-scope.ts
// gives each its own copy of the types that depend on a mapping.

const WRITES = ['indexDocument', 'updateDocument', 'deleteDocument', 'bulk'];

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

/** The types that a mapping gives. */
interface OwnTypes {
  readonly document: TypeRef;
  readonly where: InputType;
  /** Absent while the mapping is empty, so that documents are plain JSON. */
  readonly inputs: DocumentInputs | undefined;
  readonly fieldEnums: ReadonlyMap<string, TypeRef | null>;
}

/** The root fields of one index. */
type Roots = Readonly<Record<'reads' | 'writes' | 'subscriptions', readonly OutputPart[]>>;

const newBuilder = (): Builder => new SchemaBuilder<SchemaTypes>({ defaultFieldNullability: false });

/** With several shapes, the writes, the subscription and the types that depend on an index bear its name. */
export function buildTypedSchema(...shapes: readonly Shape[]): GraphQLSchema {
  checkNamesApart(shapes);
  const builder = newBuilder();
  const isCombined = shapes.length > 1;
  const scopeOf = isCombined ? combinedScopes((varying ??= findVaryingTypes())) : loneScope;
  const scopes = shapes.map(({ name }) => scopeOf(name));
  defineScalars(builder, new SchemaTransform(builder, mainSchema, itemAt(scopes, 0)));
  const roots = shapes.map((shape, position) =>
    defineIndex(builder, shape, itemAt(scopes, position), isCombined),
  );
  const names = shapes.map(({ name }) => asCode(name)).join(', ');
  const rootType = (description: string, kind: keyof Roots): never =>
    ({
      description,
      fields: (t: Parameters<typeof outputFields>[0]) =>
        outputFields(
          t,
          roots.flatMap((own) => own[kind]),
        ),
    }) as never;
  builder.queryType(rootType(`Reads of ${names}.`, 'reads'));
  builder.mutationType(rootType(`Writes to ${names}.`, 'writes'));
  builder.subscriptionType(rootType(`Live results of ${names}.`, 'subscriptions'));
  return builder.toSchema({ sortSchema: false });
}

let varying: ReadonlySet<string> | undefined;

/** Asks the rules of an imaginary index which types they change. */
function findVaryingTypes(): Set<string> {
  const any: InputType = { type: 'JSON', read: (value) => value };
  const fieldEnums = defineFieldEnums(newBuilder(), 'any', []);
  const own = { document: any.type, where: any, inputs: { whole: any, partial: any }, fieldEnums };
  return varyingTypes(mainSchema, rulesFor('any', own));
}

function defineIndex(
  builder: Builder,
  { name, fields }: Shape,
  scope: TypeScope,
  isCombined: boolean,
): Roots {
  const ownName = (role: string): string => (isCombined ? typeName(name, role) : role);
  const children = groupBy(fields, ({ path }) => parentPath(path));
  const build: SchemaBuild = {
    name,
    ownName,
    builder,
    main: new SchemaTransform(builder, mainSchema, scope),
    fieldEnums: defineFieldEnums(builder, name, fields),
    childrenOf: (path) => children.get(path) ?? [],
  };
  const own: OwnTypes = {
    document: defineDocument(build),
    where: defineWhere(build),
    inputs: fields.length > 0 ? defineDocumentInputs(build) : undefined,
    fieldEnums: build.fieldEnums,
  };
  const main = build.main.with(rulesFor(name, own));
  const root = (type: string, field: string): OutputPart => ({
    ...main.field(type, field),
    name: ownName(field),
  });
  return {
    reads: [{ ...main.field('Query', 'search'), name: graphqlName(name) }, byId(name, own.document)],
    writes: WRITES.map((write) => root('Mutation', write)),
    subscriptions: [root('Subscription', 'changes')],
  };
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

function rulesFor(index: string, { document, where, inputs, fieldEnums }: OwnTypes): TransformRules {
  return {
    member(owner, name, type) {
      if (type === 'QueryInput') return { ...where, name: name === 'query' ? 'where' : name };
      // In a bulk, `index` is also an action.
      if (name === 'index' && type === 'String')
        return { hidden: true, value: owner === 'search' ? [index] : index };
      if (OMITTED.has(name) && owner !== 'ScriptInput') return HIDDEN;
      if (NEEDS_FIELD.has(type) && fieldEnums.get(type) === null) return HIDDEN;
      if (name === 'document' || name === 'upsert') return inputs?.whole;
      if (name === 'doc') return inputs?.partial;
      const choices = name === 'field' || name === 'fields' ? fieldEnums.get(owner) : undefined;
      if (choices === null) return HIDDEN;
      if (choices === undefined) return undefined;
      return { type: choices, description: name === 'field' ? 'Which field.' : 'All by default.' };
    },
    output: (type) => (type === 'Document' ? document : undefined),
    keepsField: (name) => name !== 'explain' && fieldEnums.get(name) !== null,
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

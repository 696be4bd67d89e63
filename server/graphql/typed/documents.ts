import type { ShapeField } from '../../engine/catalog/shape.ts';
import type { FoundDocument } from '../../engine/documents/document.ts';
import { isObjectType, traitsOf } from '../../mapping/field-types.ts';
import { lastKey } from '../../mapping/paths.ts';
import type { DateOptions } from '../../query/query.ts';
import { withoutNulls } from '../arguments.ts';
import { DATE_SCALAR, scalarOf } from './field-types.ts';
import { asCode, graphqlName, typeName } from './names.ts';
import { defineObject, type InputPart, type OutputPart, type TypeRef } from './parts.ts';
import { describeField, hasFields, membersOf, type SchemaBuild } from './schema-build.ts';
import { SourceReader } from './source-reader.ts';
import { spanType } from './spans.ts';

const METADATA = ['id', 'index', 'version', 'seqNo', 'routing', 'source'];

const DATE_ARGUMENTS: readonly InputPart[] = [
  {
    name: 'format',
    type: 'String',
    description: 'A pattern such as `d MMM yyyy`, or a named format. ISO 8601 by default.',
  },
  {
    name: 'timeZone',
    type: 'String',
    description: 'On whose clock: `Europe/Berlin` or `+01:00`. UTC by default.',
  },
];

type Parent = FoundDocument | SourceReader;

const readerOf = (parent: Parent): SourceReader =>
  parent instanceof SourceReader ? parent : SourceReader.of(parent);

export function defineDocument(build: SchemaBuild): TypeRef {
  return defineObject(
    build.builder,
    typeName(build.name, 'Document'),
    `A document of ${asCode(build.name)}.`,
    [
      ...METADATA.map((name) => ({ ...build.main.field('Document', name), name: `_${name}` })),
      ...fieldsUnder(build, ''),
    ],
  );
}

function fieldsUnder(build: SchemaBuild, path: string): OutputPart[] {
  return membersOf(build, path).map((field) => ({
    name: graphqlName(lastKey(field.path)),
    description: describeField(field),
    isList: field.isList,
    isRequired: field.isRequired,
    ...outputOf(build, field),
  }));
}

function outputOf(build: SchemaBuild, field: ShapeField): Omit<OutputPart, 'name'> {
  if (hasFields(build, field)) {
    const name = typeName(build.name, 'Object', field.path);
    return {
      type: defineObject(build.builder, name, describeField(field), fieldsUnder(build, field.path)),
      resolve: (parent: Parent) => readerOf(parent).object(field),
    };
  }
  const type = scalarOf(field);
  if (traitsOf(field.type).isVector)
    return { type, isList: true, resolve: (parent: Parent) => readerOf(parent).vector(field) };
  if (isObjectType(field.type))
    return { type, isList: false, resolve: (parent: Parent) => readerOf(parent).json(field) };
  return {
    ...(type === DATE_SCALAR ? { type: 'String', args: DATE_ARGUMENTS } : { type }),
    ...(traitsOf(field.type).isPoint && { type: build.main.type('GeoPoint') }),
    ...(traitsOf(field.type).isRange && { type: spanType(build.builder, field) }),
    resolve: (parent: Parent, args: DateOptions) => readerOf(parent).value(field, withoutNulls(args)),
  };
}

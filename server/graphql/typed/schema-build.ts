import type { ShapeField } from '../../engine/catalog/shape.ts';
import { isObjectType } from '../../mapping/field-types.ts';
import { asCode } from './names.ts';
import type { Builder, InputPart, TypeRef } from './parts.ts';
import type { SchemaTransform } from './schema-transform.ts';

/** What the parts of one typed schema are built from. */
export interface SchemaBuild {
  /** The index or the alias. */
  readonly name: string;
  /** The name of a type that depends on the index, and bears its name only where several share a schema. */
  ownName(role: string): string;
  readonly builder: Builder;
  readonly main: SchemaTransform;
  /** The enum of the fields that each owner can take, or null when there is no such field. */
  readonly fieldEnums: ReadonlyMap<string, TypeRef | null>;
  /** The fields and objects directly under a path. Those under a field are its multi-fields. */
  childrenOf(path: string): readonly ShapeField[];
}

/** What a document holds directly under a path. Only searches know an alias. */
export const membersOf = (build: SchemaBuild, path: string): ShapeField[] =>
  build.childrenOf(path).filter(({ isAlias }) => !isAlias);

export const hasFields = (build: SchemaBuild, { type, path }: ShapeField): boolean =>
  isObjectType(type) && membersOf(build, path).length > 0;

/** The `fields` of a condition on text. An index with no text has none. */
export function textFieldsPart({ fieldEnums }: SchemaBuild, description: string): InputPart[] {
  const type = fieldEnums.get('SearchBoxQueryInput');
  return type ? [{ name: 'fields', type, isList: true, description }] : [];
}

export function describeField({ path, type, format, meta }: ShapeField): string {
  const written = format === undefined ? '' : `, written as ${asCode(format)}`;
  return `${asCode(path)}, of type ${type}${written}.${meta ? ` ${asCode(meta)}` : ''}`;
}

import type { FieldValueTypes } from '../../../sdk/typed/fields.ts';
import { groupBy } from '../../common/collections.ts';
import type { ShapeField } from '../../engine/catalog/shape.ts';
import { typeName } from '../../graphql/typed/names.ts';
import { type FieldType, isDateType, isObjectType, traitsOf } from '../../mapping/field-types.ts';
import { lastKey, parentPath } from '../../mapping/paths.ts';

/** A shape, as GraphQL gives it. */
export interface IndexShape {
  readonly name: string;
  readonly fields: readonly Field[];
}

type Field = Pick<
  ShapeField,
  'path' | 'type' | 'isList' | 'isAlwaysList' | 'isRequired' | 'isMultiField' | 'isAlias'
> & {
  readonly uses: readonly string[];
};

const PREAMBLE = `/** A source keeps a date as it was sent: as text, or as an epoch number. */
export type StoredDate = string | number | bigint;
export type DateInput = StoredDate | Date | { _datetime: unknown } | { _date: unknown };

/** The value of a range field. A side with no end is open. */
export type Span<End> = { gt?: End | null; gte?: End | null; lt?: End | null; lte?: End | null };

/** A source keeps a point as it was sent. The longitude comes first in a list, and second in a text such as "52.5,13.4". */
export type GeoPoint =
  | { lat: number; lon: number }
  | [lon: number, lat: number, height?: number]
  | { type: 'Point'; coordinates: number[] }
  | string;

/** A field that has held a list may still hold a lone value in other documents. */
export type Listed<Value> = Value | Value[];`;

/**
 * The type of a field's value in a source. `When` is the type parameter for dates. The entries are those that the SDK
 * has, so the compiler asks for a new field type both here and in the SDK's `FieldValueTypes`.
 */
const SOURCE_TYPES: Pick<Record<keyof FieldValueTypes, string>, FieldType> = {
  date: 'When',
  date_nanos: 'When',
  datetime: 'When',
  time: 'string | number',
  timedelta: 'string | number',
  long: 'number | bigint',
  integer: 'number',
  short: 'number',
  byte: 'number',
  double: 'number',
  float: 'number',
  half_float: 'number',
  scaled_float: 'number',
  keyword: 'string',
  wildcard: 'string',
  constant_keyword: 'string',
  text: 'string',
  match_only_text: 'string',
  boolean: 'boolean',
  ip: 'string',
  binary: 'string',
  integer_range: 'Span<number>',
  long_range: 'Span<number | bigint>',
  float_range: 'Span<number>',
  double_range: 'Span<number>',
  date_range: 'Span<When>',
  ip_range: 'Span<string> | string',
  dense_vector: 'number[]',
  geo_point: 'GeoPoint',
};

/** The text imports nothing, and is the same for the same mappings in whatever order they grew. */
export function printTypes(shapes: readonly IndexShape[]): string {
  const sorted = shapes.map(({ name, fields }) => ({
    name,
    fields: fields.toSorted((left, right) => (left.path < right.path ? -1 : 1)),
  }));
  const indexes = `/** Use it as \`createClient<Indexes>({ url })\`. */\nexport type Indexes = ${block(sorted.map(printIndex))};`;
  return `${[PREAMBLE, ...sorted.map(printDocument), indexes].join('\n\n')}\n`;
}

function block(members: readonly string[]): string {
  if (members.length === 0) return 'Record<never, never>';
  return `{\n${members.map((member) => `  ${member.replaceAll('\n', '\n  ')};\n`).join('')}}`;
}

const keyOf = (name: string): string => (/^[A-Za-z_$][\w$]*$/.test(name) ? name : JSON.stringify(name));

function printMember({ path, type, isList, isAlwaysList, isRequired }: Field, one: string): string {
  const value = isAlwaysList ? `Array<${one}>` : isList ? `Listed<${one}>` : one;
  const key = keyOf(lastKey(path));
  // A search's hits lack their vectors.
  if (isRequired) return `${key}${traitsOf(type).isVector ? '?' : ''}: ${value}`;
  return `${key}?: ${value} | null`;
}

function printDocument({ name, fields }: IndexShape): string {
  const children = groupBy(
    fields.filter(({ isAlias }) => !isAlias),
    ({ path }) => parentPath(path),
  );

  function objectAt(path: string): string {
    const members = children.get(path)?.map((field) => {
      const one = isObjectType(field.type) ? objectAt(field.path) : SOURCE_TYPES[field.type];
      return printMember(field, one);
    });
    return members ? block(members) : 'Record<string, unknown>';
  }

  const parameter = hasDates(fields) ? '<When = StoredDate>' : '';
  return `export type ${typeName(name, 'Document')}${parameter} = ${objectAt('')};`;
}

const hasDates = (fields: readonly Field[]): boolean =>
  fields.some(({ type, isMultiField }) => !isMultiField && (isDateType(type) || traitsOf(type).isDateRange));

function printIndex({ name, fields }: IndexShape): string {
  const document = typeName(name, 'Document');
  const described = fields.map(({ path, type, uses }) => {
    const union = uses.map((use) => JSON.stringify(use.toLowerCase())).join(' | ');
    return `${keyOf(path)}: { type: ${JSON.stringify(type)}; uses: ${union || 'never'} }`;
  });
  return `${keyOf(name)}: ${block([
    `document: ${document}`,
    `input: ${document}${hasDates(fields) ? '<DateInput>' : ''}`,
    `fields: ${block(described)}`,
  ])}`;
}

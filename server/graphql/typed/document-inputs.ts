import { attempt, isFailure } from '../../common/errors.ts';
import { dateCodec } from '../../dates/date-codec.ts';
import type { ShapeField } from '../../engine/catalog/shape.ts';
import { type JsonObject, type JsonValue, objectFrom } from '../../json/value.ts';
import { isDateType, traitsOf } from '../../mapping/field-types.ts';
import { lastKey } from '../../mapping/paths.ts';
import { mapEnds } from '../../mapping/range-ends.ts';
import { scalarOf } from './field-types.ts';
import { graphqlName, typeName } from './names.ts';
import { defineInput, type InputPart, type InputType, type Members } from './parts.ts';
import { describeField, hasFields, membersOf, type SchemaBuild } from './schema-build.ts';
import { ISO_FORMAT } from './source-reader.ts';
import { spanInputType } from './spans.ts';

export interface DocumentInputs {
  readonly whole: InputType;
  /** For the `doc` of an update, which may leave out required fields. It is `whole` if there are none. */
  readonly partial: InputType;
}

interface InputMember {
  readonly key: string;
  readonly part: InputPart;
  readonly read: (value: unknown) => unknown;
}

/** The input types of the object at a path. It has to have fields. An update replaces a list, so its items are whole. */
export function defineDocumentInputs(build: SchemaBuild, path = '', isInList = false): DocumentInputs {
  const members = membersOf(build, path).map((field) => {
    const own = hasFields(build, field)
      ? defineDocumentInputs(build, field.path, isInList || field.isList)
      : undefined;
    const whole = own?.whole ?? valueInput(build, field);
    const partial = own?.partial ?? whole;
    return {
      whole: memberOf(field, whole, field.isRequired),
      partial: memberOf(field, partial, false),
      differs: field.isRequired || partial !== whole,
    };
  });
  const description = 'Fields to write. One that is left out is not written, and `null` is written as it is.';
  const whole = objectInput(
    build,
    typeName(build.name, 'Input', path),
    description,
    members.map((one) => one.whole),
  );
  if (isInList || !members.some(({ differs }) => differs)) return { whole, partial: whole };
  const changes =
    'Fields to change. One that is left out stays as it is, and a required one cannot become `null`.';
  return {
    whole,
    partial: objectInput(
      build,
      typeName(build.name, 'Patch', path),
      changes,
      members.map((one) => one.partial),
    ),
  };
}

function memberOf(field: ShapeField, { type, read }: InputType, isRequired: boolean): InputMember {
  const key = lastKey(field.path);
  const isList = (field.isList && type !== 'JSON') || traitsOf(field.type).isVector;
  const part: InputPart = {
    name: graphqlName(key),
    description: describeField(field),
    type,
    isList,
    isRequired,
    takesNullItems: !field.isAlwaysList,
  };
  const readOne = (value: unknown): unknown => (value === null ? null : read(value as never));
  return {
    key,
    part,
    read: (value: unknown) => (isList && Array.isArray(value) ? value.map(readOne) : readOne(value)),
  };
}

function objectInput(
  { builder }: SchemaBuild,
  name: string,
  description: string,
  members: readonly InputMember[],
): InputType {
  return {
    type: defineInput(builder, name, description, () => members.map(({ part }) => part)),
    read: (given: Members) =>
      objectFrom(
        members
          .filter(({ part }) => given[part.name] !== undefined)
          .map(({ key, part, read }) => [key, read(given[part.name])]),
      ),
  };
}

function valueInput({ builder, main }: SchemaBuild, field: ShapeField): InputType {
  const { isRange, isDateRange, isPoint } = traitsOf(field.type);
  if (isPoint) return { type: main.type('GeoPointInput'), read: (point: JsonObject) => ({ ...point }) };
  if (!isRange) return { type: scalarOf(field), read: (value: JsonValue) => storable(field, value) };
  const ends: ShapeField = isDateRange ? { ...field, type: 'date' } : field;
  return {
    type: spanInputType(builder, field),
    read: (range: JsonObject) => mapEnds({ ...range }, (end) => storable(ends, end)),
  };
}

/** Wraps an ISO 8601 date that its field's format cannot read, so that the engine converts it. Reads give ISO 8601. */
function storable({ type, format, locale }: ShapeField, value: JsonValue): JsonValue {
  if (!isDateType(type) || typeof value !== 'string') return value;
  const fits = (formats: string | undefined): boolean =>
    !isFailure(attempt(() => dateCodec(type, formats, locale).read(value, { now: Date.now() })));
  return fits(format) || !fits(ISO_FORMAT) ? value : { _datetime: value };
}

import { getOrCreate } from '../../common/collections.ts';
import { attempt, isFailure } from '../../common/errors.ts';
import { parseTimeZone } from '../../dates/zone.ts';
import type { IndexDefinition } from '../../engine/catalog/catalog.ts';
import type { ShapeField } from '../../engine/catalog/shape.ts';
import { type FoundDocument, parseSource } from '../../engine/documents/document.ts';
import { nest } from '../../json/dotted.ts';
import {
  flatten,
  isJsonArray,
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  objectFrom,
} from '../../json/value.ts';
import { type Field, inputsOf, isDateField } from '../../mapping/field.ts';
import { lastKey } from '../../mapping/paths.ts';
import { mapEnds } from '../../mapping/range-ends.ts';
import { shownSource } from '../../mapping/shown-source.ts';
import { toText } from '../../mapping/types/strings.ts';
import type { PrintOptions } from '../../mapping/value.ts';
import type { DateOptions } from '../../query/query.ts';
import { isRangeField, type RangeField } from '../../query/relation.ts';

export const ISO_FORMAT = 'strict_date_optional_time';

/** What an object has under one name: as `"a": …`, and as `"a.b": …`. */
interface Member {
  readonly values: JsonValue[];
  readonly dotted: [rest: string, value: JsonValue][];
}

/** For a required object that was written as dotted keys, all of which the caller's key hides. */
const EMPTY_OBJECT: Member = { values: [{}], dotted: [] };

/** One object of a source, read as its mapping sees it: dotted keys are objects, and values have their field's type. */
export class SourceReader {
  static readonly #roots = new WeakMap<object, SourceReader>();
  readonly #index: IndexDefinition;
  readonly #members = new Map<string, Member>();

  private constructor(index: IndexDefinition, pieces: readonly JsonObject[]) {
    this.#index = index;
    for (const [key, value] of pieces.flatMap((piece) => Object.entries(piece))) {
      const [head = key] = key.split('.', 1);
      const member = getOrCreate(this.#members, head, () => ({ values: [], dotted: [] }));
      if (head === key) member.values.push(value);
      else member.dotted.push([key.slice(head.length + 1), value]);
    }
  }

  /** A source is parsed once, however many of its fields are selected. */
  static of(document: FoundDocument): SourceReader {
    let root = this.#roots.get(document.stored);
    if (!root) {
      root = new SourceReader(document.index, [
        shownSource(document.index.mapping, parseSource(document.stored)),
      ]);
      this.#roots.set(document.stored, root);
    }
    return root;
  }

  object({ path, isList, isListFixed, isRequired }: ShapeField): SourceReader | SourceReader[] | null {
    const member = this.#present(path) ?? (isRequired ? EMPTY_OBJECT : undefined);
    if (!member) return null;
    const written = member.values.flatMap(flatten).filter(isJsonObject);
    const pieces = member.dotted.length > 0 ? [...written, objectFrom(member.dotted)] : written;
    if (isList) return pieces.map((piece) => new SourceReader(this.#index, [piece]));
    const isMisfit = isListFixed && member.values.some(isJsonArray) && written.length > 1;
    return pieces.length === 0 || isMisfit ? null : new SourceReader(this.#index, pieces);
  }

  /** An object of which the mapping knows no field. */
  json({ path, isRequired }: ShapeField): JsonValue {
    const member = this.#present(path) ?? (isRequired ? EMPTY_OBJECT : undefined);
    return member ? (member.values.find((value) => value !== null) ?? nest(member.dotted)) : null;
  }

  /** As it was written, and not as it is rounded and scaled to be indexed. */
  vector({ path }: ShapeField): number[] | null {
    const input = this.#present(path)?.values.find((value) => value !== null) ?? null;
    return isJsonArray(input) && input.every(isJsonNumber) ? input.map(Number) : null;
  }

  /** Nulls, and values that `ignore_malformed` let in, are no values. Nor is a list that a follower stored in a single field. */
  value({ path, isList, isListFixed }: ShapeField, options: DateOptions): JsonValue {
    const field = this.#index.mapping.field(path);
    const member = this.#present(path);
    if (!field) return null;
    const { value: constant } = field.parameters;
    if (constant !== undefined) return isList ? [constant] : constant;
    if (!member) return null;
    const printOptions =
      isDateField(field) || field.traits.isDateRange ? printOptionsOf(field, options) : undefined;
    const values = member.values
      .flatMap((value) => inputsOf(field, value))
      .flatMap((input) => typed(field, input, printOptions) ?? []);
    if (isList) return values;
    return isListFixed && values.length > 1 ? null : (values[0] ?? null);
  }

  #present(path: string): Member | undefined {
    const member = this.#members.get(lastKey(path));
    return member?.dotted.length || member?.values.some((value) => value !== null) ? member : undefined;
  }
}

function printOptionsOf({ traits }: Field, { format, timeZone }: DateOptions): PrintOptions {
  return {
    format: format ?? (traits.hasNanos ? `${ISO_FORMAT}_nanos` : ISO_FORMAT),
    timeZone: timeZone === undefined ? undefined : parseTimeZone(timeZone),
  };
}

function typed(field: Field, input: JsonValue, printOptions?: PrintOptions): JsonValue | undefined {
  const { traits, codec } = field;
  if (input === null) return undefined;
  // Strings and fractions are shown as they were written, and not as they are normalized or rounded to be indexed.
  const value = attempt(() => (traits.isKeyword ? toText(input) : codec.read(input, 0)));
  if (value === undefined || isFailure(value)) return undefined;
  if (isRangeField(field))
    return isJsonObject(input) ? typedEnds(field, input, printOptions) : codec.print(value);
  if (typeof value === 'string' && !traits.isPoint) return toText(input);
  return traits.isFloat && !field.widens ? Number(input) : codec.print(value, printOptions);
}

/** A date is shown as the instant at which the range starts or ends, which for `lte` is the last of a whole day. */
function typedEnds({ codec }: RangeField, range: JsonObject, printOptions?: PrintOptions): JsonObject {
  return mapEnds(range, (end, comparison) => {
    const { value } = codec.bound(end, comparison, { now: 0, wholePeriods: true });
    return codec.printEnd(value, printOptions);
  });
}

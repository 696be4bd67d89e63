// Decides each field's type, and how its values are converted. A sampled column (column.ts) goes to conversion.ts,
// which asks the date-* and number files about it. known-mapping.ts says what the index has already.
import { commonestKinds } from '../../../bson/infer.ts';
import { FIELD_KINDS, type FieldKind } from '../../../bson/kinds.ts';
import { getOrCreate } from '../../../common/collections.ts';
import { attempt, isFailure, type KalendsError, orThrow } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import {
  isJsonArray,
  isJsonObject,
  type JsonObject,
  type JsonScalar,
  type JsonValue,
  objectFrom,
} from '../../../json/value.ts';
import { traitsOfDefinition } from '../../../mapping/field-types.ts';
import { childPath, isWithin, parentPath, pathProblem } from '../../../mapping/paths.ts';
import { isDateParts, isWrapper } from '../../../mapping/wrapper.ts';
import type { DecimalMark } from '../../options.ts';
import { type Context, type Entry, type Operation, type ParsedFile, unreadable } from '../entry.ts';
import { holdsNumbers } from './amounts.ts';
import { type Column, type Conversion, isMissing, type Sample, unchanged } from './column.ts';
import { readListCell, withPromisedObjects } from './contract.ts';
import { inferConversion, mappedConversion } from './conversion.ts';
import { KeyNames } from './key-names.ts';
import type { KnownMapping } from './known-mapping.ts';
import { markShownBy } from './numbers.ts';

export interface PlannedField extends Conversion {
  readonly path: string;
  /** Whether the mapping has yet to be told of it. */
  readonly isNew: boolean;
}

export interface PlanInput extends Omit<ParsedFile, 'entries'> {
  readonly context: Context;
  readonly mapping: KnownMapping;
  /** The mapping under which the file was exported. A field that is mapped the same way is not converted. */
  readonly exportedWith?: KnownMapping;
}

/** The kinds of MongoDB's values that say more about a field than their JSON does. */
const TELLING_KINDS = new Set<FieldKind>(['keyword', 'binary', 'date', 'fraction', 'point']);

/** How each field of a file is read. A field is settled by the first batch of rows in which it has a value. */
export class ImportPlan {
  readonly #input: PlanInput;
  readonly #fields = new Map<string, PlannedField>();
  /** The fields that the current batch could not settle, and why. */
  readonly #ambiguities = new Map<string, KalendsError>();
  readonly #keys = new KeyNames();
  #fileMark: DecimalMark | undefined;

  constructor(input: PlanInput) {
    this.#input = input;
    this.#fileMark = input.decimal;
  }

  /** Settles the fields that are new in these rows. A row with an ambiguous field is then rejected. */
  learn(entries: readonly Entry[]): { fields: PlannedField[]; ambiguity?: KalendsError } {
    const { columns, lists } = this.#sample(entries);
    const kinds = commonestKinds(
      columns.length > 0 ? entries.flatMap(({ kinds }) => (kinds ? { kinds } : [])) : [],
    );
    const points = [...kinds.keys()].filter((path) => kinds.get(path) === 'point');
    const fields = [...new Set([...lists, ...points])]
      .sort()
      .flatMap((path) => this.#settleParent(path, points.includes(path) ? 'point' : 'item', columns) ?? []);
    if (this.#input.hasCells) this.#fileMark ??= this.#markOf(columns);
    this.#ambiguities.clear();
    for (const column of columns) {
      const { path } = column;
      const field = attempt(() => this.#settle({ ...column, fileMark: this.#fileMark }, kinds.get(path)));
      if (isFailure(field)) this.#ambiguities.set(path, field);
      else {
        this.#fields.set(path, field);
        fields.push(field);
      }
    }
    return { fields, ambiguity: [...this.#ambiguities.values()][0] };
  }

  operationOf({ operation }: Entry): Operation | KalendsError {
    const { hasCells, mapping } = this.#input;
    const convert = (document: JsonObject): JsonObject => {
      const converted = mapLeaves(document, '', { read: this.#read, keys: this.#keys });
      return hasCells ? withPromisedObjects(converted, mapping) : converted;
    };
    return attempt(() => orThrow(operation)(convert));
  }

  readonly #read = (path: string, value: JsonScalar): JsonValue => {
    const field = this.#fields.get(path);
    if (!field) return orThrow(this.#ambiguities.get(path) ?? value);
    const isList = this.#input.hasCells && field.definition.list === true;
    const result = attempt(() => (isList ? readListCell(value, field) : field.read(value)));
    if (isFailure(result)) throw unreadable(`Field ${quote(path)}: ${result.message}`, result.details.hint);
    return result;
  };

  /** The fields that are not settled, and the paths that hold lists of objects. */
  #sample(entries: readonly Entry[]): { columns: Column[]; lists: Set<string> } {
    const { context, mapping, exportedWith, hasCells: areCells = false } = this.#input;
    const values = new Map<string, Sample[]>();
    const lists = new Set<string>();
    for (const { line, operation } of entries) {
      const read = (path: string, value: JsonScalar): JsonValue => {
        const samples = this.#fields.has(path) ? undefined : getOrCreate(values, path, () => []);
        if (samples && !isMissing(value)) samples.push({ line, value, text: String(value) });
        return value;
      };
      attempt(() =>
        orThrow(operation)((document) => mapLeaves(document, '', { read, keys: this.#keys, lists })),
      );
    }
    // A renamed key changes the paths below it. An export comes back as it was.
    if (!exportedWith && this.#keys.settle([...this.#fields.keys(), ...values.keys()], mapping, context))
      return this.#sample(entries);
    const isTyped = entries.some(({ kinds }) => kinds);
    return {
      columns: [...values].map(([path, samples]) => ({ path, samples, context, areCells, isTyped })),
      lists,
    };
  }

  /** The decimal mark that the columns of numbers show. They may show both: then each goes by its own. */
  #markOf(columns: readonly Column[]): DecimalMark | undefined {
    const numeric = columns.filter((column) => {
      const mapped = this.#input.mapping.definitionOf(column.path) ?? this.#forcedType(column.path);
      return mapped ? traitsOfDefinition(mapped).isNumber : holdsNumbers(column);
    });
    const [mark, other] = new Set(numeric.flatMap(({ samples }) => markShownBy(samples) ?? []));
    return other ? undefined : mark;
  }

  /** Maps a new list of objects, or a point. Declaring only its fields would make it an object. */
  #settleParent(path: string, kind: FieldKind, columns: readonly Column[]): PlannedField | undefined {
    const { mapping } = this.#input;
    const isOpen = !mapping.definitionOf(path) && !pathProblem(path) && mapping.takesNewField(path);
    if (!isOpen || this.#forcedType(path) || columns.some((column) => isWithin(path, column.path)))
      return undefined;
    const definition = mapping.templateFor(path, { type: 'object' }) ?? FIELD_KINDS[kind].definition;
    mapping.add(path, definition);
    return { path, isNew: true, definition, read: unchanged };
  }

  #forcedType(path: string): { type: string } | undefined {
    const type = this.#input.context.type?.findLast(({ field }) => field === path)?.value;
    return type === undefined ? undefined : { type };
  }

  #settle(column: Column, kind: FieldKind | undefined): PlannedField {
    const { mapping, exportedWith } = this.#input;
    const { path, areCells, context } = column;
    const mapped = mapping.definitionOf(path);
    const forced = this.#forcedType(path);
    if (mapped && forced && forced.type !== mapped.type) {
      const message = `The mapping has ${quote(path)} as ${mapped.type}, which --type cannot change.`;
      throw unreadable(message, 'Import into a new index.');
    }
    if (mapped) {
      const { type, format }: JsonObject = exportedWith?.definitionOf(path) ?? {};
      const isRestored = type === mapped.type && format === mapped.format && !areCells && !context.timeZone;
      const conversion = isRestored
        ? { definition: mapped, read: unchanged }
        : mappedConversion(column, mapped);
      return { path, isNew: false, ...conversion };
    }
    if (pathProblem(path) || (!forced && !mapping.takesNewField(path))) {
      const parent = mapping.definitionOf(parentPath(path));
      const { isRange, isPoint } = traitsOfDefinition(parent ?? {});
      const definition = { type: parent && (isRange || isPoint) ? `part of ${parent.type}` : 'not mapped' };
      return {
        path,
        isNew: false,
        ...(areCells ? inferConversion(column) : { read: unchanged }),
        definition,
      };
    }
    const known = forced ?? (kind && TELLING_KINDS.has(kind) ? FIELD_KINDS[kind].definition : undefined);
    const own = known ? mappedConversion(column, known) : inferConversion(column);
    const templated = !forced && mapping.templateFor(path, own.definition);
    const conversion = templated ? mappedConversion(column, templated) : own;
    mapping.add(path, conversion.definition);
    return { path, isNew: true, ...conversion };
  }
}

interface Walk {
  readonly read: (path: string, value: JsonScalar) => JsonValue;
  readonly keys: KeyNames;
  /** Takes the path of each list of objects. */
  readonly lists?: Set<string>;
}

/** Returns the same object unless a key or a value in it has changed. */
function mapLeaves(object: JsonObject, path: string, walk: Walk): JsonObject {
  const members = Object.entries(object);
  const mapped = members.map(([key, value]) => {
    const name = walk.keys.nameOf(path, key, object);
    return [name, mapValue(value, childPath(path, name), walk)] as const;
  });
  const isChanged = mapped.some(([name, value], at) => name !== members[at]?.[0] || value !== members[at][1]);
  return isChanged ? objectFrom(mapped) : object;
}

function mapValue(value: JsonValue, path: string, walk: Walk): JsonValue {
  if (value === null) return value;
  if (isJsonArray(value)) {
    if (walk.lists && value.some(hasLeaves)) walk.lists.add(path);
    const items = value.map((item) => mapValue(item, path, walk));
    return items.some((item, at) => item !== value[at]) ? items : value;
  }
  if (!isJsonObject(value)) return walk.read(path, value);
  return hasLeaves(value) ? mapLeaves(value, path, walk) : value;
}

/** Xapiand's forms are objects too, but they bring their own type. */
const hasLeaves = (value: JsonValue): boolean =>
  isJsonObject(value) && !isWrapper(value) && !isDateParts(value);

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
import { NESTED_LIST } from '../../../mapping/dynamic.ts';
import { traitsOfDefinition } from '../../../mapping/field-types.ts';
import { childPath, isWithin, parentPath, pathProblem } from '../../../mapping/paths.ts';
import { isDateParts, isWrapper } from '../../../mapping/wrapper.ts';
import { type Entry, type Note, type Operation, unreadable } from '../entry.ts';
import type { DecimalMark, ImportOptions } from '../../options.ts';
import { unchanged, type SampledColumn, type Conversion, type Definition, type Sample } from './column.ts';
import { readListCell, withPromisedObjects } from './contract.ts';
import { KeyNames } from './key-names.ts';
import type { KnownMapping } from './known-mapping.ts';
import { holdsNumbers, markShownBy } from './number-conversion.ts';
import {
  type InferenceContext,
  inferConversion,
  isNumberType,
  mappedConversion,
  withoutMissing,
} from './conversion.ts';

export interface PlannedField extends Conversion {
  readonly path: string;
  /** Whether the mapping has yet to be told of it. */
  readonly isNew: boolean;
}

export interface PlanInput {
  readonly mapping: KnownMapping;
  readonly options: ImportOptions;
  readonly areCells: boolean;
  /** The decimal mark of the cells, if the format settles it. */
  readonly decimal?: DecimalMark;
  readonly note: Note;
  /** The mapping under which the file was exported. A field that is mapped the same way is not converted. */
  readonly exportedWith?: KnownMapping;
}

const POINT = FIELD_KINDS.point.definition;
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
  /** What MongoDB's types call for in the current batch. */
  #kinds = new Map<string, FieldKind>();

  constructor(input: PlanInput) {
    this.#input = input;
    this.#fileMark = input.decimal;
  }

  /** Settles the fields that are new in these rows. A row with an ambiguous field is then rejected. */
  learn(entries: readonly Entry[]): { fields: PlannedField[]; ambiguities: KalendsError[] } {
    const { options, areCells, mapping } = this.#input;
    let { columns, lists } = this.#sample(entries);
    while (this.#renameKeys(columns)) ({ columns, lists } = this.#sample(entries));
    if (areCells) {
      const numeric = columns.map(withoutMissing).filter((column) => {
        const mapped = mapping.definitionOf(column.path) ?? this.#forcedType(column.path);
        return mapped ? isNumberType(mapped) : holdsNumbers(column);
      });
      this.#fileMark ??= markShownBy(numeric);
    }
    this.#ambiguities.clear();
    this.#kinds = commonestKinds(entries.flatMap(({ kinds }) => (kinds ? { kinds } : [])));
    const points = new Set([...this.#kinds.keys()].filter((path) => this.#kinds.get(path) === 'point'));
    const fields = [...new Set([...lists, ...points])]
      .sort()
      .flatMap((path) => this.#settleParent(path, points.has(path) ? POINT : NESTED_LIST, columns) ?? []);
    const context = {
      options,
      areCells,
      fileMark: this.#fileMark,
      isTyped: entries.some(({ kinds }) => kinds),
    };
    for (const column of columns) {
      const field = attempt(() => this.#settle(column, context));
      if (isFailure(field)) this.#ambiguities.set(column.path, field);
      else {
        this.#fields.set(column.path, field);
        fields.push(field);
      }
    }
    return { fields, ambiguities: [...this.#ambiguities.values()] };
  }

  operationOf({ operation }: Entry): Operation | KalendsError {
    const { areCells, mapping } = this.#input;
    return attempt(() =>
      orThrow(operation)((document) => {
        const converted = mapLeaves(document, '', { read: this.#read, keys: this.#keys });
        return areCells ? withPromisedObjects(converted, mapping) : converted;
      }),
    );
  }

  #renameKeys(columns: readonly SampledColumn[]): boolean {
    const { mapping, exportedWith, note } = this.#input;
    const paths = new Set([...this.#fields.keys(), ...columns.map(({ path }) => path)]);
    const isLeaf = (path: string): boolean => {
      const mapped = mapping.definitionOf(path);
      if (!mapped) return paths.has(path);
      const { isObject, isRange, isPoint } = traitsOfDefinition(mapped);
      return !isObject && !isRange && !isPoint;
    };
    const isInFile = (path: string): boolean => [...paths].some((other) => isWithin(other, path));
    // An export comes back as it was.
    const takesNewField = (path: string): boolean =>
      !exportedWith && (mapping.definitionOf(path) !== undefined || mapping.takesNewField(path));
    return this.#keys.settle({ isLeaf, isInFile, takesNewField }, note);
  }

  readonly #read = (path: string, value: JsonScalar): JsonValue => {
    const field = this.#fields.get(path);
    if (!field) return orThrow(this.#ambiguities.get(path) ?? value);
    const { areCells, mapping } = this.#input;
    const isList = areCells && mapping.definitionOf(path)?.list === true;
    const result = attempt(() => (isList ? readListCell(value, field) : field.read(value)));
    if (isFailure(result)) throw unreadable(`Field ${quote(path)}: ${result.message}`, result.details.hint);
    return result;
  };

  /** The fields that are not settled, and the paths that hold lists of objects, outermost first. */
  #sample(entries: readonly Entry[]): { columns: SampledColumn[]; lists: string[] } {
    const columns = new Map<string, Sample[]>();
    const lists = new Set<string>();
    for (const { line, operation } of entries) {
      if (isFailure(operation)) continue;
      const collect = (path: string, value: JsonScalar): JsonValue => {
        if (!this.#fields.has(path)) getOrCreate(columns, path, () => []).push({ line, value });
        return value;
      };
      attempt(() =>
        operation((document) => mapLeaves(document, '', { read: collect, keys: this.#keys, lists })),
      );
    }
    return { columns: [...columns].map(([path, samples]) => ({ path, samples })), lists: [...lists].sort() };
  }

  /** Maps a new list of objects, or a point. Declaring only its fields would make it an object. */
  #settleParent(
    path: string,
    usual: Definition,
    columns: readonly SampledColumn[],
  ): PlannedField | undefined {
    const { mapping } = this.#input;
    const isOpen = !mapping.definitionOf(path) && !pathProblem(path) && mapping.takesNewField(path);
    if (!isOpen || this.#forcedType(path) || columns.some((column) => isWithin(path, column.path)))
      return undefined;
    const definition = mapping.templateFor(path, { type: 'object' }) ?? usual;
    mapping.add(path, definition);
    return { path, isNew: true, definition, read: unchanged };
  }

  #forcedType(path: string): { type: string } | undefined {
    const type = this.#input.options.type?.findLast(({ field }) => field === path)?.value;
    return type === undefined ? undefined : { type };
  }

  #settle(column: SampledColumn, context: InferenceContext): PlannedField {
    const { mapping, exportedWith, options } = this.#input;
    const { path } = column;
    const mapped = mapping.definitionOf(path);
    const forced = this.#forcedType(path);
    if (mapped) {
      if (forced && forced.type !== mapped.type)
        throw unreadable(
          `The mapping has ${quote(path)} as ${mapped.type}, which --type cannot change.`,
          'Import into a new index.',
        );
      const exported = exportedWith?.definitionOf(path);
      const isRestored =
        exported?.type === mapped.type &&
        exported.format === mapped.format &&
        !context.areCells &&
        !options.timeZone;
      return {
        path,
        isNew: false,
        ...(isRestored ? { definition: mapped, read: unchanged } : mappedConversion(column, mapped, context)),
      };
    }
    if (pathProblem(path) || (!forced && !mapping.takesNewField(path))) {
      const read = context.areCells ? inferConversion(column, context) : { read: unchanged };
      const parent = mapping.definitionOf(parentPath(path));
      const { isRange, isPoint } = traitsOfDefinition(parent ?? {});
      const type =
        parent && (isRange || isPoint) ? `${isRange ? 'end' : 'part'} of ${parent.type}` : 'not mapped';
      return { path, isNew: false, ...read, definition: { type } };
    }
    const conversion = forced ? mappedConversion(column, forced, context) : this.#infer(column, context);
    mapping.add(path, conversion.definition);
    return { path, isNew: true, ...conversion };
  }

  #infer(column: SampledColumn, context: InferenceContext): Conversion {
    const kind = this.#kinds.get(column.path);
    const inferred =
      kind && TELLING_KINDS.has(kind)
        ? mappedConversion(column, FIELD_KINDS[kind].definition, context)
        : inferConversion(column, context);
    const templated = this.#input.mapping.templateFor(column.path, inferred.definition);
    return templated ? mappedConversion(column, templated, context) : inferred;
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

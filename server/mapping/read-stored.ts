import { getOrCreate } from '../common/collections.ts';
import { attempt, isFailure, KalendsError } from '../common/errors.ts';
import { attemptSteps, type Steps } from '../common/steps.ts';
import { isComputedDate } from '../dates/date-codec.ts';
import { isJsonArray, isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts';
import { constantsAmong } from './constants.ts';
import { inputPathsOf } from './copy-to.ts';
import { declareField } from './declaration.ts';
import { parentsOf } from './dynamic.ts';
import type { FieldChange, FieldEntry } from './entry.ts';
import { isObjectType } from './field-types.ts';
import { type FieldValues, sortFieldValues, sortFieldValuesInSteps } from './field-values.ts';
import { type Field, isDateField, isOneValue, isPastIgnoreAbove } from './field.ts';
import type { Mapping } from './mapping.ts';
import { flagOfUnmapped, type Observations } from './observations.ts';
import { ancestorsOf, childPath } from './paths.ts';
import { invalidValue, type Value } from './value.ts';
import {
  isDateParts,
  isPlainObject,
  isWrapper,
  resolveStoredDate,
  type Wrapper,
  wrapperDefinition,
} from './wrapper.ts';

export interface StoredValues {
  readonly fields: readonly FieldValues[];
  /** The fields that skipped a value. */
  readonly ignored: readonly Field[];
}

export interface StoredListeners {
  /** Collects the flags that the source calls for and the mapping lacks. */
  readonly observations?: Observations;
  /** Called for each value that a write would be refused for. */
  readonly onInvalid?: (field: Field, input: JsonValue, cause: KalendsError) => void;
  /** Called for each value other than null that stands where an object is mapped. */
  readonly onScalarInObject?: (entry: FieldEntry, input: JsonValue) => void;
  /** Called for each member that has a value and no field. It needs `observations`, and a walk of all fields. */
  readonly onUnmapped?: (path: string, input: JsonValue) => void;
}

/**
 * What a stored source has in some fields, as a write would index it. It refuses nothing: a value that its field
 * cannot hold counts as ignored. The paths to walk are worked out once for each `wanted` list.
 */
export function readStored(
  mapping: Mapping,
  source: JsonObject,
  wanted = mapping.writtenFields,
  listeners: StoredListeners = {},
): StoredValues {
  const walk = new StoredWalk(mapping, wanted, listeners);
  walk.visitObject('', source);
  return walk.finish(constantsAmong(wanted));
}

export function* readStoredInSteps(
  mapping: Mapping,
  source: JsonObject,
  wanted = mapping.writtenFields,
  listeners: StoredListeners = {},
): Steps<StoredValues> {
  const walk = new StoredWalk(mapping, wanted, listeners);
  yield* walk.visitObjectInSteps('', source);
  return yield* walk.finishInSteps(constantsAmong(wanted));
}

/** Reads a stored source into a change's shadow fields. It throws for a value that does not fit. */
export function readShadows(
  mapping: Mapping,
  change: FieldChange,
  source: JsonObject,
  observations?: Observations,
): StoredValues {
  return readStored(mapping, source, mapping.shadowsOf(change), { observations, onInvalid: refuseForShadow });
}

export function refuseForShadow({ path, type }: Field, value: JsonValue, cause: KalendsError): never {
  const message = `The coming mapping of field "${path}", of type ${type}, cannot hold this value. ${cause.message}`;
  throw new KalendsError('INVALID_DOCUMENT', message, { ...cause.details, field: path, value }, { cause });
}

/** Reads one input of a source as a field's value. Undefined if the field indexes nothing for it. */
export function readInput(field: Field, input: JsonValue): Value | undefined | KalendsError {
  if (input === null) return field.nullValue;
  // A stored source is never rewritten, so date math in it would mean another date at each rebuild.
  if (isDateField(field) && isComputedDate(input))
    return invalidValue(input, 'is a date that has to be computed', 'Store the date itself.');
  return attempt(() => field.codec.read(input, 0));
}

/** A path in sources that leads to wanted fields. */
interface PathNode {
  readonly entry: FieldEntry;
  /** The field, its multi-fields, the targets of its `copy_to`, and their shadows. An object has none. */
  readonly fields: Field[];
  /** Whether its members are read. It has `fields` too while it is becoming a point. */
  readonly isObject?: true;
}

const nodeTables = new WeakMap<readonly Field[], Map<string, PathNode>>();

function nodesOf(mapping: Mapping, wanted: readonly Field[]): Map<string, PathNode> {
  let nodes = nodeTables.get(wanted);
  if (nodes) return nodes;
  nodeTables.set(wanted, (nodes = new Map<string, PathNode>()));
  if (mapping.options.enabled === false) return nodes;
  for (const field of wanted) {
    for (const path of inputPathsOf(field)) {
      const entry = mapping.entry(path) ?? field;
      getOrCreate(nodes, path, () => ({ entry, fields: [] })).fields.push(field);
    }
  }
  const objects =
    wanted === mapping.writtenFields
      ? mapping.state.entries.filter(({ type }) => isObjectType(type))
      : [...nodes.keys()].flatMap((path) => [...ancestorsOf(path)].flatMap((up) => mapping.entry(up) ?? []));
  for (const entry of objects) {
    const fields = nodes.get(entry.path)?.fields ?? [];
    nodes.set(entry.path, { entry, fields, isObject: true });
  }
  // A key such as "place.lat" is no point. The point that the object becomes refuses it, so that it is not lost.
  for (const { entry, fields, isObject } of [...nodes.values()]) {
    if (isObject || !isObjectType(entry.type)) continue;
    nodes.set(childPath(entry.path, 'lat'), { entry, fields });
  }
  return nodes;
}

class StoredWalk {
  readonly #mapping: Mapping;
  readonly #nodes: ReadonlyMap<string, PathNode>;
  readonly #listeners: StoredListeners;
  /** Only a walk of all fields can tell that a member is not mapped. */
  readonly #isWhole: boolean;
  readonly #values = new Map<Field, Value[]>();
  #ignored: Set<Field> | undefined;

  constructor(mapping: Mapping, wanted: readonly Field[], listeners: StoredListeners) {
    this.#mapping = mapping;
    this.#nodes = nodesOf(mapping, wanted);
    this.#listeners = listeners;
    this.#isWhole = wanted === mapping.writtenFields;
  }

  visitObject(parent: string, object: JsonObject): void {
    for (const key of Object.keys(object)) {
      const path = childPath(parent, key);
      const node = this.#nodes.get(path);
      if (!node) this.#noteUnmapped(path, object[key] ?? null);
      else if (node.entry.parameters.enabled !== false) this.#visitValue(node, object[key] ?? null);
    }
  }

  finish(constants: readonly (readonly [Field, Value])[]): StoredValues {
    for (const [field, value] of constants) this.#values.set(field, [value]);
    const fields: FieldValues[] = [];
    for (const [field, values] of this.#values) {
      if (values.length > 1) this.#listeners.observations?.setFlag(field, 'isMultiValued');
      const sorted = attempt(() => sortFieldValues(field, values));
      if (isFailure(sorted)) this.#reject(field, null, sorted);
      else fields.push(sorted);
    }
    return { fields, ignored: this.#ignored ? [...this.#ignored] : [] };
  }

  *visitObjectInSteps(parent: string, object: JsonObject): Steps<void> {
    for (const key of Object.keys(object)) {
      const [path, value] = [childPath(parent, key), object[key] ?? null];
      const node = this.#nodes.get(path);
      if (!node) {
        this.#noteUnmapped(path, value);
        yield;
      } else if (node.entry.parameters.enabled !== false) yield* this.#visitValueInSteps(node, value);
    }
  }

  *finishInSteps(constants: readonly (readonly [Field, Value])[]): Steps<StoredValues> {
    for (const [field, value] of constants) this.#values.set(field, [value]);
    const fields: FieldValues[] = [];
    for (const [field, values] of this.#values) {
      if (values.length > 1) this.#listeners.observations?.setFlag(field, 'isMultiValued');
      const sorted = yield* attemptSteps(sortFieldValuesInSteps(field, values));
      if (isFailure(sorted)) this.#reject(field, null, sorted);
      else fields.push(sorted);
    }
    return { fields, ignored: this.#ignored ? [...this.#ignored] : [] };
  }

  /** Goes down plain lists and objects, and leaves everything else to `#visitValue`. */
  *#visitValueInSteps(node: PathNode, value: JsonValue): Steps<void> {
    const { entry, fields, isObject } = node;
    if (isJsonArray(value) && !fields.some((field) => isOneValue(field, value))) {
      this.#listeners.observations?.setFlag(entry, 'hasLists');
      for (const item of value) yield* this.#visitValueInSteps(node, item);
    } else if (isObject && fields.length === 0 && isPlainObject(value))
      yield* this.visitObjectInSteps(entry.path, value);
    else {
      this.#visitValue(node, value);
      yield;
    }
  }

  #visitValue(node: PathNode, value: JsonValue, wrapper?: Wrapper): void {
    const { entry, fields } = node;
    if (isJsonArray(value)) this.#visitList(node, value, wrapper);
    else if (isWrapper(value)) {
      if (fields.length > 0) this.#visitValue(node, value._value, value);
    } else {
      const input = wrapper ? this.#unwrapDate(entry.path, value, wrapper) : value;
      for (const field of fields) this.#collect(field, input);
      if (node.isObject && isJsonObject(value) && !isDateParts(value)) this.visitObject(entry.path, value);
      else if (fields.length === 0 && value !== null) this.#listeners.onScalarInObject?.(entry, value);
    }
  }

  #visitList(node: PathNode, list: readonly JsonValue[], wrapper?: Wrapper): void {
    const { entry, fields } = node;
    // A field and its shadow may differ on whether the list is one value, as numbers that become a point do.
    const whole = fields.filter((field) => isOneValue(field, list));
    for (const field of whole) this.#collect(field, list);
    if (whole.length > 0 && whole.length === fields.length) return;
    const rest = whole.length > 0 ? { ...node, fields: fields.filter((one) => !whole.includes(one)) } : node;
    this.#listeners.observations?.setFlag(entry, 'hasLists');
    for (const item of list) this.#visitValue(rest, item, wrapper);
  }

  /** Reads a wrapped date by the wrapper's type. A stored source has wrappers only where no field was mapped at the time. */
  #unwrapDate(path: string, input: JsonValue, wrapper: Wrapper): JsonValue {
    const field = this.#mapping.field(path);
    if (!field || !isDateField(field) || isComputedDate(input)) return input;
    const settled = attempt(() =>
      resolveStoredDate(field, input, 0, declareField(path, wrapperDefinition(wrapper))[0]?.type),
    );
    return isFailure(settled) ? input : settled;
  }

  #collect(field: Field, input: JsonValue): void {
    const value = readInput(field, input);
    if (isFailure(value)) this.#reject(field, input, value);
    else if (isPastIgnoreAbove(field, input)) this.#ignore(field);
    else if (value !== undefined) {
      if (field.widens) this.#listeners.observations?.widenFor(field, value);
      if (!field.isIndexed) return;
      const earlier = this.#values.get(field);
      if (earlier) earlier.push(value);
      else this.#values.set(field, [value]);
    }
  }

  #reject(field: Field, input: JsonValue, cause: KalendsError): void {
    if (!field.parameters.ignore_malformed) this.#listeners.onInvalid?.(field, input, cause);
    this.#ignore(field);
  }

  #ignore(field: Field): void {
    this.#listeners.observations?.setFlag(field, 'hasIgnoredValues');
    (this.#ignored ??= new Set()).add(field);
  }

  #noteUnmapped(path: string, value: JsonValue): void {
    const { observations } = this.#listeners;
    const flag = observations && this.#isWhole && flagOfUnmapped(value);
    if (!flag) return;
    if (flag === 'hasUnmappedValues') this.#listeners.onUnmapped?.(path, value);
    const [parent] = parentsOf(this.#mapping, path);
    if (parent) observations.setFlag(parent, flag);
    else observations.setRootFlag(this.#mapping, flag);
  }
}

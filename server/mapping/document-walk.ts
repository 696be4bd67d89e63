import { attempt, type ErrorCode, KalendsError } from '../common/errors.ts';
import type { Steps } from '../common/steps.ts';
import { suggest } from '../common/suggest.ts';
import { quote } from '../json/stringify.ts';
import { flatten, isJsonArray, type JsonObject, type JsonValue, objectFrom } from '../json/value.ts';
import { copyTargetsOf } from './copy-to.ts';
import { declareField, namesType } from './declaration.ts';
import { MappingDraft } from './draft.ts';
import { detectField, dynamicUnder, parentsOf } from './dynamic.ts';
import type { FieldEntry } from './entry.ts';
import { type EntryType, isDateType, isObjectType } from './field-types.ts';
import { type Field, isDateField, isOneValue, isPastIgnoreAbove } from './field.ts';
import type { Mapping } from './mapping.ts';
import { flagOfUnmapped } from './observations.ts';
import { childPath, pathProblem } from './paths.ts';
import { readInput } from './read-stored.ts';
import type { Value } from './value.ts';
import { isPlainObject, isWrapper, resolveStoredDate, type Wrapper, wrapperDefinition } from './wrapper.ts';

/** A document's values are all in memory at once. */
const MAX_VALUES = 1_000_000;

/**
 * Walks a source, and collects each field's values. Each `visit` returns what is to be stored for the part that it was
 * given: the same object, unless a wrapper or a computed date in it was resolved.
 */
export class DocumentWalk {
  readonly draft: MappingDraft;
  readonly values = new Map<string, Value[]>();
  /** The paths at which a value was passed over. Few documents have any. */
  ignored: Set<string> | undefined;
  /** Whether it read a wrapper or made a copy, whose outcome may depend on fields that the document maps later. */
  needsFinalMapping = false;
  readonly #mapping: Mapping;
  readonly #now: number;
  #visited = 0;

  constructor(mapping: Mapping, now: number) {
    this.draft = new MappingDraft(mapping);
    this.#mapping = mapping;
    this.#now = now;
  }

  visitObject(path: string, object: JsonObject): JsonObject {
    let resolved: [string, JsonValue][] | undefined;
    for (const key of Object.keys(object)) {
      const value = object[key] ?? null;
      const child = childPath(path, key);
      const kept = this.#isVisited(child, value) ? this.#visitValue(child, value) : value;
      if (kept !== value) (resolved ??= []).push([key, kept]);
    }
    return resolved ? objectFrom([...Object.entries(object), ...resolved]) : object;
  }

  *visitObjectInSteps(path: string, object: JsonObject): Steps<JsonObject> {
    const resolved: [string, JsonValue][] = [];
    for (const [key, value] of Object.entries(object)) {
      const child = childPath(path, key);
      const kept = this.#isVisited(child, value) ? yield* this.#visitValueInSteps(child, value) : value;
      if (kept !== value) resolved.push([key, kept]);
    }
    return resolved.length > 0 ? objectFrom([...Object.entries(object), ...resolved]) : object;
  }

  /** Goes down plain lists and objects, and leaves everything else to `#visitValue`. */
  *#visitValueInSteps(path: string, value: JsonValue): Steps<JsonValue> {
    const field = this.draft.field(path);
    if (isJsonArray(value) && !(field && isOneValue(field, value))) {
      this.#countValue();
      this.draft.setFlag(path, 'hasLists');
      const items: JsonValue[] = [];
      for (const item of value) items.push(yield* this.#visitValueInSteps(path, item));
      return items.some((item, position) => item !== value[position]) ? items : value;
    }
    if (!field && isPlainObject(value) && this.draft.entry(path)?.parameters.path === undefined) {
      this.#countValue();
      return yield* this.visitObjectInSteps(path, value);
    }
    yield;
    return this.#visitValue(path, value);
  }

  /** Maps a member if it is new, and tells whether its value is to be read. */
  #isVisited(path: string, value: JsonValue): boolean {
    const known = this.draft.entry(path);
    const entry = known && !known.isSubField ? known : this.#mapNewField(path, value);
    if (entry) return entry.parameters.enabled !== false && this.draft.options.enabled !== false;
    const flag = flagOfUnmapped(value);
    if (flag) this.draft.setObjectFlag(parentsOf(this.draft, path)[0], flag);
    return false;
  }

  #countValue(): void {
    if (++this.#visited <= MAX_VALUES) return;
    throw new KalendsError('TOO_LARGE', `A document may have ${MAX_VALUES} values in mapped fields.`, {
      hint: 'Split it, or put its longest lists in an object that is mapped with "enabled": false.',
    });
  }

  #visitValue(path: string, value: JsonValue, wrappedAs?: EntryType): JsonValue {
    this.#countValue();
    const field = this.draft.field(path);
    if (isJsonArray(value) && !(field && isOneValue(field, value)))
      return this.#visitList(path, value, wrappedAs);
    if (field && isWrapper(value))
      return this.#visitValue(path, value._value, this.#applyWrapper(field, value));
    if (field) return this.#visitLeaf(field, value, wrappedAs);
    if (value === null) return value;
    const aliased = this.draft.entry(path)?.parameters.path;
    if (aliased !== undefined)
      throw refusal(
        'INVALID_DOCUMENT',
        path,
        value,
        'is an alias, which holds no values',
        `Write "${aliased}".`,
      );
    if (isPlainObject(value)) return this.visitObject(path, value);
    throw refusal(
      'INVALID_DOCUMENT',
      path,
      value,
      `is an object, so it cannot hold ${quote(value)}`,
      'Send an object, or use another name.',
    );
  }

  #visitList(path: string, list: readonly JsonValue[], wrappedAs: EntryType | undefined): JsonValue {
    this.draft.setFlag(path, 'hasLists');
    const items = list.map((item) => this.#visitValue(path, item, wrappedAs));
    return items.some((item, position) => item !== list[position]) ? items : list;
  }

  #visitLeaf(field: Field, input: JsonValue, wrappedAs: EntryType | undefined): JsonValue {
    const resolved =
      isDateField(field) || field.traits.isDateRange ? this.#resolveDate(field, input, wrappedAs) : input;
    this.#collect(field, resolved);
    for (const subField of this.draft.subFieldsOf(field.path)) this.#collect(subField, resolved);
    if (field.parameters.copy_to) this.#copy(field, resolved);
    return resolved;
  }

  #copy(field: Field, input: JsonValue): void {
    this.needsFinalMapping = true;
    for (const target of copyTargetsOf(this.draft, field)) this.#collect(target, input);
  }

  #resolveDate(field: Field, input: JsonValue, wrappedAs: EntryType | undefined): JsonValue {
    const resolved = attempt(() => resolveStoredDate(field, input, this.#now, wrappedAs));
    if (!(resolved instanceof KalendsError)) return resolved;
    if (!field.parameters.ignore_malformed) this.#reject(field, input, resolved);
    return input;
  }

  #collect(field: Field, input: JsonValue): void {
    const value = readInput(field, input);
    if (value instanceof KalendsError) this.#reject(field, input, value);
    else if (isPastIgnoreAbove(field, input)) (this.ignored ??= new Set()).add(field.path);
    else if (value !== undefined) {
      if (field.widens) this.draft.widenFor(field.path, value);
      if (!field.isIndexed) return;
      // The list starts with its first value: V8 would give an empty one room for seventeen at the first push.
      const earlier = this.values.get(field.path);
      if (!earlier) this.values.set(field.path, [value]);
      else if (earlier.push(value) === 2) this.draft.setFlag(field.path, 'isMultiValued');
    }
  }

  #reject({ path, type, parameters }: Field, value: JsonValue, cause: KalendsError): void {
    if (parameters.ignore_malformed) {
      (this.ignored ??= new Set()).add(path);
      return;
    }
    const message = `Field "${path}" of type ${type} cannot hold this value. ${cause.message}`;
    throw new KalendsError('INVALID_DOCUMENT', message, { ...cause.details, field: path, value }, { cause });
  }

  /** Checks a wrapper's parameters against its field, and returns the type by which its value is read. */
  #applyWrapper(field: Field, wrapper: Wrapper): EntryType {
    this.needsFinalMapping = true;
    const definition = wrapperDefinition(wrapper);
    const [own, ...subFields] = declareField(
      field.path,
      namesType(definition) ? definition : { ...definition, type: field.type },
    );
    if (!own) return field.type;
    const isOtherDate = isDateType(own.type) && field.traits.isDate;
    for (const declaration of [isOtherDate ? { ...own, type: field.type } : own, ...subFields]) {
      const { path } = declaration;
      const before = this.draft.entry(path);
      this.draft.declare(declaration);
      if (before && before.epoch !== this.draft.entry(path)?.epoch) {
        const problem =
          'cannot be given parameters by a document that change how other documents are indexed';
        throw refusal('MAPPING_CONFLICT', path, wrapper, problem, 'Update the mapping instead.');
      }
    }
    return own.type;
  }

  /** Undefined when the field is to be kept in the source and not indexed. */
  #mapNewField(path: string, value: JsonValue): FieldEntry | undefined {
    const parents = parentsOf(this.draft, path);
    const leaf = parents.find((parent) => !isObjectType(parent.type));
    if (leaf) {
      const problem = `cannot exist, because "${leaf.path}" is mapped as ${leaf.type} and not as an object`;
      throw refusal('INVALID_DOCUMENT', path, value, problem, 'Use another name.');
    }

    const dynamic = dynamicUnder(parents, this.draft.options);
    if (dynamic === 'false') return undefined;
    if (dynamic === 'strict') {
      const known = [...this.#mapping.entries.values()].map((entry) => entry.path);
      const hint = `Add it to the mapping first. ${known.length > 0 ? suggest(path, known) : ''}`.trim();
      throw refusal('STRICT_MAPPING', path, value, 'is not in the mapping, which is strict', hint);
    }
    const fault = pathProblem(path);
    if (fault) throw refusal('INVALID_DOCUMENT', path, value, `has a name that ${fault.problem}`, fault.hint);

    for (const declaration of detectField(path, flatten(value), this.draft.options, isJsonArray(value)))
      this.draft.declare(declaration);
    return this.draft.entry(path);
  }
}

function refusal(
  code: ErrorCode,
  field: string,
  value: JsonValue,
  problem: string,
  hint: string,
): KalendsError {
  return new KalendsError(code, `Field ${quote(field)} ${problem}.`, { field, value, hint });
}

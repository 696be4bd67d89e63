import { hash } from 'node:crypto';
import { convertValue, idText, type IdType, keepsId } from '../../sdk/bson.ts';
import { typeOf } from '../../sdk/type-of.ts';
import { KalendsError } from '../common/errors.ts';
import { DEFAULT_LIMITS } from '../common/limits.ts';
import { forEachInSteps, type Steps } from '../common/steps.ts';
import { quote } from '../json/stringify.ts';
import { type JsonObject, type JsonValue, narrowInteger, numberFrom } from '../json/value.ts';
import { fitToSize } from './fit-to-size.ts';
import { type FieldKind, kindOf } from './kinds.ts';
import { type FieldLists, FieldSelection, type SelectedPath } from './selection.ts';

// Turns a MongoDB document, as the driver decodes it, into a source.
//
// - `sdk/bson.ts` converts single values, ids and names. The SDK shares it.
// - `selection.ts` decides which fields are kept, and `secrets.ts` which look like secrets.
// - `kinds.ts` tells what type of field a value calls for, and `infer.ts` maps fields by that.
// - `index-leniently.ts` indexes a source without refusing any of it.
// - `extended-json.ts` reads the values in the files of `mongoexport`.

export type { IdType };

export interface ConversionRules extends FieldLists {
  /** What `usualIdType` found. Ids change with it, so it must stay the same for the life of an index. */
  readonly idType?: IdType;
  /** Keeps the fields that look like secrets too. */
  readonly keepsSecrets?: boolean;
}

export interface ConvertedDocument {
  readonly id: string;
  readonly source: JsonObject;
  /** The paths in MongoDB that were left out because they look like secrets. */
  readonly omitted: readonly string[];
  /** The values that the source could not hold. */
  readonly problems: readonly KalendsError[];
  /** What each value was in MongoDB, by its path in the source. It may walk the document again. */
  readonly kinds: () => readonly PathKind[];
}

type PathKind = [path: string, kind: FieldKind];

/** The type that all the ids of a sample have, if it makes a difference to their text. */
export function usualIdType(sample: readonly object[]): IdType | undefined {
  const types = new Set(sample.map((document) => typeOf((document as { _id?: unknown })._id)));
  return (['String', 'UUID'] as const).find((type) => types.size === 1 && types.has(type));
}

/** An `_id` that JavaScript has no faithful value for, so that only its BSON tells it from another. */
export class OpaqueId {
  readonly text: string;

  constructor(bson: Uint8Array) {
    // The tag keeps it apart from the hash of a long id.
    this.text = `SHA256(${hash('sha256', `BSON(${Buffer.from(bson).toString('hex')})`)})`;
  }
}

export class DocumentConverter {
  readonly #selection: FieldSelection;
  readonly #idType: IdType | undefined;
  readonly #maxSize: number;

  /** A source of more than `maxSize` bytes loses its largest values. */
  constructor(rules: ConversionRules = {}, maxSize = DEFAULT_LIMITS.maxDocumentSize) {
    this.#selection = new FieldSelection(rules, rules.keepsSecrets);
    this.#idType = rules.idType;
    this.#maxSize = maxSize;
  }

  idOf(id: unknown): string {
    return id instanceof OpaqueId ? id.text : idText(id, this.#idType);
  }

  convert(document: object, id = this.idOf((document as { _id?: unknown })._id)): ConvertedDocument {
    const walk = new ConversionWalk(this.#selection, keepsId(id));
    let source = walk.visitObject(this.#selection.root, document);
    if (walk.mostBytes > this.#maxSize) source = fitToSize(source, this.#maxSize, (walk.problems ??= []));
    return walk.finish(id, source, () => {
      const kinds: PathKind[] = [];
      new ConversionWalk(this.#selection, keepsId(id), kinds).visitObject(this.#selection.root, document);
      return kinds;
    });
  }

  /** It notes the kinds as it goes, since a second walk could not be paused. */
  *convertInSteps(document: object, id: string): Steps<ConvertedDocument> {
    const all: PathKind[] = [];
    const walk = new ConversionWalk(this.#selection, keepsId(id), all);
    let source = yield* walk.visitObjectInSteps(this.#selection.root, document);
    if (walk.mostBytes > this.#maxSize) source = fitToSize(source, this.#maxSize, (walk.problems ??= []));
    const distinct = new Map<string, PathKind>();
    yield* forEachInSteps(all, (own) => distinct.set(`${own[1]} ${own[0]}`, own));
    const kinds = [...distinct.values()];
    return walk.finish(id, source, () => kinds);
  }
}

const NONE: readonly never[] = [];
/** JSON may need six bytes for a character, as in `\u0001`. */
const BYTES_PER_CHARACTER = 6;
/** Room for any number, with the punctuation around it. */
const BYTES_PER_VALUE = 64;
/** A walk in steps pauses after about this much of `mostBytes`. */
const BYTES_PER_STEP = 100_000;

class ConversionWalk {
  omitted: Set<string> | undefined;
  problems: KalendsError[] | undefined;
  /** An upper bound on the size of the source as JSON, so that few sources need measuring. */
  mostBytes = 0;
  readonly #selection: FieldSelection;
  readonly #keepsId: boolean;
  readonly #kinds: PathKind[] | undefined;
  #pausedAt = 0;

  constructor(selection: FieldSelection, keepsId: boolean, kinds?: PathKind[]) {
    this.#selection = selection;
    this.#keepsId = keepsId;
    this.#kinds = kinds;
  }

  finish(id: string, source: JsonObject, kinds: ConvertedDocument['kinds']): ConvertedDocument {
    const omitted = this.omitted ? [...this.omitted] : NONE;
    return { id, source, omitted, problems: this.problems ?? NONE, kinds };
  }

  visitObject(parent: SelectedPath, object: object): JsonObject {
    const source: Record<string, JsonValue> = {};
    for (const key of Object.keys(object)) {
      const at = this.#select(parent, key);
      if (at) this.#put(source, at, this.#visit(at, (object as Record<string, unknown>)[key], false));
    }
    return source;
  }

  *visitObjectInSteps(parent: SelectedPath, object: object): Steps<JsonObject> {
    const source: Record<string, JsonValue> = {};
    for (const key of Object.keys(object)) {
      const at = this.#select(parent, key);
      const value = (object as Record<string, unknown>)[key];
      if (at) this.#put(source, at, yield* this.#visitInSteps(at, value, false));
    }
    return source;
  }

  /** Undefined if the member is left out. */
  #select(parent: SelectedPath, key: string): SelectedPath | undefined {
    if (key === '_id' && parent === this.#selection.root && !this.#keepsId) return undefined;
    const at = this.#selection.child(parent, key);
    if (at.verdict === 'secret') (this.omitted ??= new Set()).add(at.origin);
    return at.verdict === 'secret' || at.verdict === 'dropped' ? undefined : at;
  }

  #put(source: Record<string, JsonValue>, { key }: SelectedPath, value: JsonValue | undefined): void {
    if (value === undefined) return;
    this.mostBytes += key.length * BYTES_PER_CHARACTER;
    // An assignment to `__proto__` would set the prototype.
    if (key === '__proto__') Object.defineProperty(source, key, { value, enumerable: true });
    else source[key] = value;
  }

  /** Undefined if nothing of the value is selected. */
  #visit(at: SelectedPath, given: unknown, isItem: boolean): JsonValue | undefined {
    this.mostBytes += BYTES_PER_VALUE;
    if (Array.isArray(given)) return this.#visitList(at, given);
    const type = typeof given === 'object' && given !== null ? typeOf(given) : undefined;
    const value = type === undefined || type === 'Object' ? given : convertValue(given, type, numberFrom);
    const hasMembers = typeof value === 'object' && value !== null && type !== 'Decimal128';
    if (!hasMembers && at.verdict === 'passage') return undefined;
    if (!hasMembers) {
      if (this.#kinds) this.#note(at, kindOf(value, type, isItem));
      return this.#scalar(at, value, type);
    }
    const start = this.#beginObject(at);
    return this.#endObject(at, this.visitObject(at, value), isItem, start);
  }

  /** Goes down lists and plain documents, and leaves everything else to `#visit`. */
  *#visitInSteps(at: SelectedPath, given: unknown, isItem: boolean): Steps<JsonValue | undefined> {
    if (this.mostBytes - this.#pausedAt > BYTES_PER_STEP) {
      this.#pausedAt = this.mostBytes;
      yield;
    }
    if (typeof given !== 'object' || !given) return this.#visit(at, given, isItem);
    if (!Array.isArray(given) && typeOf(given) !== 'Object') return this.#visit(at, given, isItem);
    this.mostBytes += BYTES_PER_VALUE;
    if (!Array.isArray(given)) {
      const start = this.#beginObject(at);
      return this.#endObject(at, yield* this.visitObjectInSteps(at, given), isItem, start);
    }
    const items: JsonValue[] = [];
    for (const item of given) {
      const value = yield* this.#visitInSteps(at, item, true);
      if (value !== undefined) items.push(value);
    }
    return unlessPassed(at, items);
  }

  #visitList(at: SelectedPath, list: readonly unknown[]): JsonValue | undefined {
    const items: JsonValue[] = [];
    for (const item of list) {
      const value = this.#visit(at, item, true);
      if (value !== undefined) items.push(value);
    }
    return unlessPassed(at, items);
  }

  #scalar(at: SelectedPath, value: unknown, type: string | undefined): JsonValue {
    if (typeof value === 'string') this.mostBytes += value.length * BYTES_PER_CHARACTER;
    else if (typeof value === 'number') return Number.isFinite(value) ? value : null;
    else if (typeof value === 'bigint') return narrowInteger(value);
    else if (value === null && type === 'Date') (this.problems ??= []).push(dateOutOfRange(at.path));
    return (value ?? null) as JsonValue;
  }

  #note({ path }: SelectedPath, kind: FieldKind | undefined): void {
    if (kind) this.#kinds?.push([path, kind]);
  }

  /** Keeps a place for an object's kind, which goes before those of its members and depends on them. */
  #beginObject({ path }: SelectedPath): number {
    return (this.#kinds?.push([path, 'object']) ?? 0) - 1;
  }

  #endObject(at: SelectedPath, members: JsonObject, isItem: boolean, start: number): JsonValue | undefined {
    const [kinds, kept] = [this.#kinds, unlessPassed(at, members)];
    if (!kinds) return kept;
    const kind = kindOf(kept, 'Object', isItem);
    if (kind === undefined) kinds.length = start;
    else kinds[start] = [at.path, kind];
    // A point with further members, such as an address, stays an object, and its coordinates are the point.
    if (members.type === 'Point')
      for (const own of kinds.slice(start)) if (own[0] === `${at.path}.coordinates`) own[1] = 'point';
    return kept;
  }
}

/** An object or a list that only leads to included fields is left out if it has none of them. */
const unlessPassed = (at: SelectedPath, value: JsonObject | JsonValue[]): JsonValue | undefined =>
  at.verdict === 'passage' && Object.keys(value).length === 0 ? undefined : value;

const dateOutOfRange = (field: string): KalendsError =>
  new KalendsError('INVALID_DOCUMENT', `Field ${quote(field)} has a date that is invalid or out of range.`, {
    field,
    hint: 'Keep dates within 270,000 years of 1970.',
  });

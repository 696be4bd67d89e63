import { convertValue, idText, type IdType, keepsId } from '../../sdk/bson.ts';
import { typeOf } from '../../sdk/type-of.ts';
import { KalendsError } from '../common/errors.ts';
import { DEFAULT_LIMITS } from '../common/limits.ts';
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
  /** What each value was in MongoDB, by its path in the source. It walks the document again. */
  readonly kinds: () => [path: string, kind: FieldKind][];
}

/** The type that all the ids of a sample have, if it makes a difference to their text. */
export function usualIdType(sample: readonly object[]): IdType | undefined {
  const types = new Set(sample.map((document) => typeOf((document as { _id?: unknown })._id)));
  return (['String', 'UUID'] as const).find((type) => types.size === 1 && types.has(type));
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
    return idText(id, this.#idType);
  }

  convert(document: object): ConvertedDocument {
    const id = this.idOf((document as { _id?: unknown })._id);
    const walk = new ConversionWalk(this.#selection, keepsId(id));
    let source = walk.visitObject(this.#selection.root, document);
    if (walk.mostBytes > this.#maxSize) source = fitToSize(source, this.#maxSize, (walk.problems ??= []));
    return {
      id,
      source,
      omitted: walk.omitted ? [...walk.omitted] : NONE,
      problems: walk.problems ?? NONE,
      kinds: () => {
        const kinds: [string, FieldKind][] = [];
        new ConversionWalk(this.#selection, keepsId(id), kinds).visitObject(this.#selection.root, document);
        return kinds;
      },
    };
  }
}

const NONE: readonly never[] = [];
/** JSON may need six bytes for a character, as in `\u0001`. */
const BYTES_PER_CHARACTER = 6;
/** Room for any number, with the punctuation around it. */
const BYTES_PER_VALUE = 64;

class ConversionWalk {
  omitted: Set<string> | undefined;
  problems: KalendsError[] | undefined;
  /** An upper bound on the size of the source as JSON, so that few sources need measuring. */
  mostBytes = 0;
  readonly #selection: FieldSelection;
  readonly #keepsId: boolean;
  readonly #kinds: [string, FieldKind][] | undefined;

  constructor(selection: FieldSelection, keepsId: boolean, kinds?: [string, FieldKind][]) {
    this.#selection = selection;
    this.#keepsId = keepsId;
    this.#kinds = kinds;
  }

  visitObject(parent: SelectedPath, object: object): JsonObject {
    const source: Record<string, JsonValue> = {};
    const skipsId = parent === this.#selection.root && !this.#keepsId;
    for (const key of Object.keys(object)) {
      if (skipsId && key === '_id') continue;
      const at = this.#selection.child(parent, key);
      if (at.verdict === 'secret') (this.omitted ??= new Set()).add(at.origin);
      if (at.verdict === 'secret' || at.verdict === 'dropped') continue;
      const value = this.#visit(at, (object as Record<string, unknown>)[key], false);
      if (value === undefined) continue;
      this.mostBytes += key.length * BYTES_PER_CHARACTER;
      // An assignment to `__proto__` would set the prototype.
      if (key === '__proto__') Object.defineProperty(source, key, { value, enumerable: true });
      else source[at.key] = value;
    }
    return source;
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
    const start = this.#kinds?.length ?? 0;
    const members = this.visitObject(at, value);
    if (at.verdict === 'passage' && Object.keys(members).length === 0) return undefined;
    if (this.#kinds) this.#noteObject(at, members, isItem, start);
    return members;
  }

  #visitList(at: SelectedPath, list: readonly unknown[]): JsonValue | undefined {
    const items: JsonValue[] = [];
    for (const item of list) {
      const value = this.#visit(at, item, true);
      if (value !== undefined) items.push(value);
    }
    return at.verdict === 'passage' && items.length === 0 ? undefined : items;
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

  /** `start` is where the kinds of its members begin. They go after its own. */
  #noteObject(at: SelectedPath, members: JsonObject, isItem: boolean, start: number): void {
    const kind = kindOf(members, 'Object', isItem);
    const inside = this.#kinds?.splice(start) ?? [];
    if (kind === undefined) return;
    this.#note(at, kind);
    // A point with further members, such as an address, stays an object, and its coordinates are the point.
    const point = members.type === 'Point' ? `${at.path}.coordinates` : undefined;
    for (const [path, own] of inside) this.#kinds?.push([path, path === point ? 'point' : own]);
  }
}

const dateOutOfRange = (field: string): KalendsError =>
  new KalendsError('INVALID_DOCUMENT', `Field ${quote(field)} has a date that is invalid or out of range.`, {
    field,
    hint: 'Keep dates within 270,000 years of 1970.',
  });

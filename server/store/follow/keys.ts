import { isUtf8 } from 'node:buffer';
import { BSON } from 'mongodb';
import { OpaqueId } from '../../bson/converter.ts';
import { decodeDocument, decodeWithDriver, type SourceBytes } from './decode.ts';

// A key is a document's `_id`, in a form that finds the same document again.

const TYPES = BSON.BSONType;
const USUAL_START = [TYPES.objectId, ...Buffer.from('_id\0')];

/**
 * An `_id` that JavaScript's values would change: a document, whose names such as "2024" would move to the front, a
 * date out of range, or a string that is not UTF-8. The driver cannot be given a value as bytes, so this poses as an
 * ObjectId, which writes itself, and then corrects the type that the driver has put before its name.
 */
class VerbatimKey extends BSON.ObjectId {
  readonly #type: number;
  readonly #bytes: Uint8Array;

  constructor(type: number, bytes: Uint8Array) {
    super();
    this.#type = type;
    this.#bytes = bytes;
  }

  get value(): unknown {
    const [type, bytes] = [this.#type, this.#bytes];
    if (!isFaithful(type, bytes)) return new OpaqueId(Buffer.concat([Uint8Array.of(type), bytes]));
    return decodeDocument(bytes);
  }

  serializeInto(message: Uint8Array, at: number): number {
    message[message.lastIndexOf(TYPES.objectId, at - 1)] = this.#type;
    message.set(this.#bytes, at);
    return this.#bytes.length;
  }
}

/** The key of a document. */
export function keyOf(document: SourceBytes): unknown {
  // Nearly every document starts with an ObjectId as its `_id`.
  if (USUAL_START.every((byte, at) => document[4 + at] === byte))
    return new BSON.ObjectId(document.subarray(9, 21));
  for (const [name, type, bytes] of membersOf(document)) {
    if (name !== '_id') continue;
    const isPlain = type !== TYPES.object && isFaithful(type, bytes);
    return isPlain ? decodeWithDriver(type, bytes) : new VerbatimKey(type, bytes);
  }
  return undefined;
}

/** What `idText` takes for a key. */
export const valueOfKey = (key: unknown): unknown => (key instanceof VerbatimKey ? key.value : key);

/** Whether a decoded `_id` may have lost what tells it from another, so that its text must come from its key. */
export const mayBeInexact = (id: unknown): boolean =>
  typeof id === 'string' ? id.includes('\uFFFD') : typeof id === 'object' && !isBsonClass(id);

const isBsonClass = (value: object | null): boolean =>
  value !== null && '_bsontype' in value && !Object.hasOwn(value, '_bsontype');

/** A key as text that keeps its BSON type, for a checkpoint. */
export const encodeKey = (_id: unknown): string => Buffer.from(BSON.serialize({ _id })).toString('base64');
export const decodeKey = (text: string): unknown => keyOf(Buffer.from(text, 'base64'));

/** A name that is not UTF-8 is undefined. */
function* membersOf(document: Uint8Array): Generator<[string | undefined, type: number, Uint8Array]> {
  for (const [type, nameAt, nameLength, at, length] of BSON.onDemand.parseToElements(document)) {
    const name = document.subarray(nameAt, nameAt + nameLength);
    yield [isUtf8(name) ? Buffer.from(name).toString() : undefined, type, document.subarray(at, at + length)];
  }
}

/** Whether a value is decoded with no loss. */
function isFaithful(type: number, bytes: Uint8Array): boolean {
  if (type === TYPES.string || type === TYPES.symbol) return isUtf8(bytes.subarray(4));
  if (type === TYPES.date) return !Number.isNaN(Number(decodeWithDriver(type, bytes)));
  if (type !== TYPES.object && type !== TYPES.array) return true;
  const members = [...membersOf(bytes)];
  const names = Object.keys(Object.fromEntries(members.map(([name = '']) => [name, true])));
  return members.every(
    ([name, own, value], at) => name !== undefined && name === names[at] && isFaithful(own, value),
  );
}

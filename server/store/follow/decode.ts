import { BSON, type Document } from 'mongodb';
import type { Steps } from '../../common/steps.ts';

// Decodes the source's documents for conversion. The driver's decoder cannot be paused, spends most of its time on
// names that it has met before, and takes a DBRef to "fs.files" for one to the database "fs". So this one reads the
// common types itself, and leaves the rest to the driver.

/** A document as MongoDB has sent it. */
export type SourceBytes = Uint8Array;

const TYPES = BSON.BSONType;

/** A document or list of more bytes is decoded in steps. */
export const LARGE_BYTES = 65_536;

/** Bytes that are not UTF-8 are replaced, so that one such document cannot stop a follower. */
const DRIVER_OPTIONS = { useBigInt64: true, bsonRegExp: true, validation: { utf8: false } };

export const decodeDocument = (bytes: SourceBytes): Document => new Decoder(bytes).readDocument();

export const decodeInSteps = (bytes: SourceBytes): Steps<Document> => new Decoder(bytes).readInSteps({});

/** A value of any type, as the driver gives it. */
export const decodeWithDriver = (type: number, value: Uint8Array): unknown =>
  BSON.deserialize(asId(type, value), DRIVER_OPTIONS)._id;

/** The document that has only this value, as its `_id`. */
function asId(type: number, value: Uint8Array): Buffer {
  const bytes = Buffer.alloc(value.length + 10);
  bytes.writeInt32LE(bytes.length);
  bytes[4] = type;
  bytes.write('_id', 5);
  bytes.set(value, 9);
  return bytes;
}

/** An ObjectId of which only the text is needed. */
class HexId {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  get _bsontype(): string {
    return 'ObjectId';
  }

  toString(): string {
    return this.#text;
  }
}

/** Short names and strings that have been read lately, by a hash of their bytes. All are ASCII. */
const recent = new Array<string>(4096).fill('');
const MAX_RECENT_LENGTH = 24;

class Decoder {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: SourceBytes) {
    this.#bytes = Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  readDocument(): Document {
    const document: Document = {};
    this.#at += 4;
    for (let type; (type = this.#bytes[this.#at++]);) put(document, this.#readName(), this.#readValue(type));
    return document;
  }

  *readInSteps<Container extends Document | unknown[]>(container: Container): Steps<Container> {
    this.#at += 4;
    for (let type, pausedAt = this.#at; (type = this.#bytes[this.#at++]);) {
      const name = this.#readName();
      const hasMembers = type === TYPES.object || type === TYPES.array;
      const value: unknown =
        hasMembers && this.#bytes.readInt32LE(this.#at) > LARGE_BYTES
          ? yield* this.readInSteps(type === TYPES.array ? [] : {})
          : this.#readValue(type);
      if (Array.isArray(container)) container.push(value);
      else put(container, name, value);
      if (this.#at - pausedAt < LARGE_BYTES) continue;
      pausedAt = this.#at;
      yield;
    }
    return container;
  }

  #readList(): unknown[] {
    const list: unknown[] = [];
    this.#at += 4;
    for (let type; (type = this.#bytes[this.#at++]);) {
      this.#skipName();
      list.push(this.#readValue(type));
    }
    return list;
  }

  #skipName(): void {
    while (this.#bytes[this.#at++]);
  }

  #readName(): string {
    const start = this.#at;
    this.#skipName();
    return this.#text(start, this.#at - 1);
  }

  #readValue(type: number): unknown {
    const bytes = this.#bytes;
    switch (type) {
      case TYPES.object:
        return this.readDocument();
      case TYPES.array:
        return this.#readList();
      case TYPES.string:
        return this.#text(this.#take(4 + bytes.readInt32LE(this.#at)) + 4, this.#at - 1);
      case TYPES.int:
        return bytes.readInt32LE(this.#take(4));
      case TYPES.long:
        return bytes.readBigInt64LE(this.#take(8));
      case TYPES.double:
        return bytes.readDoubleLE(this.#take(8));
      case TYPES.date:
        return new Date(bytes.readUInt32LE(this.#take(4)) + bytes.readInt32LE(this.#take(4)) * 2 ** 32);
      case TYPES.objectId:
        return new HexId(bytes.toString('hex', this.#take(12), this.#at));
      case TYPES.bool:
        return bytes[this.#take(1)] !== 0;
      case TYPES.null:
        return null;
      default:
        return decodeWithDriver(type, bytes.subarray(this.#take(this.#sizeOfRare(type)), this.#at));
    }
  }

  /** The sizes are those of bsonspec.org. */
  #sizeOfRare(type: number): number {
    const [bytes, at] = [this.#bytes, this.#at];
    switch (type) {
      case TYPES.binData:
        return bytes.readInt32LE(at) + 5;
      case TYPES.decimal:
        return 16;
      case TYPES.timestamp:
        return 8;
      case TYPES.regex:
        return bytes.indexOf(0, bytes.indexOf(0, at) + 1) + 1 - at;
      case TYPES.javascript:
      case TYPES.symbol:
        return bytes.readInt32LE(at) + 4;
      case TYPES.dbPointer:
        return bytes.readInt32LE(at) + 16;
      case TYPES.javascriptWithScope:
        return bytes.readInt32LE(at);
      default:
        return 0;
    }
  }

  /** Moves past a value, and returns where it starts. */
  #take(size: number): number {
    return (this.#at += size) - size;
  }

  #text(start: number, end: number): string {
    const [bytes, length] = [this.#bytes, end - start];
    if (length > MAX_RECENT_LENGTH) return bytes.toString('utf8', start, end);
    let [hash, bits] = [0, 0];
    for (let at = start; at < end; at++) {
      hash = (Math.imul(hash, 31) + (bytes[at] ?? 0)) | 0;
      bits |= bytes[at] ?? 0;
    }
    if (bits > 0x7f) return bytes.toString('utf8', start, end);
    const slot = hash & (recent.length - 1);
    const known = recent[slot] ?? '';
    let same = 0;
    while (same < length && known.charCodeAt(same) === bytes[start + same]) same++;
    return same === length && known.length === length
      ? known
      : (recent[slot] = bytes.toString('latin1', start, end));
  }
}

function put(document: Document, name: string, value: unknown): void {
  // An assignment to `__proto__` would set the prototype.
  if (name === '__proto__')
    Object.defineProperty(document, name, { value, enumerable: true, configurable: true });
  else document[name] = value;
}

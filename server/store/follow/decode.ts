import { BSON, type Document } from 'mongodb';

// Decodes the source's documents, and their ids in a form that finds the same document again.

/** Bytes that are not UTF-8 are replaced, so that one such document cannot stop a follower. */
const DECODING = { useBigInt64: true, bsonRegExp: true, validation: { utf8: false } };
const [DOCUMENT_TYPE, ARRAY_TYPE] = [3, 4];

/** A document as MongoDB has sent it. */
export type SourceBytes = Uint8Array;

export function decodeDocument(bytes: SourceBytes): Document {
  const document = BSON.deserialize(bytes, DECODING);
  // The driver takes a whole document with `$ref` and `$id` for a DBRef, which hides its `_id`.
  return document instanceof BSON.DBRef ? document.toJSON() : document;
}

/** A document's `_id`. */
export const keyOf = (bytes: SourceBytes): unknown => decodeInOrder(bytes)._id;

/** An `_id` as text that keeps its BSON type, for a checkpoint. */
export const encodeKey = (_id: unknown): string => Buffer.from(BSON.serialize({ _id })).toString('base64');
export const decodeKey = (text: string): unknown => keyOf(Buffer.from(text, 'base64'));

/**
 * Decodes a document so that it is encoded with its members in the same order. MongoDB compares ids member by member,
 * and JavaScript moves names such as "2024" to the front.
 */
export function decodeInOrder(bytes: SourceBytes): Document {
  const document = decodeDocument(bytes);
  keepOrder(document, bytes, 0);
  return document;
}

function keepOrder(value: Document, bytes: Uint8Array, start: number): void {
  if (value instanceof BSON.DBRef) return;
  const members = new Map<string, unknown>();
  for (const [type, nameAt, nameLength, offset] of BSON.onDemand.parseToElements(bytes, start)) {
    const name = Buffer.from(bytes.subarray(nameAt, nameAt + nameLength)).toString();
    const member: unknown = value[name];
    members.set(name, member);
    const hasMembers = (type === DOCUMENT_TYPE || type === ARRAY_TYPE) && typeof member === 'object';
    if (hasMembers && member) keepOrder(member, bytes, offset);
  }
  const isMoved = Object.keys(value).join('\0') !== [...members.keys()].join('\0');
  if (isMoved) Object.defineProperty(value, 'toBSON', { value: () => members });
}

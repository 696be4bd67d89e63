// Writes of MongoDB's own documents, which are known by their `_id`.
import { fieldName, idText, keepsId } from './bson.ts';
import { typeOf } from './type-of.ts';
import { simplify, toJsonValue } from './values.ts';

type Members = Record<string, unknown>;

const renamed = (object: object, isTop: boolean): object =>
  Object.fromEntries(Object.entries(object).map(([key, member]) => [fieldName(key, isTop), member]));

/** Gives a write with no id its document's `_id`, and converts the document as a follower does. */
export function withMongoId<Write>(write: Write): Write {
  const { document, id: givenId = null } = (write ?? {}) as { document?: Members | null; id?: unknown };
  if (givenId !== null || document?._id === undefined) return write;
  const { _id } = document;
  const id = idText(_id);
  const { _id: _dropped, ...others } = simplify(document, typeOf(document)) as Members;
  return { ...write, id, document: toJsonValue(keepsId(id) ? { _id, ...others } : others, [], renamed) };
}

/** The same for an operation of a bulk. */
export function withMongoIds<Operation extends object>(operation: Operation): Operation {
  const action = (operation as Members).create ? 'create' : 'index';
  const write = (operation as Members)[action];
  const converted = withMongoId(write);
  return converted === write ? operation : { ...operation, [action]: converted };
}

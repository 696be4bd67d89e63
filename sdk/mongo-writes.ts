// Writes of MongoDB's own documents, which are known by their `_id`.
import { fieldName, idText, keepsId, lookOf } from './bson.ts';
import { typeOf } from './type-of.ts';
import { simplify, toJsonValue } from './values.ts';

type Members = Record<string, unknown>;

const renamed = (object: object, isTop: boolean): object =>
  Object.fromEntries(Object.entries(object).map(([key, member]) => [fieldName(key, isTop), member]));

const isString = (id: unknown): boolean => typeof id === 'string' || typeOf(id) === 'BSONSymbol';

/** The `_id` from which each converted write has its id. */
const mongoIds = new WeakMap<object, unknown>();

/** Gives a write with no id its document's `_id`, and converts the document as a follower does. */
export function withMongoId<Write>(write: Write): Write {
  const { document, id: givenId = null } = (write ?? {}) as { document?: Members | null; id?: unknown };
  if (givenId !== null || document?._id === undefined) return write;
  const { _id } = document;
  // As in a collection whose ids are all of this type.
  const id = idText(_id, isString(_id) ? 'String' : 'UUID');
  const { _id: _dropped, ...others } = simplify(document, typeOf(document)) as Members;
  const source = toJsonValue(keepsId(id) ? { _id, ...others } : others, [], renamed);
  const converted = { ...write, id, document: source };
  mongoIds.set(converted, _id);
  return converted;
}

const actionOf = (operation: object): string => ((operation as Members).create ? 'create' : 'index');

/** The same for an operation of a bulk. */
export function withMongoIds<Operation extends object>(operation: Operation): Operation {
  const action = actionOf(operation);
  const write = (operation as Members)[action];
  const converted = withMongoId(write);
  return converted === write ? operation : { ...operation, [action]: converted };
}

/**
 * Keeps the number 1 and the string "1" apart, over all the batches that the returned function is given. The first
 * batch with ids that look like numbers decides whose texts those are: the strings' if it has only strings, and else
 * the numbers'. The other type gets a tag. ObjectIds and UUIDs are settled in the same way.
 */
export function idSeparator(): <Operation extends object>(batch: Operation[]) => Operation[] {
  const belongsToStrings = new Map<string, boolean>();
  return (batch) => {
    const found = batch.map((operation) => {
      const write = (operation as Members)[actionOf(operation)] as { id: string };
      const look = mongoIds.has(write) ? lookOf(write.id) : 'String';
      return { operation, write, look, id: mongoIds.get(write) };
    });
    for (const look of new Set(found.map((one) => one.look))) {
      if (!belongsToStrings.has(look))
        belongsToStrings.set(
          look,
          found.every((one) => one.look !== look || isString(one.id)),
        );
    }
    return found.map(({ operation, write, look, id }) => {
      if (look === 'String') return operation;
      // The copy is no longer known to `mongoIds`, so its id is final.
      const settled = { ...write, id: idText(id, belongsToStrings.get(look) ? 'String' : 'UUID') };
      return { ...operation, [actionOf(operation)]: settled };
    });
  };
}

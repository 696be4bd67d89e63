// JavaScript's values as JSON has them. Each is converted without loss, or refused.
import { convertValue } from './bson.ts';
import { typeOf } from './type-of.ts';

/** On its way through the native JSON functions, a number that a `number` cannot hold is a string with this mark. */
export const MARK = `exact:${Math.random().toString(36).slice(2)}:`;

const exact = (digits: string | bigint): string => `${MARK}${digits}`;

/** No server takes deeper JSON, so a value that gets this deep holds itself. */
const MAX_DEPTH = 300;

type Members = Record<string, unknown>;

/**
 * Returns the same value unless something in it had to be converted. `path` is where it lies. Only a document
 * from MongoDB has `rename`, and in that NaN and invalid dates are null, as they are for a follower.
 */
export function toJsonValue(
  value: unknown,
  path: (string | number)[] = [],
  rename?: (object: object, isTop: boolean) => object,
): unknown {
  const refuse = (what: string, shown = path): never => {
    // The caller knows nothing of the request around its arguments.
    const place = shown.join('.').replace(/^variables\.(input\.)?/, '');
    throw new TypeError(`JSON cannot hold ${what}, which is the value of "${place}".`);
  };
  if (typeof value === 'bigint') return exact(value);
  if (typeof value === 'number' && !Number.isFinite(value)) return rename ? null : refuse(String(value));
  if (typeof value !== 'object' || !value) return value;
  if (path.length > MAX_DEPTH) refuse('a value that holds itself', path.slice(0, 8));

  const type = typeOf(value);
  const simpler = simplify(value, type);
  if (simpler === null && /Date|Decimal/.test(type) && !rename) refuse(`an invalid ${type}`);
  if (simpler !== value) return toJsonValue(simpler, path, rename);
  if (type !== 'Object' && type !== 'Array') refuse(`this ${type}`);

  const given = (rename && type === 'Object' ? rename(value, path.length === 0) : value) as Members;
  let copy: Members | undefined;
  for (const key of Array.isArray(given) ? given.keys() : Object.keys(given)) {
    const member = given[key];
    if (typeof member === 'string') continue;
    path.push(key);
    const converted = toJsonValue(member, path, rename);
    path.pop();
    if (converted !== member)
      (copy ??= (Array.isArray(given) ? [...given] : { ...given }) as Members)[key] = converted;
  }
  return copy ?? given;
}

/** One step towards JSON. It returns the same value if there is none to take. */
export function simplify(value: object, type: string): unknown {
  const converted = convertValue(value, type, exact);
  if (converted !== value) return converted;
  if (type === 'Map') {
    const entries = [...(value as Map<unknown, unknown>)];
    const object = Object.fromEntries(entries as [string, unknown][]);
    // Keys such as 1 and "1", or two objects, would become one.
    const isWhole = Object.keys(object).length === entries.length && !('[object Object]' in object);
    return isWhole ? object : value;
  }
  if (type === 'Set' || (/\dArray$/.test(type) && type !== 'Uint8Array'))
    return [...(value as Iterable<unknown>)];
  // The `toJSON` of these gives an object that only its own library reads.
  if (/^(?:Decimal128|Timestamp|Uint8Array)$/.test(type)) return value;
  return 'toJSON' in value && typeof value.toJSON === 'function' ? (value.toJSON as () => unknown)() : value;
}

import { isJsonArray, isJsonObject, type JsonObject, type JsonValue } from '../json/value.ts';

/** The keys of the objects that stand for a BSON value in Extended JSON. A DBRef is an ordinary object. */
const WRAPPER_KEYS = new Set([
  ...['$oid', '$uuid', '$date', '$binary', '$timestamp', '$regularExpression', '$symbol'],
  ...['$numberInt', '$numberLong', '$numberDouble', '$numberDecimal'],
  ...['$code', '$code $scope', '$dbPointer', '$minKey', '$maxKey', '$undefined'],
]);

export function isTypeWrapper(object: JsonObject): boolean {
  const keys = Object.keys(object);
  return keys.length <= 2 && WRAPPER_KEYS.has(keys.sort().join(' '));
}

/** Whether a value has one at any depth. */
export function hasTypeWrapper(value: JsonValue): boolean {
  if (isJsonArray(value)) return value.some(hasTypeWrapper);
  return isJsonObject(value) && (isTypeWrapper(value) || Object.values(value).some(hasTypeWrapper));
}

import { BSON } from 'mongodb';
import { KalendsError } from '../common/errors.ts';
import { quote, stringifyJson } from '../json/stringify.ts';
import { isJsonArray, isJsonObject, type JsonValue } from '../json/value.ts';
import { NumberLiteral } from '../json/verbatim.ts';
import { isTypeWrapper } from './type-wrappers.ts';

/** The driver's parser reads what is no number as 0 or NaN, and lets an integer overflow. */
const NUMBER_CHECKS = new Map<string, (text: string) => boolean>([
  ['$numberInt', (text) => fitsBits(text, 32)],
  ['$numberLong', (text) => fitsBits(text, 64)],
  ['$numberDouble', (text) => text === 'NaN' || (text.trim() !== '' && !Number.isNaN(Number(text)))],
]);

const fitsBits = (text: string, bits: number): boolean =>
  /^-?\d{1,19}$/.test(text) && BigInt.asIntN(bits, BigInt(text)) === BigInt(text);

/**
 * Reads MongoDB's Extended JSON, relaxed or canonical, into the values that the driver would give. Only the wrappers go
 * to the driver's parser, since it would round the 64-bit integers that the relaxed form writes as plain numbers.
 */
export function fromExtendedJson(value: JsonValue): unknown {
  if (isJsonArray(value)) return value.map(fromExtendedJson);
  if (value instanceof NumberLiteral) return new BSON.Double(Number(value));
  if (!isJsonObject(value)) return value;
  const members = Object.entries(value);
  if (!isTypeWrapper(value))
    return Object.fromEntries(members.map(([key, member]) => [key, fromExtendedJson(member)]));
  try {
    for (const [key, text] of members)
      if (NUMBER_CHECKS.get(key)?.(typeof text === 'string' ? text : '') === false)
        throw new Error('Not a number');
    return BSON.EJSON.parse(stringifyJson(value), { relaxed: false });
  } catch (cause) {
    const hint = 'Correct it, or pass --no-extended-json to import it as an object.';
    throw new KalendsError(
      'INVALID_DOCUMENT',
      `${quote(value)} is not valid Extended JSON.`,
      { hint },
      { cause },
    );
  }
}

// MongoDB's values, ids and field names as Kalends has them. The server's follower and importer use this file too, so
// a document comes out the same whichever way it arrives. A browser's bundle has `without-bson.ts` in its place.

import { typeOf } from './type-of.ts';

/** The members that are read here, of all the BSON classes. */
interface BsonValue {
  readonly sub_type?: number;
  readonly buffer: Uint8Array;
  readonly position: number;
  readonly pattern: string;
  readonly options: string;
  readonly code: string;
  readonly scope?: object | null;
  readonly low: number;
  readonly high: number;
  toJSON(): unknown;
  toString(): string;
}

/**
 * Converts a value of this `type`, but not the values inside it. One that needs no conversion, or has none, is returned
 * as it is. `exact` wraps a decimal's digits.
 */
export function convertValue(value: unknown, type: string, exact: (digits: string) => unknown): unknown {
  const bson = value as BsonValue;
  switch (type) {
    case 'ObjectId':
    case 'BSONSymbol':
    case 'RegExp':
      return bson.toString();
    case 'Date':
      return isoText(value as Date);
    case 'DBRef':
    case 'Int32':
    case 'Double':
      return bson.toJSON();
    case 'Long':
      return BigInt(bson.toString());
    case 'Decimal128':
      return /\d/.test(bson.toString()) ? exact(bson.toString()) : null;
    case 'UUID':
      return Array.from(bson.buffer.subarray(0, 16), (byte) => byte.toString(16).padStart(2, '0'))
        .join('')
        .replace(/(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
    case 'Binary':
      return base64Of(bson.buffer.subarray(0, bson.position));
    case 'Uint8Array':
      return base64Of(value as Uint8Array);
    case 'BSONRegExp':
      return `/${bson.pattern}/${bson.options}`;
    case 'Timestamp':
      return { t: bson.high >>> 0, i: bson.low >>> 0 };
    case 'Code':
      return bson.scope ? { code: bson.code, scope: bson.scope } : bson.code;
    case 'MinKey':
    case 'MaxKey':
      return type;
    case 'Object':
      // A Mongoose document goes through its `toJSON`, in which an application may hide fields.
      return '$isMongooseDocumentPrototype' in bson ? withBytesRestored(bson.toJSON()) : value;
    default:
      return value;
  }
}

const DAY_MILLIS = 86_400_000;
const TWO_DIGITS = Array.from({ length: 60 }, (_, at) => String(at).padStart(2, '0'));
/** The text of days that have been met, up to the "T", since `toISOString` is slow. */
const dayTexts = new Map<number, string>();

function isoText(date: Date): string | null {
  const time = date.getTime();
  if (Number.isNaN(time)) return null;
  const day = Math.floor(time / DAY_MILLIS);
  let start = dayTexts.get(day);
  if (start === undefined) {
    if (dayTexts.size >= 10_000) dayTexts.clear();
    dayTexts.set(day, (start = date.toISOString().slice(0, -13)));
  }
  const millis = time - day * DAY_MILLIS;
  const part = (unit: number): string => TWO_DIGITS[Math.floor(millis / unit) % 60] ?? '';
  return `${start}${part(3_600_000)}:${part(60_000)}:${part(1000)}.${String(millis % 1000).padStart(3, '0')}Z`;
}

/** Mongoose's `toJSON` writes a Buffer as `{ type: "Buffer", data: […] }`. */
function withBytesRestored(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withBytesRestored);
  if (!value || Object.getPrototypeOf(value) !== Object.prototype) return value;
  const { type, data } = value as Record<string, unknown>;
  if (type === 'Buffer' && Array.isArray(data)) return Uint8Array.from(data);
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, withBytesRestored(member)]));
}

/** Node's own module. It is absent in a browser, where no MongoDB driver runs. */
const nodeModule = (name: string): unknown =>
  (globalThis as { process?: { getBuiltinModule?(name: string): unknown } }).process?.getBuiltinModule?.(
    name,
  );

function base64Of(bytes: Uint8Array): string {
  const node = nodeModule('buffer') as
    { Buffer: { from(bytes: Uint8Array): { toString(encoding: string): string } } } | undefined;
  return (
    node?.Buffer.from(bytes).toString('base64') ??
    btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''))
  );
}

const RESERVED_ANYWHERE = /^(?:\s*|_value|_date|_datetime)_*$/;
const RESERVED_AT_TOP =
  /^_(?:id|index|type|source|routing|version|seq_no|primary_term|ignored|field_names|score|doc)_*$/;

/** A name that is blank or that Kalends reserves gets one more underscore. So does one that already looks like that. */
export const fieldName = (key: string, isTop: boolean): string =>
  key
    .split('.')
    .map((part, at) =>
      RESERVED_ANYWHERE.test(part) || (isTop && at === 0 && RESERVED_AT_TOP.test(part)) ? `${part}_` : part,
    )
    .join('.');

/** The type of all the ids in a collection, where knowing it lets more of them go without a tag. */
export type IdType = 'String' | 'UUID';

const MAX_ID_BYTES = 512;
const TAGGED = /^(?:[A-Z]\w+\(.*\)|\{.*\}|)$/s;

/**
 * An `_id` as text. Each text belongs to one type, and an id of another type is tagged, as in `String(1)`. So two ids
 * share a text only if MongoDB holds them equal.
 */
export function idText(id: unknown, usual?: IdType): string {
  // Nearly all ids are of this type, and a first copy's speed depends on them.
  if (usual !== 'String' && typeOf(id) === 'ObjectId') return String(id);
  const [type, text] = identify(id);
  const isBare = type === 'Object' || (type === ownerOf(text, usual) && !TAGGED.test(text));
  const whole = isBare ? text : `${type}(${text})`;
  if (whole.length * 3 <= MAX_ID_BYTES || new TextEncoder().encode(whole).length <= MAX_ID_BYTES)
    return whole;
  const crypto = nodeModule('crypto') as { hash(algorithm: string, text: string): string } | undefined;
  return crypto ? `SHA256(${crypto.hash('sha256', whole)})` : whole;
}

/** Whether the source keeps `_id` too: a document's members are worth searching, and a hash cannot be read back. */
export const keepsId = (text: string): boolean => /^(?:\{|SHA256\()/.test(text);

/** The type of id that a text looks like: ObjectId, Number, UUID, or else String. */
export const lookOf = (text: string): string => ownerOf(text, 'UUID');

function ownerOf(text: string, usual: IdType | undefined): string {
  if (usual === 'String') return usual;
  if (/^[\da-f]{24}$/.test(text)) return 'ObjectId';
  if (/^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return 'Number';
  return usual && /^[\da-f-]{36}$/.test(text) ? usual : 'String';
}

function identify(id: unknown): [type: string, text: string] {
  const type = typeOf(id);
  const value = convertValue(id, type, String);
  if (/^(?:Number|BigInt|Int32|Double|Long|Decimal128)$/.test(type))
    return identifyNumber(String(value ?? id), type);
  if (type === 'Binary' || type === 'Uint8Array')
    return ['Binary', `${(id as BsonValue).sub_type ?? 0},${String(value)}`];
  if (typeof value !== 'object' || !value) return [type === 'BSONSymbol' ? 'String' : type, String(value)];
  const members = Object.entries(value).map(([key, member]) => {
    const [own, text] = identify(member);
    const isBare = own === 'Number' || own === 'Object';
    return `${JSON.stringify(key)}:${own === 'String' ? JSON.stringify(text) : isBare ? text : `${own}(${text})`}`;
  });
  return [type === 'DBRef' ? 'Object' : type, `{${members.join()}}`];
}

/** MongoDB compares numbers by exact value: the decimal 0.50 is the double 0.5, but the decimal 0.1 is no double. */
function identifyNumber(text: string, type: string): [type: string, text: string] {
  const double = Number(text);
  if (type === 'Decimal128' && /\d/.test(text)) {
    const [digits, exponent] = significand(text);
    if (exponent >= 0) return ['Number', String(BigInt(digits) * 10n ** BigInt(exponent))];
    if (significand(double.toPrecision(100)).join() !== [digits, exponent].join())
      return [type, `${digits}e${exponent}`];
  }
  if (type === 'Long' || type === 'BigInt') return ['Number', text];
  return ['Number', String(Number.isInteger(double) ? BigInt(double) : double)];
}

/** A decimal's digits with no zeros at either end, and the power of ten that they are multiplied by. */
function significand(text: string): [digits: string, exponent: number] {
  const [, whole = '', fraction = '', exponent = 0] = /(-?\d+)\.?(\d*)(?:e(.+))?/i.exec(text) ?? [];
  const all = String(BigInt(whole + fraction));
  const digits = all.replace(/0+$/, '');
  return digits ? [digits, Number(exponent) - fraction.length + all.length - digits.length] : ['0', 0];
}

// JSON with 64-bit integers. On their way through the native functions they are strings with this mark.
const MARK = `bigint:${Math.random().toString(36).slice(2)}:`;
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, 'g');
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Writes a `bigint` as a number and a `Date` as ISO text. It refuses what JSON would turn into `null`. */
export function stringifyJson(value: unknown): string {
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, member: unknown) {
    if (typeof member === 'bigint') return `${MARK}${member}`;
    const isLost =
      typeof member === 'number' ? !Number.isFinite(member) : member === null && this[key] instanceof Date;
    if (isLost) throw new TypeError(`JSON cannot hold ${String(this[key])}, which is the value of "${key}".`);
    return member;
  });
  return text.replace(MARKED, '$1');
}

/** Reads an integer that a `number` cannot hold as a `bigint`. */
export function parseJson(text: string): unknown {
  if (!/[:,[]-?\d{16}/.test(text)) return JSON.parse(text);
  const marked = text.replace(STRING_OR_NUMBER, (token) =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${MARK}${token}"` : token,
  );
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(MARK) ? BigInt(value.slice(MARK.length)) : value,
  );
}

export interface JsonCodec {
  parse(text: string): unknown;
  stringify(value: unknown): string;
}

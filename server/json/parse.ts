import { KalendsError } from '../common/errors.ts';
import { LIMITS, pastLimit } from '../common/limits.ts';
import { parseNatively } from './native.ts';
import { quote } from './stringify.ts';
import { type JsonValue, numberFrom, objectFrom } from './value.ts';

/** Deeper than any real document, and shallow enough for every recursive walk to be safe. */
export const MAX_JSON_DEPTH = LIMITS.maxJsonDepth.range[1];

/** No 64-bit integer or double needs more digits, and `BigInt` takes quadratic time to read them. */
export const MAX_NUMBER_LENGTH = 1000;

/** `JSON.parse` that keeps key order and every digit, and refuses a key that is given twice. */
export function parseJson(text: string, maxDepth: number = MAX_JSON_DEPTH): JsonValue {
  return parseTo(maxDepth, text);
}

/** Parses text that Kalends stored, with no limit on depth: it may wrap a request's JSON in further levels. */
export function parseStoredJson(text: string): JsonValue {
  return parseTo(Infinity, text);
}

/** Describes a position in a text, such as "column 7", given all the text before it. */
type Locate = (textBefore: string) => string;

/** Parses a part of a larger text. `locate` lets its errors give positions in the whole. */
export function parseJsonPart(text: string, locate: Locate): JsonValue {
  return parseTo(MAX_JSON_DEPTH, text, locate);
}

export const invalidJson = (location: string, problem: string): KalendsError =>
  new KalendsError('INVALID_JSON', `Cannot read the JSON at ${location}: ${problem}.`, {
    hint: 'Correct the text at that place.',
  });

export const nestsTooDeeply = (maxDepth: number): KalendsError =>
  pastLimit('maxJsonDepth', maxDepth, 'The JSON nests too deeply', { hint: 'Flatten it.' });

function parseTo(maxDepth: number, text: string, locate?: Locate): JsonValue {
  const native = parseNatively(text, maxDepth);
  return native === undefined ? new ExactParser(text, maxDepth, locate).parse() : native;
}

const UTF8 = new TextDecoder('utf-8', { fatal: true });

/** Refuses bytes that are not UTF-8, where a lenient decoder would store replacement characters. */
export function decodeUtf8(bytes: Uint8Array): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    throw new KalendsError('INVALID_JSON', 'The body is not UTF-8.', { hint: 'Encode the text as UTF-8.' });
  }
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
// eslint-disable-next-line no-control-regex -- JSON forbids raw control characters in a string.
const UNESCAPED_STRING = /"[^"\\\u0000-\u001f]*"/y;
const WORDS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;

/** The slow path: a recursive descent that keeps what `JSON.parse` loses, and gives the position of an error. */
class ExactParser {
  readonly #text: string;
  readonly #maxDepth: number;
  readonly #locate: Locate | undefined;
  #position = 0;

  constructor(text: string, maxDepth: number, locate: Locate | undefined) {
    this.#locate = locate;
    this.#text = text;
    this.#maxDepth = maxDepth;
  }

  parse(): JsonValue {
    const value = this.#value(0);
    if (this.#peek() !== undefined) throw this.#expected('the end of the text');
    return value;
  }

  #value(depth: number): JsonValue {
    const first = this.#peek();
    if (first === '"') return this.#string();
    if (first === '{' || first === '[') {
      if (depth >= this.#maxDepth) throw nestsTooDeeply(this.#maxDepth);
      this.#position++;
      return first === '{' ? this.#object(depth + 1) : this.#array(depth + 1);
    }
    const digits = this.#match(NUMBER);
    if (digits !== undefined) {
      if (digits.length > MAX_NUMBER_LENGTH) throw this.#error('a number has too many digits');
      return numberFrom(digits);
    }
    const word = WORDS.find(([spelling]) => this.#text.startsWith(spelling, this.#position));
    if (!word) throw this.#expected('a value');
    this.#position += word[0].length;
    return word[1];
  }

  #object(depth: number): JsonValue {
    const members = new Map<string, JsonValue>();
    if (this.#take('}')) return {};
    do {
      if (this.#peek() !== '"') throw this.#expected('a key in double quotes');
      const key = this.#string();
      if (members.has(key)) throw this.#error(`the key ${quote(key)} is given twice`);
      if (!this.#take(':')) throw this.#expected('":"');
      members.set(key, this.#value(depth));
    } while (this.#take(','));
    if (!this.#take('}')) throw this.#expected('"," or "}"');
    return objectFrom(members);
  }

  #array(depth: number): JsonValue {
    const items: JsonValue[] = [];
    if (this.#take(']')) return items;
    do items.push(this.#value(depth));
    while (this.#take(','));
    if (!this.#take(']')) throw this.#expected('"," or "]"');
    return items;
  }

  #string(): string {
    const unescaped = this.#match(UNESCAPED_STRING);
    if (unescaped !== undefined) return unescaped.slice(1, -1);

    let end = this.#position + 1;
    while (end < this.#text.length && this.#text[end] !== '"') end += this.#text[end] === '\\' ? 2 : 1;
    if (end >= this.#text.length) throw this.#error('a string is not closed');
    try {
      const value = JSON.parse(this.#text.slice(this.#position, end + 1)) as string;
      this.#position = end + 1;
      return value;
    } catch {
      throw this.#error('a string has a bad escape or a raw control character');
    }
  }

  #peek(): string | undefined {
    let next = this.#text[this.#position];
    while (next === ' ' || next === '\n' || next === '\r' || next === '\t')
      next = this.#text[++this.#position];
    return next;
  }

  #take(character: string): boolean {
    const found = this.#peek() === character;
    if (found) this.#position++;
    return found;
  }

  #match(pattern: RegExp): string | undefined {
    const start = this.#position;
    pattern.lastIndex = start;
    if (!pattern.test(this.#text)) return undefined;
    this.#position = pattern.lastIndex;
    return this.#text.slice(start, this.#position);
  }

  #expected(what: string): KalendsError {
    const found = this.#text[this.#position];
    return this.#error(
      `expected ${what}, but ${found === undefined ? 'the text ends' : `found ${quote(found)}`}`,
    );
  }

  #error(problem: string): KalendsError {
    const before = this.#text.slice(0, this.#position);
    if (this.#locate) return invalidJson(this.#locate(before), problem);
    const lines = before.split('\n');
    const column = `column ${(lines.at(-1)?.length ?? 0) + 1}`;
    return invalidJson(this.#text.includes('\n') ? `line ${lines.length}, ${column}` : column, problem);
  }
}

// Cuts JSON into the text of its rows. Each is parsed later, by the parser that keeps every digit.
import { getManyValues, none } from 'stream-chain/defs.js';
import { jsoncParser } from 'stream-json/core/jsonc/parser.js';
import type { Token } from 'stream-json/core/parser.js';
import { stringer } from 'stream-json/core/stringer.js';
import { quote } from '../../../json/stringify.ts';
import { libraryFailure, type RawRow, unreadable } from '../entry.ts';
import { checkLength, LINE_END, wholeLines } from './streams.ts';

export interface JsonRow extends RawRow {
  /** The row's key, if the rows are the members of an object. */
  readonly key?: string;
}

/** Whether a line is not blank, a comment, or the fence of a code block. */
export const isContent = (line: string): boolean => !/^\s*(?:\/\/|#|```|$)/.test(line);

/** The lines of each piece of the text, with their ends. */
async function* linesOf(pieces: AsyncIterable<string>): AsyncGenerator<RawRow[]> {
  let first = 1;
  for await (const piece of pieces) {
    const texts = piece.split(LINE_END);
    const last = texts.length - 1;
    yield texts
      .map((text, at) => ({ line: first + at, text: at < last ? `${text}\n` : text }))
      .filter(({ text }) => isContent(text));
    first += last;
  }
}

/** Each line is a row, so a malformed one affects no other. */
export async function* splitLines(chunks: AsyncIterable<string>): AsyncGenerator<RawRow> {
  for await (const lines of linesOf(wholeLines(chunks)))
    for (const { line, text } of lines) yield { line, text: text.trim().replace(/\},$/, '}') };
}

// A word such as NaN would stop the parser, so it passes as a number that spells it, and is put back in its row.
const BARE_WORD = /([:,[]\s*|^\s*)(?!true\b|false\b|null\b)(-?[A-Za-z]{1,20})(?= *(?:[,\]}\n]|$))/g;
const HIDDEN_WORD = /-0\.0E-000((?:[12]\d\d)+)/g;
const hide = (_: string, before: string, word: string): string =>
  `${before}-0.0E-000${Array.from(Buffer.from(word), (code) => code + 100).join('')}`;
const restore = (_: string, codes: string): string =>
  codes.replace(/.../g, (code) => String.fromCharCode(Number(code) - 100));

const VALUES_ONLY = {
  streamValues: false,
  streamWhitespace: false,
  streamComments: false,
  packComments: false,
};

/** The items of an array, or values that follow each other. With `rowsAt`, the items or members of the value at that path. */
export async function* splitValues(chunks: AsyncIterable<string>, rowsAt?: string): AsyncGenerator<JsonRow> {
  const wanted = rowsAt === '.' ? '' : (rowsAt ?? '');
  const parse = jsoncParser({ ...VALUES_ONLY, jsonStreaming: true });
  const write = stringer({ useValues: true });
  /** The current key of each object or array that is open, outside the rows. */
  const keys: (string | undefined)[] = [];
  const rows: JsonRow[] = [];
  let [line, rowLine, rowText, depthInRow] = [1, 1, '', 0];
  let isFound = rowsAt === undefined;

  const isAtRows = ({ name }: Token): boolean =>
    keys.length > 0 ? keys.slice(0, -1).join('.') === wanted : !rowsAt && name !== 'startArray';
  function take(token: Token): void {
    const opens = token.name === 'startObject' || token.name === 'startArray';
    const closes = token.name === 'endObject' || token.name === 'endArray';
    if (depthInRow > 0 || (token.name !== 'keyValue' && !closes && isAtRows(token))) {
      if (depthInRow === 0) [rowLine, rowText] = [line, ''];
      rowText += write(token) as string;
      depthInRow += Number(opens) - Number(closes);
      if (depthInRow > 0) return;
      rows.push({ line: rowLine, text: rowText.trim().replace(HIDDEN_WORD, restore), key: keys.at(-1) });
    } else if (token.name === 'keyValue') keys[keys.length - 1] = token.value.replace(HIDDEN_WORD, restore);
    else if (closes) keys.pop();
    else if (opens) {
      isFound ||= keys.join('.') === wanted;
      keys.push(undefined);
    }
  }
  function feed(text: string | typeof none): void {
    const tokens = parse(text as string);
    if (tokens !== none) for (const token of getManyValues(tokens)) take(token as Token);
  }

  try {
    for await (const lines of linesOf(wholeLines(chunks, ','))) {
      for (const { line: at, text } of lines) {
        line = at;
        // Objects that follow each other may have commas between them.
        const isLoose = keys.length === 0 && depthInRow === 1 && text.trimEnd() === '},';
        feed(isLoose ? '}' : text.replace(BARE_WORD, hide));
      }
      yield* rows.splice(0);
      checkLength(rowText);
    }
    if (depthInRow + keys.length > 0)
      throw unreadable(`The JSON is not closed, from line ${rowLine} on.`, 'The file may be cut short.');
    feed(none);
  } catch (error) {
    yield* rows;
    throw libraryFailure(`JSON, on or just before line ${line}`, error, 'Correct the text at that place.');
  }
  yield* rows;
  if (!isFound) throw unreadable(`The file has no list at ${quote(rowsAt)}.`, 'Check the key in --rows.');
}

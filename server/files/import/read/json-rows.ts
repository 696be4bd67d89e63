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
const BARE_WORD = /(?<![^\s:,[])(?!(?:true|false|null)\b)-?[A-Za-z]{1,20}(?=[,\]}\n]|$| +[,\]}\n])/g;
const MARK = '-0.0E-000';
const HIDDEN_WORD = /-0\.0E-000((?:[12]\d\d)+)/g;
const hide = (word: string): string => MARK + Array.from(Buffer.from(word), (code) => code + 100).join('');
const restore = (_: string, codes: string): string =>
  codes.replace(/.../g, (code) => String.fromCharCode(Number(code) - 100));

const NESTING: Partial<Record<Token['name'], number>> = {
  startObject: 1,
  startArray: 1,
  endObject: -1,
  endArray: -1,
};

/** The items of an array, or values that follow each other. With `rowsAt`, the items or members of the value at that path. */
export async function* splitValues(chunks: AsyncIterable<string>, rowsAt?: string): AsyncGenerator<JsonRow> {
  const wanted = rowsAt === '.' ? '' : (rowsAt ?? '');
  const parse = jsoncParser({ jsonStreaming: true, streamValues: false, streamWhitespace: false });
  const write = stringer({ useValues: true });
  /** The current key of each object or array that is open, outside the rows. */
  const keys: (string | undefined)[] = [];
  let row: { line: number; text: string; key?: string } | undefined;
  let depthInRow = 0;
  let isFound = rowsAt === undefined;

  function* rowsAfter(text: string | typeof none, line: number): Generator<JsonRow> {
    const tokens = parse(text as string);
    for (const token of (tokens === none ? [] : getManyValues(tokens)) as Token[]) {
      if (/comment/i.test(token.name)) continue;
      const nesting = NESTING[token.name] ?? 0;
      const isAtRows = (): boolean =>
        keys.length > 0 ? keys.slice(0, -1).join('.') === wanted : !rowsAt && token.name !== 'startArray';
      if (row || (token.name !== 'keyValue' && nesting >= 0 && isAtRows())) {
        row ??= { line, text: '', key: keys.at(-1) };
        row.text += write(token) as string;
        if ((depthInRow += nesting) > 0) continue;
        yield { ...row, text: row.text.trim().replace(HIDDEN_WORD, restore) };
        row = undefined;
      } else if (token.name === 'keyValue') keys[keys.length - 1] = token.value.replace(HIDDEN_WORD, restore);
      else if (nesting < 0) keys.pop();
      else if (nesting > 0) {
        isFound ||= keys.join('.') === wanted;
        keys.push(undefined);
      }
    }
    checkLength(row?.text ?? '');
  }

  let place = { line: 1, text: '' };
  try {
    for await (const lines of linesOf(wholeLines(chunks, ','))) {
      for (place of lines) {
        // Objects that follow each other may have commas between them.
        const isLoose = keys.length === 0 && depthInRow === 1 && place.text.trimEnd() === '},';
        for (const found of rowsAfter(isLoose ? '}' : place.text.replace(BARE_WORD, hide), place.line))
          yield found;
      }
    }
    if (row || keys.length > 0)
      throw unreadable(
        `The JSON is not closed, from line ${(row ?? place).line} on.`,
        'The file may be cut short.',
      );
    yield* rowsAfter(none, place.line);
  } catch (error) {
    throw libraryFailure(
      `JSON, on or just before line ${place.line}`,
      error,
      'Correct the text at that place.',
    );
  }
  if (!isFound) throw unreadable(`The file has no list at ${quote(rowsAt)}.`, 'Check the key in --rows.');
}

import { createScanner } from 'jsonc-parser';
import type { KalendsError } from '../../../common/errors.ts';
import { quote } from '../../../json/stringify.ts';
import { countLineEnds, MAX_ROW_LENGTH, type RawRow, unreadable } from '../entry.ts';

/** A comment, or the fence of a code block. */
export const COMMENT = /^(?:\/\/|#|```)/;

/** What `--rows` calls the outermost value. */
export const ROOT = '.';

function tooLong(line: number): KalendsError {
  return unreadable(
    `The row on line ${line} is longer than ${MAX_ROW_LENGTH} characters.`,
    `If the rows are inside it, name their key with --rows, or pass --rows ${ROOT} if each of its keys holds a row.`,
  );
}

/** Yields each line that is not blank or a comment. A malformed line then affects no other. */
export async function* splitLines(chunks: AsyncIterable<string>): AsyncGenerator<RawRow> {
  let line = 0;
  let rest = '';
  let endedInReturn = false;
  function* pieces(lines: readonly string[]): Generator<RawRow> {
    for (const whole of lines) {
      line++;
      const text = whole.trim();
      if (text !== '' && !COMMENT.test(text))
        yield { line, text: text.endsWith('},') ? text.slice(0, -1) : text };
    }
  }
  for await (const chunk of chunks) {
    const [first = '', ...others] = (endedInReturn ? chunk.replace(/^\n/, '') : chunk).split(/\r\n?|\n/);
    if (chunk !== '') endedInReturn = chunk.endsWith('\r');
    const lines = [rest + first, ...others];
    rest = lines.pop() ?? '';
    yield* pieces(lines);
    if (rest.length > MAX_ROW_LENGTH) throw tooLong(line + 1);
  }
  yield* pieces([rest]);
}

export interface JsonRow extends RawRow {
  /** The row's key, if the rows are the members of an object. */
  readonly key?: string;
}

/**
 * The items of a JSON array, or objects that follow each other. With `rowsAt`, the items or members of the value at
 * that path. It goes by brackets alone, and each row is parsed later, so a malformed row affects no other.
 */
export async function* splitValues(chunks: AsyncIterable<string>, rowsAt?: string): AsyncGenerator<JsonRow> {
  const wanted = rowsAt === ROOT ? '' : (rowsAt ?? '');
  /** The last string at each depth outside the rows. Where a value opens, that is its key. */
  const keys: string[] = [];
  let depth = 0;
  let line = 1;
  let isInComment = false;
  let list: { depth: number; isKeyed: boolean } | undefined;
  let hasFoundList = false;
  let row: { line: number; text: string; key?: string } | undefined;
  let previous = '';

  for await (const tokens of scan(chunks)) {
    for (const token of tokens) {
      const isBlank = token.charAt(0) <= ' ';
      if (isBlank || token.startsWith('/*')) line += countLineEnds(token);
      if (!row)
        isInComment = isBlank ? isInComment && !/[\r\n]/.test(token) : isInComment || COMMENT.test(token);
      if (isInComment || /^\/[/*]/.test(token) || (isBlank && !row)) continue;
      const isString = token.startsWith('"');
      if (isString && !/.["]$/s.test(token))
        throw unreadable(`A string on line ${line} is not closed.`, 'In JSON, write a line break as \\n.');

      const opens = token === '{' || token === '[';
      const closes = token === '}' || token === ']';
      const isBetweenRows = depth === (list?.depth ?? (rowsAt === undefined ? 0 : -1));
      if (isBetweenRows && (token === ',' || (closes && list))) {
        if (row) yield { ...row, text: row.text.trimEnd() };
        row = undefined;
        if (closes) [list, depth] = [undefined, depth - 1];
      } else if (
        !row &&
        !list &&
        (rowsAt === undefined ? token === '[' : opens) &&
        keys.slice(1, depth + 1).join('.') === wanted
      ) {
        list = { depth: ++depth, isKeyed: token === '{' };
        hasFoundList = true;
      } else {
        if (!row && isBetweenRows && (!list?.isKeyed || previous === ':'))
          row = { line, text: '', ...(list?.isKeyed && { key: keys[depth] }) };
        if (row) row.text += token;
        else if (isString) keys[depth] = stringOf(token);
        depth = Math.max(depth + Number(opens) - Number(closes), 0);
        if (row && closes && depth === (list?.depth ?? 0)) {
          yield row;
          row = undefined;
        }
      }
      previous = token;
    }
    if (row && row.text.length > MAX_ROW_LENGTH) throw tooLong(row.line);
  }
  if (rowsAt !== undefined && !hasFoundList)
    throw unreadable(`The file has no list at ${quote(rowsAt)}.`, 'Check the key in --rows.');
  if (list)
    throw unreadable(
      `The list of rows is not closed, from line ${row?.line ?? line} on.`,
      'The file may be cut short.',
    );
  if (row) yield row;
}

function stringOf(token: string): string {
  const scanner = createScanner(token);
  scanner.scan();
  return scanner.getTokenValue();
}

/** The tokens of each chunk, with white space and comments among them. */
async function* scan(chunks: AsyncIterable<string>): AsyncGenerator<string[]> {
  let text = '';
  let held = 0;
  for await (const chunk of chunks) {
    text += chunk;
    // A token of many chunks is scanned again only when its length has doubled.
    if (text.length < 2 * held && text.length <= MAX_ROW_LENGTH) continue;
    const tokens = tokensOf(text);
    // The last token may go on in the next chunk.
    text = tokens.pop() ?? '';
    held = text.length;
    yield tokens;
    if (held > MAX_ROW_LENGTH) throw unreadable(`A value is longer than ${MAX_ROW_LENGTH} characters.`);
  }
  yield tokensOf(text);
}

function tokensOf(text: string): string[] {
  const scanner = createScanner(text);
  const tokens: string[] = [];
  while (scanner.getPosition() < text.length) {
    scanner.scan();
    tokens.push(text.slice(scanner.getTokenOffset(), scanner.getPosition()));
  }
  return tokens;
}

/** Python writes `NaN` and `Infinity`, which JSON does not have. */
export function withNullForNaN(text: string): string {
  return tokensOf(text)
    .map((token, at, tokens) => {
      if (token === '-' && tokens[at + 1] === 'Infinity') return '';
      return token === 'NaN' || token === 'Infinity' ? 'null' : token;
    })
    .join('');
}

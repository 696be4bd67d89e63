// PostgreSQL's COPY and MySQL's INTO OUTFILE escape with backslashes, and write a null as \N.
// An escaped character is hidden from the CSV parser as a private-use character, and restored in its cell.
import { wholeLines } from './streams.ts';

const OFFSET = 0xf700;
const HIDDEN = /\\[\uf700-\uf77f]/g;
const ESCAPES: Partial<Record<string, string>> = {
  0: '\0',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};
const NULL_CELL = /(?:^|[\t,;|])\\N(?:[\t,;|]|$)/m;
/** Text goes on after the quote, so it does not close a cell such as "C:\". */
const ESCAPED_QUOTE = /(?:^|[\t,;|])"(?:[^"\\\r\n]|\\.)*\\"(?:[^"\t,;|\r\n]|"(?:[\t,;|]|$))/m;

/** Whether the text has a sign of the dialect, and no backslash that the dialect would not write. */
export function usesBackslashes(start: string): boolean {
  if (start.replace(/\\(?:[0bfnrtvN\\"\t,;|\r\n]|$)/g, '').includes('\\')) return false;
  // JSON in a cell has \"" where quotes are doubled.
  return NULL_CELL.test(start) || (ESCAPED_QUOTE.test(start) && !/[^\\\t,;|\r\n"]""[^\t,;|\r\n]/.test(start));
}

const shifted = (escape: string, by: number): string => String.fromCharCode(escape.charCodeAt(1) + by);

export const hideEscapes = (text: string): string =>
  text.replace(/\\[\0-\x7f]/g, (escape) => `\\${shifted(escape, OFFSET)}`);

export async function* withEscapesHidden(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  for await (const lines of wholeLines(chunks)) yield hideEscapes(lines);
}

export const asWritten = (text: string): string =>
  text.replace(HIDDEN, (escape) => `\\${shifted(escape, -OFFSET)}`);

/** A null becomes an empty cell. */
export function unescapeCell(cell: string): string {
  if (asWritten(cell) === '\\N') return '';
  return cell.replace(HIDDEN, (escape) => ESCAPES[shifted(escape, -OFFSET)] ?? shifted(escape, -OFFSET));
}

// PostgreSQL's COPY and MySQL's INTO OUTFILE escape with backslashes, and write a null as \N.
// An escaped character is hidden from the CSV parser as a private-use character, and restored in its cell.

const HIDDEN = 0xf700;
const ESCAPES: Readonly<Partial<Record<string, string>>> = {
  0: '\0',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
  Z: '\x1a',
};
const NULL_CELL = /(?:^|[\t,;|])\\N(?:[\t,;|]|$)/m;
/** Text goes on after the quote, so it does not close a cell such as "C:\". */
const ESCAPED_QUOTE = /(?:^|[\t,;|])"(?:[^"\\\r\n]|\\.)*\\"(?:[^"\t,;|\r\n]|"(?:[\t,;|]|$))/m;

/** Whether the text has a sign of the dialect, and no backslash that the dialect would not write. */
export function usesBackslashes(start: string): boolean {
  if (start.replace(/\\(?:[0bfnrtvZN\\"\t,;|\r\n]|$)/g, '').includes('\\')) return false;
  // JSON in a cell has \"" where quotes are doubled.
  return NULL_CELL.test(start) || (ESCAPED_QUOTE.test(start) && !/[^\\\t,;|\r\n"]""[^\t,;|\r\n]/.test(start));
}

export const hideEscapes = (text: string): string =>
  text.replace(
    /\\([\0-\x7f])/g,
    (_, character: string) => `\\${String.fromCharCode(HIDDEN + character.charCodeAt(0))}`,
  );

export async function* withEscapesHidden(chunks: AsyncIterable<string>): AsyncGenerator<string> {
  let held = '';
  for await (const chunk of chunks) {
    const text = hideEscapes(held + chunk);
    held = text.endsWith('\\') ? '\\' : '';
    yield text.slice(0, text.length - held.length);
  }
  yield held;
}

const restore = (text: string, spell: (character: string) => string): string =>
  text.replace(/\\([\uf700-\uf77f])/g, (_, hidden: string) =>
    spell(String.fromCharCode(hidden.charCodeAt(0) - HIDDEN)),
  );

export const asWritten = (text: string): string => restore(text, (character) => `\\${character}`);

/** A null becomes an empty cell. */
export const unescapeCell = (cell: string): string =>
  asWritten(cell) === '\\N' ? '' : restore(cell, (character) => ESCAPES[character] ?? character);

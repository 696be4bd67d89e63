import { pushToken, type Token } from '../token.ts';
import { classesOf, CONNECTOR, DIGIT, LETTER, MID_LETTER, MID_NUMBER } from './word-classes.ts';

const WORD_PART = LETTER | DIGIT | CONNECTOR;

/** The fast path of `unicodeWords`, for ASCII text. Gives up, with undefined, at a word that must be cut. */
export function asciiWords(text: string, maxLength: number): Token[] | undefined {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    let end = start;
    let seen = 0;
    for (let previous = 0; end < text.length; end++) {
      const classes = classesOf(text.charCodeAt(end));
      if (!(classes & WORD_PART) && !isBridge(previous, classes, text, end + 1)) break;
      seen |= classes;
      previous = classes;
    }
    if (end - start > maxLength) return undefined;
    if (seen & (LETTER | DIGIT)) pushToken(tokens, text, start, end, seen & LETTER ? '<ALPHANUM>' : '<NUM>');
    start = end + 1;
  }
  return tokens;
}

function isBridge(previous: number, classes: number, text: string, next: number): boolean {
  const kinds = previous & ((classes & MID_LETTER ? LETTER : 0) | (classes & MID_NUMBER ? DIGIT : 0));
  return kinds !== 0 && next < text.length && (classesOf(text.charCodeAt(next)) & kinds) !== 0;
}

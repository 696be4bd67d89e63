import { widthAt } from '../code-points.ts';
import { pushToken, type Token } from '../token.ts';
import { emojiEnd, skipJoiners } from './emoji-rules.ts';
import { TextWindow } from './text-window.ts';
import { CONNECTOR, EXTEND, HAN, HIRAGANA, PICTOGRAPH, SOUTHEAST_ASIAN } from './word-classes.ts';
import { WORD_CORE, wordEnd, wordType } from './word-rules.ts';

/** Lucene's StandardTokenizer: at each offset the longest of the rules wins, and the earlier one in a tie. */
export function unicodeWords(text: string, maxLength: number): Token[] {
  const tokens: Token[] = [];
  const window = new TextWindow(text);
  // Underscores and joiners start a token only if the right character follows them. Each run of them is
  // measured once, as trying the rules at every offset in it would take quadratic time.
  const whole = new TextWindow(text);
  let connectorsEnd = 0;
  let joinersEnd = 0;
  for (let start = 0; start < text.length;) {
    window.limit = Math.min(text.length, start + maxLength);
    const classes = window.classesAt(start);
    if (start >= connectorsEnd)
      connectorsEnd = classes & CONNECTOR ? whole.skip(start, CONNECTOR | EXTEND) : start;
    if (start >= joinersEnd) joinersEnd = skipJoiners(whole, start);
    const isWord = (classes & CONNECTOR ? window.classesAt(connectorsEnd) : classes) & WORD_CORE;
    const mayBeEmoji = joinersEnd === start || window.classesAt(joinersEnd) & PICTOGRAPH;
    const emoji = mayBeEmoji ? emojiEnd(window, start) : start;
    const word = isWord ? wordEnd(window, start) : start;
    const end = Math.max(emoji, word, unspacedEnd(window, start, classes));
    if (end === start) {
      start += widthAt(text, start);
      continue;
    }
    const type =
      end === emoji ? '<EMOJI>' : end === word ? wordType(window, start, end) : unspacedType(classes);
    pushToken(tokens, text, start, end, type);
    start = end;
  }
  return tokens;
}

/** Scripts that are written without spaces: Thai and its neighbours stay in runs, the others come singly. */
function unspacedEnd(window: TextWindow, start: number, classes: number): number {
  if (classes & SOUTHEAST_ASIAN) return window.skip(start, SOUTHEAST_ASIAN | EXTEND);
  return classes & (HAN | HIRAGANA) ? window.after(start) : start;
}

function unspacedType(classes: number): string {
  if (classes & SOUTHEAST_ASIAN) return '<SOUTHEAST_ASIAN>';
  return classes & HAN ? '<IDEOGRAPHIC>' : '<HIRAGANA>';
}

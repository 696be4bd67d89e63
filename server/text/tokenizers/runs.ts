import { widthAt } from '../code-points.ts';
import { pushToken, type Token, type Tokenizer } from '../token.ts';
import type { CharacterTest } from './character-groups.ts';

/** Lucene's CharTokenizer: each run of accepted characters is a token, cut when it reaches `maxLength`. */
export function runTokenizer(accepts: CharacterTest, maxLength: number): Tokenizer {
  return (text) => {
    const tokens: Token[] = [];
    for (let start = 0; start < text.length;) {
      let end = start;
      while (end < text.length && end - start < maxLength && accepts(text.codePointAt(end) ?? 0)) {
        end += widthAt(text, end);
      }
      if (end > start) pushToken(tokens, text, start, end);
      start = end > start ? end : start + widthAt(text, start);
    }
    return tokens;
  };
}

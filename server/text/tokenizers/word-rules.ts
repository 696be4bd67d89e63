import type { TextWindow } from './text-window.ts';
import {
  CONNECTOR,
  DIGIT,
  EXTEND,
  HANGUL,
  HEBREW,
  KATAKANA,
  LETTER,
  MID_LETTER,
  MID_NUMBER,
} from './word-classes.ts';

export const WORD_CORE = LETTER | DIGIT | KATAKANA;

const APOSTROPHE = 0x27;
const QUOTATION_MARK = 0x22;

/** The end of the word or number at `start`, by rules WB5 to WB13b of Unicode's UAX #29; `start` if none. */
export function wordEnd(window: TextWindow, start: number): number {
  let end = window.skip(start, CONNECTOR | EXTEND);
  if (!(window.classesAt(end) & WORD_CORE)) return start;
  let allowed = WORD_CORE;
  for (let classes = window.classesAt(end); classes & allowed; classes = window.classesAt(end)) {
    end = window.after(end);
    if (classes & CONNECTOR) allowed = WORD_CORE | CONNECTOR;
    else if (classes & KATAKANA) allowed = KATAKANA | CONNECTOR;
    else {
      allowed = LETTER | DIGIT | CONNECTOR;
      end = classes & DIGIT ? bridge(window, end, MID_NUMBER, DIGIT) : afterLetter(window, end, classes);
    }
  }
  return end;
}

function afterLetter(window: TextWindow, end: number, classes: number): number {
  if (classes & HEBREW) {
    const next = window.codePointAt(end);
    if (next === APOSTROPHE) return window.after(end);
    if (next === QUOTATION_MARK) {
      const beyond = window.after(end);
      return window.classesAt(beyond) & HEBREW ? window.after(beyond) : end;
    }
  }
  return bridge(window, end, MID_LETTER, LETTER);
}

/** Crosses each punctuation mark that has the same kind of character on its far side: `U.S.A`, `1,000.5`. */
function bridge(window: TextWindow, offset: number, punctuation: number, kind: number): number {
  let end = offset;
  while (window.classesAt(end) & punctuation) {
    const beyond = window.after(end);
    if (!(window.classesAt(beyond) & kind)) break;
    end = window.after(beyond);
  }
  return end;
}

export function wordType(window: TextWindow, start: number, end: number): string {
  if (window.skip(start, DIGIT | CONNECTOR | MID_NUMBER | EXTEND) >= end) return '<NUM>';
  if (window.skip(start, HANGUL | EXTEND) >= end) return '<HANGUL>';
  return window.skip(start, KATAKANA | EXTEND) >= end ? '<KATAKANA>' : '<ALPHANUM>';
}

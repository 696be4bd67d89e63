import { type JsonValue, numberFrom } from './value.ts';

const [QUOTE, BACKSLASH, COLON, MINUS, POINT, ZERO, NINE] = [0x22, 0x5c, 0x3a, 0x2d, 0x2e, 0x30, 0x39];
const [PLUS, LOWER_E, UPPER_E] = [0x2b, 0x65, 0x45];
/** A double keeps this many digits of any decimal. */
const SAFE_DIGITS = 15;
/** No longer number prints as it is written, and reading one could take long. */
const MAX_PRINTED_LENGTH = 25;

/** What `JSON.parse` gives, or undefined if that is an error, too deep, or not all that the text says. */
export function parseNatively(text: string, maxDepth: number): JsonValue | undefined {
  const written = countWrittenKeys(text);
  if (Number.isNaN(written)) return undefined;
  try {
    const value = JSON.parse(text) as JsonValue;
    // Of a key that is given twice, only one is left.
    return countKeys(value, maxDepth) === written ? value : undefined;
  } catch {
    return undefined;
  }
}

const isDigit = (code: number): boolean => code >= ZERO && code <= NINE;

/** The colons outside strings. It is NaN if a number would not print as it is written. */
function countWrittenKeys(text: string): number {
  let keys = 0;
  for (let at = 0; at < text.length;) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = afterString(text, at);
    else if (code === MINUS || isDigit(code)) {
      at = afterPlainNumber(text, at);
      if (at < 0) return NaN;
    } else {
      if (code === COLON) keys++;
      at++;
    }
  }
  return keys;
}

function afterString(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) break;
    at += code === BACKSLASH ? 2 : 1;
  }
  return at + 1;
}

/** Where a number ends, or -1 if it needs a `bigint` or its own spelling. */
function afterPlainNumber(text: string, start: number): number {
  let at = start + 1;
  let isWhole = true;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (isDigit(code)) continue;
    if (code !== POINT && code !== LOWER_E && code !== UPPER_E && code !== PLUS && code !== MINUS) break;
    isWhole = false;
  }
  const isNegativeZero = text.charCodeAt(start) === MINUS && text.charCodeAt(start + 1) === ZERO;
  if (isWhole && at - start <= SAFE_DIGITS && !isNegativeZero) return at;
  const isPlain = at - start <= MAX_PRINTED_LENGTH && typeof numberFrom(text.slice(start, at)) === 'number';
  return isPlain ? at : -1;
}

/** It is NaN if the value is too deep, or has a key that may be an integer, which JavaScript moves to the front. */
function countKeys(value: unknown, depthLeft: number): number {
  if (typeof value !== 'object' || value === null) return 0;
  if (depthLeft === 0) return NaN;
  let keys = 0;
  if (Array.isArray(value)) for (const item of value) keys += countKeys(item, depthLeft - 1);
  else {
    for (const key in value) {
      if (keys === 0 && isDigit(key.charCodeAt(0))) return NaN;
      keys += 1 + countKeys(value[key as keyof object], depthLeft - 1);
    }
  }
  return keys;
}

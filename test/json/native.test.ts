import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseNatively } from '../../server/json/native.ts';

test('white space and escapes do not keep a text from the native parser', () => {
  expect(parseNatively('{ "caf\\u00e9": [1, -2.5, "a\\":1.0"], "b": null }', 2)).toEqual({
    café: [1, -2.5, 'a":1.0'],
    b: null,
  });
});

test.each([
  '{"a":1,"a":2}',
  '{"a":{"b":1},"\\u0061":2}',
  '{"b":1,"2":2}',
  '{"b":1,"\\u0032":2}',
  '[[[1]]]',
  '{"a":',
])('it gives up on %s', (text) => {
  expect(parseNatively(text, 2)).toBeUndefined();
});

test('it takes a number exactly when that prints as written, and is no unsafe integer', () => {
  const numbers = fc.oneof(
    fc.stringMatching(/^-?(0|[1-9]\d{0,19})(\.\d{1,18})?([eE][+-]?\d{1,3})?$/),
    fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
    fc.bigInt(2n ** 53n - 3n, 2n ** 53n + 3n).map(String),
    fc.constant('-0'),
  );
  const agrees = fc.property(numbers, (text) => {
    const value = Number(text);
    const isExact = String(value) === text && (Number.isSafeInteger(value) || /[.e]/.test(text));
    expect(parseNatively(`[${text}]`, 1)).toEqual(isExact ? [value] : undefined);
  });
  fc.assert(agrees, { seed: 1, numRuns: 3000 });
});

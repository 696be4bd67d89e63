import { anyNumberOf, codeOf, type Expression, sequenceOf, setOf } from './expression.ts';

const ZERO = codeOf('0');
const NINE = codeOf('9');

const digit = (first: number, last = first): Expression => setOf(first > last ? [] : [[first, last]]);

/**
 * Lucene's `<1-100>`: the whole numbers between two others. If both have as many digits, so must a match. Otherwise it
 * may have any number of leading zeros.
 */
export function intervalOf(one: string, other: string): Expression {
  const [low, high] = BigInt(one) <= BigInt(other) ? [one, other] : [other, one];
  if (low.length === high.length) return between(low, high);
  const [from, to] = [String(BigInt(low)), String(BigInt(high))];
  const parts: Expression[] = [];
  for (let width = from.length; width <= to.length; width++) {
    const first = width === from.length ? from : '1'.padEnd(width, '0');
    parts.push(between(first, width === to.length ? to : '9'.repeat(width)));
  }
  return sequenceOf([anyNumberOf(digit(ZERO)), { kind: 'union', parts }]);
}

/** For two numbers of one width. */
function between(low: string, high: string): Expression {
  if (/^0*$/.test(low) && /^9*$/.test(high))
    return { kind: 'repeat', part: digit(ZERO, NINE), min: low.length, max: low.length };
  const [first, last] = [codeOf(low), codeOf(high)];
  if (first === last) return sequenceOf([digit(first), between(low.slice(1), high.slice(1))]);
  const [zeros, nines] = ['0'.repeat(low.length - 1), '9'.repeat(low.length - 1)];
  return {
    kind: 'union',
    parts: [
      sequenceOf([digit(first), between(low.slice(1), nines)]),
      sequenceOf([digit(first + 1, last - 1), between(zeros, nines)]),
      sequenceOf([digit(last), between(zeros, high.slice(1))]),
    ],
  };
}

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compareValues, type Value } from '../../server/mapping/value.ts';
import { canonical, type PartOrder } from '../../server/search/aggregations/grouping.ts';
import { decodeKey, encodePart } from '../../server/search/aggregations/tuple-keys.ts';

const text = fc.string({ unit: fc.constantFrom('\0', '\x01', 'a', 'b', 'ÿ', '\uffff', '😀'), maxLength: 3 });
const number = fc.oneof(
  fc.double({ noNaN: true }),
  fc.integer({ min: -2, max: 2 }),
  fc.bigInt(2n ** 63n - 2000n, 2n ** 63n - 1n),
  fc.bigInt(-(2n ** 53n) - 4n, -(2n ** 53n) + 4n),
);
const order = fc.record({ descends: fc.boolean(), missingBucket: fc.constantFrom('first', 'last') });
const tuple = fc.tuple(fc.option(text), fc.option(number), fc.option(text));
const orders = fc.tuple(order, order, order);

const encode = (values: (Value | null)[], parts: PartOrder[]) =>
  values.map((value, at) => encodePart(value, parts[at]!)).join('');

function compareParts(left: Value | null, right: Value | null, { descends, missingBucket }: PartOrder) {
  if (left !== null && right !== null) return compareValues(left, right) * (descends ? -1 : 1);
  return (Number(left === null) - Number(right === null)) * (missingBucket === 'last' ? 1 : -1);
}

test('keys compare as their values do', () => {
  const property = fc.property(tuple, tuple, orders, (left, right, parts) => {
    const expected = parts.map((part, at) => compareParts(left[at]!, right[at]!, part)).find(Boolean) ?? 0;
    const [first, second] = [encode(left, parts), encode(right, parts)];
    expect(first < second ? -1 : Number(first > second)).toBe(Math.sign(expected));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test('a key gives its values back, and a part of one gives nothing', () => {
  const property = fc.property(tuple, orders, fc.nat(), (values, parts, cut) => {
    const key = encode(values, parts);
    expect(decodeKey(key, parts)).toEqual(
      values.map((value) => (value === 0 ? 0 : value && canonical(value))),
    );
    expect(decodeKey(key.slice(0, cut % key.length), parts)).toBeUndefined();
  });
  fc.assert(property, { seed: 2, numRuns: 2000 });
});

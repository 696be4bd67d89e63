import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allowedEdits, editDistance, fuzzyBoost, parseFuzziness } from '../../server/text/fuzziness.ts';

function tableDistance(a: string[], b: string[], transpositions: boolean) {
  const table = Array.from({ length: a.length + 1 }, (_, i) =>
    Array.from({ length: b.length + 1 }, (_, j) => i + j),
  );
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const swaps = transpositions && i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i][j] = Math.min(
        table[i - 1][j] + 1,
        table[i][j - 1] + 1,
        table[i - 1][j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1),
        swaps ? table[i - 2][j - 2] + 1 : Infinity,
      );
    }
  }
  return table[a.length][b.length];
}

test('the bounded distance is that of the full table', () => {
  const word = fc.array(fc.constantFrom('a', 'b', '𝐁'), { maxLength: 6 });
  fc.assert(
    fc.property(word, word, fc.nat(2), fc.boolean(), (a, b, maxEdits, transpositions) => {
      const distance = tableDistance(a, b, transpositions);
      expect(editDistance(a.join(''), b.join(''), maxEdits, transpositions)).toBe(
        distance <= maxEdits ? distance : undefined,
      );
    }),
    { seed: 2, numRuns: 5000 },
  );
});

test.each([
  { spec: 'AUTO', edits: [0, 1, 1, 2] },
  { spec: 'auto:2,4', edits: [1, 1, 2, 2] },
  { spec: '1', edits: [1, 1, 1, 1] },
  { spec: 5, edits: [2, 2, 2, 2] },
])('fuzziness $spec for 2, 3, 5 and 6 characters', ({ spec, edits }) => {
  expect([2, 3, 5, 6].map((length) => allowedEdits(parseFuzziness(spec), '𝐁'.repeat(length)))).toEqual(edits);
});

test.each(['', '-1', 'AUTO:6,3', 'AUTO:3', 'many'])('fuzziness %j is refused', (spec) => {
  expect(() => parseFuzziness(spec)).toThrow('is not a valid fuzziness');
});

test.each([
  ['batman', 0, 1],
  ['atman', 1, 0.8],
  ['𝐁atman', 1, 0.8333333],
  ['btamna', 2, 0.6666666],
])('the boost that OpenSearch gives %s for "batman"', (term, edits, boost) => {
  expect(fuzzyBoost('batman', term, edits)).toBeCloseTo(boost, 6);
});

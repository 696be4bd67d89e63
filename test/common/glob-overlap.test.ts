import { expect, test } from 'vitest';
import { globsOverlap, matchesGlob } from '../../server/common/glob.ts';

const textsOf = (letters: string[], length: number): string[] =>
  length === 0
    ? ['']
    : ['', ...textsOf(letters, length - 1).flatMap((rest) => letters.map((one) => one + rest))];

test('two patterns overlap exactly if some name matches both', () => {
  const names = textsOf(['a', 'b'], 6);
  const patterns = textsOf(['a', 'b', '*'], 4).map((pattern) => ({
    pattern,
    matches: new Set(names.filter((name) => matchesGlob(pattern, name))),
  }));
  const wrong = patterns.flatMap((left) =>
    patterns.filter(
      (right) =>
        globsOverlap(left.pattern, right.pattern) !==
        [...left.matches].some((name) => right.matches.has(name)),
    ),
  );
  expect(wrong).toEqual([]);
});

import { expect, test } from 'vitest';
import { parseMinimumShouldMatch } from '../../server/text/minimum-should-match.ts';
import { recorded } from './recorded.ts';

test.each(recorded('minimum-should-match'))('$spec of 2, 3, 4, 5 and 10 clauses', ({ spec, required }) => {
  expect([2, 3, 4, 5, 10].map(parseMinimumShouldMatch(spec))).toEqual(required);
});

test('spaces around a condition do not matter', () => {
  expect([2, 3, 10].map(parseMinimumShouldMatch(' 2 < 1  4<50% '))).toEqual([2, 1, 5]);
});

test.each(['', 'most', 1.5, '50.5%', '2<', '<2', '1<2<3', '2<1 3', '1 2'])(
  '%j is refused at once',
  (spec) => {
    expect(() => parseMinimumShouldMatch(spec)).toThrow('is not a valid minimum_should_match');
  },
);

import { expect, test } from 'vitest';
import { compileRegexp } from '../../server/text/regexp.ts';

test.each([
  { pattern: 'rock[sy]', yes: 'rocky', no: 'rocky2', prefix: 'rock' },
  { pattern: 'abc?', yes: 'ab', no: 'abcc', prefix: 'ab' },
  { pattern: 'ab{0,2}', yes: 'a', no: 'abbb', prefix: 'a' },
  { pattern: 'ab|cd', yes: 'cd', no: 'abcd', prefix: '' },
  { pattern: '^a$', yes: '^a$', no: 'a', prefix: '^a$' },
  { pattern: '"a.b"+', yes: 'a.ba.b', no: 'axb', prefix: '' },
  { pattern: 'a@z', yes: 'a\nz', no: 'za', prefix: 'a' },
  { pattern: '\\d\\.[^a-c\\]]', yes: '1.😀', no: '1.]', prefix: '' },
  { pattern: '\\b', yes: 'b', no: '', prefix: '' },
])('$pattern', ({ pattern, yes, no, prefix }) => {
  const regexp = compileRegexp(pattern, false);
  expect([regexp.matches(yes), regexp.matches(no), regexp.prefix]).toEqual([true, false, prefix]);
});

test.each(['(a', '[a', 'a{', '"a', 'a\\', '[z-a]', 'a&b', '<1-5>', '(a{1000}){1000}', 'a'.repeat(1001)])(
  'refusal %#',
  (pattern) => {
    expect(() => compileRegexp(pattern, false)).toThrow(expect.objectContaining({ code: 'INVALID_QUERY' }));
  },
);

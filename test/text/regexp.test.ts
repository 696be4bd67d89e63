import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileRegexp, matchesEveryTerm } from '../../server/text/regexp.ts';

test.each([
  { pattern: 'rock[sy]', yes: 'rocky', no: 'rocky2', prefix: 'rock' },
  { pattern: 'abc?', yes: 'ab', no: 'abcc', prefix: 'ab' },
  { pattern: 'ab{0,2}', yes: 'a', no: 'abbb', prefix: 'a' },
  { pattern: 'ab|cd', yes: 'cd', no: 'abcd', prefix: '' },
  { pattern: '^a$', yes: '^a$', no: 'a', prefix: '^a$' },
  { pattern: '"a.b"+', yes: 'a.ba.b', no: 'axb', prefix: '' },
  { pattern: 'a@z', yes: 'a\nz', no: 'za', prefix: 'a' },
  { pattern: '\\d\\.[^a-c\\]]', yes: '1.😀', no: '1.]', prefix: '' },
  { pattern: '\\b', yes: 'b', no: '', prefix: 'b' },
  { pattern: 'a~bc', yes: 'adc', no: 'abc', prefix: 'a' },
  { pattern: '.*b&aa.*', yes: 'aab', no: 'aac', prefix: 'aa' },
  { pattern: '@&~(abc.+)', yes: 'abc', no: 'abcd', prefix: '' },
  { pattern: 'a|#', yes: 'a', no: '#', prefix: '' },
  { pattern: '[]a-]', yes: '-', no: 'b', prefix: '' },
  { pattern: '.*a.{30}', yes: `ba${'b'.repeat(30)}`, no: 'b'.repeat(32), prefix: '' },
])('$pattern', ({ pattern, yes, no, prefix }) => {
  const regexp = compileRegexp(pattern);
  expect([regexp.matches(yes), regexp.matches(no), regexp.prefix]).toEqual([true, false, prefix]);
});

test.each([
  '(a',
  '[a',
  'a{',
  '"a',
  'a\\',
  '[z-a]',
  'a&',
  'a~',
  '<1>',
  'a)',
  '*a',
  'a{2,1}',
  '~(.*a.{30})',
  '(a{1000}){1000}',
  'a'.repeat(1001),
])('refusal %#', (pattern) => {
  expect(() => compileRegexp(pattern)).toThrow(expect.objectContaining({ code: 'INVALID_QUERY' }));
});

test('an operator that is off stands for itself', () => {
  expect(compileRegexp('~a&<1-2>@#', { flags: [] }).matches('~a&<1-2>@#')).toBe(true);
  expect(compileRegexp('<1-2>@', { flags: ['interval'] }).matches('2@')).toBe(true);
  expect(compileRegexp('<1-2>@', { flags: ['interval'] }).matches('2a')).toBe(false);
});

test.each([
  { pattern: 'straße[à-ï]σ', yes: 'STRAẞEÉς', no: 'STRASSEÉΣ' },
  { pattern: '[^k]\\W', yes: 'a-', no: 'K-' },
  { pattern: '\\W', yes: '-', no: 'k' },
  { pattern: '~("ab")&a.', yes: 'AC', no: 'aB' },
])('$pattern in any case', ({ pattern, yes, no }) => {
  const regexp = compileRegexp(pattern, { caseInsensitive: true });
  expect([regexp.matches(yes), regexp.matches(no)]).toEqual([true, false]);
});

test('what every term fits is known, however it is written', () => {
  const patterns = ['.*', '@', '~#', 'a|~a', '.+', '~a'];
  expect(patterns.filter((pattern) => matchesEveryTerm(pattern, {}))).toEqual(patterns.slice(0, 4));
  expect(matchesEveryTerm('@', { flags: [] })).toBe(false);
});

test('an interval has the numbers between its ends, padded as they are', () => {
  const number = fc
    .tuple(fc.nat(1200), fc.nat(4))
    .map(([value, width]) => String(value).padStart(width, '0'));
  fc.assert(
    fc.property(number, number, fc.array(number), (one, other, terms) => {
      const regexp = compileRegexp(`<${one}-${other}>`);
      for (const term of [...terms, ...[one, other].flatMap((end) => [end, `${+end - 1}`, `${+end + 1}`])]) {
        const isBetween = +term >= Math.min(+one, +other) && +term <= Math.max(+one, +other);
        const fits = one.length !== other.length || term.length === one.length;
        expect(regexp.matches(term), term).toBe(isBetween && fits);
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});

type Naive = [pattern: string, matches: (text: string) => boolean];

const cuts = (text: string) =>
  Array.from({ length: text.length + 1 }, (_, at) => [text.slice(0, at), text.slice(at)]);
const repeats = (matches: Naive[1], text: string, min: number, max: number): boolean =>
  (min <= 0 && text === '') ||
  (max > 0 &&
    cuts(text).some(
      ([head, tail]) => (head !== '' || min > 0) && matches(head) && repeats(matches, tail, min - 1, max - 1),
    ));

test('random expressions match what their definitions say', () => {
  const { expression } = fc.letrec<{ expression: Naive }>((tie) => {
    const one = tie('expression');
    const two = fc.tuple(one, one);
    const counts = fc.constantFrom<[string, number, number]>(
      ['*', 0, Infinity],
      ['+', 1, Infinity],
      ['?', 0, 1],
      ['{2,3}', 2, 3],
    );
    return {
      expression: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom<Naive>(
          ['a', (text) => text === 'a'],
          ['"ab"', (text) => text === 'ab'],
          ['[^a]', (text) => text.length === 1 && text !== 'a'],
          ['()', (text) => text === ''],
          ['@', () => true],
          ['#', () => false],
        ),
        one.map(([p, f]): Naive => [`~(${p})`, (text) => !f(text)]),
        two.map(([[p, f], [q, g]]): Naive => [`(${p}|${q})`, (text) => f(text) || g(text)]),
        two.map(([[p, f], [q, g]]): Naive => [`(${p}&${q})`, (text) => f(text) && g(text)]),
        two.map(([[p, f], [q, g]]): Naive => [p + q, (text) => cuts(text).some(([x, y]) => f(x) && g(y))]),
        fc
          .tuple(one, counts)
          .map(([[p, f], [sign, min, max]]): Naive => [
            `(${p})${sign}`,
            (text) => repeats(f, text, min, max),
          ]),
      ),
    };
  });
  const texts = fc.array(fc.string({ unit: fc.constantFrom('a', 'b', 'c'), maxLength: 5 }), {
    minLength: 10,
  });
  fc.assert(
    fc.property(expression, texts, ([pattern, matches], terms) => {
      const regexp = compileRegexp(pattern);
      const found = terms.filter((term) => term.startsWith(regexp.prefix) && regexp.matches(term));
      expect(found).toEqual(terms.filter(matches));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('a long expression that an index allows is still refused if it nests too deeply', () => {
  expect(() => compileRegexp(`~a${'@'.repeat(20_000)}`, {}, 100_000)).toThrow('too complex');
});

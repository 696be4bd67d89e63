import { expect, test } from 'vitest';
import { RUNAWAYS } from './runaways.ts';
import { failureOf, update } from './support.ts';

test.each(Object.entries(RUNAWAYS))('stops %s', (_name, source) => {
  expect(failureOf(source)).toMatchObject({
    code: 'SCRIPT_RUNTIME_ERROR',
    message: expect.stringMatching(/more than \d+ (steps|MB)|nested too deeply/),
  });
});

test.each([
  ['parentheses', `${'('.repeat(5000)}1${')'.repeat(5000)}`],
  ['lists', '['.repeat(5000)],
  ['signs', `${'!'.repeat(5000)}true`],
  ['sums', Array(5000).fill('1').join('+')],
  ['fields', `ctx${'.a'.repeat(5000)}`],
  ['conditionals', `${'true ? 1 : '.repeat(5000)}1`],
  ['blocks', 'if (true) '.repeat(5000)],
  ['lambdas', 'params.each(v -> { '.repeat(3000)],
])('refuses deeply nested %s', (_name, source) => {
  expect(failureOf(source)).toMatchObject({
    code: 'SCRIPT_COMPILE_ERROR',
    message: expect.stringContaining('nests more than'),
  });
});

test.each([
  [`return 1;${' '.repeat(70_000)}`, 'longer than 65535'],
  ["'a' =~ /a{999}b{999}c{999}/", 'too complex'],
  ['def p = /a/;'.concat('p = /a/;'.repeat(40)), 'at most 32'],
])('refuses an oversized script (%#)', (source, message) => {
  expect(failureOf(source).message).toContain(message);
});

test('a limit ends one run, and leaves the next its whole allowance', () => {
  const source = 'int n = 0; for (int i = 0; i < params.turns; i++) { n++ } ctx._source.n = n';
  expect(failureOf(source, {}, { turns: 5_000_000 }).code).toBe('SCRIPT_RUNTIME_ERROR');
  expect(update(source, {}, { turns: 500_000 }).document.source).toEqual({ n: 500_000 });
});

test('what a script does not open costs it nothing', () => {
  const readings = Array(11_000_000).fill(1);
  expect(update('ctx._source.n = 1', { readings }).document.source.readings).toBe(readings);
});

test('real work on a large document fits', () => {
  const items = Array.from({ length: 20_000 }, (_, id) => ({ id, rank: (id * 7919) % 20_000 }));
  const source =
    'ctx._source.items.removeIf(i -> i.id % 2 == 1); ctx._source.items.sort((a, b) -> a.rank - b.rank)';
  const expected = items.filter(({ id }) => id % 2 === 0).sort((a, b) => a.rank - b.rank);
  expect(update(source, { items }).document.source).toEqual({ items: expected });
});

test('a recursive walk reaches the bottom of a deep document', () => {
  const nest = (depth: number): any => (depth === 0 ? {} : { a: nest(depth - 1) });
  const source =
    'int depth(Map m) { m.a == null ? 0 : 1 + depth(m.a) } ctx._source.depth = depth(ctx._source)';
  expect(update(source, nest(190)).document.source.depth).toBe(190);
});

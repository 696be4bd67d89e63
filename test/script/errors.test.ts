import { expect, test } from 'vitest';
import { failureOf } from './support.ts';

const DOCUMENT = { n: 1, name: 'Ada', tags: ['a'] };

// The caret marks where the error must point.
test.each([
  ['ctx._source.n = 1\n  ‸ctx._source.m = 2', 'Expected ";"', undefined],
  ['ctx._source.n = ‸', 'the script ends', undefined],
  ["ctx._source.n = 'a‸\\n'", 'Unknown escape', 'escapes only'],
  ['ctx._source.n = ‸{}', 'Expected a value', '[:]'],
  ['int counter = 1;\nctx._source.n = ‸countr', 'Unknown variable', '"counter"'],
  ['‸Strng s = null', 'Unknown type', '"String"'],
  ['‸var s = 1', 'Unknown type', 'def'],
  ['List‸<String> l = []', 'Expected', 'type arguments'],
  ['Math.‸flor(1.5)', 'no static method "flor"', '"floor"'],
  ['ZonedDateTime.‸now()', 'no static method "now"', 'ctx._now'],
  ['def f() { ‸ctx.op } f()', 'Unknown variable', 'only its arguments'],
  ['int ‸f(boolean b) { if (b) { return 1 } } f(true)', 'does not always return', undefined],
  ['ctx._source.n = ‸3000000000', 'not a valid int', 'L'],
  ["'a' =~ ‸/(?=a)/", 'regular expression', 'look-around'],
  ['ctx._source.tags.‸push(1)', 'ArrayList has no method "push"', '"add"'],
  ['ctx._source.name.‸toUppercase()', 'String has no method', '"toUpperCase"'],
  ['ctx._source.name.‸substring()', 'with 0 parameters', '(int) or (int, int)'],
  ['ctx._source.name.‸length', 'no field "length"', 'length()'],
  ['\n\nctx._source.user.‸city = 1', '"user" is null', '?.'],
  ['ctx._source.views ‸+= 1', 'Cannot apply + to null', '?:'],
  ['ctx._source.tags.each(t -> {\n  ctx._source.n ‸/ 0 })', 'Division by zero', undefined],
  [
    "if (true) {\n  ‸throw new IllegalStateException('sold out') }",
    'IllegalStateException: sold out',
    undefined,
  ],
  [
    "LocalDate.of(2021, 1, 2).‸format(DateTimeFormatter.ofPattern('dd HH'))",
    'no time of day',
    'atStartOfDay',
  ],
  [
    "LocalDate.of(2021, 1, 2).atStartOfDay().‸format(DateTimeFormatter.ofPattern('HH XXX'))",
    'no zone',
    'atZone',
  ],
  ["ZoneId.‸of('Europe/Berln')", 'unknown', '"Europe/Berlin"'],
] as const)('%j', (marked, message, hint) => {
  const offset = marked.indexOf('‸');
  const lines = marked.slice(0, offset).split('\n');
  const position = { line: lines.length, column: lines.at(-1)!.length + 1, offset };
  const error = failureOf(marked.replace('‸', ''), DOCUMENT);
  expect(error.message).toContain(message);
  expect(error.message).toContain(`line ${position.line}, column ${position.column}`);
  expect(error.details.position).toEqual(position);
  if (hint) expect(error.details.hint).toContain(hint);
});

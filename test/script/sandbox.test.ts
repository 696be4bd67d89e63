import { expect, test } from 'vitest';
import { failureOf, rewrite } from './support.ts';

const NAMES = [
  'constructor',
  '__proto__',
  'prototype',
  'valueOf',
  'hasOwnProperty',
  'getClass',
  'type',
  'unread',
];
const OWNERS = [
  "'text'",
  '1',
  '1.5',
  '[]',
  'new int[1]',
  '/a/',
  'Instant.ofEpochMilli(0)',
  'Comparator.naturalOrder()',
];

test.each(NAMES)('no value has a JavaScript member called %s', (name) => {
  for (const owner of OWNERS) {
    for (const use of [`.${name}`, `.${name}()`, `['${name}']`, `.${name} = 1`]) {
      expect(failureOf(`def v = ${owner}; v${use}`).code).toBe('SCRIPT_RUNTIME_ERROR');
    }
  }
  for (const source of [
    name,
    `${name}()`,
    `Object.${name}`,
    `Math.${name}()`,
    `new ${name}()`,
    `[1].each(Math::${name})`,
  ]) {
    expect(failureOf(source).code).toBe('SCRIPT_COMPILE_ERROR');
  }
});

test.each(NAMES)('%s is an ordinary key of a map', (name) => {
  expect(rewrite(`ctx._source.out = [params.${name}, ctx._source.containsKey('${name}')]`)).toBe(
    '{"out":[null,false]}',
  );
  expect(rewrite(`ctx._source.${name} = ['polluted': 1]`)).toBe(`{"${name}":{"polluted":1}}`);
  expect(rewrite(`ctx._source.${name}.n++`, `{"${name}":{"n":1}}`)).toBe(`{"${name}":{"n":2}}`);
  expect({}).not.toHaveProperty('polluted');
});

test.each(['process.exit(1)', 'globalThis.a', "eval('1')", "require('fs')", 'System.exit(1)', 'this'])(
  '%s does not compile',
  (source) => {
    expect(failureOf(source).code).toBe('SCRIPT_COMPILE_ERROR');
  },
);

test('a string key is never confused with a key of another type', () => {
  expect(
    rewrite("def m = [1: 'a']; m[ctx._source.k] = 'b'; ctx._source.k = m.size()", '{"k":"\\u00001"}'),
  ).toBe('{"k":2}');
});

import { expect, test } from 'vitest';
import { parseJson } from '../../server/json/parse.ts';
import { applyPatch } from '../../server/json/patch.ts';
import { stringifyJson } from '../../server/json/stringify.ts';

const BEFORE = '{"n":1,"tags":["a","b"],"o":{"a/b":1,"m~n":2}}';
const patched = (steps: any[], text = BEFORE) => stringifyJson(applyPatch(parseJson(text) as any, steps));

test.each([
  {
    step: { op: 'add', path: '/7', value: null },
    after: '{"n":1,"tags":["a","b"],"o":{"a/b":1,"m~n":2},"7":null}',
  },
  {
    step: { op: 'add', path: '/tags/1', value: 'x' },
    after: '{"n":1,"tags":["a","x","b"],"o":{"a/b":1,"m~n":2}}',
  },
  {
    step: { op: 'add', path: '/tags/-', value: 'x' },
    after: '{"n":1,"tags":["a","b","x"],"o":{"a/b":1,"m~n":2}}',
  },
  { step: { op: 'add', path: '', value: { fresh: true } }, after: '{"fresh":true}' },
  { step: { op: 'remove', path: '/o/a~1b' }, after: '{"n":1,"tags":["a","b"],"o":{"m~n":2}}' },
  {
    step: { op: 'replace', path: '/o/m~0n', value: 3 },
    after: '{"n":1,"tags":["a","b"],"o":{"a/b":1,"m~n":3}}',
  },
  {
    step: { op: 'move', from: '/tags/0', path: '/tags/1' },
    after: '{"n":1,"tags":["b","a"],"o":{"a/b":1,"m~n":2}}',
  },
  {
    step: { op: 'copy', from: '/tags', path: '/n' },
    after: '{"n":["a","b"],"tags":["a","b"],"o":{"a/b":1,"m~n":2}}',
  },
  { step: { op: 'test', path: '/o', value: { 'm~n': 2, 'a/b': parseJson('1.0') } }, after: BEFORE },
  { step: { op: 'incr', path: '/n' }, after: BEFORE.replace('"n":1', '"n":2') },
  { step: { op: 'decr', path: '/n', value: 0.5, limit: 0 }, after: BEFORE.replace('"n":1', '"n":0.5') },
  {
    step: { op: 'incr', path: '/n', value: 9007199254740992n },
    after: BEFORE.replace('"n":1', '"n":9007199254740993'),
  },
])('$step.op $step.path', ({ step, after }) => {
  expect(patched([step])).toBe(after);
});

test.each([
  { step: { op: 'test', path: '/n', value: 2 }, message: 'The value is 1, not 2' },
  { step: { op: 'remove', path: '/nope' }, message: 'nothing at "nope"' },
  { step: { op: 'replace', path: '/constructor', value: 1 }, message: 'nothing at "constructor"' },
  { step: { op: 'add', path: '/tags/3', value: 1 }, message: 'nothing at "3"' },
  { step: { op: 'add', path: '/tags/01', value: 1 }, message: 'nothing at "01"' },
  { step: { op: 'add', path: 'n', value: 1 }, message: 'not a JSON Pointer' },
  { step: { op: 'add', path: '/n' }, message: 'needs "value"' },
  { step: { op: 'add', path: '/n', value: 1, limit: 3 }, message: 'takes no "limit"' },
  { step: { op: 'move', from: '/o', path: '/o/inner' }, message: 'into itself' },
  { step: { op: 'replace', path: '', value: [] }, message: 'must stay an object' },
  { step: { op: 'incr', path: '/tags' }, message: 'is not a number' },
  { step: { op: 'incr', path: '/n', value: 4, limit: 5 }, message: 'reaches the limit' },
])('fails with "$message"', ({ step, message }) => {
  expect(() => patched([step])).toThrow(
    expect.objectContaining({ code: 'INVALID_PATCH', message: expect.stringContaining(message) }),
  );
});

test('a patch that keeps doubling a value is stopped', () => {
  const doubling = Array.from({ length: 60 }, () => ({ op: 'copy', from: '/tags', path: '/tags/-' }));
  expect(() => patched(doubling)).toThrow('too large');
});

test('__proto__ is a key like any other', () => {
  expect(patched([{ op: 'add', path: '/__proto__', value: { admin: true } }], '{}')).toBe(
    '{"__proto__":{"admin":true}}',
  );
});

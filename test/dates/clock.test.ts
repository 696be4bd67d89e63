import fc from 'fast-check';
import { expect, test } from 'vitest';
import { detectClock, printTime, printTimedelta, readTime, readTimedelta } from '../../server/dates/clock.ts';
import { parseDuration } from '../../server/dates/duration.ts';
import { SEEDED, refusal } from './support.ts';

test.each([
  ['10:12', '10:12:00'],
  ['10:12:12.1239', '10:12:12.123'],
  ['01:00:00+02:00', '23:00:00'],
  ['10:12Z', '10:12:00'],
  ['25:61', '02:01:00'],
  [1.001, '00:00:01.001'],
  [-1, '23:59:59'],
])('the time %j is %s', (value, text) => {
  expect(printTime(readTime(value))).toBe(text);
});

test("a time's own offset overrides the one given", () => {
  expect(readTime('10:00Z', 3_600_000)).toBe(36_000_000);
  expect(readTime(36_000, 3_600_000)).toBe(32_400_000);
});

test.each([
  ['-00:00:01.5', -1500],
  ['-00:00', 0],
  ['+99:99:99.999', 362_439_999],
  [-1.0019, -1001],
])('the timedelta %j is %d ms', (value, millis) => {
  expect(readTimedelta(value)).toBe(millis);
});

test.each(['10', '1:00', '10:12 ', '10:12:12.', 'noon', 1e9, true, null, {}])('%j is neither', (value) => {
  expect(refusal(() => readTime(value)).code).toBe('INVALID_DATE');
  expect(refusal(() => readTimedelta(value)).code).toBe('INVALID_DATE');
});

test('printed times and timedeltas read back', () => {
  fc.assert(
    fc.property(fc.nat(86_399_999), fc.integer({ min: -362_439_999, max: 362_439_999 }), (time, delta) => {
      expect(readTime(printTime(time))).toBe(time);
      expect(readTimedelta(printTimedelta(delta))).toBe(delta);
    }),
    SEEDED,
  );
});

test.each([
  ['10:12:12.123', 'time'],
  ['-30:12', 'timedelta'],
  ['45:12', undefined],
  ['10:12:78', undefined],
  ['10:12 sharp', undefined],
])('%s is detected as %s', (text, type) => {
  expect(detectClock(text)).toBe(type);
});

test.each([
  ['0', 0],
  ['500ms', 500],
  ['30S', 30_000],
  ['5m', 300_000],
  ['2h', 7_200_000],
  ['1d', 86_400_000],
  ['2500micros', 2],
  ['3000000nanos', 3],
])('the duration %s is %d ms', (text, millis) => {
  expect(parseDuration(text)).toBe(millis);
});

test.each([
  ['30', /unit/],
  ['-1s', /whole number/],
  ['1.5h', /90m/],
  ['1M', /months/],
  ['1w', /7d/],
  ['9999999999999d', /shorter/],
])('%s is not a duration', (text, hint) => {
  const error = refusal(() => parseDuration(text));
  expect(error.code).toBe('INVALID_ARGUMENT');
  expect(error.details.hint).toMatch(hint);
});

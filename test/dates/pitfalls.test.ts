import { expect, test } from 'vitest';
import { readTime } from '../../server/dates/clock.ts';
import { dateCodec } from '../../server/dates/date-codec.ts';
import { read, readIso, refusal } from './support.ts';

test('the mapping sets the unit of a number, and its size never does', () => {
  expect(readIso(1700000000)).toBe('1970-01-20T16:13:20.000Z');
  expect(readIso(1700000000, { format: 'epoch_second' })).toBe('2023-11-14T22:13:20.000Z');
  expect(readIso(1700000000, { kind: 'datetime' })).toBe('2023-11-14T22:13:20.000Z');
});

test("numeric bounds use the field's unit", () => {
  expect(read(1699999999, { format: 'epoch_second' }).millis).toBe(1699999999_000);
  expect(read(1700000001, { format: 'epoch_second', roundUp: true }).millis).toBe(1700000001_999);
});

test('a short number is an epoch, and the same digits in quotes are a year', () => {
  expect(readIso(2500)).toBe('1970-01-01T00:00:02.500Z');
  expect(readIso(2500, { roundUp: true })).toBe('1970-01-01T00:00:02.500Z');
  expect(readIso('2500')).toBe('2500-01-01T00:00:00.000Z');
});

test.each([
  [-1, '1969-12-31T23:59:59.999Z'],
  [-432000000, '1969-12-27T00:00:00.000Z'],
  ['-432000000', '1969-12-27T00:00:00.000Z'],
  ['-86400', '1969-12-31T23:58:33.600Z'],
  ['-2500', '1969-12-31T23:59:57.500Z'],
])('the epoch %j is before 1970, whatever its length', (value, iso) => {
  expect(readIso(value)).toBe(iso);
});

test('a week-based year beside months and days is refused', () => {
  const error = refusal(() => dateCodec('date', 'YYYY-MM-dd'));
  expect(error.code).toBe('INVALID_DATE_FORMAT');
  expect(error.details.hint).toContain('"yyyy-MM-dd"');
  expect(refusal(() => dateCodec('date', 'YYYY-MM-DD')).details.hint).toContain('"yyyy-MM-dd"');
  expect(readIso('2025-01', { format: 'YYYY-ww' })).toBe('2024-12-30T00:00:00.000Z');
});

test('an upper bound of a year and month covers the month only when it is rounded', () => {
  expect(readIso('2024-05', { roundUp: true })).toBe('2024-05-01T23:59:59.999Z');
  expect(readIso('2024-05||/M', { roundUp: true })).toBe('2024-05-31T23:59:59.999Z');
});

test('rounding follows the zone through its clock change', () => {
  const zone = 'Europe/Berlin';
  expect(readIso('2024-10-27||/d', { zone })).toBe('2024-10-26T22:00:00.000Z');
  expect(readIso('2024-10-27||/d', { zone, roundUp: true })).toBe('2024-10-27T22:59:59.999Z');
});

test('times wrap at midnight', () => {
  const [from, to] = [readTime('00:00:00', 3_600_000), readTime('00:59:59+01:00')];
  expect([from, readTime('23:30:00'), to]).toEqual([82_800_000, 84_600_000, 86_399_000]);
});

test('named formats and Java patterns both work', () => {
  expect(readIso('2024-05-01T08', { format: 'strict_date_optional_time' })).toBe('2024-05-01T08:00:00.000Z');
  expect(readIso('01.05.2024T08', { format: "dd.MM.yyyy'T'HH" })).toBe('2024-05-01T08:00:00.000Z');
});

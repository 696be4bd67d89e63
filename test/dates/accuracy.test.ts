import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ACCURACIES, bucketOf, bucketStart } from '../../server/dates/accuracy.ts';
import { toIso } from '../../server/dates/instant.ts';
import { SEEDED } from './support.ts';

function startByDate(accuracy: string, millis: number) {
  const date = new Date(millis);
  const years = { year: 1, decade: 10, century: 100, millennium: 1000 }[accuracy];
  if (years) return new Date(0).setUTCFullYear(Math.floor(date.getUTCFullYear() / years) * years);
  if (accuracy === 'second') return date.setUTCMilliseconds(0);
  if (accuracy === 'minute') return date.setUTCSeconds(0, 0);
  if (accuracy === 'hour') return date.setUTCMinutes(0, 0, 0);
  if (accuracy === 'month') date.setUTCDate(1);
  return date.setUTCHours(0, 0, 0, 0);
}

test.each(ACCURACIES)('%s buckets agree with Date, and are consecutive', (accuracy) => {
  const instants = fc.oneof(fc.integer({ min: -7e13, max: 1e13 }), fc.integer({ min: -8e15, max: 8e15 }));
  fc.assert(
    fc.property(instants, (millis) => {
      const bucket = bucketOf(accuracy, millis);
      const start = bucketStart(accuracy, bucket);
      expect(start).toBe(startByDate(accuracy, millis));
      expect([bucketOf(accuracy, start - 1), bucketOf(accuracy, start)]).toEqual([bucket - 1, bucket]);
    }),
    SEEDED,
  );
});

test('buckets count from the epoch up to months, and then from the year 0', () => {
  expect(ACCURACIES.map((accuracy) => bucketOf(accuracy, 0))).toEqual([0, 0, 0, 0, 0, 1970, 197, 19, 1]);
});

test('a bucket edge beyond the range of Date still prints', () => {
  expect(toIso(bucketStart('millennium', -272))).toBe('-272000-01-01T00:00:00.000Z');
  expect(toIso(bucketStart('millennium', 276))).toBe('+276000-01-01T00:00:00.000Z');
});

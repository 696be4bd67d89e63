import { expect, test } from 'vitest';
import { readTime, readTimedelta } from '../../server/dates/clock.ts';
import { describeShared, readCases } from '../support/shared.ts';
import { read, refusal } from './support.ts';

const DAY = 86_400_000;
const datetime = (input: any, roundUp = false) => read(input, { kind: 'datetime', roundUp }).millis;

/** Xapiand keeps microseconds, and we keep the millisecond that holds them. */
function expectedMillis(expected: unknown) {
  if (typeof expected !== 'string') return Math.floor(Math.round(Number(expected) * 1e6) / 1000);
  return Date.parse(expected.includes('T') ? `${expected}Z` : expected);
}

/** The start of the unit that a millisecond ends, by `Date`. */
function startOfUnit(millis: number, unit: string) {
  const kept = { y: 4, M: 7, d: 10, h: 13, m: 16, s: 19 }[unit]!;
  return Date.parse(new Date(millis).toISOString().slice(0, kept) + '0000-01-01T00:00:00.000Z'.slice(kept));
}

describeShared("Xapiand's own test vectors", 'reference/xapiand-vectors.json', (file) => {
  const rows = readCases(file).map((row) => {
    const steps: string = row.kind === 'date_math' ? row.input.split('||')[1] : '';
    const rule =
      row.expected === 'error'
        ? 'refused'
        : /\/w$/.test(steps)
          ? 'week'
          : /(?<!\/)\/[a-z]$/i.test(steps)
            ? 'roundsUp'
            : 'same';
    return { ...row, steps, rule };
  });
  const under = (rule: string) => rows.filter((row) => row.rule === rule);

  test.each(under('same'))('$kind $input', ({ kind, input, expected }) => {
    const reader = kind === 'time' ? readTime : kind === 'timedelta' ? readTimedelta : datetime;
    expect(reader(input)).toBe(expectedMillis(expected));
  });

  test.each(under('refused'))('refuses $input', ({ input }) => {
    expect(refusal(() => datetime(input)).code).toBe('INVALID_DATE');
  });

  test.each(under('roundsUp'))('$input rounds up only in an upper bound', ({ input, steps, expected }) => {
    expect(datetime(input, true)).toBe(expectedMillis(expected));
    expect(datetime(input)).toBe(startOfUnit(expectedMillis(expected), steps.at(-1)));
  });

  test.each(under('week'))('$input is a day later, as weeks start on Monday', ({ input, expected }) => {
    expect(datetime(input, true)).toBe(expectedMillis(expected) + DAY);
  });
});

import { expect, test } from 'vitest';
import { dateCodec } from '../../server/dates/date-codec.ts';
import { parseTimeZone } from '../../server/dates/zone.ts';
import { describeShared, readCases } from '../support/shared.ts';
import { refusal } from './support.ts';

const zoneOf = (name?: string) => (name === undefined ? undefined : parseTimeZone(name));

describeShared('parsing, as OpenSearch does it', 'oracle/date-parsing.json', (file) => {
  test.each(readCases(file))('$id: $format reads $input', ({ format, locale, input, millis, error }) => {
    if (error === 'format') {
      expect(refusal(() => dateCodec('date', format, locale)).code).toBe('INVALID_DATE_FORMAT');
      return;
    }
    const codec = dateCodec('date', format, locale);
    if (error) expect(refusal(() => codec.read(input, { now: 0 })).code).toBe('INVALID_DATE');
    else expect(codec.read(input, { now: 0 })).toEqual({ millis, nanos: 0 });
  });
});

describeShared('rendering, as OpenSearch does it', 'oracle/date-rendering.json', (file) => {
  test.each(readCases(file))('$id: $format prints $text', ({ format, timeZone, millis, text }) => {
    expect(dateCodec('date', format).print({ millis, nanos: 0 }, zoneOf(timeZone))).toBe(text);
  });
});

describeShared('date math, as OpenSearch does it', 'oracle/date-math.json', (file) => {
  const TO_INCLUSIVE: Record<string, number> = { gt: 1, gte: 0, lt: -1, lte: 0 };

  test.each(readCases(file))(
    '$id: $bound $expression',
    ({ expression, format, timeZone, bound, millis, error }) => {
      const roundUp = bound === 'gt' || bound === 'lte';
      const read = () =>
        dateCodec('date', format).read(expression, { now: 0, timeZone: zoneOf(timeZone), roundUp });
      if (error) expect(refusal(read).status).toBe(400);
      else expect(read().millis + TO_INCLUSIVE[bound]!).toBe(millis);
    },
  );
});

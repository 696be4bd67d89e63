import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { dateCodec } from '../../server/dates/date-codec.ts';
import { readCommonIso } from '../../server/dates/format/common-iso.ts';
import { FORMAT_NAMES, STRICT_ISO_LAYOUT } from '../../server/dates/format/named-formats.ts';
import { scanLayout } from '../../server/dates/format/scan.ts';
import { scanXapiandDate } from '../../server/dates/format/xapiand-grammar.ts';
import { resolveDate } from '../../server/dates/resolve.ts';
import { parseTimeZone } from '../../server/dates/zone.ts';
import { AWKWARD_ZONES, SEEDED, read, readIso, refusal } from './support.ts';

const between = (from: string, to: string) => fc.integer({ min: Date.parse(from), max: Date.parse(to) });

describe('reading', () => {
  test.each([
    ['dateOptionalTime', '2021-3-4T5:6', '2021-03-04T05:06Z'],
    ['date_time_no_millis', '2021-03-04T05:06', '2021-03-04T05:06Z'],
    ['weekyear_week', '2020-W53', '2020-12-28'],
    ['yyyy/MM/dd || yyyy', '2021', '2021-01-01'],
    ['G y-MM-dd', 'BC 44-03-15', '-000043-03-15'],
    ['yyyy QQQQ', '2021 3rd quarter', '2021-07-01'],
    ['YYYY-w-EEE', '2021-9-Thu', '2021-03-04'],
    ['yyyy-MM-W-e', '2021-03-2-4', '2021-03-11'],
    ['yyyy-MM F EEE', '2021-11 4 Thu', '2021-11-25'],
    ['g', '59277', '2021-03-04'],
    ['yyyy-MM-dd A', '2021-03-04 18367089', '2021-03-04T05:06:07.089Z'],
    ['yyyy-MM-dd kk:mm', '2021-03-04 24:15', '2021-03-04T00:15Z'],
    ['yyyy-MM-dd hh:mm', '2021-03-04 05:06', '2021-03-04T05:06Z'],
    ['yyyy-ww', '2021-10', '2021-03-08'],
    ['yyyy-dd', '2021-04', '2021-01-04'],
    ['ordinal_date', '21-063', '0021-03-04'],
    ['yyyy-MM-dd HH:mm z', '2021-07-04 12:00 PST', '2021-07-04T20:00Z'],
    ['Hmm', '506', '1970-01-01T05:06Z'],
    ['MMM ppd', 'Mar  4', '1970-03-04'],
    ['yyyy-MM-dd HH:mm z', '2021-07-04 12:00 CEST', '2021-07-04T10:00Z'],
    ['yyyy-MM-dd HH:mm z', '2021-07-04 12:00 GMT+01:00', '2021-07-04T11:00Z'],
    ['yyyy-MM-dd HH:mm zzzz', '2021-07-04 12:00 Pacific Daylight Time', '2021-07-04T19:00Z'],
    ['yyyy-MM-dd HH:mm v', '2021-07-04 12:00 PT', '2021-07-04T19:00Z'],
    ['VV/yyyy-MM-dd', 'Asia/Tokyo/2021-07-04', '2021-07-03T15:00Z'],
    ["yyyy-MM-dd'T'HH:mmXXX'['VV']'", '2021-10-31T02:30+01:00[Europe/Berlin]', '2021-10-31T01:30Z'],
  ])('%s reads %s', (format, text, iso) => {
    expect(read(text, { format }).millis).toBe(Date.parse(iso));
  });

  test.each([
    ['de', '8E, d MMM uuuu HH:mm:ss Z', 'Di, 05 Dez 2000 02:55:00 -0800', '2000-12-05T10:55Z'],
    ['de_DE', 'E, d MMM uuuu', 'Di., 05 Dez. 2000', '2000-12-05'],
    ['fr', 'd MMM yyyy', '3 févr 2021', '2021-02-03'],
    ['ru', 'd MMMM yyyy', '9 мая 2021', '2021-05-09'],
    ['ru', 'LLLL yyyy', 'май 2021', '2021-05-01'],
    ['ja', 'yyyy MMM d ah', '2021 11月 3 午後4', '2021-11-03T16:00Z'],
    ['en-GB', 'd MMM yyyy', '3 Sep 2021', '2021-09-03'],
    ['ROOT', 'd MMM yyyy', '3 Sep 2021', '2021-09-03'],
  ])('in %s, %s reads %s', (locale, format, text, iso) => {
    expect(read(text, { format, locale }).millis).toBe(Date.parse(iso));
  });

  test.each([
    [undefined, '2015-02-29', /month 2 of 2015 has no day 29/, /strict_date_optional_time/],
    [undefined, '2015-07-14 09:05:03', /does not match/, /Did you mean "2015-07-14T09:05:03"/],
    [undefined, '2015-07-14+1d/d', /does not match/, /Did you mean "2015-07-14\|\|\+1d\/d"/],
    [undefined, '2015/07/14', /does not match/, /"datetime"/],
    ['dd.MM.yyyy', '2015-07-14', /dd.MM.yyyy/, /"24.05.2001"/],
    ['yyyy-MM-dd hh:mm', '2015-07-14 15:00', /no hour 15/, /"HH"/],
    ['yyyy-MM-DD', '2015-07-14', /month contradicts/, /"dd"/],
    ['EEE uuuu-MM-dd', 'Fri 2021-03-04', /weekday contradicts/, /Thu 2001-05-24/],
    ['HH:mm z', '12:00 IST', /does not match/, /10:41 Z/],
    ['week_date', '2021-W53-1', /no week 53/, /2001-W21-4/],
  ])('%s explains why it refuses %s', (format, text, message, hint) => {
    const error = refusal(() => read(text, { format }));
    expect(error).toMatchObject({ code: 'INVALID_DATE', details: { value: text } });
    expect(error.message).toMatch(message);
    expect(error.details.hint).toMatch(hint);
  });

  test.each([
    ['strict_date_optional_tim', undefined, /"strict_date_optional_time"/],
    ['yyyy-MM-ddTHH', undefined, /'T'/],
    ['yyyy-MM-ddd', undefined, /"dd"/],
    ['yyyy||', undefined, /yyyy-MM-dd\|\|epoch_millis/],
    ['y'.repeat(1001), undefined, /fewer/],
    ['h B', undefined, /'B'/],
    ['QQQQ', 'de', /"QQQ"/],
    ['yyyy', 'xx', /language tag/],
    ['yyyy', 'not a locale', /language tag/],
  ])('refuses bad format or locale %#', (format, locale, hint) => {
    const error = refusal(() => dateCodec('date', format, locale));
    expect(error.code).toBe('INVALID_DATE_FORMAT');
    expect(error.details.hint).toMatch(hint);
  });

  test('rounds up on a twelve-hour clock', () => {
    const setting = { format: 'yyyy-MM-dd hh a', roundUp: true };
    expect(readIso('2014-11-18 02 PM', setting)).toBe('2014-11-18T14:59:59.999Z');
  });
});

describe('printing', () => {
  test.each([
    ['z zzzz', 'Europe/Berlin', undefined, 'CEST Central European Summer Time'],
    ['basic_date', 'Pacific/Auckland', undefined, '20210705'],
    ['z', 'America/Los_Angeles', undefined, 'PDT'],
    ['z O OOOO xxxxx', '+05:30', undefined, '+05:30 GMT+5:30 GMT+05:30 +05:30'],
    ['EEEE, d. MMMM G', 'Z', 'de', 'Sonntag, 4. Juli n. Chr.'],
    ['YYYY-ww-e W F QQQ', 'Z', undefined, '2021-26-7 1 1 Q3'],
  ])('%s in %s', (format, zone, locale, text) => {
    const instant = { millis: Date.parse('2021-07-04T12:00Z'), nanos: 0 };
    expect(dateCodec('date', format, locale).print(instant, parseTimeZone(zone))).toBe(text);
  });
});

describe('properties', () => {
  test('every named format reads what it prints', () => {
    fc.assert(
      fc.property(fc.constantFrom(...FORMAT_NAMES), between('1000-02-01', '9999-12-01'), (format, millis) => {
        const codec = dateCodec('date', format);
        const text = codec.print({ millis, nanos: 0 });
        expect(codec.print(codec.read(text, { now: 0 }))).toBe(text);
      }),
      { ...SEEDED, numRuns: 2000 },
    );
  });

  test('a complete pattern keeps the instant, in any zone and language', () => {
    const formats = fc.constantFrom(
      'yyyyMMddHHmmssSSSXXXXX',
      'EEEE d MMMM uuuu hh:mm:ss.SSS a OOOO',
      'EEE d MMM y G K:m:s.n a O',
      "YYYY-'W'ww-e A xxxxx",
      'uuuu-DDD N ZZZZZ VV',
    );
    const locales = fc.constantFrom(
      'ROOT',
      'de',
      'fr',
      'es',
      'pl',
      'ru',
      'ja',
      'zh',
      'ko',
      'ar',
      'th',
      'fi',
      'cs',
    );
    const instants = between('1850-01-01', '2040-01-01');
    fc.assert(
      fc.property(
        formats,
        locales,
        fc.constantFrom(...AWKWARD_ZONES),
        instants,
        (format, locale, zone, millis) => {
          const codec = dateCodec('date', format, locale);
          expect(codec.read(codec.print({ millis, nanos: 0 }, parseTimeZone(zone)), { now: 0 }).millis).toBe(
            millis,
          );
        },
      ),
      SEEDED,
    );
  });

  test('the ISO fast path agrees with both general ones', () => {
    const upTo = (max: number, width = 2) => fc.nat(max).map((value) => String(value).padStart(width, '0'));
    const joined = (separator: string, ...parts: fc.Arbitrary<string>[]) =>
      fc.tuple(...parts).map((texts) => texts.join(separator));
    const offset = joined('', fc.constantFrom('+', '-'), joined(':', upTo(19), upTo(59)));
    const time = joined(
      '',
      fc.constant('T'),
      joined(':', upTo(24), upTo(59), upTo(59)),
      fc.stringMatching(/^(\.[0-9]{1,9})?$/),
      fc.oneof(fc.constantFrom('', 'Z'), offset),
    );
    const texts = joined('', joined('-', upTo(9999, 4), upTo(13), upTo(32)), fc.oneof(fc.constant(''), time));
    fc.assert(
      fc.property(texts, fc.constantFrom('Z', 'Europe/Berlin'), (text, name) => {
        const context = { zone: parseTimeZone(name), roundUp: false };
        const written = scanLayout(STRICT_ISO_LAYOUT, text);
        const general = written && resolveDate(written, context);
        const fast = readCommonIso(text, context.zone);
        expect(fast).toEqual(typeof general === 'object' ? general : undefined);
        if (fast) expect(resolveDate(scanXapiandDate(text)!, context)).toEqual(fast);
      }),
      { ...SEEDED, numRuns: 3000 },
    );
  });
});

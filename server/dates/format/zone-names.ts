import { LRUCache } from 'lru-cache';
import { getOrCreate } from '../../common/collections.ts';
import { DAY, HOUR, daysFromDate } from '../calendar.ts';
import { isInRange } from '../instant.ts';
import { findTimeZone, fixedZone, type TimeZone } from '../zone.ts';
import type { ZoneNameStyle } from './elements.ts';
import { partOf } from './locale.ts';

interface ZoneName {
  readonly text: string;
  readonly zone: TimeZone;
}

/** Abbreviations by hours ahead of UTC. `IST` is left out: India, Ireland and Israel all use it. */
const ABBREVIATIONS: readonly (readonly [hours: number, ...names: string[]])[] = [
  [-10, 'HST'],
  [-9, 'AKST'],
  [-8, 'PST', 'AKDT'],
  [-7, 'MST', 'PDT'],
  [-6, 'CST', 'MDT'],
  [-5, 'EST', 'CDT'],
  [-4, 'AST', 'EDT'],
  [-3.5, 'NST'],
  [-3, 'ADT', 'BRT'],
  [-2.5, 'NDT'],
  [0, 'WET'],
  [1, 'CET', 'WEST', 'BST', 'WAT', 'MEZ'],
  [2, 'EET', 'CEST', 'SAST', 'CAT', 'MESZ'],
  [3, 'EEST', 'MSK', 'EAT'],
  [5, 'PKT'],
  [7, 'WIB'],
  [8, 'AWST', 'HKT', 'SGT'],
  [9, 'JST', 'KST'],
  [9.5, 'ACST'],
  [10, 'AEST'],
  [10.5, 'ACDT'],
  [11, 'AEDT'],
  [12, 'NZST'],
  [13, 'NZDT'],
];

const ABBREVIATED: readonly ZoneName[] = ABBREVIATIONS.flatMap(([hours, ...names]) =>
  names.map((text) => ({ text, zone: fixedZone(hours * HOUR) })),
);

const WINTER_AND_SUMMER = [1, 7].map((month) => daysFromDate(2025, month, 15) * DAY);

/** Intl abbreviates a zone only in the locales near it. */
const ABBREVIATING_LOCALES = ['en-GB', 'en-AU', 'en-CA', 'en-IN', 'en-SG', 'en-ZA', 'ja'];

const nameLists = new LRUCache<string, readonly ZoneName[]>({ max: 32 });
const formatters = new LRUCache<string, Intl.DateTimeFormat | false>({ max: 256 });

/** The names that are read, longest first. */
export function zoneNames(style: ZoneNameStyle, locale: string): readonly ZoneName[] {
  return getOrCreate(nameLists, `${style} ${locale}`, () => {
    const names = style === 'short' ? ABBREVIATED : namesFromIntl(style, locale);
    return names.toSorted((a, b) => b.text.length - a.text.length);
  });
}

/** A name such as "Pacific Standard Time" is an offset. A generic one, "Pacific Time", follows the seasons. */
function namesFromIntl(style: ZoneNameStyle, locale: string): ZoneName[] {
  const names = new Map<string, TimeZone | undefined>();
  for (const id of ['UTC', ...Intl.supportedValuesOf('timeZone')]) {
    const [format, offsets] = [formatter(id, style, locale), formatter(id, 'longOffset', 'en')];
    if (!format || !offsets) continue;
    for (const millis of WINTER_AND_SUMMER) {
      const text = partOf(format, millis, 'timeZoneName');
      if (names.has(text) || /\d/.test(text)) continue;
      names.set(text, findTimeZone(style === 'long' ? partOf(offsets, millis, 'timeZoneName') : id));
    }
  }
  return [...names].flatMap(([text, zone]) => (zone ? [{ text, zone }] : []));
}

export function printZoneName(zone: TimeZone, millis: number, style: ZoneNameStyle, locale: string): string {
  const nameIn = (tag: string): string => {
    const format = formatter(zone.name, style, tag);
    return format && isInRange(millis) ? partOf(format, millis, 'timeZoneName') : zone.name;
  };
  const name = nameIn(locale);
  if (style !== 'short' || !/\d/.test(name)) return name;
  return ABBREVIATING_LOCALES.map(nameIn).find((abbreviation) => !/\d/.test(abbreviation)) ?? name;
}

/** False for a bare offset, which has no name. */
function formatter(
  timeZone: string,
  timeZoneName: ZoneNameStyle | 'longOffset',
  locale: string,
): Intl.DateTimeFormat | false {
  return getOrCreate(formatters, `${timeZone} ${timeZoneName} ${locale}`, () => {
    try {
      return new Intl.DateTimeFormat(locale, { timeZone, timeZoneName });
    } catch {
      return false;
    }
  });
}

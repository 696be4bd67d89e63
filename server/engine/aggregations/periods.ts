// How the options of a date histogram divide time into periods.
import { getOrCreate } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { mapPaced } from '../../common/pace.ts';
import { pickInterval } from '../../dates/auto-interval.ts';
import type { Calendar } from '../../dates/calendar-units.ts';
import { WEEK } from '../../dates/calendar.ts';
import { parseDuration } from '../../dates/duration.ts';
import {
  type CalendarUnit,
  createRounding,
  type Interval,
  type Rounding,
  withElapsedOffset,
} from '../../dates/rounding.ts';
import { instantOfLocal, type TimeZone } from '../../dates/zone.ts';
import type { Value } from '../../mapping/value.ts';
import { ALL } from '../../query/condition.ts';
import { type Group, identify, type ValueSource } from '../../search/aggregations/grouping.ts';
import { scanGroups } from '../../search/aggregations/scan.ts';
import type { Target } from '../search/target.ts';
import type { ExtendedBounds } from './empty-buckets.ts';
import type { Ancestry } from './kind.ts';
import { checkBucketCount } from './limits.ts';
import { oneBucket, withNestedMeasures, withNesting } from './nesting.ts';
import { atLeast, invalidOption, type ValuesOptions } from './options.ts';
import type { Values } from './values.ts';

const DEFAULT_BUCKETS = 10;

export interface PeriodOptions extends Calendar {
  /** Exactly one of these two. A fixed interval is in milliseconds. */
  readonly interval?: CalendarUnit;
  readonly fixedInterval?: number;
  /** By how much every bucket is moved on the zone's clock: a duration that may have a sign. */
  readonly offset?: string;
  /**
   * The offset is elapsed time, picked intervals count from the first date under each parent, and the hard bounds
   * leave out the bucket that holds `max`.
   */
  readonly asElasticsearch?: boolean;
}

export interface AutoIntervalOptions {
  /** At most this many. 10 by default. */
  readonly buckets?: number;
  readonly minimumInterval?: CalendarUnit;
}

export interface Periods {
  readonly interval: Interval;
  readonly rounding: Rounding;
  /** Moves an instant as the offset has moved the buckets. */
  readonly moved: (millis: number) => number;
}

export function givenPeriods(options: PeriodOptions, zone: TimeZone): Periods {
  const interval = intervalOf(options);
  const offset = options.offset === undefined ? 0 : parseOffset(options.offset);
  if (offset === 0 || options.asElasticsearch) {
    const rounding = createRounding(interval, zone, 0, options);
    return {
      interval,
      rounding: offset === 0 ? rounding : withElapsedOffset(rounding, offset),
      moved: (millis) => millis + offset,
    };
  }
  return {
    interval,
    rounding: createRounding(interval, zone, offset, options),
    moved: (millis) => instantOfLocal(zone, millis + zone.offsetAt(millis) + offset),
  };
}

type PickOptions = ValuesOptions & PeriodOptions & AutoIntervalOptions;

/** Whether picked periods count from the first date, as Elasticsearch's do. */
export const startsAtData = ({ asElasticsearch, weekStart, fiscalYearStart }: PeriodOptions): boolean =>
  asElasticsearch === true && (weekStart ?? fiscalYearStart) === undefined;

/** Picks one interval for all the matches, so that the histograms under different buckets line up. */
export async function pickedPeriods(
  options: PickOptions,
  { source, zone }: Values,
  bounds: ExtendedBounds<Value>,
  targets: readonly Target[],
): Promise<Periods> {
  checkBucketCount(atLeast(1, 'buckets', options.buckets ?? DEFAULT_BUCKETS), targets);
  const [all] = await extremesOf(options, source, targets);
  return periodsHolding([...(all?.measures ?? []), bounds.min, bounds.max], options, zone);
}

/**
 * Picks for each parent by its own dates, as Elasticsearch does. Parents with the same periods get the same object, so
 * that they can share a scan. The intervals and their possible starts come to a few hundred at most.
 */
export async function periodsByParent(
  options: PickOptions,
  { source, zone }: Values,
  ancestry: Ancestry,
  targets: readonly Target[],
): Promise<(parent: readonly Value[]) => Periods> {
  const distinct = new Map<string, Periods>();
  const byParent = new Map<string, Periods>();
  let buckets = 0;
  await mapPaced(await extremesOf(options, source, targets, ancestry), ({ keys, measures }) => {
    const periods = periodsHolding(measures, options, zone);
    const { interval, rounding } = periods;
    const [first, last] = measures.map(Number);
    checkBucketCount((buckets += Math.floor(((last ?? 0) - (first ?? 0)) / rounding.nominalMillis)), targets);
    const shared = getOrCreate(distinct, JSON.stringify([interval, rounding.floor(0)]), () => periods);
    byParent.set(identify(keys.slice(0, ancestry.groupings.length)), shared);
  });
  const ofNoDates = periodsHolding([], options, zone);
  return (parent) => byParent.get(identify(parent)) ?? ofNoDates;
}

function periodsHolding(
  dates: readonly (Value | null | undefined)[],
  options: PickOptions,
  zone: TimeZone,
): Periods {
  const { buckets = DEFAULT_BUCKETS, minimumInterval = 'second' } = options;
  const ends = dates.flatMap((end) => end ?? []).map(Number);
  const [min = 0, max = min] = ends.length === 0 ? [] : [Math.min(...ends), Math.max(...ends)];
  const wish = { min, max, buckets, minimumInterval, zone, calendar: options };
  return { ...pickInterval({ ...wish, startsAtData: startsAtData(options) }), moved: (millis) => millis };
}

/** The first and the last date of the matches, or of those under each parent. */
async function extremesOf(
  options: ValuesOptions,
  source: ValueSource,
  targets: readonly Target[],
  { groupings: above = [], parents }: Partial<Ancestry> = {},
): Promise<Group[]> {
  if (parents?.length === 0) return [];
  const measures = withNestedMeasures(
    [
      { source, statistic: 'min' },
      { source, statistic: 'max' },
    ],
    targets,
  );
  // Only a grouping takes the scan to the items of a nested list, each of which may take the `missing` value.
  const { grouping } = withNesting(oneBucket(targets.map(() => ALL)), options, targets);
  const groupings = grouping.nestings ? [...above, grouping] : above;
  return scanGroups({ sources: targets, groupings, parents, measures, limit: parents?.length ?? 1 });
}

function parseOffset(text: string): number {
  const size = parseDuration(text.replace(/^[+-]/, ''));
  return text.startsWith('-') ? 0 - size : size;
}

function intervalOf({ interval, fixedInterval, weekStart }: PeriodOptions): Interval {
  if (interval !== undefined && fixedInterval === undefined) return { unit: interval };
  if (interval !== undefined || fixedInterval === undefined) {
    throw new KalendsError('INVALID_REQUEST', 'A date histogram takes a calendar interval or a fixed one.', {
      hint: 'Pass exactly one of them.',
    });
  }
  if (!Number.isInteger(fixedInterval) || fixedInterval <= 0)
    throw invalidOption('fixedInterval', fixedInterval, 'Use one of at least a millisecond, such as "90m".');
  if (weekStart !== undefined && fixedInterval % WEEK === 0)
    throw invalidOption(
      'weekStart',
      weekStart,
      'A fixed interval counts from 1970. Use the calendar interval of a week.',
    );
  return { millis: fixedInterval };
}

// How the options of a date histogram divide time into periods.
import { KalendsError } from '../../common/errors.ts';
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
import type { Measured, ValueSource } from '../../search/aggregations/grouping.ts';
import { scanGroups } from '../../search/aggregations/scan.ts';
import type { Target } from '../search/target.ts';
import type { ExtendedBounds } from './empty-buckets.ts';
import { checkBucketCount } from './limits.ts';
import { oneBucket, withNestedMeasures, withNesting } from './nesting.ts';
import { atLeast, invalidOption, type ValuesOptions } from './options.ts';
import type { Values } from './values.ts';

export interface PeriodOptions extends Calendar {
  /** Exactly one of these two. A fixed interval is in milliseconds. */
  readonly interval?: CalendarUnit;
  readonly fixedInterval?: number;
  /** By how much every bucket is moved on the zone's clock: a duration that may have a sign. */
  readonly offset?: string;
  /**
   * The offset is elapsed time, picked intervals count from the first date, and the hard bounds leave out the bucket
   * that holds `max`.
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

/** Picks one interval for all the matches, so that the histograms under different buckets line up. */
export async function pickedPeriods(
  options: ValuesOptions & PeriodOptions & AutoIntervalOptions,
  { source, zone }: Values,
  bounds: ExtendedBounds<Value>,
  targets: readonly Target[],
): Promise<Periods> {
  const { minimumInterval = 'second', weekStart, fiscalYearStart } = options;
  const buckets = atLeast(1, 'buckets', options.buckets ?? 10);
  checkBucketCount(buckets, targets);
  const dates = await extremesOf(options, source, targets);
  const ends = [...dates, bounds.min, bounds.max].flatMap((end) => end ?? []).map(Number);
  const [min = 0, max = min] = ends.length === 0 ? [] : [Math.min(...ends), Math.max(...ends)];
  const startsAtData = options.asElasticsearch === true && (weekStart ?? fiscalYearStart) === undefined;
  const picked = pickInterval({ min, max, buckets, minimumInterval, zone, calendar: options, startsAtData });
  return { ...picked, moved: (millis) => millis };
}

/** The first and the last date of the matches. */
async function extremesOf(
  options: ValuesOptions,
  source: ValueSource,
  targets: readonly Target[],
): Promise<readonly Measured[]> {
  const measures = withNestedMeasures(
    [
      { source, statistic: 'min' },
      { source, statistic: 'max' },
    ],
    targets,
  );
  // Only a grouping takes the scan to the items of a nested list, each of which may take the `missing` value.
  const { grouping } = withNesting(oneBucket(targets.map(() => ALL)), options, targets);
  const groupings = grouping.nestings ? [grouping] : [];
  const [all] = await scanGroups({ sources: targets, groupings, measures, limit: 1 });
  return all?.measures ?? [];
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

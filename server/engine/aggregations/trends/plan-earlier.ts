import { itemAt } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import { GRIDS } from '../../../dates/calendar-units.ts';
import { DAY } from '../../../dates/calendar.ts';
import { printInterval } from '../../../dates/rounding.ts';
import { quote } from '../../../json/stringify.ts';
import type { Cell, Grouping } from '../../../search/aggregations/grouping.ts';
import type { Target } from '../../search/target.ts';
import type { BucketAggregation, Earlier } from '../aggregation.ts';
import type { Bucketing } from '../kind.ts';
import { atLeast } from '../options.ts';
import type { EarlierPlan, Enclosing } from '../planned.ts';
import { type HistogramDate, histogramDate, isReadBy } from './histogram-date.ts';

/** The aggregation that an earlier period is asked of, and where it stands. */
interface Owner {
  readonly aggregation: BucketAggregation;
  readonly bucketing: Bucketing;
  readonly targets: readonly Target[];
  readonly around: readonly Enclosing[];
}

type Period = Omit<EarlierPlan, 'contents' | 'contentsFor'>;

export async function planEarlier(
  { name, by: unit, times = 1 }: Earlier,
  { aggregation, bucketing: { timeline }, targets, around }: Owner,
  contentsFor: EarlierPlan['contentsFor'],
): Promise<EarlierPlan> {
  const options = aggregation.kind === 'dateHistogram' ? aggregation.options : {};
  const { field: path, script, isAuto = false } = options;
  if (!timeline || path === undefined || script) {
    throw new KalendsError('INVALID_QUERY', `${quote(name)} is not in a histogram of a date field.`, {
      field: name,
      hint: 'Give the histogram a "field", and no script.',
    });
  }
  const shift = { unit, count: atLeast(1, 'times', times) };
  const period = {
    name,
    shift,
    path,
    timeline,
    dates: targets.map(({ scope }) => histogramDate(path, scope)),
  };
  checkShift(period, isAuto);
  for (const outer of around) checkLiesWithin(period, aggregation.name, outer);
  return { ...period, contents: await contentsFor(targets), contentsFor };
}

function checkShift({ name, shift: { unit, count }, timeline }: Period, isAuto: boolean): void {
  // The mean lengths of months and years are not whole numbers.
  if (count * GRIDS[unit].width + 1 >= timeline.rounding.nominalMillis) return;
  const [back, length] = [printInterval({ unit, multiple: count }), printInterval(timeline.interval)];
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `${quote(name)} goes back ${back}, and a bucket is ${length} long.`,
    {
      field: 'by',
      hint: `Go back at least one bucket, or ${isAuto ? 'allow more "buckets"' : 'use a shorter interval'}.`,
    },
  );
}

/** Refuses an earlier period that lies outside a bucket around its histogram, where it would be empty. */
function checkLiesWithin(period: Period, histogram: string, { name, bucketing }: Enclosing): void {
  const { grouping, cycleMillis } = bucketing;
  if (!isKeyedBy(period.dates, grouping) || (cycleMillis && keepsCycle(period, cycleMillis))) return;
  const message = `The earlier periods of ${quote(histogram)} lie outside the buckets of ${quote(name)}, which is on the same field.`;
  throw new KalendsError('INVALID_QUERY', message, {
    field: histogram,
    hint: cycleMillis
      ? `Go back whole ${cycleMillis === DAY ? 'days' : 'weeks'}.`
      : 'Put the two side by side, or ask for the earlier period of the outer one, with a histogram in it.',
  });
}

/** Ranges and filters are left out, since their limits move along with the query's. */
function isKeyedBy(dates: readonly HistogramDate[], grouping: Grouping): boolean {
  if (grouping.kind === 'conditions') return false;
  if (grouping.kind === 'tuples') return grouping.parts.some((part) => isKeyedBy(dates, part.grouping));
  return grouping.source.cells.some((cell, at) => reads(cell, itemAt(dates, at)));
}

const reads = ({ field, script }: Cell, date: HistogramDate): boolean =>
  script ? date.isIn(script.field) || isReadBy(script, date) : date.isIn(field);

/** Whether an earlier bucket has the same hours or weekdays as its own. */
function keepsCycle({ shift: { unit, count }, timeline }: Period, cycleMillis: number): boolean {
  if (timeline.rounding.nominalMillis >= cycleMillis) return true;
  const { isEven, width } = GRIDS[unit];
  return isEven ? (count * width) % cycleMillis === 0 : cycleMillis === DAY;
}

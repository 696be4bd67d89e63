import { KalendsError } from '../../../common/errors.ts';
import { GRIDS } from '../../../dates/calendar-units.ts';
import { printInterval } from '../../../dates/rounding.ts';
import { quote } from '../../../json/stringify.ts';
import type { Target } from '../../search/target.ts';
import { type Aggregation, type AggregationKind, type Earlier, isMetric } from '../aggregation.ts';
import type { Bucketing } from '../kind.ts';
import { atLeast } from '../options.ts';
import type { EarlierPlan } from '../planned.ts';

export async function planEarlier(
  { name, by: unit, times = 1 }: Earlier,
  { bucketing, options, targets }: { bucketing: Bucketing; options: object; targets: readonly Target[] },
  contentsFor: EarlierPlan['contentsFor'],
): Promise<EarlierPlan> {
  const { timeline, grouping } = bucketing;
  const [path] = fieldsNamedIn(options);
  if (!timeline || path === undefined || ('script' in options && options.script)) {
    throw new KalendsError('INVALID_QUERY', `${quote(name)} is not in a histogram of a date field.`, {
      field: name,
      hint: 'Give the histogram a "field", and no script.',
    });
  }
  const shift = { unit, count: atLeast(1, 'times', times) };
  const cells = grouping.kind === 'values' ? grouping.source.cells : [];
  const paths = cells.map(({ field }) => field?.path ?? path);
  // The mean lengths of months and years are not whole numbers.
  if (shift.count * GRIDS[unit].width + 1 >= timeline.rounding.nominalMillis)
    return { name, shift, path, paths, timeline, contents: await contentsFor(targets), contentsFor };
  const [back, length] = [printInterval({ unit, multiple: times }), printInterval(timeline.interval)];
  throw new KalendsError(
    'INVALID_ARGUMENT',
    `${quote(name)} goes back ${back}, and a bucket is ${length} long.`,
    {
      field: 'by',
      hint: 'Go back at least one bucket, or use a shorter interval.',
    },
  );
}

/** Their keys are dates themselves. Ranges are moved along with the query, and hours and weekdays come round again. */
const KEYED_BY_DATE: readonly AggregationKind[] = [
  'dateHistogram',
  'histogram',
  'terms',
  'multiTerms',
  'composite',
];

/** Refuses an earlier period that lies outside a bucket around its histogram, where it would always be empty. */
export function checkEarlierPlaces(
  aggregations: readonly Aggregation[] = [],
  outer: ReadonlyMap<string, string> = new Map(),
): void {
  for (const aggregation of aggregations) {
    if (isMetric(aggregation)) continue;
    const { name, kind, options, earlier = [] } = aggregation;
    if (earlier.length === 0 && !aggregation.aggregations?.length) continue;
    const paths = KEYED_BY_DATE.includes(kind) ? fieldsNamedIn(options) : [];
    const around = paths.map((path) => outer.get(path)).find((one) => one !== undefined);
    if (earlier.length > 0 && around !== undefined) {
      const message = `The earlier periods of ${quote(name)} lie outside the buckets of ${quote(around)}, which is on the same field.`;
      throw new KalendsError('INVALID_QUERY', message, {
        field: name,
        hint: 'Put the two side by side, or ask for the earlier period of the outer one, with a histogram in it.',
      });
    }
    const inner = new Map([...outer, ...paths.map((path) => [path, name] as const)]);
    for (const contents of [aggregation, ...earlier]) checkEarlierPlaces(contents.aggregations, inner);
  }
}

/** The fields that give an aggregation its keys, those of its sources included. */
function fieldsNamedIn(options: object): string[] {
  return Object.entries(options).flatMap(([key, value]: [string, unknown]): string[] => {
    if (key === 'field' && typeof value === 'string') return [value];
    return key !== 'order' && typeof value === 'object' && value !== null ? fieldsNamedIn(value) : [];
  });
}

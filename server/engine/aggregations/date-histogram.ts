import { bucketStart } from '../../dates/accuracy.ts';
import { GRIDS } from '../../dates/calendar-units.ts';
import { parseDuration } from '../../dates/duration.ts';
import { createRounding, type Interval, type Rounding } from '../../dates/rounding.ts';
import { KalendsError } from '../../errors.ts';
import { isJsonNumber } from '../../json/value.ts';
import { DATE_TYPES } from '../../mapping/field-types.ts';
import type { Field } from '../../mapping/field.ts';
import type { Target } from '../search/target.ts';
import type { DateHistogramRequest } from './aggregation.ts';
import { atLeast, type Bucketing, invalidOption, limitsOf, withGaps } from './bucketing.ts';
import { runsOver } from './date-extent.ts';
import { countedField, type StoredCounter } from './stored-counts.ts';
import { resolveValues } from './values.ts';

export function dateHistogramBucketing(request: DateHistogramRequest, targets: readonly Target[]): Bucketing {
  const values = resolveValues(request, targets, { types: DATE_TYPES });
  const { column, zone } = values;
  const interval = intervalOf(request);
  const offset = request.offset === undefined ? 0 : parseOffset(request.offset);
  const rounding = createRounding(interval, zone, offset);
  const isEven = zone.isFixed && ('millis' in interval || GRIDS[interval.unit].isEven);
  // As in Elasticsearch, a bound that is a number counts milliseconds, and bounds move with the offset.
  const inMillis = resolveValues({ field: request.field, format: 'epoch_millis' }, [], { types: DATE_TYPES });
  const limits = limitsOf(
    request.extendedBounds,
    (input) => (isJsonNumber(input) ? inMillis : values).read(input),
    (millis) => rounding.floor(Number(millis) + offset),
  );
  const next = (start: unknown): number => rounding.next(Number(start));

  return {
    display: values,
    minCount: atLeast(0, 'minCount', request.minCount ?? 0),
    // When every bucket has the same length, one run serves for any date.
    groupingOf: async (sources) => ({
      kind: 'dates',
      column,
      runs: isEven ? rounding.runs(0, 0) : await runsOver(sources, column, rounding),
    }),
    allKeys: (occupied) => withGaps(occupied, limits, next),
    labelOf: (key) => ({ key, from: key, to: next(key) }),
    counterAt(position) {
      const field = countedField(column.cells[position]);
      return field && dateCounter(field, rounding);
    },
  };
}

function dateCounter(field: Field, rounding: Rounding): StoredCounter {
  return {
    field,
    // Months and years vary in length, by less than this.
    levels: field.levels.filter(
      ({ name }) =>
        typeof name !== 'number' &&
        bucketStart(name, 1) - bucketStart(name, 0) < rounding.nominalMillis * 1.1,
    ),
    keysOf({ name }, term) {
      if (typeof name === 'number') return undefined;
      const [from, to] = [bucketStart(name, term), bucketStart(name, term + 1)];
      const start = rounding.floor(from);
      const end = rounding.next(start);
      // Two terms in one bucket could count a document with several dates twice.
      const fits = field.holdsSeveral
        ? start === from && end === to
        : to <= end && rounding.floor(to - 1) === start;
      return fits ? [start] : undefined;
    },
  };
}

function parseOffset(text: string): number {
  const size = parseDuration(text.replace(/^[+-]/, ''));
  return text.startsWith('-') ? 0 - size : size;
}

function intervalOf({ interval, fixedInterval }: DateHistogramRequest): Interval {
  if (interval !== undefined && fixedInterval === undefined) return { unit: interval };
  if (interval !== undefined || fixedInterval === undefined) {
    throw new KalendsError('INVALID_REQUEST', 'A date histogram takes a calendar interval or a fixed one.', {
      hint: 'Pass exactly one of them.',
    });
  }
  if (Number.isInteger(fixedInterval) && fixedInterval > 0) return { millis: fixedInterval };
  throw invalidOption('fixedInterval', fixedInterval, 'Use one of at least a millisecond, such as "90m".');
}

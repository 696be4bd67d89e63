import { DAY, HOUR, modulo, weekdayOf } from '../../../dates/calendar.ts';
import { type FieldType, traitsOf, typesWith } from '../../../mapping/field-types.ts';
import type { Value } from '../../../mapping/value.ts';
import type { Target } from '../../search/target.ts';
import { countUpTo } from '../empty-buckets.ts';
import type { Bucketing } from '../kind.ts';
import { atLeast, invalidOption, type RankingOptions, type ValuesOptions } from '../options.ts';
import { resolveValues } from '../values.ts';

export type CycleOptions = ValuesOptions & RankingOptions;

/** Units of the local clock that repeat, such as the hours of a day. */
interface Cycle {
  readonly types: readonly FieldType[];
  readonly unitMillis: number;
  readonly keys: readonly number[];
  /** The key of a unit, given how many have passed since 1970. */
  readonly keyOfUnit: (unit: number) => number;
}

/** Keys run from 0 to 23. */
export const planHourOfDay = (options: CycleOptions, targets: readonly Target[]): Bucketing =>
  planCycle(options, targets, {
    types: typesWith('hasTimeOfDay'),
    unitMillis: HOUR,
    keys: countUpTo(0, 23),
    keyOfUnit: (hour) => modulo(hour, 24),
  });

/** Keys run from 1, Monday, to 7, as in ISO 8601. */
export const planDayOfWeek = (options: CycleOptions, targets: readonly Target[]): Bucketing =>
  planCycle(options, targets, {
    types: typesWith('isDate'),
    unitMillis: DAY,
    keys: countUpTo(1, 7),
    keyOfUnit: weekdayOf,
  });

function planCycle(options: CycleOptions, targets: readonly Target[], cycle: Cycle): Bucketing {
  const { types, unitMillis, keys, keyOfUnit } = cycle;
  const { type, source, zone } = resolveValues(options, targets, { types });
  if (traitsOf(type).wrapsAtMidnight && !zone.isFixed)
    throw invalidOption('timeZone', zone.name, 'A time has no date, so give an offset, such as "+01:00".');
  const unitOf = (millis: number): number => Math.floor((millis + zone.offsetAt(millis)) / unitMillis);
  const keyOf = (value: Value): number => keyOfUnit(unitOf(Number(value)));
  function keyOfRange(from: Value, to: Value): number | undefined {
    const [first, last] = [Number(from), Number(to) - 1];
    const isOneUnit = unitOf(first) === unitOf(last) && zone.transitions(first, last).length === 0;
    return isOneUnit ? keyOf(first) : undefined;
  }
  return {
    minCount: atLeast(0, 'minCount', options.minCount ?? 0),
    order: options.order,
    grouping: { kind: 'values', source, keyOf, keyOfRange },
    cycleMillis: unitMillis * keys.length,
    allKeys: () => keys,
    labelOf: (key) => ({ key }),
  };
}

import { stringifyJson } from '../../../json/stringify.ts';
import type { JsonValue } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import type { Value } from '../../../mapping/value.ts';
import type { Measure } from '../../../search/aggregations/grouping.ts';
import type { Target } from '../../search/target.ts';
import type { Metric } from '../kind.ts';
import { limitsOf } from '../limits.ts';
import { invalidOption, type ValuesOptions } from '../options.ts';
import { NUMERIC_TYPES, resolveValues, type Values } from '../values.ts';

export interface PercentilesOptions extends ValuesOptions {
  /** From 0 to 100. The result has each under its own text, such as "99.9". */
  readonly percents?: readonly number[];
}

export interface PercentileRanksOptions extends ValuesOptions {
  /** Each as the field takes it. The result has each under its own text. */
  readonly values: readonly JsonValue[];
}

export const DEFAULT_PERCENTS = [1, 5, 25, 50, 75, 95, 99];
const MAX_POINTS = 200;

/** The name under which a result has a percent or a limit. */
export const nameOfPoint = (point: JsonValue): string =>
  typeof point === 'string' ? point : stringifyJson(point);

/** The value below which each percent of the values lie, by linear interpolation between the two nearest ranks. */
export function planPercentiles(options: PercentilesOptions, targets: readonly Target[]): Metric {
  const { percents = DEFAULT_PERCENTS } = options;
  checkPoints('percents', percents);
  percents.forEach((percent) => checkPercent('percents', percent));
  const values = resolveValues(options, targets, { types: NUMERIC_TYPES });
  return {
    display: values,
    measures: measuresAt(percents, 'percentile', values, targets),
    valuesOf: (measured) => Object.fromEntries(percents.map((percent, at) => [percent, measured[at]])),
    pointsOf: (measured) =>
      percents.map((percent, at) => {
        const value = measured[at] ?? null;
        return {
          percent,
          value,
          formatted: () => (value === null ? null : formatted(value, values, options)),
        };
      }),
  };
}

/** The percent of the values that are at most each of some limits. */
export function planPercentileRanks(options: PercentileRanksOptions, targets: readonly Target[]): Metric {
  checkPoints('values', options.values);
  const values = resolveValues(options, targets, { types: NUMERIC_TYPES });
  const limits = options.values.map((input) => {
    const limit = values.read(input);
    if (typeof limit !== 'string' && Number.isFinite(Number(limit))) return limit;
    throw invalidOption('values', input, 'Give a value that the field can hold.');
  });
  const names = options.values.map(nameOfPoint);
  return {
    display: values,
    measures: measuresAt(limits, 'percentileRank', values, targets),
    valuesOf: (measured) => Object.fromEntries(names.map((name, at) => [name, measured[at]])),
    pointsOf: (measured) =>
      limits.map((limit, at) => {
        const [input, percent = null] = [options.values[at], measured[at]];
        // A float field has rounded the limit, but it is shown as it was given.
        const value = traitsOf(values.type).isFloat ? Number(input) : limit;
        return {
          value,
          percent: percent === null ? null : Number(percent),
          formatted: () => formatted(value, values, options),
        };
      }),
  };
}

/** The median of the values' distances from their median. */
export function planMedianAbsoluteDeviation(options: ValuesOptions, targets: readonly Target[]): Metric {
  const values = resolveValues(options, targets, { types: NUMERIC_TYPES });
  return {
    display: values,
    measures: measuresAt([50], 'medianAbsoluteDeviation', values, targets),
    valuesOf: ([value]) => ({ value }),
  };
}

function measuresAt(
  points: readonly Value[],
  statistic: Measure['statistic'],
  { source }: Values,
  targets: readonly Target[],
): Measure[] {
  const maxBytes = limitsOf(targets).maxPercentileMemory;
  return points.map((point) => ({ source, statistic, point, maxBytes }));
}

/** A date or a time as text, and a number as it is unless there is a format. */
function formatted(value: number | bigint, values: Values, { format }: ValuesOptions): JsonValue {
  const { isNumber, isBoolean } = traitsOf(values.type);
  if (isNumber || isBoolean) return format === undefined ? value : values.print(value);
  return values.print(Math.trunc(Number(value)));
}

function checkPoints(option: string, points: readonly unknown[]): void {
  if (points.length === 0) throw invalidOption(option, points, 'Give at least one.');
  if (points.length > MAX_POINTS) throw invalidOption(option, points, `Give at most ${MAX_POINTS}.`);
}

export function checkPercent(option: string, percent: number): void {
  if (percent >= 0 && percent <= 100) return;
  // 999 is the usual name of the 99.9th percentile.
  const near = /^9\d{2,5}$/.test(String(percent)) ? Number(String(percent).replace(/^../, '$&.')) : undefined;
  const hint = 'Give a percent from 0 to 100.';
  throw invalidOption(option, percent, near === undefined ? hint : `Did you mean ${near}? ${hint}`);
}

import type { Statistic } from '../../../query/statistic.ts';
import type { Target } from '../../search/target.ts';
import type { Metric } from '../kind.ts';
import type { ValuesOptions } from '../options.ts';
import type { MetricValues } from '../result.ts';
import { resolveValuesFor } from '../values.ts';

/** Each bound is the mean, plus or minus `sigma` times one of the standard deviations. */
const BOUNDS = {
  upperBound: ['stdDeviation', 1],
  lowerBound: ['stdDeviation', -1],
  sampleUpperBound: ['sampleStdDeviation', 1],
  sampleLowerBound: ['sampleStdDeviation', -1],
} as const satisfies Record<string, readonly [deviation: Statistic, sign: 1 | -1]>;

export type DeviationBound = keyof typeof BOUNDS;

export interface StatsOptions extends ValuesOptions {
  /** Only these are computed. The result has each under its name. */
  readonly statistics: readonly (Statistic | DeviationBound)[];
  /** How many standard deviations the bounds lie from the mean. 2 by default. */
  readonly sigma?: number;
}

const DEFAULT_SIGMA = 2;

const isBound = (name: string): name is DeviationBound => Object.hasOwn(BOUNDS, name);

/** Every bound, from a mean and its standard deviations. */
export function boundsAround(statistics: MetricValues, sigma = DEFAULT_SIGMA): MetricValues {
  return Object.fromEntries(
    Object.entries(BOUNDS).map(([bound, [name, sign]]) => {
      const { avg: mean = null, [name]: deviation = null } = statistics;
      return [bound, mean === null || deviation === null ? null : mean + sign * sigma * deviation];
    }),
  );
}

/** Statistics of the values in a field. */
export function planStats(options: StatsOptions, targets: readonly Target[]): Metric {
  const { statistics, sigma } = options;
  const scanned = [
    ...new Set(
      statistics.flatMap((name): Statistic[] => (isBound(name) ? ['avg', BOUNDS[name][0]] : [name])),
    ),
  ];
  const values = resolveValuesFor(scanned, options, targets);
  const hasBounds = statistics.some(isBound);

  function valuesOf(measured: readonly (number | null)[]): MetricValues {
    const valueOf = (statistic: Statistic): number | null => measured[scanned.indexOf(statistic)] ?? null;
    const bounds = hasBounds
      ? boundsAround(Object.fromEntries(scanned.map((name) => [name, valueOf(name)])), sigma)
      : undefined;
    return Object.fromEntries(
      statistics.map((name) => [name, isBound(name) ? bounds?.[name] : valueOf(name)]),
    );
  }
  return {
    measures: scanned.map((statistic) => ({ source: values.source, statistic })),
    display: values,
    valuesOf,
  };
}

import * as moving from '../../common/moving-functions.ts';
import { asNumeric } from '../runtime/casts.ts';
import { raise } from '../runtime/exception.ts';
import type { ScriptArray } from '../runtime/list.ts';
import { spend } from '../runtime/meter.ts';
import { double, type Real, toDouble } from '../runtime/numbers.ts';
import { statics } from './define.ts';

declare module './define.ts' {
  interface Representations {
    'double[]': ScriptArray;
  }
}

/** A NaN stands for a missing value, and is left out. */
function numbersIn({ items }: ScriptArray): number[] {
  spend(items.length);
  return items.map((item) => toDouble(asNumeric(item))).filter((value) => !Number.isNaN(value));
}

const over =
  (compute: (values: number[]) => number) =>
  (values: ScriptArray): Real =>
    double(compute(numbersIn(values)));

function weight(name: string, { value }: Real): number {
  if (value >= 0 && value <= 1) return value;
  return raise('IllegalArgumentException', `The ${name} must be from 0 to 1, and is ${value}.`);
}

function holtWinters(values: number[], model: moving.SeasonalModel): number {
  const { period } = model;
  if (period < 1) raise('IllegalArgumentException', `The period must be at least 1, and is ${period}.`);
  if (values.length === 0) return NaN;
  if (values.length >= 2 * period) return moving.holtWinters(values, model);
  return raise(
    'IllegalArgumentException',
    `Holt-Winters needs two periods, or ${2 * period} values, and the window has ${values.length}.`,
    () => `The first windows are short, so call it only if values.length >= ${2 * period}.`,
  );
}

export const MOVING_FUNCTION_MEMBERS = statics('MovingFunctions', {
  'double min(double[])': over(moving.min),
  'double max(double[])': over(moving.max),
  'double sum(double[])': over(moving.sum),
  'double unweightedAvg(double[])': over(moving.mean),
  'double linearWeightedAvg(double[])': over(moving.linearWeightedMean),
  'double stdDev(double[], double)': (window, center) => {
    const values = numbersIn(window);
    return double(Math.sqrt(moving.squaredDeviations(values, center.value) / values.length));
  },
  'double ewma(double[], double)': (window, alpha) =>
    double(moving.exponentialMean(numbersIn(window), weight('alpha', alpha))),
  'double holt(double[], double, double)': (window, alpha, beta) =>
    double(moving.holt(numbersIn(window), weight('alpha', alpha), weight('beta', beta))),
  'double holtWinters(double[], double, double, double, int, boolean)': (window, ...given) => {
    const [alpha, beta, gamma, period, isMultiplicative] = given;
    const weights = {
      alpha: weight('alpha', alpha),
      beta: weight('beta', beta),
      gamma: weight('gamma', gamma),
    };
    return double(holtWinters(numbersIn(window), { period, isMultiplicative, ...weights }));
  },
});

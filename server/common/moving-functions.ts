// Each of these sums up a window of values, the oldest first. Most give NaN for an empty window.
import { itemAt, sumOf } from './collections.ts';

type Window = readonly number[];

export const sum = (values: Window): number => sumOf(values, (value) => value);
export const mean = (values: Window): number => sum(values) / values.length;

export const min = (values: Window): number =>
  values.reduce((least, value) => Math.min(least, value), values[0] ?? NaN);
export const max = (values: Window): number =>
  values.reduce((most, value) => Math.max(most, value), values[0] ?? NaN);

export const squaredDeviations = (values: Window, center: number): number =>
  sumOf(values, (value) => (value - center) ** 2);

/** The oldest value has the weight 1, the next 2, and so on. */
export function linearWeightedMean(values: Window): number {
  const weights = (values.length * (values.length + 1)) / 2;
  return sum(values.map((value, at) => value * (at + 1))) / weights;
}

/** Exponential smoothing. `alpha` is the weight of the newest value. */
export const exponentialMean = (values: Window, alpha: number): number => holt(values, alpha, 0);

/** Double exponential smoothing, in which `beta` smooths the slope. It returns the last level. */
export function holt(values: Window, alpha: number, beta: number): number {
  let [level, slope] = [values[0] ?? NaN, 0];
  for (const value of values.slice(1)) {
    const next = alpha * value + (1 - alpha) * (level + slope);
    [level, slope] = [next, beta * (next - level) + (1 - beta) * slope];
  }
  return level;
}

export interface SeasonalModel {
  /** How much the newest value moves the level, the slope and its season. */
  readonly alpha: number;
  readonly beta: number;
  readonly gamma: number;
  /** After how many values the seasons repeat. */
  readonly period: number;
  /** Whether a season scales the level, rather than adding to it. */
  readonly isMultiplicative: boolean;
}

/** Keeps a multiplicative model from dividing by a value of 0. */
const PADDING = 1e-10;

/** Triple exponential smoothing. It forecasts the value after the window, which must hold at least one period. */
export function holtWinters(given: Window, model: SeasonalModel): number {
  const { alpha, beta, gamma, period, isMultiplicative } = model;
  const values = isMultiplicative ? given.map((value) => value + PADDING) : given;
  const without = (value: number, part: number): number => (isMultiplicative ? value / part : value - part);
  const first = values.slice(0, period);
  let [level, slope] = [mean(first), 0];
  const seasons = first.map((value) => without(value, level));
  for (const [at, value] of values.slice(period).entries()) {
    const [season, expected] = [itemAt(seasons, at), level + slope];
    const next = alpha * without(value, season) + (1 - alpha) * expected;
    seasons.push(gamma * without(value, expected) + (1 - gamma) * season);
    [level, slope] = [next, beta * (next - level) + (1 - beta) * slope];
  }
  const season = itemAt(seasons, values.length - period);
  return isMultiplicative ? (level + slope) * season : level + slope + season;
}

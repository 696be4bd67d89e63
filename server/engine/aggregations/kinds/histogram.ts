import { modulo } from '../../../dates/calendar.ts';
import { type JsonValue, narrowInteger } from '../../../json/value.ts';
import { traitsOf } from '../../../mapping/field-types.ts';
import type { Value } from '../../../mapping/value.ts';
import type { Target } from '../../search/target.ts';
import { boundKeys, withGaps } from '../empty-buckets.ts';
import { type BoundsOptions, keeping, readHardBounds } from '../hard-bounds.ts';
import type { Bucketing } from '../kind.ts';
import { atLeast, invalidOption, type RankingOptions, type ValuesOptions } from '../options.ts';
import { NUMERIC_TYPES, resolveValues } from '../values.ts';

export interface HistogramOptions extends ValuesOptions, RankingOptions, BoundsOptions {
  readonly interval: number;
  /** Where one bucket starts. 0 by default. */
  readonly offset?: number;
  /** The hard bounds leave out the bucket that holds `min` too, unless it starts there. */
  readonly asElasticsearch?: boolean;
}

const LOWEST_KEY = -(2n ** 63n);

/** The arithmetic of a histogram's keys. */
interface Steps {
  keyOf(value: Value): Value;
  startOf(key: Value): Value;
  next(key: Value): Value;
}

/** A bucket for each interval of numbers. */
export function planHistogram(options: HistogramOptions, targets: readonly Target[]): Bucketing {
  const { interval, offset = 0 } = options;
  if (!(interval > 0)) throw invalidOption('interval', interval, 'Give a number above 0.');
  const values = resolveValues(options, targets, { types: NUMERIC_TYPES });
  const { source } = values;
  const isWhole = !traitsOf(values.type).isFloat && [interval, offset].every(Number.isSafeInteger);
  const steps = isWhole ? wholeSteps(BigInt(interval), BigInt(offset)) : fractionalSteps(interval, offset);
  const readerOf =
    (option: string) =>
    (input: JsonValue): Value => {
      const value = values.read(input);
      if (Number.isFinite(Number(value))) return value;
      throw invalidOption(option, input, 'Give a value that the field can hold.');
    };
  const bounds = boundKeys(options.extendedBounds, readerOf('extendedBounds'), (value) => steps.keyOf(value));

  function keyOfRange(from: Value, to: Value): Value | undefined {
    // The two outermost accuracy buckets are open-ended.
    if (!isWhole || from === -Number.MAX_VALUE || to === Infinity) return undefined;
    const key = steps.keyOf(from);
    return to <= steps.next(key) ? key : undefined;
  }
  const bucketing: Bucketing = {
    display: values,
    minCount: atLeast(0, 'minCount', options.minCount ?? 0),
    order: options.order,
    grouping: { kind: 'values', source, keyOf: (value) => steps.keyOf(value), keyOfRange },
    nextKey: (key) => steps.next(key),
    allKeys: (occupied) => withGaps(occupied, bounds, (key) => steps.next(key)),
    labelOf: (key) => ({
      key: steps.startOf(key),
      from: steps.startOf(key),
      to: steps.startOf(steps.next(key)),
    }),
  };
  if (!options.hardBounds) return bucketing;
  const { min, max } = readHardBounds(options, readerOf('hardBounds'));
  const [first = -Infinity, last = Infinity] = [min, max].map((end) =>
    end === undefined ? end : steps.keyOf(end),
  );
  const lowestStart = (options.asElasticsearch ? min : undefined) ?? -Infinity;
  return keeping((key) => key >= first && key <= last && steps.startOf(key) >= lowestStart, bucketing);
}

/** A key is the start of its bucket, exact in 64 bits. */
function wholeSteps(interval: bigint, offset: bigint): Steps {
  function floor(value: Value): bigint {
    const whole = BigInt(typeof value === 'number' ? Math.floor(value) : value);
    return whole - ((((whole - offset) % interval) + interval) % interval);
  }
  const [width, shift] = [Number(interval), Number(offset)];
  const isSmall = (value: Value): value is number =>
    typeof value === 'number' && Math.abs(value) + width + Math.abs(shift) < 2 ** 52;
  return {
    keyOf(value) {
      if (isSmall(value)) return Math.floor(value) - modulo(Math.floor(value) - shift, width);
      return narrowInteger(floor(value) < LOWEST_KEY ? LOWEST_KEY : floor(value));
    },
    startOf: (key) => narrowInteger(floor(key)),
    next: (key) => narrowInteger(floor(key) + interval),
  };
}

/** A key is the number of its step, since adding the interval again and again would drift. */
function fractionalSteps(interval: number, offset: number): Steps {
  return {
    keyOf: (value) => Math.floor((Number(value) - offset) / interval) + 0,
    startOf(key) {
      const start = Number(key) * interval + offset;
      if (Number.isFinite(start)) return start;
      throw invalidOption('interval', interval, 'Give one that is nearer in size to the values.');
    },
    next: (key) => Number(key) + 1,
  };
}

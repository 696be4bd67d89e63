import type { JsonValue } from '../../json/value.ts';
import type { Value } from '../../mapping/value.ts';
import type { ExtendedBounds } from './empty-buckets.ts';
import type { Bucketing } from './kind.ts';
import { invalidOption } from './options.ts';

export interface BoundsOptions {
  readonly extendedBounds?: ExtendedBounds;
  /** A value in the first bucket to keep, and one in the last. */
  readonly hardBounds?: ExtendedBounds;
}

/** Reads a histogram's hard bounds, and checks that its extended ones lie within them. */
export function readHardBounds(
  { hardBounds, extendedBounds }: BoundsOptions,
  read: (input: JsonValue) => Value,
): ExtendedBounds<Value> {
  if (!hardBounds) return {};
  const readEnds = (bounds: ExtendedBounds = {}): (Value | undefined)[] =>
    [bounds.min, bounds.max].map((input) => (input === undefined ? undefined : read(input)));
  const [min, max] = readEnds(hardBounds);
  const isOutside = (value: Value | undefined): boolean =>
    value !== undefined && (value < (min ?? -Infinity) || value > (max ?? Infinity));
  if (isOutside(min))
    throw invalidOption('hardBounds', hardBounds, 'Give a "min" that is no greater than the "max".');
  if (readEnds(extendedBounds).some(isOutside))
    throw invalidOption('extendedBounds', extendedBounds, 'Keep them within the hard bounds.');
  return { min, max };
}

/** The same histogram with only some of its buckets, whether they have documents or not. */
export function keeping(accepts: (key: Value) => boolean, bucketing: Bucketing): Bucketing {
  return {
    ...bucketing,
    grouping: bucketing.grouping.kind === 'values' ? { ...bucketing.grouping, accepts } : bucketing.grouping,
    *allKeys(occupied) {
      for (const key of bucketing.allKeys(occupied)) if (accepts(key)) yield key;
    },
  };
}

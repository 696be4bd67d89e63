import { itemAt } from '../../../common/collections.ts';
import type { Value } from '../../../mapping/value.ts';
import { ALL, anyOf, inTermRange, NONE, not } from '../../../query/condition.ts';
import type { Condition } from '../../../query/resolved.ts';
import type { Cell } from '../../../search/aggregations/grouping.ts';
import type { Target } from '../../search/target.ts';
import { countUpTo } from '../empty-buckets.ts';
import type { Bucketing } from '../kind.ts';
import { checkBucketCount } from '../limits.ts';
import { invalidOption, type ValuesOptions } from '../options.ts';
import { resolveValues, type Values } from '../values.ts';
import { type Ends, scriptedRanges } from './ranges.ts';

export interface IpRange {
  readonly key?: string;
  readonly from?: string;
  /** The first address past the range. */
  readonly to?: string;
  /** A block such as `10.0.0.0/8`, in place of the two ends. */
  readonly mask?: string;
}

export interface IpRangeOptions extends ValuesOptions {
  readonly ranges: readonly IpRange[];
}

/** A bucket for each range of addresses, in the order given. */
export function planIpRange(options: IpRangeOptions, targets: readonly Target[]): Bucketing {
  const { ranges } = options;
  if (ranges.length === 0) throw invalidOption('ranges', [], 'Give at least one range.');
  checkBucketCount(ranges.length, targets);
  const values = resolveValues(options, targets, { types: ['ip'] });
  const ends = ranges.map((range) => endsOf(range, values));
  const conditions = values.source.cells.map((cell) => ends.map((range) => conditionIn(cell, range)));
  return {
    display: values,
    minCount: 0,
    grouping: options.script ? scriptedRanges(values, ends) : { kind: 'conditions', conditions },
    allKeys: () => countUpTo(0, ends.length - 1),
    labelOf(position) {
      const { mask, key = mask } = itemAt(ranges, Number(position));
      return { key, ...itemAt(ends, Number(position)) };
    },
  };
}

/** Addresses as they are indexed: the 32 hex digits of their IPv6 form. */
function endsOf({ from, to, mask }: IpRange, values: Values): Ends {
  function read(option: string, address: string | undefined): Value | undefined {
    if (address?.includes('/')) throw invalidOption(option, address, 'Give a block as the "mask".');
    return address === undefined ? address : values.read(address);
  }
  if (mask === undefined) return { from: read('from', from), to: read('to', to) };
  if ((from ?? to) !== undefined) throw invalidOption('mask', mask, 'Give it in place of "from" and "to".');
  const [, length] = mask.split('/');
  if (length === undefined) throw invalidOption('mask', mask, 'Give a block such as "10.0.0.0/8".');
  const first = values.read(mask);
  const start = BigInt(`0x${first}`);
  const end = start + 2n ** BigInt((mask.includes(':') ? 128 : 32) - Number(length));
  return {
    from: start === 0n ? undefined : first,
    to: end === 2n ** 128n ? undefined : end.toString(16).padStart(32, '0'),
  };
}

function conditionIn({ field, missing }: Cell, { from, to }: Ends): Condition {
  const holdsMissing = missing !== undefined && missing >= (from ?? '') && (to === undefined || missing < to);
  if (!field) return holdsMissing ? ALL : NONE;
  const range = {
    from: from === undefined ? from : { value: from, inclusive: true },
    to: to === undefined ? to : { value: to, inclusive: false },
  };
  return anyOf([inTermRange(field.prefix, range), holdsMissing ? not({ kind: 'exists', field }) : NONE]);
}

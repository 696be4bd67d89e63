import type { Field } from '../../mapping/field.ts';
import { compareValues, type Value } from '../../mapping/value.ts';
import type { Condition } from '../../query/resolved.ts';
import type { FurtherStatistic, Statistic } from '../../query/statistic.ts';
import type { Matches } from '../index-reader.ts';
import type { Coordinate } from './coordinates.ts';
import type { CellScript } from './scripted.ts';

// What an aggregation asks of the segments, for one level of its tree. scan.ts answers it.

/** Where one index has the values that an aggregation reads. */
export interface Cell {
  readonly field?: Field;
  /** In the place of `field`. */
  readonly script?: CellScript;
  /** The value of a document that has none. */
  readonly missing?: Value;
  /** Other documents have no value at all. */
  readonly when?: Condition;
  /** For a measure of groups that involve nested lists: the list in whose items it is read, or "" for documents. */
  readonly list?: string;
}

/** The values that an aggregation reads. Dates are milliseconds, unless it keeps nanoseconds. */
export interface ValueSource {
  /** One for each index of the scan, in order. */
  readonly cells: readonly Cell[];
  readonly keepsNanos?: boolean;
  /** For points: the one number to take of each. */
  readonly coordinate?: Coordinate;
  /** For a weighted average: how much each document counts. */
  readonly weights?: ValueSource;
}

export const isScripted = ({ cells, weights }: ValueSource): boolean =>
  cells.some(({ script }) => script) || (weights !== undefined && isScripted(weights));

/** Where a grouping stands among the nested lists of one index. Each is named by its path, and "" is the documents. */
export interface Nesting {
  /** Whose values or conditions give the keys. */
  readonly reads: string;
  /** What a group's count is of. */
  readonly counts: string;
  /** Whether what follows is no longer tied to the items further in, by which the groups above were made. */
  readonly releases?: boolean;
}

interface MaybeNested {
  /** One for each index. Without them, it is about documents. */
  readonly nestings?: readonly Nesting[];
}

export interface ValueGrouping extends MaybeNested {
  readonly kind: 'values';
  readonly source: ValueSource;
  /** By default a value is its own key. */
  readonly keyOf?: (value: Value) => Value;
  /** In the place of `keyOf`, where a value may have several keys or none. */
  readonly keysOf?: (value: Value) => readonly Value[];
  /** The key that all values from `from` up to `to` have, if they have the same. It lets accuracy terms stand for them. */
  readonly keyOfRange?: (from: Value, to: Value) => Value | undefined;
  /** The keys that get a group. */
  readonly accepts?: (key: Value) => boolean;
}

/** Where one part of a key puts its values. */
export interface PartOrder {
  readonly descends?: boolean;
  /** Whether documents with no value get a group, and where that comes. */
  readonly missingBucket?: 'first' | 'last';
}

export interface TuplePart extends PartOrder {
  readonly grouping: ValueGrouping;
  /** What goes into the tuple for a key of the grouping, if not the key itself. */
  readonly valueOfKey?: (key: Value) => Value;
}

/** The keys after one, up to and including another. An absent end is open. */
export interface KeyWindow {
  readonly after?: string | undefined;
  readonly last?: string | undefined;
}

/** A key for each combination of the parts' keys, as tuple-keys.ts writes it. */
export interface TupleGrouping extends MaybeNested {
  readonly kind: 'tuples';
  readonly parts: readonly TuplePart[];
  /** The keys that get a group. */
  readonly window?: KeyWindow;
}

/** How documents get the keys of their buckets. A document may get none, or several. */
export type Grouping =
  | ValueGrouping
  | TupleGrouping
  // The position of each condition that holds. There is a list of them for each index.
  | (MaybeNested & { readonly kind: 'conditions'; readonly conditions: readonly (readonly Condition[])[] });

export const groupsByScript = (grouping: Grouping): boolean =>
  grouping.kind === 'tuples'
    ? grouping.parts.some((part) => groupsByScript(part.grouping))
    : grouping.kind === 'values' && isScripted(grouping.source);

/** One number for each group. */
export interface Measure {
  readonly source: ValueSource;
  readonly statistic: Statistic | FurtherStatistic;
  /** The percent of a percentile, or the limit of a percentile rank. */
  readonly point?: Value;
  /** The most memory that its values may take at once. */
  readonly maxBytes?: number;
}

/** A measure's value in one group. Only a percentile may be a 64-bit integer. */
export type Measured = number | bigint | null;

export interface Rank {
  /** A number is the position of a measure. Groups in which it is null come last. */
  readonly by: 'key' | 'count' | number;
  readonly direction: 1 | -1;
}

export interface GroupScan {
  readonly sources: readonly Matches[];
  /** The outermost first. With none, all the matches are one group. */
  readonly groupings: readonly Grouping[];
  /** Only groups whose keys start with one of these lists, which are all of one length. */
  readonly parents?: readonly (readonly Value[])[];
  readonly measures?: readonly Measure[];
  readonly minCount?: number;
  /** Only the first few under each parent. Ties go by key. */
  readonly top?: { readonly size: number; readonly ranks: readonly Rank[] };
  /** It stops once it has found this many. */
  readonly limit: number;
}

export interface Group {
  readonly keys: readonly Value[];
  readonly count: number;
  readonly measures: readonly Measured[];
  /** With `top`, the sum of the counts under its parent, those that were cut included. */
  readonly total?: number;
  /** With `top`, the number of those groups. */
  readonly siblings?: number;
}

/** The same for equal keys, whether a number is a double or a 64-bit integer. So it can go in a `Map` or a `Set`. */
export function canonical(key: Value): Value {
  if (typeof key === 'string') return key;
  const size = Math.abs(Number(key));
  if (size <= Number.MAX_SAFE_INTEGER) return Number(key);
  return size <= 2 ** 63 ? BigInt(key) : key;
}

/** The same for equal lists of keys. */
export const identify = (keys: readonly Value[]): string =>
  keys.map((key) => (typeof key === 'string' ? JSON.stringify(key) : canonical(key))).join();

export const keyOf = ({ keys }: Group): Value => keys[keys.length - 1] ?? 0;

const rankedBy = (by: Rank['by'], group: Group): Value | null =>
  by === 'key' ? keyOf(group) : by === 'count' ? group.count : (group.measures[by] ?? null);

export function compareGroups(ranks: readonly Rank[], left: Group, right: Group): number {
  for (const { by, direction } of ranks) {
    const first = rankedBy(by, left);
    const second = rankedBy(by, right);
    const order =
      first === null || second === null
        ? Number(first === null) - Number(second === null)
        : compareValues(first, second) * direction;
    if (order !== 0) return order;
  }
  return compareValues(keyOf(left), keyOf(right));
}

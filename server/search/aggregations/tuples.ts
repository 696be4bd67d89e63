import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { compareValues, type Value } from '../../mapping/value.ts';
import type { ItemRanges } from '../../segment/items.ts';
import type { LeafMatches } from '../matches.ts';
import { Assignments } from './assignments.ts';
import { type Assigner, byValues } from './by-values.ts';
import type { GroupFinder } from './group-table.ts';
import type { KeyWindow, TupleGrouping, TuplePart, ValueGrouping } from './grouping.ts';
import { byOwner } from './item-moves.ts';
import { type LeafValues, valuesIn } from './leaf-values.ts';
import { decodeKey, encodePart } from './tuple-keys.ts';

// Groups by several values at once. Each part takes the pairs one step down a tree of the keys' beginnings, as a level
// of a scan would. The tree is only a cache: it is dropped when it grows large, and the groups are those of the table.

/** A document with several values in several fields is in a group for each combination. */
const MAX_COMBINATIONS = 100_000;
/** The tree is dropped when it has this many nodes. */
const MAX_NODES = 30_000;
/** Stands for no value. A column cannot hold it, because it is not well-formed text. */
const NO_VALUE = '\ud800';

/** Where a part is read that belongs to the owners of the items that are being grouped. */
export interface Owners {
  readonly leaf: LeafMatches;
  readonly ranges: ItemRanges;
}

interface PartValues {
  readonly values: LeafValues;
  readonly owners: Owners | undefined;
}

/** `ownersByPart` has an entry for each part that is not read in `leaf` itself. */
export async function byTuples(
  leaf: LeafMatches,
  part: number,
  grouping: TupleGrouping,
  table: GroupFinder,
  ownersByPart: readonly (Owners | undefined)[] = [],
): Promise<Assigner> {
  const read: PartValues[] = [];
  for (const [at, { grouping: own, missingBucket }] of grouping.parts.entries()) {
    const owners = ownersByPart[at];
    const found = await valuesIn(owners?.leaf ?? leaf, own.source, part);
    read.push({ owners, values: missingBucket ? { ...found, missing: found.missing ?? NO_VALUE } : found });
  }
  let tree = new PrefixTree(leaf, grouping, read, table);
  const assign: Assigner = (above, into) => {
    if (tree.size > MAX_NODES) tree = new PrefixTree(leaf, grouping, read, table);
    tree.assign(above, into);
  };
  return read.some(({ values }) => values.column?.starts) ? inSlices(read, assign) : assign;
}

/** Whether no key that starts so is in the window. */
export const isOutside = (prefix: string, { after, last }: KeyWindow): boolean =>
  (last !== undefined && prefix > last) ||
  (after !== undefined && prefix < after && !after.startsWith(prefix));

class PrefixTree {
  /** How many keys it remembers, those that have no group included. */
  size = 0;
  /** By node, the beginning of the keys under it, and the group that they are under. */
  readonly #prefixes: string[] = [];
  readonly #parents: number[] = [];
  readonly #steps: readonly { readonly assign: Assigner; readonly pairs: Assignments }[];
  readonly #window: KeyWindow;
  readonly #table: GroupFinder;

  constructor(leaf: LeafMatches, grouping: TupleGrouping, read: readonly PartValues[], table: GroupFinder) {
    const { parts, window = {} } = grouping;
    this.#window = window;
    this.#table = table;
    this.#steps = parts.map((part, at) => {
      const finder = this.#finderFor(parts, at);
      const { values, owners } = itemAt(read, at);
      const assign = byValues(owners?.leaf ?? leaf, values, passingNoValue(part.grouping), finder);
      return { assign: owners ? byOwner(owners.ranges, assign) : assign, pairs: new Assignments() };
    });
  }

  /** Adds to `into`. */
  assign(above: Assignments, into: Assignments): void {
    const { docs, groups, size } = this.#steps.reduce((before, { assign, pairs }) => {
      pairs.size = 0;
      assign(before, pairs);
      return pairs;
    }, above);
    if (into.size + size > into.docs.length) into.reserve(2 * (into.size + size));
    into.docs.set(docs.subarray(0, size), into.size);
    into.groups.set(groups.subarray(0, size), into.size);
    into.size += size;
  }

  /** The first part starts from a group, and the last leads to one. Between them are nodes. */
  #finderFor(parts: readonly TuplePart[], at: number): GroupFinder {
    const [part, isFirst, isLast] = [itemAt(parts, at), at === 0, at === parts.length - 1];
    const [isBelow, isAbove] = [edgeTest(parts, at, -1), edgeTest(parts, at, 1)];
    const known: (Map<Value, number> | undefined)[] = [];
    const stepDown = (from: number, key: Value): number => {
      if (key !== NO_VALUE && part.grouping.accepts?.(key) === false) return -1;
      const own = encodePart(key === NO_VALUE ? null : (part.valueOfKey?.(key) ?? key), part);
      const prefix = isFirst ? own : itemAt(this.#prefixes, from) + own;
      if (isOutside(prefix, this.#window)) return -1;
      const parent = isFirst ? from : itemAt(this.#parents, from);
      if (isLast) return prefix === this.#window.after ? -1 : this.#table.find(parent, prefix);
      this.#parents.push(parent);
      return this.#prefixes.push(prefix) - 1;
    };
    return {
      find: (from, key) => {
        // A field may have as many values as documents, so those outside the window are not encoded or remembered.
        if (!part.grouping.keyOf && key !== NO_VALUE) {
          const prefix = isFirst ? '' : itemAt(this.#prefixes, from);
          if (isAbove(this.#window.last, prefix, key) || isBelow(this.#window.after, prefix, key)) return -1;
        }
        const children = (known[from] ??= new Map<Value, number>());
        let child = children.get(key);
        if (child === undefined) {
          children.set(key, (child = stepDown(from, key)));
          this.size++;
        }
        return child;
      },
    };
  }
}

/** Makes a test of whether a part's value, after a prefix, takes a key below an edge of a window, or with 1 above it. */
function edgeTest(
  parts: readonly TuplePart[],
  at: number,
  side: 1 | -1,
): (edge: string | undefined, prefix: string, value: Value) => boolean {
  const sign = itemAt(parts, at).descends ? -side : side;
  let decoded: string | undefined;
  let bound: Value | null | undefined;
  return (edge, prefix, value) => {
    if (edge === undefined) return false;
    if (edge !== decoded) bound = decodeKey((decoded = edge), parts)?.[at];
    if (bound === undefined || bound === null || (typeof bound === 'string') !== (typeof value === 'string'))
      return false;
    return compareValues(value, bound) * sign > 0 && edge.startsWith(prefix);
  };
}

function passingNoValue(grouping: ValueGrouping): ValueGrouping {
  const { keyOf } = grouping;
  return keyOf ? { ...grouping, keyOf: (value) => (value === NO_VALUE ? value : keyOf(value)) } : grouping;
}

/** Hands the pairs on a few at a time, since each may come to many combinations. */
function inSlices(read: readonly PartValues[], assign: Assigner): Assigner {
  const slice = new Assignments();
  return ({ docs, groups, size }, into) => {
    let pending = 0;
    for (let at = 0; at < size; at++) {
      const doc = docs[at] ?? 0;
      pending += combinationsOf(read, doc);
      slice.add(doc, groups[at] ?? 0);
      if (pending < MAX_NODES && at < size - 1) continue;
      assign(slice, into);
      pending = slice.size = 0;
    }
  };
}

function combinationsOf(read: readonly PartValues[], doc: number): number {
  let count = 1;
  for (const { values, owners } of read) {
    const own = owners?.ranges.parents[doc] ?? doc;
    if (values.column) count *= Math.max(values.column.end(own) - values.column.start(own), 1);
  }
  if (count <= MAX_COMBINATIONS) return count;
  throw new KalendsError(
    'LIMIT_EXCEEDED',
    `The values of one document make more than ${MAX_COMBINATIONS} combinations to group by.`,
    { hint: 'Group by fewer fields that hold long lists.' },
  );
}

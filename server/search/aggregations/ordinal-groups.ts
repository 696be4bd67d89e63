import type { Value } from '../../mapping/value.ts';
import type { Assignments } from './assignments.ts';
import type { GroupFinder } from './group-table.ts';

/** The most ordinals that are remembered, under all parents together. */
const MAX_REMEMBERED = 1 << 21;

const NOTHING_KNOWN = new Int32Array(0);

/** Remembers the group of each ordinal of a column, so that a value is decoded and looked up once in a segment. */
export class OrdinalGroups {
  readonly #table: GroupFinder;
  readonly #ordinals: number;
  readonly #keyAt: (ordinal: number) => Value;
  /** By parent and ordinal, the group plus 2. So 0 means unknown, and 1 that there is no group. */
  readonly #known: (Int32Array | undefined)[] = [];
  #room = MAX_REMEMBERED;

  constructor(table: GroupFinder, ordinals: number, keyAt: (ordinal: number) => Value) {
    this.#table = table;
    this.#ordinals = ordinals;
    this.#keyAt = keyAt;
  }

  /** -1 for an ordinal that has no group. */
  find(parent: number, ordinal: number): number {
    const known = this.#knownUnder(parent);
    const remembered = known[ordinal | 0] ?? 0;
    if (remembered > 0) return remembered - 2;
    const group = this.#table.find(parent, this.#keyAt(ordinal));
    if (known !== NOTHING_KNOWN) known[ordinal | 0] = group + 2;
    return group;
  }

  /** For a column in which each document has one value. */
  assign(ordinals: Float64Array, above: Assignments, into: Assignments): void {
    into.reserve(above.size);
    for (let at = 0; at < above.size; at++) {
      at = assignKnown(this.#knownUnder(above.groups[at] ?? 0), ordinals, above, at, into);
      if (at === above.size) return;
      const doc = above.docs[at] ?? 0;
      const group = this.find(above.groups[at] ?? 0, ordinals[doc] ?? 0);
      if (group >= 0) into.add(doc, group);
    }
  }

  #knownUnder(parent: number): Int32Array {
    return (this.#known[parent] ??=
      (this.#room -= this.#ordinals) > 0 ? new Int32Array(this.#ordinals) : NOTHING_KNOWN);
  }
}

/**
 * The inner loop of a group-by. It goes on while the parent stays the same and the ordinals are known, and returns
 * where it stopped. It calls nothing, which lets V8 keep the arrays in registers.
 */
function assignKnown(
  known: Int32Array,
  ordinals: Float64Array,
  { docs, groups: parents, size }: Assignments,
  from: number,
  into: Assignments,
): number {
  const { docs: intoDocs, groups: intoGroups } = into;
  const parent = parents[from];
  let assigned = into.size;
  let at = from;
  for (; at < size && parents[at] === parent; at++) {
    const doc = docs[at] ?? 0;
    const remembered = known[(ordinals[doc] ?? 0) | 0] ?? 0;
    if (remembered === 0) break;
    intoDocs[assigned] = doc;
    intoGroups[assigned] = remembered - 2;
    assigned += Number(remembered > 1);
  }
  into.size = assigned;
  return at;
}

import { KalendsError } from '../../common/errors.ts';
import type { ItemRanges } from '../../segment/items.ts';
import { Assignments } from './assignments.ts';
import type { Assigner } from './by-values.ts';

// Steps that carry pairs of a document and a group between a nested list and what is around it. Each keeps the pairs in
// ascending order of document.

/** A document's items are multiplied by the buckets that it is in. */
const MAX_PAIRS = 2 ** 25;

/** Puts each item into the groups of its owner. */
export function toItems(ranges: ItemRanges): Assigner {
  return ({ docs, groups, size }, into) => {
    for (let first = 0, end = 0; first < size; first = end) {
      const owner = docs[first] ?? 0;
      while (end < size && docs[end] === owner) end++;
      if (into.size + (end - first) * (ranges.end(owner) - ranges.start(owner)) > MAX_PAIRS) {
        throw new KalendsError('LIMIT_EXCEEDED', 'The items of a document fall into too many buckets.', {
          hint: 'Ask for fewer buckets around the aggregation of the items.',
        });
      }
      for (let item = ranges.start(owner); item < ranges.end(owner); item++)
        for (let at = first; at < end; at++) into.add(item, groups[at] ?? 0);
    }
  };
}

/** Puts each owner into the groups of its items, once. */
export function toOwners({ parents }: ItemRanges): Assigner {
  const lastOwners = new Map<number, number>();
  return ({ docs, groups, size }, into) => {
    // An owner's items are all in one block.
    lastOwners.clear();
    for (let at = 0; at < size; at++) {
      const [owner, group] = [parents[docs[at] ?? 0] ?? 0, groups[at] ?? 0];
      if (lastOwners.get(group) === owner) continue;
      lastOwners.set(group, owner);
      into.add(owner, group);
    }
  };
}

/** Gives each item the groups that an assigner gives its owner. */
export function byOwner({ parents }: ItemRanges, assign: Assigner): Assigner {
  const [owner, found] = [new Assignments(), new Assignments()];
  return ({ docs, groups, size }, into) => {
    for (let at = 0; at < size; at++) {
      const item = docs[at] ?? 0;
      owner.size = found.size = 0;
      owner.add(parents[item] ?? 0, groups[at] ?? 0);
      assign(owner, found);
      for (let own = 0; own < found.size; own++) into.add(item, found.groups[own] ?? 0);
    }
  };
}

/** Runs some steps one after another. The result is overwritten by the next call. */
export function chained(steps: readonly Assigner[]): (pairs: Assignments) => Assignments {
  const stages = steps.map((step) => ({ step, into: new Assignments() }));
  return (pairs) =>
    stages.reduce((above, { step, into }) => {
      into.size = 0;
      step(above, into);
      return into;
    }, pairs);
}

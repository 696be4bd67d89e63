import type { Matches } from '../index-reader.ts';
import { findMatches, type LeafMatches } from '../matches.ts';
import { type Assigner, assignerFor } from './assign.ts';
import { reachedBy } from './blocks.ts';
import type { GroupTable } from './group-table.ts';
import { type Grouping, groupsByScript, isScripted, type ValueSource } from './grouping.ts';
import { ItemRoute } from './item-route.ts';

/** One grouping of a scan, with the groups that it has found. */
export interface Level {
  readonly grouping: Grouping;
  readonly table: GroupTable;
}

export const involvesItems = (levels: readonly Level[]): boolean =>
  levels.some(({ grouping }) => grouping.nestings);

export async function assignersFor(
  leaf: LeafMatches,
  part: number,
  levels: readonly Level[],
): Promise<Assigner[]> {
  const assigners: Assigner[] = [];
  for (const { grouping, table } of levels) {
    const own = groupsByScript(grouping) ? await reachedBy(leaf, assigners) : leaf;
    assigners.push(await assignerFor(own, part, grouping, table));
  }
  return assigners;
}

/** The way from one segment's matches to the documents or items in which a source is read. */
export interface WayToValues {
  readonly root: LeafMatches;
  readonly part: number;
  /** They pair the members of `leaf` with the groups of the last level. */
  readonly steps: readonly Assigner[];
  readonly leaf: LeafMatches;
  readonly source: ValueSource;
}

/** One for each segment that may have values. */
export async function* waysToValues(
  sources: readonly Matches[],
  levels: readonly Level[],
  given: ValueSource,
): AsyncGenerator<WayToValues> {
  for (const [part, matches] of sources.entries()) {
    for (const root of await findMatches(matches)) {
      if (involvesItems(levels)) {
        const route = await ItemRoute.through(root, part, levels);
        const { steps, leaf, source } = await route.toValues(given);
        if (leaf) yield { root, part, steps: [...route.steps, ...steps], leaf, source };
        continue;
      }
      const steps = await assignersFor(root, part, levels);
      yield {
        root,
        part,
        steps,
        leaf: isScripted(given) ? await reachedBy(root, steps) : root,
        source: given,
      };
    }
  }
}

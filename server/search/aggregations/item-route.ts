import { itemAt } from '../../common/collections.ts';
import { KalendsError } from '../../common/errors.ts';
import { liesIn, listAround, listsBetween } from '../../mapping/nested-lists.ts';
import { DocSet } from '../../segment/doc-set.ts';
import { ItemRanges } from '../../segment/items.ts';
import { openItems } from '../items.ts';
import { type LeafMatches, narrowed } from '../matches.ts';
import { type Assigner, assignerFor } from './assign.ts';
import { reachedBy } from './blocks.ts';
import type { GroupFinder } from './group-table.ts';
import { type Grouping, groupsByScript, isScripted, type Nesting, type ValueSource } from './grouping.ts';
import { byOwner, toItems, toOwners } from './item-moves.ts';
import { byTuples, type Owners } from './tuples.ts';

// A scan pairs documents with groups, and passes the pairs through each grouping in turn. When a grouping reads a field
// of a nested list, the pairs become those of the list's items, and stay so. That ties everything inside a bucket to the
// items that are in it. To count documents, or to measure their own fields, the pairs go back up, without repeats.

const IN_DOCUMENTS: Nesting = { reads: '', counts: '' };
const NO_RANGES = new ItemRanges([]);

/** Where some values are read: the steps that lead there, and the leaf. It is absent if the segment has no such items. */
export interface Detour {
  readonly steps: readonly Assigner[];
  readonly leaf: LeafMatches | undefined;
  /** The source without its condition, which the steps apply. */
  readonly source: ValueSource;
}

/** The steps of one scan through one segment, where its groupings involve nested lists. */
export class ItemRoute {
  readonly steps: Assigner[] = [];
  readonly #root: LeafMatches;
  readonly #part: number;
  readonly #leaves = new Map<string, LeafMatches | undefined>();
  /** The list whose items the pairs hold after the steps. */
  #list = '';
  #counts = '';
  /** The lists by whose items the pairs were grouped, before they went on to another list. */
  #left: string[] = [];

  private constructor(root: LeafMatches, part: number) {
    this.#root = root;
    this.#part = part;
  }

  static async through(
    leaf: LeafMatches,
    part: number,
    levels: readonly { readonly grouping: Grouping; readonly table: GroupFinder }[],
  ): Promise<ItemRoute> {
    const route = new ItemRoute(leaf, part);
    for (const { grouping, table } of levels) await route.#add(grouping, table);
    return route;
  }

  /** The further steps to what the last grouping counts. */
  toCounted(): Promise<Assigner[]> {
    return this.#movesTo(this.#counts);
  }

  /** What the last grouping counts. For items, `owners` has the document of each. */
  async counted(): Promise<{ path: string; leaf: LeafMatches | undefined; owners: Uint32Array | undefined }> {
    const path = this.#counts;
    const owners = path === '' ? undefined : (await this.#ranges('', path)).parents;
    return { path, leaf: await this.#leafAt(path), owners };
  }

  async toValues({ cells, ...rest }: ValueSource): Promise<Detour> {
    const { when, list = this.#counts } = itemAt(cells, this.#part);
    const steps: Assigner[] = [];
    const counted = when && (await this.#leafAt(this.#counts));
    if (counted) {
      const passing = await narrowed(counted, when, counted.docs);
      steps.push(await this.#applied(this.#counts, keeping(passing)));
    }
    steps.push(...(await this.#movesTo(list)));
    const source = { cells: cells.map((cell) => ({ ...cell, when: undefined })), ...rest };
    const leaf = await this.#leafAt(list);
    if (!leaf || !isScripted(source)) return { steps, leaf, source };
    return { steps, leaf: await reachedBy(this.#root, [...this.steps, ...steps], leaf), source };
  }

  async #add(grouping: Grouping, table: GroupFinder): Promise<void> {
    const { reads, counts, releases } = grouping.nestings?.[this.#part] ?? IN_DOCUMENTS;
    if (releases || !liesIn(this.#list, reads)) {
      this.steps.push(...(await this.#movesTo(reads)));
      const [branch] = listsBetween(this.#root.mapping, this.#around(reads), this.#list);
      if (branch) this.#left.push(branch.path);
      if (releases) this.#left = this.#left.filter((path) => !liesIn(path, reads));
      this.#list = reads;
    }
    this.#counts = counts;
    this.steps.push(await this.#applied(reads, await this.#assignerIn(reads, grouping, table)));
  }

  async #assignerIn(list: string, grouping: Grouping, table: GroupFinder): Promise<Assigner> {
    const leaf = await this.#leafFor(list, grouping);
    if (!leaf) return keeping(DocSet.none(0));
    if (grouping.kind !== 'tuples') return assignerFor(leaf, this.#part, grouping, table);
    const ownersByPart: (Owners | undefined)[] = [];
    for (const { grouping: own } of grouping.parts) {
      const { reads } = own.nestings?.[this.#part] ?? IN_DOCUMENTS;
      const owners = reads === list ? undefined : await this.#leafFor(reads, own);
      ownersByPart.push(owners && { leaf: owners, ranges: await this.#ranges(reads, list) });
    }
    return byTuples(leaf, this.#part, grouping, table, ownersByPart);
  }

  /** The items of a list in which a grouping is read. For a script, those are only the ones that the steps reach. */
  async #leafFor(list: string, grouping: Grouping): Promise<LeafMatches | undefined> {
    const leaf = await this.#leafAt(list);
    if (!leaf || !groupsByScript(grouping)) return leaf;
    return reachedBy(this.#root, [...this.steps, ...(await this.#movesTo(list))], leaf);
  }

  /** Makes a step for the items of a list, or for documents, fit the pairs, which may be of a list further in. */
  async #applied(list: string, step: Assigner): Promise<Assigner> {
    return list === this.#list ? step : byOwner(await this.#ranges(list, this.#list), step);
  }

  /** The innermost list that holds both the pairs and another list. */
  #around(list: string): string {
    return liesIn(this.#list, list) ? list : this.#around(listAround(this.#root.mapping, list));
  }

  async #movesTo(list: string): Promise<Assigner[]> {
    const left = this.#left.find((path) => liesIn(list, path));
    if (left !== undefined) {
      const message = `Aggregations go from the items of "${left}" to those of another list, and then back.`;
      throw new KalendsError('INVALID_QUERY', message, {
        field: left,
        hint: `Put those on "${left}" next to each other, or use "reverseNested" to take all of its items.`,
      });
    }
    const around = this.#around(list);
    return [
      ...(around === this.#list ? [] : [toOwners(await this.#ranges(around, this.#list))]),
      ...(around === list ? [] : [toItems(await this.#ranges(around, list))]),
    ];
  }

  async #ranges(from: string, path: string): Promise<ItemRanges> {
    const leaf = await this.#leafAt(from);
    return (leaf && (await openItems(leaf, { from, path })))?.ranges ?? NO_RANGES;
  }

  /** The items of all the matches. */
  async #leafAt(path: string): Promise<LeafMatches | undefined> {
    if (path === '') return this.#root;
    if (!this.#leaves.has(path)) {
      const items = await openItems(this.#root, { from: '', path });
      const docs = items?.ranges.itemsOf(this.#root.docs);
      this.#leaves.set(path, items && docs && { docs, count: docs.count(), ...items.leaf });
    }
    return this.#leaves.get(path);
  }
}

const keeping =
  (passing: DocSet): Assigner =>
  ({ docs, groups, size }, into) => {
    for (let at = 0; at < size; at++)
      if (passing.has(docs[at] ?? 0)) into.add(docs[at] ?? 0, groups[at] ?? 0);
  };

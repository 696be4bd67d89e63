import { getOrCreate, itemAt } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import { earlierStart, samePointIn } from '../../../dates/earlier-period.ts';
import type { Value } from '../../../mapping/value.ts';
import { type Group, type Grouping, identify } from '../../../search/aggregations/grouping.ts';
import { lowerBound } from '../../../segment/binary-search.ts';
import type { Target } from '../../search/target.ts';
import type { OpenGroup } from '../groups.ts';
import { checkGroupCount } from '../limits.ts';
import type { EarlierPlan } from '../planned.ts';
import { edgesIn, type MoveEdge } from './date-filters.ts';

const MAX_PASSES = 100;

/** The earlier buckets for which the limits are moved alike. */
export interface Pass {
  readonly move: MoveEdge;
  readonly slots: Map<string, Slot>;
}

/** One earlier bucket. Its pass fills in the rest. */
export interface Slot {
  readonly keys: readonly Value[];
  isShown: boolean;
  group?: Group;
  opened?: OpenGroup;
}

/** Finds the earlier bucket of each of a histogram's, and the pass that it belongs to. */
export class Passes {
  readonly #plan: EarlierPlan;
  readonly #targets: readonly Target[];
  readonly #edges: Float64Array;
  readonly #passes = new Map<string, Pass>();
  #slots = 0;

  constructor(plan: EarlierPlan, targets: readonly Target[], above: readonly Grouping[]) {
    this.#plan = plan;
    this.#targets = targets;
    const edges = targets.flatMap(({ queried }, part) => {
      const outer = above.flatMap((one) => (one.kind === 'conditions' ? itemAt(one.conditions, part) : []));
      return [queried, ...outer].flatMap((condition) => edgesIn(condition, itemAt(plan.dates, part)));
    });
    this.#edges = Float64Array.from(new Set(edges)).sort();
  }

  get all(): Iterable<Pass> {
    return this.#passes.values();
  }

  slotOf(parent: readonly Value[], start: number): Slot {
    const { shift, timeline } = this.#plan;
    return this.#slot(parent, earlierStart(start, shift, timeline), start, timeline.rounding.next(start));
  }

  /**
   * The earlier buckets of a whole chart, each once and with none missing between them. A leap day or a repeated hour
   * may stand for none of the chart's, and still counts towards a running total.
   */
  lineOf(parent: readonly Value[], starts: readonly number[]): Slot[] {
    const byKey = new Map<number, { slot: Slot; start: number }>();
    for (const start of starts) {
      const slot = this.slotOf(parent, start);
      getOrCreate(byKey, Number(slot.keys.at(-1)), () => ({ slot, start }));
    }
    const { rounding } = this.#plan.timeline;
    const line: Slot[] = [];
    let expected = Infinity;
    for (const [key, { slot, start }] of [...byKey].sort(([left], [right]) => left - right)) {
      for (; expected < key; expected = rounding.next(expected))
        line.push(this.#slot(parent, expected, start, start));
      line.push(slot);
      expected = rounding.next(key);
    }
    return line;
  }

  /** The bucket that starts at `earlier`, as it stands for the time from `start` up to `end`. */
  #slot(parent: readonly Value[], earlier: number, start: number, end: number): Slot {
    const passed = lowerBound(this.#edges, start + 0.25);
    const isCut = (this.#edges[passed] ?? Infinity) < end;
    const { slots } = getOrCreate(this.#passes, isCut ? `within ${start}` : `after ${passed}`, (): Pass => {
      if (this.#passes.size >= MAX_PASSES) throw tooManyPasses(this.#plan);
      const { timeline } = this.#plan;
      const move: MoveEdge = (edge) =>
        edge <= start ? -Infinity : edge >= end ? Infinity : samePointIn(earlier, start, edge, timeline);
      return { move, slots: new Map() };
    });
    const keys = [...parent, earlier];
    return getOrCreate(slots, identify(keys), () => {
      checkGroupCount(++this.#slots, this.#plan.contents.measures.length, this.#targets);
      return { keys, isShown: false };
    });
  }
}

function tooManyPasses({ name, path }: EarlierPlan): KalendsError {
  return new KalendsError(
    'LIMIT_EXCEEDED',
    `The limits on "${path}" divide the buckets of "${name}" into more than ${MAX_PASSES} stretches.`,
    { field: path, hint: 'Limit the dates with fewer ranges.' },
  );
}

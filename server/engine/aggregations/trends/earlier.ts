// A query that limits a chart to this month would leave nothing of last year. So an earlier period is aggregated in
// a pass of its own, in which the query's limits on the histogram's field are moved back with the bucket. A bucket
// that they cut short gets a pass to itself, and is compared with the same part of the earlier one.
import { getOrCreate, itemAt } from '../../../common/collections.ts';
import { KalendsError } from '../../../common/errors.ts';
import { earlierStart, samePointIn } from '../../../dates/earlier-period.ts';
import { millisToNanos } from '../../../mapping/types/date.ts';
import type { Value } from '../../../mapping/value.ts';
import { ALL, allOf, inRange } from '../../../query/condition.ts';
import type { Condition } from '../../../query/resolved.ts';
import { type Group, type Grouping, identify, keyOf } from '../../../search/aggregations/grouping.ts';
import { scanGroups } from '../../../search/aggregations/scan.ts';
import { lowerBound } from '../../../segment/binary-search.ts';
import type { Target } from '../../search/target.ts';
import { emptyGroup, type OpenGroup } from '../groups.ts';
import type { Bucketing } from '../kind.ts';
import { checkBucketCount } from '../limits.ts';
import type { Contents, EarlierPlan } from '../planned.ts';
import { edgesIn, type MoveEdge, withDatesMoved } from './date-filters.ts';
import { addTrendsAlong, type Chart, keysAlong } from './trends.ts';

const MAX_PASSES = 100;

/** A date histogram, and where it stands. */
export interface Histogram {
  readonly bucketing: Bucketing;
  readonly targets: readonly Target[];
  readonly above: readonly Grouping[];
  /** Gives some groups the results of their contents. */
  readonly fillGroups: (
    contents: Contents,
    groupings: readonly Grouping[],
    groups: readonly Group[],
  ) => Promise<OpenGroup[]>;
}

/** The earlier buckets for which the limits are moved alike. */
interface Pass {
  readonly move: MoveEdge;
  readonly slots: Map<string, Slot>;
}

/** One earlier bucket. Its pass fills in the rest. */
interface Slot {
  readonly keys: readonly Value[];
  isShown: boolean;
  group?: Group;
  opened?: OpenGroup;
}

export async function addEarlier(
  plan: EarlierPlan,
  charts: readonly Chart[],
  histogram: Histogram,
): Promise<void> {
  const { bucketing, targets } = histogram;
  const { contents } = plan;
  const passes = new Passes(plan, histogram);
  const layouts: { shown: Slot[]; line: Slot[] }[] = [];
  for (const chart of charts) {
    const pacer = targets[0]?.reader.pacer;
    if (pacer?.isDue) await pacer.pause();
    const shown = chart.shown.map(({ group }) => passes.slotOf(chart.parent, Number(keyOf(group))));
    for (const slot of shown) slot.isShown = true;
    const hasTrends = contents.trends.length > 0 && shown.length > 0;
    const starts = hasTrends ? keysAlong(chart, bucketing, Infinity, targets).map(Number) : [];
    layouts.push({ shown, line: passes.lineOf(chart.parent, starts) });
  }
  for (const pass of passes.all) await runPass(pass, plan, histogram);

  for (const [position, { shown, line }] of layouts.entries()) {
    const opened = shown.flatMap((slot) => slot.opened ?? []);
    if (line.length > 0)
      await addTrendsAlong(
        line.flatMap((slot) => slot.group ?? []),
        opened,
        contents,
        targets,
      );
    for (const [at, { results: outer }] of itemAt(charts, position).shown.entries()) {
      const { group, results } = itemAt(opened, at);
      const buckets = [{ count: group.count, results, ...bucketing.labelOf(keyOf(group)) }];
      outer.set(plan.name, {
        kind: 'buckets',
        buckets,
        otherCount: 0,
        groupCount: 1,
        display: bucketing.display,
      });
    }
  }
}

/** Finds the earlier bucket of each of a histogram's, and the pass that it belongs to. */
class Passes {
  readonly #plan: EarlierPlan;
  readonly #targets: readonly Target[];
  readonly #edges: Float64Array;
  readonly #passes = new Map<string, Pass>();
  #slots = 0;

  constructor(plan: EarlierPlan, { targets, above }: Histogram) {
    this.#plan = plan;
    this.#targets = targets;
    const edges = targets.flatMap(({ queried }, part) => {
      const outer = above.flatMap((one) => (one.kind === 'conditions' ? itemAt(one.conditions, part) : []));
      return [queried, ...outer].flatMap((condition) => edgesIn(condition, itemAt(plan.paths, part)));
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
      checkBucketCount(++this.#slots, this.#targets);
      return { keys, isShown: false };
    });
  }
}

async function runPass({ move, slots }: Pass, plan: EarlierPlan, histogram: Histogram): Promise<void> {
  const { bucketing, above, fillGroups } = histogram;
  const moved = (condition: Condition, part: number): Condition =>
    withDatesMoved(condition, itemAt(plan.paths, part), move);
  const parents = [...slots.values()].map(({ keys }) => keys);
  // What an alias or the caller's key hides stays hidden, so `visible` is never moved.
  const targets = histogram.targets.map((target, at) => {
    const queried = moved(target.queried, at);
    const condition = allOf([target.visible, spanOf(parents, plan, bucketing.grouping, at), queried]);
    return { ...target, queried, condition };
  });
  const groupings = [
    ...above.map((one) =>
      one.kind === 'conditions'
        ? {
            ...one,
            conditions: one.conditions.map((own, at) => own.map((condition) => moved(condition, at))),
          }
        : one,
    ),
    bucketing.grouping,
  ];
  const contents = await plan.contentsFor(targets);
  const { measures } = contents;
  const found = await scanGroups({ sources: targets, groupings, parents, measures, limit: Infinity });
  const byKeys = new Map(found.map((group) => [identify(group.keys), group]));
  for (const [id, slot] of slots) slot.group = byKeys.get(id) ?? emptyGroup(slot.keys, contents);

  const shown = [...slots.values()].filter(({ isShown }) => isShown);
  const opened = await fillGroups(
    contents,
    groupings,
    shown.flatMap(({ group }) => group ?? []),
  );
  for (const [at, slot] of shown.entries()) slot.opened = opened[at];
}

/** A range that holds all the buckets of a pass. It only spares the scan the other documents. */
function spanOf(
  groups: readonly (readonly Value[])[],
  { timeline }: EarlierPlan,
  grouping: Grouping,
  part: number,
): Condition {
  const cell = grouping.kind === 'values' && !grouping.nestings ? grouping.source.cells[part] : undefined;
  const field = cell?.missing === undefined ? cell?.field : undefined;
  if (!field) return ALL;
  const starts = Float64Array.from(groups, (keys) => Number(keys.at(-1))).sort();
  const inUnits = (millis: number): Value => (field.traits.hasNanos ? millisToNanos(millis) : millis);
  return inRange(field, {
    from: { value: inUnits(starts[0] ?? 0), inclusive: true },
    to: { value: inUnits(timeline.rounding.next(starts.at(-1) ?? 0)), inclusive: false },
  });
}

function tooManyPasses({ name, path }: EarlierPlan): KalendsError {
  return new KalendsError(
    'LIMIT_EXCEEDED',
    `The limits on "${path}" divide the buckets of "${name}" into more than ${MAX_PASSES} stretches.`,
    { field: path, hint: 'Limit the dates with fewer ranges.' },
  );
}

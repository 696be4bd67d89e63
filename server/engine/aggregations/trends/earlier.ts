// A query that limits a chart to this month would leave nothing of last year. So an earlier period is aggregated in
// a pass of its own, in which the query's limits on the histogram's field are moved back with the bucket. A bucket
// that they cut short gets a pass to itself, and is compared with the same part of the earlier one.
import { itemAt } from '../../../common/collections.ts';
import { millisToNanos } from '../../../mapping/types/date.ts';
import type { Value } from '../../../mapping/value.ts';
import { ALL, allOf, inRange } from '../../../query/condition.ts';
import type { Condition } from '../../../query/resolved.ts';
import { type Group, type Grouping, identify, keyOf } from '../../../search/aggregations/grouping.ts';
import { scanGroups } from '../../../search/aggregations/scan.ts';
import type { Target } from '../../search/target.ts';
import { emptyGroup, type OpenGroup } from '../groups.ts';
import type { Bucketing } from '../kind.ts';
import type { Contents, EarlierPlan } from '../planned.ts';
import { withDatesMoved } from './date-filters.ts';
import { type Pass, Passes, type Slot } from './passes.ts';
import { addTrendsAlong, type Chart, keysAlong } from './trends.ts';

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

export async function addEarlier(
  plan: EarlierPlan,
  charts: readonly Chart[],
  histogram: Histogram,
): Promise<void> {
  const { bucketing, targets } = histogram;
  const { contents } = plan;
  const passes = new Passes(plan, targets, histogram.above);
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

async function runPass({ move, slots }: Pass, plan: EarlierPlan, histogram: Histogram): Promise<void> {
  const { bucketing, above, fillGroups } = histogram;
  const moved = (condition: Condition, part: number): Condition =>
    withDatesMoved(condition, itemAt(plan.dates, part), move);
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

// Runs aggregations. Each API lowers its request to the tree of aggregation.ts, whose tables list the kinds. plan.ts
// has the module of each kind, in kinds/, check its options and say what to group by or to measure (kind.ts).
// groups.ts then has search/aggregations/ scan the segments, and this file builds the tree of result.ts from that.
// trends/ adds what a bucket has from other periods, and pipelines/ computes from the finished tree.
import { groupBy, itemAt } from '../../common/collections.ts';
import { Pacer } from '../../common/pace.ts';
import { type Group, type Grouping, identify, keyOf } from '../../search/aggregations/grouping.ts';
import { scanGroups } from '../../search/aggregations/scan.ts';
import type { CountSource } from '../../store/rows.ts';
import type { Search } from '../search/search.ts';
import type { Target } from '../search/target.ts';
import type { Aggregation } from './aggregation.ts';
import { chooseGroups, emptyGroup, findGroups, type OpenGroup } from './groups.ts';
import type { Ancestry } from './kind.ts';
import { checkBucketCount, checkFinite } from './limits.ts';
import { planAggregations } from './plan.ts';
import type { BucketsPlan, Contents } from './planned.ts';
import type { Result, Results } from './result.ts';
import { checkNoRankingBy } from './trends/date-filters.ts';
import { addEarlier, type Histogram } from './trends/earlier.ts';
import { addTrends, type Chart } from './trends/trends.ts';

/** What the whole request shares. */
interface Run {
  readonly search: Search;
  readonly targets: readonly Target[];
  readonly pacer: Pacer;
  /** How many there are so far. */
  buckets: number;
  /** These two count what the reply holds against the request's memory. */
  readonly countNumbers: (count: number) => void;
  readonly countSource: CountSource;
}

/**
 * Runs aggregations over a search's matches. It goes down the tree, and finds the buckets of each
 * aggregation under all its parents at once, so more buckets do not mean more scans.
 */
export function aggregate(search: Search, aggregations: readonly Aggregation[]): Promise<Results> {
  (search.logged.aggregations ??= []).push(...aggregations);
  // A second try of the search replaces what the first has counted under these.
  const [numbers, hits] = [{}, {}];
  return search.run(async (sources) => {
    const contents = await planAggregations(aggregations, sources);
    const { measures } = contents;
    const [group = emptyGroup([], contents)] =
      measures.length === 0 ? [] : await scanGroups({ sources, groupings: [], measures, limit: 1 });
    const root = open(group, contents);
    await fillContents(contents, [], [root], {
      search,
      targets: sources,
      pacer: sources[0]?.reader.pacer ?? new Pacer(search.signal),
      buckets: 0,
      countNumbers: search.numberCounterFor(numbers),
      countSource: search.counterFor(hits),
    });
    return root.results;
  });
}

/** Starts a bucket's results with its metrics, which the scan has already measured. */
function open(group: Group, { metrics }: Contents): OpenGroup {
  const results = new Map<string, Result>();
  for (const { name, metric, start } of metrics) {
    const measured = group.measures.slice(start, start + metric.measures.length);
    const values = metric.valuesOf(measured.map((value) => (value === null ? null : Number(value))));
    for (const statistic in values) checkFinite(name, values[statistic]);
    results.set(name, {
      kind: 'metric',
      values,
      points: metric.pointsOf?.bind(metric, measured),
      display: metric.display,
    });
  }
  return { group, results };
}

/** Counts some buckets towards the request's limits, and opens them. */
function openAll(groups: readonly Group[], contents: Contents, run: Run): Promise<OpenGroup[]> {
  checkBucketCount((run.buckets += groups.length), run.targets);
  run.countNumbers(groups.length * (contents.measures.length + contents.trends.length));
  return run.pacer.map(groups, (group) => open(group, contents));
}

function ancestryOf(groupings: readonly Grouping[], buckets: readonly OpenGroup[]): Ancestry {
  const occupied = buckets.filter(({ group }) => groupings.length === 0 || group.count > 0);
  return { groupings, parents: occupied.map(({ group }) => group.keys) };
}

/** Adds one aggregation's buckets to each of its parents, and then does the same for those nested in it. */
async function fill(
  plan: BucketsPlan,
  above: readonly Grouping[],
  parents: readonly OpenGroup[],
  run: Run,
): Promise<void> {
  const { name, bucketing } = plan;
  const found = await findGroups(plan, ancestryOf(above, parents));

  const opened: OpenGroup[] = [];
  const charts: Chart[] = [];
  for (const { group: parent, results } of parents) {
    if (run.pacer.isDue) await run.pacer.pause();
    const own = found.get(identify(parent.keys)) ?? [];
    const { groups, otherCount, groupCount } = chooseGroups(plan, parent.keys, own);
    const shown = await openAll(groups, plan, run);
    const buckets = shown.map((bucket) => {
      opened.push(bucket);
      return {
        count: bucket.group.count,
        results: bucket.results,
        ...bucketing?.labelOf(keyOf(bucket.group)),
      };
    });
    if (plan.trends.length + plan.earlier.length > 0) charts.push({ parent: parent.keys, found: own, shown });
    results.set(name, {
      kind: 'buckets',
      buckets,
      otherCount,
      groupCount,
      page: bucketing?.page,
      display: bucketing?.display,
    });
  }
  if (charts.length > 0) await fillTrends(plan, above, charts, run);
  await fillContents(plan, bucketing ? [...above, bucketing.grouping] : above, opened, run);
}

async function fillTrends(
  plan: BucketsPlan,
  above: readonly Grouping[],
  charts: readonly Chart[],
  run: Run,
): Promise<void> {
  const { bucketing, targets } = plan;
  if (!bucketing) return;
  if (plan.trends.length > 0) for (const chart of charts) await addTrends(plan, bucketing, chart);
  const fillGroups: Histogram['fillGroups'] = async (contents, groupings, groups) => {
    const opened = await openAll(groups, contents, run);
    await fillContents(contents, groupings, opened, run);
    return opened;
  };
  for (const earlier of plan.earlier) {
    for (const date of earlier.dates) checkNoRankingBy(date, run.search.selection.query);
    await addEarlier(earlier, charts, { bucketing, targets, above, fillGroups });
  }
}

/** Adds to some buckets what takes further scans: their lists of hits, and their own buckets. */
async function fillContents(
  { listers, children }: Contents,
  groupings: readonly Grouping[],
  buckets: readonly OpenGroup[],
  run: Run,
): Promise<void> {
  for (const [name, lister] of listers) {
    const groups = buckets.map(({ group }) => group.keys);
    const lists = await lister.listHits(run.search, name, { groupings, groups }, run.countSource);
    buckets.forEach(({ results }, at) => results.set(name, itemAt(lists, at)));
  }
  for (const child of children) {
    const bucketingUnder = await child.bucketing?.perParent?.(ancestryOf(groupings, buckets));
    if (!bucketingUnder) await fill(child, groupings, buckets, run);
    else
      for (const [bucketing, parents] of groupBy(buckets, ({ group }) => bucketingUnder(group.keys)))
        await fill({ ...child, bucketing }, groupings, parents, run);
  }
}

import { sumOf } from '../../../common/collections.ts';
import { Pacer } from '../../../common/pace.ts';
import { resolveScript } from '../../scripts/script.ts';
import type { Search } from '../../search/search.ts';
import { aggregate } from '../aggregate.ts';
import type { Aggregation } from '../aggregation.ts';
import { checkAggregationCount } from '../limits.ts';
import { bucketsIn, type BucketsResult, type Result, type Results } from '../result.ts';
import type { Pipelines } from './pipeline.ts';
import { type OpenBucket, planStep, type RunStep, type StepContext } from './steps.ts';
import { summarise } from './summaries.ts';

interface Plan extends Pick<Pipelines, 'summaries' | 'order'> {
  readonly steps: readonly RunStep[];
  readonly inside: readonly (readonly [name: string, plan: Plan])[];
}

interface Run {
  readonly pacer: Pacer;
  /** Counts results against the request's memory. */
  readonly countNumbers: (count: number) => void;
}

/** Runs aggregations, and then their pipelines from the innermost outwards. */
export async function aggregateWithPipelines(
  search: Search,
  aggregations: readonly Aggregation[],
  pipelines: Pipelines,
): Promise<Results> {
  const count = sizeOf(pipelines);
  if (count === 0) return aggregate(search, aggregations);
  checkAggregationCount(count);
  const catalog = await search.catalog();
  const pacer = new Pacer(search.signal);
  const plan = planAll(pipelines, { pacer, resolveScript: (script) => resolveScript(catalog, script) });
  const countNumbers = search.numberCounterFor(pipelines);
  return complete(await aggregate(search, aggregations), plan, { pacer, countNumbers });
}

const sizeOf = ({ steps, summaries, inside }: Pipelines): number =>
  steps.length + summaries.length + sumOf(inside.values(), sizeOf);

function planAll({ steps, inside, ...rest }: Pipelines, context: StepContext): Plan {
  return {
    steps: steps.map((step) => planStep(step, context)),
    inside: [...inside].map(([name, inner]) => [name, planAll(inner, context)]),
    ...rest,
  };
}

/** The results in one bucket, or at the top, with those of the pipelines that need nothing outside it. */
async function complete(given: Results, plan: Plan, run: Run): Promise<Map<string, Result>> {
  const { pacer, countNumbers } = run;
  const results = new Map(given);
  for (const [name, inner] of plan.inside)
    results.set(name, await completeBuckets(bucketsIn(results, name), inner, run));
  for (const summary of plan.summaries) {
    if (pacer.isDue) await pacer.pause();
    const result = summarise(summary, results);
    countNumbers(Object.keys(result.values).length);
    results.set(summary.name, result);
  }
  return results;
}

async function completeBuckets(given: BucketsResult, plan: Plan, run: Run): Promise<BucketsResult> {
  const { pacer, countNumbers } = run;
  countNumbers(given.buckets.length * plan.steps.length);
  const opened: OpenBucket[] = [];
  for (const bucket of given.buckets) {
    if (pacer.isDue) await pacer.pause();
    opened.push({ ...bucket, results: await complete(bucket.results, plan, run) });
  }
  let buckets: readonly OpenBucket[] = plan.order ? opened.sort(plan.order) : opened;
  for (const step of plan.steps) {
    if (pacer.isDue) await pacer.pause();
    buckets = await step(buckets);
  }
  return { ...given, buckets, isArranged: true };
}

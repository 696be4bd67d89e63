// Elasticsearch's pipeline aggregations. steps.ts and summaries.ts read each type, and path.ts follows their paths.
// This file checks where they stand, and lowers all those of a request to the engine's tree.
import type { Pipelines, Step } from '../../../engine/aggregations/pipelines/pipeline.ts';
import { quote } from '../../../json/stringify.ts';
import { byEnds } from '../kinds/ranges.ts';
import type {
  Contents,
  NamedAggregation,
  NamedPipeline,
  ParsedStep,
  PipelineParser,
  Surroundings,
} from '../parser.ts';
import { hasBucketList, Path, RANGES } from './path.ts';
import { STEP_PARSERS } from './steps.ts';
import { SUMMARY_PARSERS } from './summaries.ts';

export const PIPELINE_PARSERS: ReadonlyMap<string, PipelineParser> = new Map(
  Object.entries({ ...STEP_PARSERS, ...SUMMARY_PARSERS }),
);

const HISTOGRAMS = ['date_histogram', 'auto_date_histogram', 'histogram'];
/** Their buckets have no single key that could be compared. */
const UNKEYED = ['composite', 'multi_terms', ...RANGES];

type NamedStep = NamedPipeline & ParsedStep;

export function toPipelines({ children, pipelines }: Contents, owner?: NamedAggregation): Pipelines {
  const around = { owner, children, pipelines };
  const inside = children.filter(hasPipelines).map((one) => [one.name, toPipelines(one, one)] as const);
  return {
    steps: inRunningOrder(
      pipelines.filter((one) => 'toStep' in one),
      around,
    ),
    summaries: pipelines.flatMap((one) =>
      'toSummary' in one ? { name: one.name, gaps: one.gaps, ...one.toSummary(around) } : [],
    ),
    order: owner && RANGES.includes(owner.type) ? byEnds : undefined,
    inside: new Map(inside),
  };
}

const hasPipelines = ({ children, pipelines }: Contents): boolean =>
  pipelines.length > 0 || children.some(hasPipelines);

/** In the order of the request, except that each comes after those whose results it reads. */
function inRunningOrder(named: readonly NamedStep[], around: Surroundings): Step[] {
  const steps = new Map<NamedStep, Step>();
  function add(one: NamedStep, waiting: readonly string[]): void {
    const { name, body, gaps } = one;
    if (steps.has(one)) return;
    if (waiting.includes(name))
      throw body.error(`needs its own result: ${[...waiting, name].join(', then ')}`, 'Start from a metric.');
    const step = one.toStep((path) => {
      const input = new Path(path).toNumber(around);
      const needed = named.find((other) => other.name === input.needs);
      if (needed) add(needed, [...waiting, name]);
      return input;
    });
    steps.set(one, { name, gaps, ...step });
  }
  for (const one of named) checkPlace(one, around.owner);
  for (const one of named) add(one, []);
  for (const [one, step] of steps) checkKeys(one, step, around.owner);
  return [...steps.values()];
}

function checkPlace({ body, needsSeries }: NamedStep, owner: NamedAggregation | undefined): void {
  const place = owner ? `in a ${quote(owner.type)}` : 'at the top';
  if (!needsSeries) {
    if (owner && hasBucketList(owner)) return;
    throw body.error(
      `cannot stand ${place}`,
      'Put it in an aggregation with a list of buckets, such as "filters".',
    );
  }
  if (!owner || !HISTOGRAMS.includes(owner.type))
    throw body.error(`cannot stand ${place}`, `Put it in one of: ${HISTOGRAMS.join(', ')}.`);
  const { options } = owner.definition;
  if ('minCount' in options && (options.minCount ?? 0) > 0) {
    throw body.error(
      `needs every bucket, and the "min_doc_count" of ${quote(owner.name)} leaves some out`,
      'Leave "min_doc_count" out, and drop the buckets afterwards with a "bucket_selector".',
    );
  }
}

function checkKeys({ body }: NamedStep, step: Step, owner: NamedAggregation | undefined): void {
  if (step.kind !== 'sort' || !owner || !UNKEYED.includes(owner.type)) return;
  if (step.keys.some(({ by }) => by === 'key'))
    throw body.error(
      `cannot sort a ${quote(owner.type)} by "_key"`,
      'Its own order is by key. Sort by a number.',
    );
}

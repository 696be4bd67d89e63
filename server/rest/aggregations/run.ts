import { Pacer } from '../../common/pace.ts';
import { type Aggregation, isMetric } from '../../engine/aggregations/aggregation.ts';
import { aggregateWithPipelines } from '../../engine/aggregations/pipelines/run.ts';
import { type Bucket, bucketsIn, type Results } from '../../engine/aggregations/result.ts';
import type { Search } from '../../engine/search/search.ts';
import { objectFrom } from '../../json/value.ts';
import { isEmpty } from './aggregations.ts';
import { asTermsFailure } from './kinds/terms.ts';
import type { Contents, NamedAggregation } from './parser.ts';
import { toPipelines } from './pipelines/pipelines.ts';

interface Rendering {
  /** Whether each name starts with its type, as in `avg#delay`. */
  readonly typedKeys: boolean;
  readonly pacer: Pacer;
}

/** The `aggregations` of a reply. */
export async function runAggregations(
  search: Search,
  contents: Contents,
  { typedKeys, totalAsInt }: { readonly typedKeys: boolean; readonly totalAsInt: boolean },
): Promise<object | undefined> {
  if (isEmpty(contents)) return undefined;
  const named = contents.children;
  try {
    const results = await aggregateWithPipelines(search, named.map(toAggregation), toPipelines(contents));
    const rendered = await render(contents, results, { typedKeys, pacer: new Pacer(search.signal) });
    for (const one of named.flatMap(withDescendants)) await one.finish?.(search, totalAsInt);
    return rendered;
  } catch (error) {
    throw asTermsFailure(error);
  }
}

function toAggregation({ name, definition, children }: NamedAggregation): Aggregation {
  const named = { name, ...definition };
  return isMetric(named) ? named : { aggregations: children.map(toAggregation), ...named };
}

const withDescendants = (one: NamedAggregation): NamedAggregation[] => [
  one,
  ...one.children.flatMap(withDescendants),
];

/** A parser renders all its buckets at once, so what they hold is rendered first, with pauses. */
async function render(
  { children, pipelines }: Contents,
  results: Results,
  rendering: Rendering,
): Promise<object> {
  const { typedKeys, pacer } = rendering;
  const members: [string, object][] = [];
  for (const one of children) {
    const { name, meta } = one;
    const inner = new Map<Bucket, object>();
    for (const bucket of isEmpty(one) ? [] : bucketsIn(results, name).buckets) {
      if (pacer.isDue) await pacer.pause();
      inner.set(bucket, await render(one, bucket.results, rendering));
    }
    const body = one.render(results, name, (bucket) => ({ doc_count: bucket.count, ...inner.get(bucket) }));
    members.push([
      typedKeys ? `${one.typedKeyOf?.(results, name) ?? one.type}#${name}` : name,
      { meta, ...body },
    ]);
  }
  for (const { name, typedKey = 'simple_value', meta, render: body } of pipelines) {
    if (results.has(name))
      members.push([typedKeys ? `${typedKey}#${name}` : name, { meta, ...body?.(results, name) }]);
  }
  return objectFrom(members);
}
